//! The pieces that every page is made of. All text passes through [`escape`].

use super::plot::{Figure, css_colour};
use super::study::Grid;
use crate::Result;

/// What the parts of a page may take, which leaves the rest of 5 MB for its frame.
pub(super) const MOST_BYTES: usize = 4_800_000;
const MOST_ROWS: usize = 400;

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub(super) fn paragraph(text: &str) -> String {
    format!("<p>{}</p>", escape(text))
}

pub(super) fn folded(title: &str, body: &str) -> String {
    format!(
        "<details><summary>{}</summary>{body}</details>",
        escape(title)
    )
}

pub(super) fn table(grid: &Grid) -> String {
    let row = |(index, cells): (usize, &Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        let cells = cells.iter().enumerate().map(|(column, cell)| {
            format!(
                "<{tag}{}>{}</{tag}>",
                if column < grid.text_columns {
                    ""
                } else {
                    " class=n"
                },
                escape(cell)
            )
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let rows: String = grid
        .rows
        .iter()
        .take(MOST_ROWS + 1)
        .enumerate()
        .map(row)
        .collect();
    let more = grid.rows.len().saturating_sub(MOST_ROWS + 1);
    let note = if more > 0 {
        paragraph(&format!("{more} more rows are in the JSON."))
    } else {
        String::new()
    };
    let class = if grid.text_columns < grid.rows[0].len() {
        " class=figures"
    } else {
        ""
    };
    format!("<div class=wide><table{class}>{rows}</table></div>{note}")
}

/// Each panel is a picture of its own, so that they stack on a narrow screen. A panel that spans
/// the page comes in two widths, of which the style sheet shows one.
pub(super) fn titled(title: &str, figure: &Figure) -> Result<String> {
    let key = |(index, name): (usize, &String)| {
        let (colour, name) = (css_colour(index), escape(name));
        format!("<span style=border-color:{colour}>{name}</span> ")
    };
    let legend: String = figure.legend.iter().enumerate().map(key).collect();
    let mut panels = figure.panel_svgs(figure.columns)?.concat();
    if figure.columns == 1 {
        let narrow = figure.panel_svgs(2)?.concat();
        panels = format!("<div class=if-wide>{panels}</div><div class=if-narrow>{narrow}</div>");
    }
    let title = escape(title);
    Ok(format!(
        "<h3>{title}</h3><p class=legend>{legend}</p><div class=panels role=img aria-label=\"{title}\">{panels}</div>\n"
    ))
}

/// Takes blocks, the most important first, for as long as they fit.
pub(super) struct Part {
    html: String,
    room: usize,
    is_full: bool,
}

impl Part {
    pub fn new(room: usize) -> Self {
        Self {
            html: String::new(),
            room,
            is_full: false,
        }
    }

    /// Once a block has not fitted, later ones are not even made.
    pub fn add(&mut self, block: impl FnOnce() -> Result<String>) -> Result<()> {
        if !self.is_full {
            let block = block()?;
            self.is_full = self.html.len() + block.len() > self.room;
            if !self.is_full {
                self.html += &block;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> String {
        let note = "More is left out to keep this page small. The JSON and the CSV have it all.";
        if self.is_full && !self.html.is_empty() {
            self.html + &paragraph(note)
        } else {
            self.html
        }
    }
}

pub(super) fn framed(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8><title>{}</title>\n\
         <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <style>\n{}</style></head>\n<body>\n{body}\n</body></html>\n",
        escape(title),
        include_str!("page.css")
    )
}
