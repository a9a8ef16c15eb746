//! What a scenario becomes once the command line has had its say.

use serde::{Deserialize, Serialize};

use super::claim::Claim;
use super::experiment::Experiment;
use super::figure::Exhibit;
use super::point::Point;
use super::synopsis::Synopsis;

/// A scenario's runs, with what reports need to know about them.
pub struct Plan {
    pub outline: Outline,
    pub experiments: Vec<Experiment>,
    /// Differs between plans that do different work.
    pub work: String,
}

/// What results keep of their scenario, so that reports can be made from the results alone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    /// Its file or built-in name.
    pub name: String,
    /// Its one line of description.
    pub about: String,
    /// Each `--set` that changed it.
    pub changes: Vec<String>,
    /// The links that tables and plots show.
    pub links: Vec<usize>,
    /// What it claims.
    pub claims: Vec<Claim>,
    /// Absent if it claims nothing, and from the results of version 0.1.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extent: Option<Extent>,
    /// Its links and traffic in words. Absent from the results of version 0.1.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub synopsis: Option<Synopsis>,
    /// The publication that it repeats.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub paper: Option<String>,
    /// What its page draws for that publication.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub figures: Vec<Exhibit>,
}

/// The runs that a scenario's claims are about, to tell whether all of them were done.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Extent {
    pub points: Vec<Point>,
    /// Of each algorithm at each point.
    pub seeds: usize,
    /// Whether the user chose some of its runs, and so expects claims to go untested.
    pub narrowed: bool,
}

impl Extent {
    /// `experiments` are by point, then algorithm, then seed.
    pub(super) fn of(experiments: &[Experiment], narrowed: bool) -> Self {
        let points = experiments.chunk_by(|a, b| a.point == b.point);
        let mut cases = experiments.chunk_by(|a, b| (&a.point, &a.label) == (&b.point, &b.label));
        Self {
            points: points.map(|same| same[0].point.clone()).collect(),
            seeds: cases.next().map_or(0, <[_]>::len),
            narrowed,
        }
    }
}
