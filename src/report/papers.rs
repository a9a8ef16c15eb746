//! The page of scenarios that repeat papers: paper by paper, and figure by figure.
//!
//! A [`Chapter`] gathers the scenarios of one paper. Their figures are shown in the paper's order,
//! each with the claims that are about it.

use super::claims::{Ruling, Standing};
use super::exhibit::{self, Drawing};
use super::html::{self, rulings_table};
use super::markup::{MOST_BYTES, Part, escape, folded, framed, paragraph, table, titled};
use super::names::distinct;
use super::study::{FULL, Grid, Study, studies};
use super::{Results, Silicon};
use crate::Result;
use crate::scenario::{Cause, Content, Exhibit};

struct Chapter<'a> {
    paper: &'a str,
    /// By name.
    studies: Vec<&'a Study<'a>>,
    rulings: Vec<&'a Ruling>,
}

fn paper<'a>(study: &Study<'a>) -> Option<&'a str> {
    study.outline?.paper.as_deref()
}

fn exhibits<'a>(study: &Study<'a>) -> &'a [Exhibit] {
    study.outline.map_or(&[], |outline| &outline.figures)
}

/// `Figure 9` comes before `Figure 10`, and both before `Table 1`.
fn order(name: &str) -> (&str, Option<u64>, &str) {
    let (word, rest) = name.split_at(
        name.find(|c: char| c.is_ascii_digit())
            .unwrap_or(name.len()),
    );
    let digits = rest.split(|c: char| !c.is_ascii_digit()).next();
    (word, digits.and_then(|digits| digits.parse().ok()), rest)
}

fn chapters<'a>(results: &'a Results, studies: &'a [Study<'a>]) -> Vec<Chapter<'a>> {
    let chapter = |name| {
        let mut own = Vec::from_iter(studies.iter().filter(|study| paper(study) == Some(name)));
        own.sort_by_key(|study| study.name);
        let of_study = |study: &&'a Study| {
            let name = study.name;
            results
                .claims
                .iter()
                .filter(move |ruling| ruling.scenario == name)
        };
        Chapter {
            paper: name,
            rulings: own.iter().flat_map(of_study).collect(),
            studies: own,
        }
    };
    let papers = distinct(studies.iter().filter_map(paper));
    papers.into_iter().map(chapter).collect()
}

/// For each paper, its claims by outcome. The last column takes what is left.
fn tally(chapters: &[Chapter]) -> Grid {
    let outcome = |ruling: &Ruling| match (ruling.standing, ruling.remarks.cause) {
        (Standing::Holds, _) => usize::from(ruling.remarks.assumes.is_some()),
        (_, cause) => {
            2 + Cause::ALL
                .iter()
                .take_while(|it| Some(**it) != cause)
                .count()
        }
    };
    let holds = ["hold as printed", "hold with a repair or assumption"];
    let outcomes = holds.into_iter().chain(Cause::ALL.map(Cause::words));
    let outcomes: Vec<&str> = outcomes.chain(["no cause given, or not tested"]).collect();
    let row = |chapter: &Chapter| {
        let count = |place| {
            chapter
                .rulings
                .iter()
                .filter(|it| outcome(it) == place)
                .count()
        };
        let counts = (0..outcomes.len()).map(|place| count(place).to_string());
        [chapter.paper.to_owned()]
            .into_iter()
            .chain(counts)
            .collect()
    };
    let heading = ["paper"].iter().chain(&outcomes).map(|it| it.to_string());
    let mut rows: Vec<Vec<String>> = vec![heading.collect()];
    rows.extend(chapters.iter().map(row));
    if rows[1..].iter().all(|row| row[outcomes.len()] == "0") {
        rows.iter_mut().for_each(|row| row.truncate(outcomes.len()));
    }
    Grid {
        rows,
        text_columns: 1,
    }
}

fn drawn(study: &Study, exhibit: &Exhibit) -> Result<String> {
    let title = format!("{}: {}", exhibit.name, exhibit.shows);
    let heading = format!("<h3>{}</h3>", escape(&title));
    let seeds = match (&exhibit.content, study.cases[0].seeds) {
        (_, 1) => "one seed".to_owned(),
        (Content::Series { .. }, _) => "the first seed".to_owned(),
        (Content::Curves { .. }, seeds) => format!("means of {seeds} seeds, with 95% intervals"),
        (_, seeds) => format!("means of {seeds} seeds"),
    };
    let source = format!(
        "<p><small>{}; {seeds}.</small></p>",
        escape(&study.heading())
    );
    Ok(match exhibit::draw(study, exhibit) {
        Drawing::Plot(figure) => titled(&title, &figure)? + &source,
        Drawing::Table(grid) => heading + &table(&grid) + &source,
        Drawing::Absent(reason) => heading + &paragraph(&format!("Not redrawn. {reason}.")),
    })
}

