//! Results as one page that needs no network and no scripts.

use super::behaviour;
use super::claims::{self, Ruling};
use super::figures::{self, Lineup, Trace};
use super::markup::{MOST_BYTES, Part, escape, folded, framed, paragraph, table, titled};
use super::names::{distinct, shorten};
use super::plot::Figure;
use super::strength::strength;
use super::study::{FULL, Grid, Study, studies};
use super::{Ranking, Results, Run, Silicon, overview, ranked, slowdown, text, throughput};
use crate::behaviour::{Comparison, by_topic};
use crate::cosim::Engine;
use crate::{Error, Result};

const TRADE_OFF: &str = "Delay against goodput";
/// A longer table starts folded. A scenario with the page to itself gets three times as many.
const OPEN_ROWS: usize = 16;

/// The links and the traffic, and what the sweep does to them.
pub(super) fn setting(study: &Study) -> String {
    let synopsis = study.outline.and_then(|outline| outline.synopsis.as_ref());
    let mut parts = synopsis.map_or(Vec::new(), |synopsis| synopsis.parts.clone());
    for (key, _) in &study.cases[0].point.0 {
        let values = distinct(study.cases.iter().filter_map(|case| case.point.get(key)));
        parts.push((format!("Sweep: {key}"), shorten(&values.join(", "), 200)));
    }
    let part = |(name, text): &(String, String)| {
        format!("<dt>{}</dt><dd>{}</dd>", escape(name), escape(text))
    };
    let point = synopsis.map(|it| &it.point).filter(|it| !it.is_empty());
    let note = point.map(|point| format!("These are the links and the traffic at {point}."));
    let note = note.as_deref().map_or(String::new(), paragraph);
    let parts: String = parts.iter().map(part).collect();
    format!("<dl>{parts}</dl>{note}")
}

fn ranking_table(study: &Study, ranking: &Ranking) -> String {
    let conclusions = paragraph(&ranked::conclusions(ranking, study).join(" "));
    let grid = ranked::grid(ranking, study)
        .as_ref()
        .map_or(String::new(), table);
    format!("<h3>Ranking</h3>{conclusions}{grid}")
}

fn placed(title: &str, place: &str) -> String {
    if place.is_empty() {
        title.to_owned()
    } else {
        format!("{title}: {place}")
    }
}

pub(super) fn rulings_table(rulings: &[&Ruling]) -> String {
    let row = |ruling: &&Ruling| {
        let word = ruling.standing.word();
        let [says, measure, paper, ours] = [
            &ruling.says,
            &ruling.measure,
            &ruling.paper,
            &ruling.evidence(),
        ]
        .map(|text| escape(text));
        let class = word.replace(' ', "-");
        let remark =
            |(heading, text)| format!("<br><small><b>{heading}:</b> {}</small>", escape(text));
        let remarks: String = ruling.remarks().map(remark).collect();
        format!(
            "<tr><td class={class}>{word}</td><td>{says}<br><small>{measure}</small>{remarks}</td><td>{paper}</td><td>{ours}</td></tr>\n"
        )
    };
    let rows: String = rulings.iter().map(row).collect();
    format!(
        "<h3>Claims</h3><div class=wide><table class=claims><tr><th>verdict</th><th>claim</th><th>claimed</th><th>ours</th></tr>{rows}</table></div>"
    )
}

pub(super) fn parameters(study: &Study) -> Grid {
    let rows = study.points()[0].iter().map(|case| {
        let applied =
            study
                .first_run(case)
                .parameters
                .iter()
                .map(|applied| match &applied.rounded_to {
                    Some(held) => format!("{} {} (rounded to {held})", applied.name, applied.value),
                    None => format!("{} {}", applied.name, applied.value),
                });
        vec![case.label.clone(), applied.collect::<Vec<_>>().join(", ")]
    });
    Grid {
        rows: std::iter::once(vec!["aqm".to_owned(), "parameters".to_owned()])
            .chain(rows)
            .collect(),
        text_columns: 2,
    }
}

fn over_time(study: &Study, lineup: &Lineup) -> impl Iterator<Item = (&'static str, Figure)> {
    let delay = lineup
        .steers_delay()
        .then(|| ("Queueing delay over time", lineup.over_time(Trace::Delay)));
    let usual = [
        ("Queue over time", lineup.over_time(Trace::Queue)),
        (
            "Drop or mark probability over time",
            lineup.over_time(Trace::Probability),
        ),
        ("Delay distribution", lineup.delay_distribution()),
    ];
    let throughput = throughput::over_time(study, &lineup.cases);
    let throughput = throughput.map(|figure| ("Throughput over time", figure));
    usual.into_iter().chain(delay).chain(throughput)
}

