//! What the plots show.

use super::names::{distinct, position};
use super::overview::Candidate;
use super::plot::{Axis, Dot, Figure, Panel, Xy};
use super::silicon::Silicon;
use super::study::{self, Column, DELAY, GOODPUT, Study, UTILISATION, lookup};
use super::summary::Case;
use crate::aqm::{self, Target, Unit};
use crate::net::LinkMetrics;
use crate::units::{self, Size};

/// The most panels in a figure, and so the most algorithms or points side by side.
pub const MOST_PANELS: usize = 24;

/// A series that a run keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trace {
    Queue,
    Probability,
    Delay,
}

impl Trace {
    fn read(self, link: &LinkMetrics) -> (&[f64], Option<f64>) {
        match (self, link.target) {
            (Self::Queue, Some(Target::Packets(level))) => (&link.series.queue, Some(level)),
            (Self::Queue, _) => (&link.series.queue, None),
            (Self::Probability, _) => (&link.series.probability, None),
            (Self::Delay, Some(Target::Seconds(delay))) => {
                (&link.series.delay_ms, Some(delay * 1e3))
            }
            (Self::Delay, _) => (&link.series.delay_ms, None),
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::Queue => study::QUEUE.1,
            Self::Probability => "probability (0 to 1)",
            Self::Delay => DELAY.1,
        }
    }
}

/// Cases to show side by side at one link: the algorithms at one point, or the points of one
/// algorithm.
pub struct Lineup<'a> {
    /// What the cases share.
    pub place: String,
    /// Each with its name.
    members: Vec<(String, &'a LinkMetrics)>,
    /// The cases under the same names. Only the lineup of the first link has them.
    pub cases: Vec<(String, &'a Case)>,
    slotted: bool,
}

/// `link 2`, where there are several.
fn at_link(study: &Study, link: usize) -> Option<String> {
    (study.link_count() > 1).then(|| format!("link {link}"))
}

pub fn joined(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts
        .into_iter()
        .flatten()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn lineups<'a>(study: &Study<'a>) -> Vec<Lineup<'a>> {
    let by_point = study.labels().len() > 1;
    let groups = if by_point {
        study.points()
    } else {
        vec![&study.cases[..]]
    };
    let mut lineups = Vec::new();
    for cases in groups
        .into_iter()
        .flat_map(|cases| cases.chunks(MOST_PANELS))
    {
        for link in study.links() {
            let member = |case: &&Case| {
                let name = joined([
                    Some(case.label.clone()),
                    (!by_point).then(|| case.point.to_string()),
                ]);
                Some((
                    name,
                    study
                        .detail(case, link)
                        .filter(|detail| !detail.series.is_empty())?,
                ))
            };
            let place = joined([
                by_point.then(|| cases[0].point.to_string()),
                at_link(study, link),
            ]);
            let named = |case: &&'a Case| Some((member(case)?.0, *case));
            let is_first = study.links().first() == Some(&link);
            lineups.push(Lineup {
                place,
                cases: cases
                    .iter()
                    .filter(|_| is_first)
                    .filter_map(named)
                    .collect(),
                members: cases.iter().filter_map(member).collect(),
                slotted: study.is_slotted(),
            });
        }
    }
    lineups.retain(|lineup| !lineup.members.is_empty());
    lineups
}

/// Keeps the least and the greatest point of each stretch, so that swings stay visible.
pub fn thin(points: Vec<Xy>, most: usize) -> Vec<Xy> {
    if points.len() <= most {
        return points;
    }
    let extremes = |stretch: &[Xy]| {
        let by_level = |a: &&Xy, b: &&Xy| a.1.total_cmp(&b.1);
        let mut pair: Vec<Xy> = stretch
            .iter()
            .min_by(by_level)
            .into_iter()
            .chain(stretch.iter().max_by(by_level))
            .copied()
            .collect();
        pair.sort_by(|a, b| a.0.total_cmp(&b.0));
        pair
    };
    points
        .chunks(points.len().div_ceil(most / 2))
        .flat_map(extremes)
        .collect()
}