/// The table alone, since the figure above it is its heading.
fn claims(rulings: &[&Ruling]) -> String {
    if rulings.is_empty() {
        return String::new();
    }
    rulings_table(rulings).replacen("<h3>Claims</h3>", "", 1)
}

impl Chapter<'_> {
    /// Each name of a figure once, in the paper's order.
    fn names(&self) -> Vec<&str> {
        let all = self.studies.iter().flat_map(|study| exhibits(study));
        let mut names = distinct(all.map(|exhibit| exhibit.name.as_str()));
        names.sort_by_key(|name| order(name));
        names
    }

    fn contents(&self, index: usize) -> String {
        let link = |(place, name): (usize, &&str)| {
            format!("<a href=#p{index}f{place}>{}</a> ", escape(name))
        };
        let links: String = self.names().iter().enumerate().map(link).collect();
        format!(
            "<nav><a href=#p{index}><b>{}</b></a> {links}</nav>",
            escape(self.paper)
        )
    }

    fn html(&self, index: usize, room: usize) -> Result<String> {
        let mut part = Part::new(room);
        part.add(|| Ok(format!("<h2 id=p{index}>{}</h2>", escape(self.paper))))?;
        let names = self.names();
        let about = |name: Option<&str>| {
            let is_about = |ruling: &&Ruling| {
                let figure = ruling.remarks.figure.as_deref();
                figure.filter(|figure| names.contains(figure)) == name
            };
            Vec::from_iter(self.rulings.iter().copied().filter(is_about))
        };
        for (place, name) in names.iter().enumerate() {
            part.add(|| Ok(format!("<a id=p{index}f{place}></a>")))?;
            for study in &self.studies {
                for exhibit in exhibits(study).iter().filter(|it| it.name == *name) {
                    part.add(|| drawn(study, exhibit))?;
                }
            }
            part.add(|| Ok(claims(&about(Some(name)))))?;
        }
        if let others @ [_, ..] = &about(None)[..] {
            part.add(|| Ok(rulings_table(others)))?;
        }
        part.add(|| Ok("<h3>The scenarios</h3>".to_owned()))?;
        for study in &self.studies {
            part.add(|| {
                let tables = table(&html::parameters(study)) + &table(&study.comparison(FULL));
                let title = format!("{}: {}", study.heading(), study.about());
                Ok(folded(&title, &(html::setting(study) + &tables)))
            })?;
        }
        Ok(part.finish())
    }
}

/// The whole page, under 5 MB. Several scenarios that all name their paper are shown figure by
/// figure. Any others have their usual sections, and then their figures.
pub fn html(results: &Results, silicon: &[Silicon]) -> Result<String> {
    let studies = studies(results);
    let has_comparisons = results.runs.iter().any(|run| run.behaviour.is_some());
    if studies.len() < 2 || has_comparisons || studies.iter().any(|it| paper(it).is_none()) {
        let mut figures = Part::new(MOST_BYTES / 4);
        for study in &studies {
            let is_drawn = |it: &&Exhibit| !matches!(it.content, Content::Omitted(_));
            for (place, exhibit) in exhibits(study).iter().filter(is_drawn).enumerate() {
                if place == 0 {
                    let name = escape(paper(study).unwrap_or(study.name));
                    figures.add(|| Ok(format!("<h2>The figures of {name}</h2>")))?;
                }
                figures.add(|| drawn(study, exhibit))?;
            }
        }
        return html::by_scenario(results, silicon, &figures.finish());
    }
    let chapters = chapters(results, &studies);
    let mut body = html::verdict(results, &studies)?.finish();
    let mut contents = Part::new(MOST_BYTES / 10);
    contents.add(|| Ok(table(&tally(&chapters))))?;
    for (index, chapter) in chapters.iter().enumerate() {
        contents.add(|| Ok(chapter.contents(index)))?;
    }
    body += &contents.finish();
    for (index, chapter) in chapters.iter().enumerate() {
        let room = MOST_BYTES.saturating_sub(body.len()) / (chapters.len() - index);
        body += &chapter.html(index, room)?;
    }
    Ok(framed("Papers - aqm-cosim", &body))
}
