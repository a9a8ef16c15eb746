//! All of one sweep point but the algorithm: the network or the slotted queue.

use super::algorithms::Entry;
use super::fields::Fields;
use super::key::Key;
use super::keys::{link, slotted, top};
use super::node::Node;
use super::sources::{self, Files};
use crate::net::{self, DEFAULT_SERIES_POINTS, Description, Group, Network, Slotted};
use crate::traffic::LinkTrace;
use crate::units::{self, Picos};
use crate::{Error, Result, aqm};

const MAX_RATE_CHANGES: u64 = 100_000;

/// A link that still lacks its algorithm.
struct BareLink {
    nominal: aqm::Link,
    delay: Picos,
    rate_changes: Vec<(Picos, f64)>,
    trace: Option<LinkTrace>,
}

/// One checked description for each algorithm. The whole scenario has `cases` points and
/// algorithms.
pub fn describe(
    top: &Fields,
    entries: &[Entry],
    files: &Files,
    cases: usize,
) -> Result<Vec<Description>> {
    // Every case's series stay in memory and go into the JSON.
    let usual_points = (200 * DEFAULT_SERIES_POINTS / cases).min(DEFAULT_SERIES_POINTS);
    let series_points = top
        .optional(&top::SERIES_POINTS, Fields::whole)?
        .unwrap_or(usual_points);
    let descriptions = match top.given(&top::SLOTTED) {
        Some(queue) => slotted_queues(top, queue, entries, series_points)?,
        None => networks(top, entries, files, series_points)?,
    };
    descriptions.iter().try_for_each(Description::check)?;
    Ok(descriptions)
}

fn slotted_queues(
    top: &Fields,
    queue: &Node,
    entries: &[Entry],
    series_points: usize,
) -> Result<Vec<Description>> {
    if let Some(key) = [top::DURATION, top::WARMUP, top::LINKS, top::TRAFFIC]
        .iter()
        .find(|key| top.given(key).is_some())
    {
        return Err(Error::input(
            "not allowed beside `slotted`, which has its own slots and warmup",
        )
        .at(key.name));
    }
    top.forbid(&[top::STATE_SERIES], "beside `slotted`")?;
    let fields = Fields::new(queue, top::SLOTTED.name.to_owned(), slotted::ALL)?;
    let arrival = fields.real(&slotted::ARRIVAL)?;
    let departure = fields.real(&slotted::DEPARTURE)?;
    let link = Slotted::link(fields.whole(&slotted::BUFFER)?);
    let slots = fields.whole(&slotted::SLOTS)?;
    let warmup = fields.optional(&slotted::WARMUP, Fields::whole)?;
    let describe = |entry: &Entry| {
        let usual = Slotted::new(
            entry.configure(link, || link.mean_packet)?,
            arrival,
            departure,
            slots,
        );
        Ok(Description::Slotted(Slotted {
            warmup_slots: warmup.unwrap_or(usual.warmup_slots),
            series_points,
            ..usual
        }))
    };
    entries.iter().map(describe).collect()
}

fn networks(
    top: &Fields,
    entries: &[Entry],
    files: &Files,
    series_points: usize,
) -> Result<Vec<Description>> {
    let duration = top.optional(&top::DURATION, Fields::time)?;
    let warmup = top.time(&top::WARMUP)?;
    let mut bare_links = top.each(&top::LINKS, |node, path| {
        bare_link(node, path, duration, files)
    })?;
    let traffic = top.each(&top::TRAFFIC, |node, path| {
        sources::group(node, path, files)
    })?;
    for (index, bare) in bare_links.iter_mut().enumerate() {
        bare.nominal.mean_packet = mean_packet(&traffic, index).unwrap_or(bare.nominal.mean_packet);
    }
    let describe = |entry: &Entry| {
        let link = |(index, bare): (usize, &BareLink)| {
            let longest = || {
                crossing(&traffic, index)
                    .map(sources::longest_length)
                    .max()
                    .unwrap_or(0)
            };
            Ok(net::Link {
                aqm: entry.configure(bare.nominal, longest)?,
                delay: bare.delay,
                rate_changes: bare.rate_changes.clone(),
                trace: bare.trace.clone(),
            })
        };
        let links = bare_links
            .iter()
            .enumerate()
            .map(link)
            .collect::<Result<_>>()?;
        Ok(Description::Network(Network {
            duration,
            warmup,
            links,
            traffic: traffic.clone(),
            series_points,
            state_series: top.switch(&top::STATE_SERIES)?,
        }))
    };
    entries.iter().map(describe).collect()
}