fn section(
    index: usize,
    study: &Study,
    rulings: &[&Ruling],
    ranking: Option<&Ranking>,
    is_alone: bool,
    room: usize,
) -> Result<String> {
    let mut part = Part::new(room);
    part.add(|| {
        Ok(format!(
            "<h2 id=s{index}>{}</h2>{}",
            escape(&study.heading()),
            paragraph(study.about())
        ))
    })?;
    part.add(|| Ok(setting(study)))?;
    if let Some(ranking) = ranking {
        part.add(|| Ok(ranking_table(study, ranking)))?;
    }
    part.add(|| {
        let grid = study.comparison(FULL);
        let body = table(&grid)
            + &study
                .seeds_note()
                .as_deref()
                .map_or(String::new(), paragraph);
        Ok(
            if ranking.is_none()
                && grid.rows.len() <= if is_alone { 3 * OPEN_ROWS } else { OPEN_ROWS }
            {
                body
            } else {
                folded("Comparison table", &body)
            },
        )
    })?;
    if !rulings.is_empty() {
        part.add(|| Ok(rulings_table(rulings)))?;
    }
    part.add(|| {
        Ok(folded(
            "Parameters at the first link and point",
            &table(&parameters(study)),
        ))
    })?;
    part.add(|| {
        Ok(study.groups().map_or(String::new(), |grid| {
            folded("Each group of flows", &table(&grid))
        }))
    })?;
    part.add(|| {
        Ok(study
            .transfers()
            .map_or(String::new(), |grid| folded("Transfers", &table(&grid))))
    })?;
    for (place, figure) in slowdown::by_size(study) {
        part.add(|| titled(&placed("Slowdown by size", &place), &figure))?;
    }
    let trade_off = || {
        figures::delay_against_goodput(study).map_or(Ok(String::new()), |it| titled(TRADE_OFF, &it))
    };
    let (slices, lineups) = (figures::slices(study), figures::lineups(study));
    // Among a few algorithms the plots over time say most; among many, the trade-off does.
    let is_crowded = study.labels().len() > 9;
    if is_crowded {
        part.add(trade_off)?;
    }
    let mut curves = slices
        .iter()
        .map(|slice| move || titled(&placed("Sweep", &slice.place), &slice.curves(study)));
    curves.next().map_or(Ok(()), |first| part.add(first))?;
    let mut views = lineups.iter();
    if let Some(first) = views.next() {
        for (title, figure) in over_time(study, first) {
            let title = placed(title, &first.place);
            let is_open = is_alone || (!is_crowded && title.starts_with("Queue over"));
            part.add(|| {
                titled(&title, &figure)
                    .map(|html| if is_open { html } else { folded(&title, &html) })
            })?;
        }
    }
    if !is_crowded {
        part.add(|| {
            trade_off().map(|html| {
                if is_alone || html.is_empty() {
                    html
                } else {
                    folded(TRADE_OFF, &html)
                }
            })
        })?;
    }
    for (slice, next) in slices.iter().skip(1).zip(curves) {
        part.add(|| Ok(folded(&placed("Sweep", &slice.place), &next()?)))?;
    }
    for lineup in views {
        part.add(|| {
            let body: Result<String> = over_time(study, lineup)
                .map(|(title, figure)| titled(title, &figure))
                .collect();
            Ok(folded(&placed("Over time", &lineup.place), &body?))
        })?;
    }
    Ok(part.finish())
}

fn behaviour_section(run: &Run, comparison: &Comparison) -> Result<String> {
    let heading = escape(&format!("{} on {}", run.title, run.scenario));
    let mut html = format!("<h2>Behaviour against {heading}</h2>");
    html.extend(behaviour::fitted(comparison).as_deref().map(paragraph));
    html += &table(&behaviour::summary(comparison));
    for (topic, checks) in by_topic(&comparison.checks) {
        html += &match behaviour::curves(&checks) {
            Some(figure) => titled(topic.title(), &figure)?,
            None => format!("<h3>{}</h3>", topic.title()),
        };
        html.extend(
            behaviour::single_figures(topic, &checks)
                .as_ref()
                .map(table),
        );
    }
    Ok(html)
}

fn failures(runs: &[Run], room: usize) -> Result<String> {
    let mut part = Part::new(room);
    for run in runs.iter().filter(|run| !run.passed()) {
        part.add(|| {
            Ok(format!(
                "<pre>{}</pre>\n",
                escape(text::failure(run).trim())
            ))
        })?;
    }
    Ok(part.finish())
}

