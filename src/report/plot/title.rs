//! A panel's title, broken into lines that fit the panel.

use crate::report::names::shorten;

pub const SIZE: u32 = 33;
/// The width of a digit in DejaVu Sans, the widest of the usual fonts, at [`SIZE`].
const LETTER: u32 = 17;
const MOST_LINES: usize = 6;

/// Breaks `title` between words, and inside one only if it is longer than a line.
pub fn lines(title: &str, width: u32) -> Vec<String> {
    let room = (width.saturating_sub(24) / LETTER).max(2) as usize;
    let title = shorten(title, room * MOST_LINES);
    let mut lines: Vec<String> = Vec::new();
    for word in title.split_whitespace() {
        let letters: Vec<char> = word.chars().collect();
        for piece in letters.chunks(room) {
            match lines.last_mut() {
                Some(line) if line.chars().count() + piece.len() < room => {
                    line.push(' ');
                    line.extend(piece);
                }
                _ => lines.push(piece.iter().collect()),
            }
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_keeps_every_word_and_no_line_is_too_long() {
        let title = "red, aqm.min=20, aqm.max=100, aqm.max_p=0.02 (target dashed)";
        let broken = lines(title, 540);
        assert!(broken.len() > 1 && broken.iter().all(|line| line.len() as u32 * LETTER < 540));
        assert_eq!(broken.join(" "), title);
        assert_eq!(lines(&"x".repeat(40), 540).concat(), "x".repeat(40));
        assert!(lines("", 540).is_empty());
    }
}
