//! Results, and the forms in which they are written.

mod claims;
mod failure;
mod figures;
mod html;
mod junit;
mod merge;
mod overview;
mod plot;
mod results;
mod series_csv;
mod silicon;
mod strength;
mod study;
mod summary;
mod table;
mod text;

pub use claims::Ruling;
pub use failure::{Failure, Saved};
pub use html::{html, svg};
pub use junit::{junit, junit_of_proofs};
pub use merge::{Shard, merge};
pub use results::{Results, Run, SCHEMA};
pub use series_csv::series_csv;
pub use silicon::Silicon;
pub use summary::Case;
pub use table::table;
pub use text::text;

/// Each name once, in the order of first appearance.
fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names
        .into_iter()
        .filter(|name| seen.insert(*name))
        .collect()
}

/// The index of a name that [`distinct`] listed.
fn position(names: &[&str], name: &str) -> usize {
    names
        .iter()
        .position(|each| *each == name)
        .unwrap_or_default()
}