fn bare_link(
    node: &Node,
    path: String,
    duration: Option<Picos>,
    files: &Files,
) -> Result<BareLink> {
    let fields = Fields::new(node, path, link::ALL)?;
    let change = |node, path| {
        let change = Fields::new(node, path, link::CHANGE)?;
        Ok((
            change.time(&link::AT)?,
            rate_or_outage(&change, &link::NEW_RATE)?,
        ))
    };
    let mut rate_changes = fields.each(&link::CHANGES, change)?;
    let trace = fields.optional(&link::TRACE, |fields, key| {
        files.open(fields, key, LinkTrace::open)
    })?;
    let mut rate = match &trace {
        Some(trace) => fields.or(&link::RATE, Fields::real, trace.mean_rate().max(1e3))?,
        None => rate_or_outage(&fields, &link::RATE)?,
    };
    if rate == 0.0 {
        // The algorithm is set up for the rate at which the link first sends.
        let first = rate_changes.iter().find(|(_, rate)| *rate > 0.0);
        rate = first.ok_or_else(|| fields.refuse(&link::RATE))?.1;
        if rate_changes[0].0 > 0 {
            rate_changes.insert(0, (0, 0.0));
        }
    }
    let mut bare = BareLink {
        nominal: aqm::Link {
            rate,
            buffer: fields.buffer(&link::BUFFER, rate)?,
            mean_packet: 1000,
        },
        delay: fields.time(&link::DELAY)?,
        rate_changes,
        trace,
    };
    if let Some(period) = fields.optional(&link::PERIOD, Fields::time)? {
        bare.repeat_rates(period, duration)
            .map_err(|error| error.at(fields.path_of(&link::PERIOD)))?;
    }
    Ok(bare)
}

fn rate_or_outage(fields: &Fields, key: &Key) -> Result<f64> {
    let text = fields.text(key)?;
    if text == "0" || units::rate(text) == Ok(0.0) {
        Ok(0.0)
    } else {
        fields.real(key)
    }
}

impl BareLink {
    fn repeat_rates(&mut self, period: Picos, duration: Option<Picos>) -> Result<()> {
        let (Some(duration), Some(last)) =
            (duration, self.rate_changes.iter().map(|(at, _)| *at).max())
        else {
            return Err(Error::input("it needs a duration and rate_changes"));
        };
        if period <= last {
            return Err(Error::input(
                "it must be longer than the time of the last of rate_changes",
            ));
        }
        let starts_changed = self.rate_changes[0].0 == 0;
        let cycle: Vec<_> = (!starts_changed)
            .then_some((0, self.nominal.rate))
            .into_iter()
            .chain(self.rate_changes.iter().copied())
            .collect();
        let cycles = duration.div_ceil(period);
        if cycles.saturating_mul(cycle.len() as u64) > MAX_RATE_CHANGES {
            return Err(Error::input(format!(
                "this makes over {MAX_RATE_CHANGES} changes; give a longer period"
            )));
        }
        let later = (1..cycles).flat_map(|count| {
            cycle
                .iter()
                .map(move |(at, rate)| (count * period + at, *rate))
        });
        self.rate_changes
            .extend(later.filter(|(at, _)| *at < duration));
        Ok(())
    }
}

/// The mean, over the flows that cross link `index`, of their packets' length.
fn mean_packet(traffic: &[Group], index: usize) -> Option<u32> {
    let (bytes, flows) = crossing(traffic, index).fold((0, 0), |(bytes, flows), group| {
        (
            bytes + u64::from(group.flows) * u64::from(sources::typical_length(group)),
            flows + u64::from(group.flows),
        )
    });
    bytes.checked_div(flows).map(|mean| mean as u32)
}

/// The groups that use link `index`.
fn crossing(traffic: &[Group], index: usize) -> impl Iterator<Item = &Group> {
    traffic
        .iter()
        .filter(move |group| group.from <= index && group.to.is_none_or(|to| index < to))
}
