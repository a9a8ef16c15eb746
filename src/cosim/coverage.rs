//! What a run reached: the model's named bins, and the RTL's lines as Verilator counts them.

use std::collections::BTreeMap;
use std::fmt::Write as _;

use serde::{Deserialize, Serialize};

use crate::rtl::Sources;

/// How often each line of each file ran.
#[derive(Debug, Clone, Default)]
pub struct LineCounts(BTreeMap<String, BTreeMap<u32, u64>>);

/// A list such as `3,5-7`.
fn line_list(text: &str) -> impl Iterator<Item = u32> {
    let spans = text.split(',').filter_map(|span| {
        let (first, last) = span.split_once('-').unwrap_or((span, span));
        Some(first.parse().ok()?..=last.parse().ok()?)
    });
    spans.flatten()
}

/// Whether a line lies in an `AQM_ASSERT` block, which is no part of the design.
fn is_in_assertions(sources: &Sources, path: &str, line: &str) -> bool {
    let file = sources.files().find(|(name, _)| *name == path);
    let text = String::from_utf8_lossy(file.map_or(&[], |(_, text)| text));
    let earlier = text.lines().take(line.parse().unwrap_or(0)).map(str::trim);
    let conditions = earlier.filter(|line| line.starts_with("`if") || line.starts_with("`e"));
    conditions.last() == Some("`ifdef AQM_ASSERT")
}

impl LineCounts {
    /// Reads Verilator's counts for the files of `sources`.
    ///
    /// Each block and each arm of a branch has a count, summed here over a module's instances. A
    /// line gets the least of its counts, so it is covered only if all its arms are.
    pub fn parse(data: &str, sources: &Sources) -> Self {
        let mut points: BTreeMap<[&str; 5], u64> = BTreeMap::new();
        for (keys, count) in data
            .lines()
            .filter_map(|line| line.strip_prefix("C '")?.rsplit_once("' "))
        {
            let keys: BTreeMap<&str, &str> = keys
                .split('\u{1}')
                .filter_map(|pair| pair.split_once('\u{2}'))
                .collect();
            let point =
                ["f", "l", "n", "o", "S"].map(|key| keys.get(key).copied().unwrap_or_default());
            *points.entry(point).or_default() += count.trim().parse().unwrap_or(0);
        }
        let mut counts = Self::default();
        for ([file, line, _, _, lines], count) in points {
            let path = file.strip_prefix("rtl/").unwrap_or(file).replace("//", "/");
            if path != "core_top.sv" && !is_in_assertions(sources, &path, line) {
                let file = counts.0.entry(sources.origin(&path)).or_default();
                for line in line_list(if lines.is_empty() { line } else { lines }) {
                    file.entry(line)
                        .and_modify(|least| *least = count.min(*least))
                        .or_insert(count);
                }
            }
        }
        counts
    }

    fn lines(&self) -> impl Iterator<Item = (&str, u32, u64)> {
        self.0.iter().flat_map(|(file, lines)| {
            lines
                .iter()
                .map(move |(line, count)| (file.as_str(), *line, *count))
        })
    }

    /// Adds another core's counts.
    pub fn add(&mut self, other: &Self) {
        for (file, line, count) in other.lines() {
            *self
                .0
                .entry(file.to_owned())
                .or_default()
                .entry(line)
                .or_default() += count;
        }
    }

    /// The counts as an lcov trace file.
    pub fn lcov(&self) -> String {
        let mut text = String::new();
        for (file, lines) in &self.0 {
            writeln!(text, "TN:\nSF:{file}").ok();
            text.extend(
                lines
                    .iter()
                    .map(|(line, count)| format!("DA:{line},{count}\n")),
            );
            let hit = lines.values().filter(|count| **count > 0).count();
            writeln!(text, "LF:{}\nLH:{hit}\nend_of_record", lines.len()).ok();
        }
        text
    }
}

/// How much of one kind of thing was reached.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reached {
    /// How many there are.
    pub total: usize,
    /// Those that were not reached.
    pub missed: Vec<String>,
}

impl Reached {
    fn of(counts: impl Iterator<Item = (String, u64)>) -> Self {
        let counts: Vec<(String, u64)> = counts.collect();
        Self {
            total: counts.len(),
            missed: counts
                .into_iter()
                .filter(|(_, count)| *count == 0)
                .map(|(name, _)| name)
                .collect(),
        }
    }

    /// The share reached, from 0 to 100.
    pub fn percent(&self) -> f64 {
        if self.missed.is_empty() {
            100.0
        } else {
            100.0 - 100.0 * self.missed.len() as f64 / self.total as f64
        }
    }
}

/// RTL that Verilator was told not to count.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Exclusion {
    /// `file:line`.
    pub place: String,
    /// The `//` comment after the directive or on the line above it; empty if there is none.
    pub reason: String,
}

fn exclusions(sources: &Sources) -> Vec<Exclusion> {
    let mut found = Vec::new();
    for (path, text) in sources.files().filter(|(path, _)| !Sources::is_ours(path)) {
        let text = String::from_utf8_lossy(text);
        let lines: Vec<&str> = text.lines().collect();
        for (index, line) in lines.iter().enumerate() {
            let directives = ["verilator coverage_off", "verilator coverage_block_off"];
            let Some((_, rest)) = directives
                .iter()
                .find_map(|directive| line.split_once(directive))
            else {
                continue;
            };
            let above = index
                .checked_sub(1)
                .and_then(|above| lines[above].trim().strip_prefix("//"));
            let reason = rest
                .split_once("//")
                .map(|(_, comment)| comment)
                .or(above)
                .unwrap_or_default();
            found.push(Exclusion {
                place: format!("{}:{}", sources.origin(path), index + 1),
                reason: reason.trim().to_owned(),
            });
        }
    }
    found.sort();
    found.dedup();
    found
}

/// The coverage of one core by one run.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coverage {
    /// The algorithm's decisions and named situations.
    pub bins: Reached,
    /// The lines of the core and of every block in it.
    pub lines: Reached,
    /// What is left out of the lines.
    pub exclusions: Vec<Exclusion>,
}

impl Coverage {
    pub fn new(bins: &BTreeMap<String, u64>, lines: &LineCounts, sources: &Sources) -> Self {
        Self {
            bins: Reached::of(bins.iter().map(|(name, count)| (name.clone(), *count))),
            lines: Reached::of(
                lines
                    .lines()
                    .map(|(file, line, count)| (format!("{file}:{line}"), count)),
            ),
            exclusions: exclusions(sources),
        }
    }

    /// What keeps it from meeting a threshold of `least` per cent.
    pub fn shortfalls(&self, least: f64) -> Vec<String> {
        let low = [("bin", &self.bins), ("line", &self.lines)]
            .into_iter()
            .filter(|(_, reached)| reached.percent() < least);
        let low = low.map(|(what, reached)| {
            format!(
                "{what} coverage is {:.1}%, below {least}%",
                reached.percent()
            )
        });
        let bare = self
            .exclusions
            .iter()
            .filter(|exclusion| exclusion.reason.is_empty());
        low.chain(bare.map(|exclusion| {
            format!(
                "{}: this exclusion has no // comment with its reason",
                exclusion.place
            )
        }))
        .collect()
    }
}
