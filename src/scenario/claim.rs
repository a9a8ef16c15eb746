//! The `claims` key: statements about the results, as data.

use serde::{Deserialize, Serialize};

use super::fields::Fields;
use super::key::Key;
use super::keys::claim::{
    ABOVE, ALL, ASSUMES, AT, BELOW, BY, CAUSE, FIGURE, METRIC, NEAR, NOTE, OF, PAPER, RANGE,
    REFERENCE_AT, REFERENCE_METRIC, REQUIRED, SAYS, WITHIN,
};
use super::node::Node;
use super::point::Point;
use super::scope::{Scope, labels, metric_name, points, texts};
use crate::{Error, Result, units};

/// How a figure must stand to its reference.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    /// Within the margin of it.
    Near,
    /// Above it by more than the margin.
    Above,
    /// Below it by more than the margin.
    Below,
}

/// What a figure is compared with.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reference {
    /// One number, or one for each value of the first key of [`Claim::at`].
    Figures(Vec<f64>),
    /// The same metric of each of these labels.
    Rivals(Vec<String>),
}

/// Why a published claim does not hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    Contradiction,
    LostSetup,
    NotReproduced,
}

impl Cause {
    pub const ALL: [Self; 3] = [Self::Contradiction, Self::LostSetup, Self::NotReproduced];

    pub fn words(self) -> &'static str {
        match self {
            Self::Contradiction => "the paper contradicts itself",
            Self::LostSetup => "the paper's set-up is lost",
            Self::NotReproduced => "we do not reproduce it",
        }
    }
}

/// What a scenario's author says of a claim.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remarks {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// A repair of the algorithm, or an assumption about the set-up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumes: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    /// The name of the figure that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub figure: Option<String>,
}

/// A statement that the results bear out or not.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    /// The statement in words.
    pub says: String,
    /// The labels that it is about.
    pub of: Vec<String>,
    /// A dotted metric, such as `links.0.queue_mean`.
    pub metric: String,
    /// The values of swept keys at which it must hold. Other keys take every value.
    pub at: Vec<(String, Vec<String>)>,
    /// The comparison.
    pub relation: Relation,
    /// Its other side.
    pub reference: Reference,
    /// The metric of the rivals, if it is another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reference_metric: Option<String>,
    /// The swept keys that have another value for the rivals.
    #[serde(default, skip_serializing_if = "Point::is_empty")]
    pub reference_at: Point,
    /// Whether each figure is the greatest less the least, over the points.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub range: bool,
    /// A share of the reference.
    pub margin: f64,
    /// The published figures, where the reference does not give them.
    pub paper: Option<String>,
    /// Whether the command fails if it does not hold.
    pub required: bool,
    /// What is printed beside its verdict.
    #[serde(flatten)]
    pub remarks: Remarks,
}

/// Reads one item of `claims`.
pub fn read(node: &Node, path: String, scope: &Scope) -> Result<Claim> {
    let fields = Fields::new(node, path.clone(), ALL)?;
    let relations = [
        (Relation::Near, NEAR, WITHIN, BY),
        (Relation::Above, ABOVE, BY, WITHIN),
        (Relation::Below, BELOW, BY, WITHIN),
    ];
    let given: Vec<_> = relations
        .iter()
        .filter(|(_, key, ..)| fields.given(key).is_some())
        .collect();
    let [(relation, key, margin, other_margin)] = given[..] else {
        return Err(Error::input("give exactly one of near, above and below").at(path));
    };
    if fields.given(other_margin).is_some() {
        return Err(
            Error::input(format!("with {}, give {}", key.name, margin.name))
                .at(fields.path_of(other_margin)),
        );
    }
    let at = points(&fields, &AT, scope)?;
    let figures = texts(&fields, key)?
        .into_iter()
        .map(units::number)
        .collect::<Result<Vec<f64>>>();
    let reference = match figures {
        Ok(figures)
            if figures.len() == 1
                || at
                    .first()
                    .is_some_and(|(_, values)| values.len() == figures.len()) =>
        {
            Reference::Figures(figures)
        }
        Ok(_) => {
            return Err(
                Error::input("give one figure, or one for each value in `at`")
                    .at(fields.path_of(key)),
            );
        }
        Err(_) => Reference::Rivals(labels(&fields, key, scope)?),
    };
    if matches!(reference, Reference::Figures(_)) {
        fields.forbid(&[REFERENCE_METRIC, REFERENCE_AT], "beside a number")?;
    }
    let range = fields.switch(&RANGE)?;
    if range && scope.swept.is_empty() {
        return Err(Error::input("it needs a sweep").at(fields.path_of(&RANGE)));
    } else if range && matches!(&reference, Reference::Figures(all) if all.len() > 1) {
        return Err(Error::input("with range, give one figure").at(fields.path_of(key)));
    } else if range {
        fields.forbid(&[REFERENCE_AT], "beside range")?;
    }
    let one_value = |(key, values): (String, Vec<String>)| match &values[..] {
        [value] => Ok((key, value.clone())),
        _ => Err(Error::input("give one value for each key").at(fields.path_of(&REFERENCE_AT))),
    };
    let reference_at = points(&fields, &REFERENCE_AT, scope)?.into_iter();
    let metric = |fields: &Fields, key: &Key| {
        metric_name(fields.text(key)?, scope).map_err(|error| error.at(fields.path_of(key)))
    };
    Ok(Claim {
        says: fields.text(&SAYS)?.to_owned(),
        of: labels(&fields, &OF, scope)?,
        metric: metric(&fields, &METRIC)?,
        at,
        relation: *relation,
        reference,
        reference_metric: fields.optional(&REFERENCE_METRIC, metric)?,
        reference_at: Point(reference_at.map(one_value).collect::<Result<_>>()?),
        range,
        margin: fields.real(margin)?,
        paper: fields.optional(&PAPER, Fields::text)?.map(str::to_owned),
        required: fields.switch(&REQUIRED)?,
        remarks: remarks(&fields)?,
    })
}

fn remarks(fields: &Fields) -> Result<Remarks> {
    let text = |key| -> Result<_> { Ok(fields.optional(key, Fields::text)?.map(str::to_owned)) };
    let cause = fields
        .optional(&CAUSE, Fields::choice)?
        .map(|word| match word {
            "contradiction" => Cause::Contradiction,
            "lost_setup" => Cause::LostSetup,
            _ => Cause::NotReproduced,
        });
    Ok(Remarks {
        note: text(&NOTE)?,
        assumes: text(&ASSUMES)?,
        cause,
        figure: text(&FIGURE)?,
    })
}