impl Lineup<'_> {
    /// The delay is worth a figure of its own where an algorithm steers it.
    pub fn steers_delay(&self) -> bool {
        self.members
            .iter()
            .any(|(_, link)| matches!(link.target, Some(Target::Seconds(_))))
    }

    /// A slot stands for a millisecond.
    fn time_unit(&self, usual: &'static str) -> &'static str {
        if self.slotted { "slots" } else { usual }
    }

    /// A panel for each member. Those of like height share one scale.
    pub fn over_time(&self, trace: Trace) -> Figure {
        let count = self.members.len();
        let (columns, height, most_points) = match count {
            1 => (1, 300, 1000),
            2 | 4 => (2, 240, 500),
            ..=9 => (3, 220, 340),
            _ => (4, 190, 200),
        };
        let peak = |link| trace.read(link).0.iter().copied().fold(0.0, f64::max);
        let peaks: Vec<f64> = self.members.iter().map(|(_, link)| peak(link)).collect();
        let panels = self
            .members
            .iter()
            .enumerate()
            .map(|(index, (name, link))| {
                let (values, target) = trace.read(link);
                let times = || {
                    link.series
                        .times()
                        .map(|time| if self.slotted { time * 1e3 } else { time })
                };
                let x = Axis::from_zero(&format!("time ({})", self.time_unit("s")), times());
                let y = Axis::beside(trace.title(), peaks[index], &peaks, target);
                let line = thin(times().zip(values.iter().copied()).collect(), most_points);
                let title = y.remarked(name, &peaks, target);
                Panel {
                    lines: vec![(index, line)],
                    target,
                    ..Panel::new(title, x, y)
                }
            });
        Figure {
            panels: panels.collect(),
            columns,
            height,
            legend: Vec::new(),
        }
    }

    pub fn delay_distribution(&self) -> Figure {
        let curve = |link: &LinkMetrics| {
            let mut points = vec![(0.0, 0.0)];
            for &(delay, share) in &link.delay_distribution {
                points.push((delay, share * 100.0));
            }
            thin(points, 200)
        };
        let lines: Vec<_> = self
            .members
            .iter()
            .map(|(_, link)| curve(link))
            .enumerate()
            .collect();
        let title = format!("queueing delay ({})", self.time_unit("ms"));
        let longest = lines.iter().filter_map(|(_, points)| points.last());
        let x = Axis::of_distributions(&title, longest.map(|(delay, _)| *delay));
        let panel = Panel {
            lines,
            ..Panel::new(
                "",
                x,
                Axis::from_zero("packets that waited no longer (%)", [100.0]),
            )
        };
        let legend = self.members.iter().map(|(name, _)| name.clone()).collect();
        Figure {
            panels: vec![panel],
            columns: 1,
            height: 320,
            legend,
        }
    }
}

/// Whether a bare number for the algorithms' parameter `name` is in packets.
fn counts_packets(name: &str) -> bool {
    let mut params = aqm::algorithms().flat_map(|algorithm| algorithm.params);
    params.any(|param| param.name == name && matches!(param.unit, Unit::Level | Unit::Packets))
}

/// A swept key's values as numbers on an axis, or else as names.
pub fn swept_axis(key: &str, values: &[&str]) -> (Axis, Vec<f64>) {
    type Reader = fn(&str) -> Option<f64>;
    const READERS: [(&str, Reader); 4] = [
        ("", |text| units::number(text).ok()),
        ("ms", |text| Some(units::seconds(text).ok()? * 1e3)),
        ("Mb/s", |text| Some(units::rate(text).ok()? / 1e6)),
        ("bytes", |text| {
            if let Ok(Size::Bytes(bytes)) = units::size(text) {
                Some(bytes)
            } else {
                None
            }
        }),
    ];
    let counts = match key.rsplit('.').next() {
        Some("flows") => "flows",
        Some("buffer" | "max_window" | "initial_window") => "packets",
        Some("size" | "payload") => "bytes",
        Some("arrival" | "departure") => "packets/slot",
        Some(name) if counts_packets(name) => "packets",
        _ => "",
    };
    for (unit, read) in READERS {
        if let Some(numbers) = values
            .iter()
            .map(|value| read(value))
            .collect::<Option<Vec<f64>>>()
        {
            let unit = if unit.is_empty() { counts } else { unit };
            let title = if unit.is_empty() {
                key.to_owned()
            } else {
                format!("{key} ({unit})")
            };
            return (Axis::around(&title, numbers.iter().copied()), numbers);
        }
    }
    let names = values.iter().map(|value| value.to_string()).collect();
    (
        Axis::names(key, names),
        (0..values.len()).map(|index| index as f64).collect(),
    )
}

/// The cases along the first swept key, with the keys that do not move with it held at one value.
pub struct Slice<'a> {
    pub place: String,
    key: &'a str,
    link: usize,
    cases: Vec<&'a Case>,
}

pub fn slices<'a>(study: &Study<'a>) -> Vec<Slice<'a>> {
    let points = study.points();
    let first = &points[0][0].point.0;
    // The first key moves slowest, so a key that does not move with it changes before it does.
    let level = points
        .iter()
        .map(|cases| &cases[0].point.0)
        .take_while(|point| point.first() == first.first());
    let level: Vec<_> = level.collect();
    if first.is_empty() || level.len() == points.len() {
        return Vec::new();
    }
    let is_held = |index: usize| {
        level
            .iter()
            .any(|point| point.get(index) != first.get(index))
    };
    let mut slices = Vec::new();
    for (offset, point) in level.iter().enumerate() {
        let held = point
            .iter()
            .enumerate()
            .filter(|(index, _)| is_held(*index));
        let held = joined(held.map(|(_, (key, value))| Some(format!("{key}={value}"))));
        let cases: Vec<&Case> = points
            .iter()
            .skip(offset)
            .step_by(level.len())
            .flat_map(|cases| *cases)
            .copied()
            .collect();
        for link in study.links() {
            slices.push(Slice {
                place: joined([Some(held.clone()), at_link(study, link)]),
                key: &first[0].0,
                link,
                cases: cases.clone(),
            });
        }
    }
    slices
}

