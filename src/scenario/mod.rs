//! Scenario files: reading, checking and running them.
//!
//! A [`Scenario`] is a tree of text. [`Scenario::expand`] applies the command line to that tree,
//! and reads it once for each sweep point, so a key behaves the same in a file, in `--set` and in a
//! sweep.
//!
//! The tree is made of `Node`s. Each `Key` declares what it holds, and `Fields` reads a map by those
//! declarations. The result is a [`Plan`]: an [`Experiment`] for each [`Point`], algorithm and seed,
//! and the [`Outline`] that reports need, with its [`Claim`]s and [`Exhibit`]s.

mod algorithms;
mod builtin;
mod claim;
mod dotted;
mod expand;
mod experiment;
mod fields;
mod figure;
mod key;
mod keys;
mod metric;
mod node;
mod plan;
mod point;
mod schema;
mod scope;
mod setting;
mod sources;
mod sweep;
mod synopsis;
#[cfg(test)]
mod tests;
mod yaml;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use builtin::{Builtin, builtin, builtins, suite};
pub use claim::{Cause, Claim, Reference, Relation, Remarks};
pub use expand::Overrides;
pub use experiment::Experiment;
pub use figure::{Content, Exhibit, Together};
pub use metric::{metrics, names as metric_names};
pub use plan::{Outline, Plan};
pub use point::Point;
pub use schema::json_schema;

use crate::aqm::Algorithm;
use crate::{Error, Result, input};
use fields::Fields;
use keys::{group, link, replay, top};
pub use node::Node;
use sources::Files;
pub use yaml::parse as parse_yaml;

/// A description of one or more experiments.
#[derive(Debug, Clone)]
pub struct Scenario {
    name: String,
    root: Node,
    files: Files,
}

/// A capture or CSV trace replayed into one link, with each value as typed on the command line.
#[derive(Debug, Clone, Default)]
pub struct Capture {
    /// A trace if it ends in `.csv`, `.tsv` or `.txt`, packed or not, or starts with a
    /// trace's header. `-` is standard input.
    pub file: PathBuf,
    /// `--rate`: the link's capacity.
    pub rate: String,
    /// `--buffer`.
    pub buffer: Option<String>,
    /// `--loops`: passes over the file.
    pub loops: Option<String>,
    /// `--speedup`.
    pub speedup: Option<String>,
}

impl Scenario {
    /// Reads a file, standard input for `-`, or else the built-in scenario of that name.
    pub fn load(file_or_builtin: &Path) -> Result<Self> {
        let (path, name) = (file_or_builtin, file_or_builtin.to_string_lossy());
        if let (false, Some(built_in)) = (path.is_file(), builtin(&name)) {
            return Self::from_yaml(built_in.name, built_in.yaml);
        }
        input::declare(path)?;
        let source: io::Result<Box<dyn Read>> = if name == "-" {
            Ok(Box::new(io::stdin()))
        } else {
            File::open(path).map(|file| Box::new(file) as _)
        };
        let mut bytes = Vec::new();
        let read = source.and_then(|source| {
            source
                .take(yaml::MAX_FILE_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        });
        read.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound if !name.contains(['/', '.']) => {
                Error::unknown("scenario", &name, &builtin::names())
            }
            _ => Error::input(format!("{name}: cannot read the scenario: {error}")),
        })?;
        let text = yaml::decode(&bytes).map_err(|error| error.at(&name))?;
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        Ok(Self {
            files: Files::Under(folder),
            ..Self::from_yaml(&name, &text)?
        })
    }

    /// Reads YAML text. `name` starts each error; files are relative to the working folder.
    pub fn from_yaml(name: &str, text: &str) -> Result<Self> {
        let read = || {
            let root = yaml::parse(text)?;
            Fields::top(&root)?.about()?;
            Ok(Self {
                name: name.to_owned(),
                root,
                files: Files::Under(PathBuf::new()),
            })
        };
        read().map_err(|error: Error| error.at(name))
    }

    /// The scenario of `run --pcap`.
    pub fn from_capture(capture: &Capture) -> Result<Self> {
        let name = capture.file.to_string_lossy().into_owned();
        let lower = name.to_lowercase();
        let unpacked = [".gz", ".zst", ".lz4"]
            .iter()
            .find_map(|ending| lower.strip_suffix(ending))
            .unwrap_or(&lower);
        let is_trace = [".csv", ".tsv", ".txt"]
            .iter()
            .any(|ending| unpacked.ends_with(ending))
            || crate::traffic::Recording::has_trace_header(&capture.file);
        let given = |entries: &[(&key::Key, Option<&str>)]| {
            Node::map(
                entries
                    .iter()
                    .filter_map(|(key, text)| Some((key.name, Node::text((*text)?)))),
            )
        };
        let only_link = given(&[
            (&link::RATE, Some(&capture.rate)),
            (&link::BUFFER, capture.buffer.as_deref()),
        ]);
        let source = given(&[
            (&group::TYPE, Some(if is_trace { "trace" } else { "pcap" })),
            (&replay::FILE, Some(&name)),
            (&replay::LOOPS, capture.loops.as_deref()),
            (&replay::SPEEDUP, capture.speedup.as_deref()),
        ]);
        // Checked here, so that an error names the flag and not the key that it becomes.
        let check_flags = || {
            let link_flags = Fields::unchecked(&only_link, String::new());
            link_flags.buffer(&link::BUFFER, link_flags.real(&link::RATE)?)?;
            let source_flags = Fields::unchecked(&source, String::new());
            source_flags.optional(&replay::LOOPS, Fields::whole::<u64>)?;
            source_flags.real(&replay::SPEEDUP)
        };
        check_flags().map_err(|error| Error::input(format!("--{error}")))?;
        let root = Node::map([
            (top::LINKS.name, Node::List(vec![only_link])),
            (top::TRAFFIC.name, Node::List(vec![source])),
        ]);
        Ok(Self {
            name,

            root,
            files: Files::Only(capture.file.clone()),
        })
    }

    /// Its file or built-in name.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn has_claims(&self) -> bool {
        self.root
            .get(top::CLAIMS.name)
            .is_some_and(|claims| !claims.items().is_empty())
    }

    /// Whether it lists `algorithm` itself, before any override.
    pub fn lists(&self, algorithm: &Algorithm, overrides: &Overrides) -> bool {
        expand::lists(&self.root, algorithm, overrides)
    }

    /// Checks everything and lists the runs: by sweep point, then algorithm, then seed. Each has a
    /// core, which those of [`Scenario::plan`] need not.
    pub fn expand(&self, overrides: &Overrides) -> Result<Vec<Experiment>> {
        let experiments = self.plan(overrides)?.experiments;
        let mut algorithms = experiments.iter().map(|each| each.algorithm);
        match algorithms.find(|algorithm| algorithm.is_model_only()) {
            Some(form) => Err(form.lacks_a_core().at(&self.name)),
            None => Ok(experiments),
        }
    }

    pub fn plan(&self, overrides: &Overrides) -> Result<Plan> {
        let is_named = |error: &Error| {
            matches!(self.files, Files::Only(_)) || error.to_string().starts_with("--")
        };
        expand::plan(&self.name, &self.root, &self.files, overrides).map_err(|error| {
            if is_named(&error) {
                error
            } else {
                error.at(&self.name)
            }
        })
    }
}
