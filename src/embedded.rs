//! The text files of `rtl/`, `sim/` and `constraints/`, built into the binary.

static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// Each file below `folder` (which ends in a slash), with the rest of its path.
pub fn under(folder: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES
        .iter()
        .filter_map(move |(path, text)| Some((path.strip_prefix(folder)?, *text)))
}

/// The file at `path`, which the source tree is known to have.
pub fn file(path: &str) -> &'static str {
    FILES
        .iter()
        .find(|(name, _)| *name == path)
        .map_or_else(|| unreachable!("{path} is not embedded"), |(_, text)| text)
}