impl Slice<'_> {
    /// A panel for each metric and a curve for each algorithm.
    pub fn curves(&self, study: &Study) -> Figure {
        let (labels, key) = (study.labels(), self.key);
        let values = distinct(self.cases.iter().filter_map(|case| case.point.get(key)));
        let (x, places) = swept_axis(key, &values);
        let panel = |column: &Column| {
            let dot = |case: &&Case| {
                let estimate = lookup(case, self.link, *column)?;
                let at = (
                    places[position(&values, case.point.get(key)?)],
                    estimate.mean,
                );
                Some(Dot {
                    at,
                    error: (0.0, estimate.ci95),
                    colour: position(&labels, &case.label),
                    name: None,
                })
            };
            let mut dots: Vec<Dot> = self.cases.iter().filter_map(dot).collect();
            dots.sort_by(|a, b| a.at.0.total_cmp(&b.at.0));
            let levels = dots
                .iter()
                .flat_map(|dot| [(dot.at.1 - dot.error.1).max(0.0), dot.at.1 + dot.error.1]);
            let is_near_full = [UTILISATION, GOODPUT].contains(column);
            let y = if is_near_full {
                Axis::around(column.1, levels)
            } else if *column != study::LOSS && dots.iter().all(|dot| dot.at.1 > 0.0) {
                Axis::wide(column.1, levels)
            } else {
                Axis::from_zero(column.1, levels)
            };
            let line = |colour| {
                (
                    colour,
                    dots.iter()
                        .filter(|dot| dot.colour == colour)
                        .map(|dot| dot.at)
                        .collect(),
                )
            };
            Panel {
                lines: (0..labels.len()).map(line).collect(),
                dots,
                ..Panel::new("", x.clone(), y)
            }
        };
        let network = [study::QUEUE, DELAY, study::LOSS, UTILISATION];
        let columns = if study.is_slotted() {
            study::SLOTTED
        } else {
            &network
        };
        let legend = labels.iter().map(|label| label.to_string()).collect();
        Figure {
            panels: columns.iter().map(panel).collect(),
            columns: 2,
            height: 270,
            legend,
        }
    }
}

fn scatter(title: String, x_title: &str, y_title: &str, dots: Vec<Dot>) -> Panel {
    let x = Axis::wide(x_title, dots.iter().map(|dot| dot.at.0));
    let y = Axis::around(y_title, dots.iter().map(|dot| dot.at.1));
    Panel {
        dots,
        ..Panel::new(title, x, y)
    }
}

fn scatters(panels: Vec<Panel>) -> Option<Figure> {
    let columns = panels.len().min(2);
    (columns > 0).then_some(Figure {
        panels,
        columns,
        height: 380,
        legend: Vec::new(),
    })
}

/// RFC 7928's plot of the trade-off, with a panel for each point and link.
pub fn delay_against_goodput(study: &Study) -> Option<Figure> {
    let places = study
        .points()
        .into_iter()
        .flat_map(|cases| study.links().into_iter().map(move |link| (cases, link)));
    let panels = places
        .filter(|(cases, _)| cases.len() > 1 && !study.is_slotted())
        .map(|(cases, link)| {
            let dot = |(colour, case): (usize, &&Case)| {
                let (delay, goodput) = (lookup(case, link, DELAY)?, lookup(case, link, GOODPUT)?);
                Some(Dot {
                    at: (delay.mean, goodput.mean),
                    error: (delay.ci95, goodput.ci95),
                    colour,
                    name: Some(case.label.clone()),
                })
            };
            let title = joined([Some(cases[0].point.to_string()), at_link(study, link)]);
            scatter(
                title,
                "mean queueing delay (ms)",
                GOODPUT.1,
                cases.iter().enumerate().filter_map(dot).collect(),
            )
        });
    scatters(panels.take(MOST_PANELS).collect())
}

/// Each algorithm's delay against its utilisation, and against its size.
pub fn choice(candidates: &[Candidate], labels: &[&str], silicon: &[Silicon]) -> Option<Figure> {
    let against = |y_title: &str, level: &dyn Fn(&Candidate) -> Option<f64>| {
        let dot = |each: &Candidate| {
            let (colour, name) = (position(labels, each.label), Some(each.label.to_owned()));
            Some(Dot {
                at: (each.delay_ms, level(each)?),
                error: (0.0, 0.0),
                colour,
                name,
            })
        };
        let dots: Vec<Dot> = candidates.iter().filter_map(dot).collect();
        (dots.len() > 1)
            .then(|| scatter(String::new(), "median queueing delay (ms)", y_title, dots))
    };
    let size = silicon.iter().find_map(|run| {
        against(&run.title("LUTs"), &|each| {
            Some(run.cost(each.aqm)?.luts? as f64)
        })
    });
    scatters(
        against("mean utilisation (%)", &|each| Some(each.util_pct))
            .into_iter()
            .chain(size)
            .collect(),
    )
}