/// The verdict and the failures.
pub(super) fn verdict(results: &Results, studies: &[Study]) -> Result<Part> {
    let style = match results.runs.first() {
        _ if !results.passed => "failed",
        _ if behaviour::comparisons(&results.runs).next().is_some() => "passed",
        Some(Run {
            engine: Engine::Cosim,
            ..
        }) => "passed",
        _ => "unchecked",
    };
    let rtl = results
        .rtl_hash
        .as_ref()
        .map_or(String::new(), |hash| format!(", RTL {hash:.12}"));
    let tally = if results.claims.is_empty() {
        String::new()
    } else {
        format!(" {}.", claims::tally(&results.claims))
    };
    let about = format!(
        "aqm-cosim {}{rtl}. Runs: {}.{tally}",
        env!("CARGO_PKG_VERSION"),
        results.runs.len()
    );
    let mut part = Part::new(MOST_BYTES / 2);
    part.add(|| {
        Ok(format!(
            "<h1 class={style}>{}</h1>{}",
            escape(&text::verdict(results)),
            paragraph(&about)
        ))
    })?;
    for unchecked in results.unchecked() {
        part.add(|| Ok(paragraph(&format!("Not checked: {unchecked}"))))?;
    }
    let has_no_section =
        |ruling: &&Ruling| studies.iter().all(|study| study.name != ruling.scenario);
    let unplaced: Vec<&Ruling> = results.claims.iter().filter(has_no_section).collect();
    if !unplaced.is_empty() {
        part.add(|| Ok(rulings_table(&unplaced)))?;
    }
    part.add(|| failures(&results.runs, MOST_BYTES / 3))?;
    part.add(|| {
        let decisions = table(&text::decisions(results));
        Ok(if studies.is_empty() {
            decisions
        } else {
            folded("Decisions", &decisions)
        })
    })?;
    let strength = strength(&results.runs);
    part.add(|| {
        Ok(if strength.is_empty() {
            strength
        } else {
            format!("<pre>{}</pre>\n", escape(&strength))
        })
    })?;
    Ok(part)
}

/// The verdict, and what concerns every scenario.
fn opening(results: &Results, studies: &[Study], silicon: &[Silicon]) -> Result<String> {
    let mut part = verdict(results, studies)?;
    if studies.len() > 1 {
        let link = |(index, study): (usize, &Study)| {
            format!("<a href=#s{index}>{}</a> ", escape(study.name))
        };
        part.add(|| {
            Ok(format!(
                "<nav>{}</nav>",
                studies.iter().enumerate().map(link).collect::<String>()
            ))
        })?;
    }
    let candidates = overview::candidates(studies, silicon);
    if !candidates.is_empty() {
        let grid = table(&overview::grid(&candidates, silicon));
        part.add(|| {
            Ok(format!(
                "<h2>Choosing an algorithm</h2>{}{grid}",
                paragraph(overview::METHOD)
            ))
        })?;
        let figure = figures::choice(&candidates, &studies[0].labels(), silicon);
        part.add(|| {
            figure.map_or(Ok(String::new()), |figure| {
                titled("What low delay costs", &figure)
            })
        })?;
    }
    Ok(part.finish())
}

/// The whole page, under 5 MB: a section for each scenario, and then `ending`.
pub(super) fn by_scenario(results: &Results, silicon: &[Silicon], ending: &str) -> Result<String> {
    let studies = studies(results);
    let mut body = opening(results, &studies, silicon)?;
    let mut comparisons = Part::new((MOST_BYTES - body.len() - ending.len()) * 3 / 4);
    for (run, comparison) in behaviour::comparisons(&results.runs) {
        comparisons.add(|| behaviour_section(run, comparison))?;
    }
    body += &comparisons.finish();
    for (index, study) in studies.iter().enumerate() {
        let rulings: Vec<&Ruling> = results
            .claims
            .iter()
            .filter(|ruling| ruling.scenario == study.name)
            .collect();
        let room = MOST_BYTES.saturating_sub(body.len() + ending.len()) / (studies.len() - index);
        let (ranking, is_alone) = (results.ranking.as_ref(), studies.len() == 1);
        body += &section(index, study, &rulings, ranking, is_alone, room)?;
    }
    let title = if let [only] = &studies[..] {
        format!("{:.100} - aqm-cosim", only.name)
    } else {
        "aqm-cosim".to_owned()
    };
    Ok(framed(&title, &(body + ending)))
}

/// One plot that stands for the results: the ranking of several scenarios, a sweep's curves, or the
/// queue over time.
pub fn svg(results: &Results, silicon: &[Silicon]) -> Result<String> {
    let studies = studies(results);
    let figure = studies.first().and_then(|study| {
        figures::choice(
            &overview::candidates(&studies, silicon),
            &study.labels(),
            silicon,
        )
        .or_else(|| Some(figures::slices(study).first()?.curves(study)))
        .or_else(|| Some(figures::lineups(study).first()?.over_time(Trace::Queue)))
    });
    Ok(figure
        .ok_or_else(|| {
            Error::input("--svg: these results hold no sweep and no time series to plot")
        })?
        .svg()?
        + "\n")
}
