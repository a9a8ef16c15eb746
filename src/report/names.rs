//! Names of algorithms, scenarios and keys, as tables and plots need them.

/// Each name once, in the order of first appearance.
pub fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names
        .into_iter()
        .filter(|name| seen.insert(*name))
        .collect()
}

/// The index of a name that [`distinct`] listed.
pub fn position(names: &[&str], name: &str) -> usize {
    names
        .iter()
        .position(|each| *each == name)
        .unwrap_or_default()
}

/// `text` in at most `most` characters, all of which XML allows.
pub fn shorten(text: &str, most: usize) -> String {
    let text = text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    );
    if text.chars().count() > most {
        format!("{text:.*}…", most - 1)
    } else {
        text
    }
}
