//! Refuses a description that cannot run, by the key that a scenario gives the value.

use std::ops::RangeInclusive;

use super::description::{
    Arrivals, Description, Group, Link, MAX_WINDOW, Network, Slotted, Stack, Tcp, Traffic,
};
use crate::aqm::{Buffer, Config, MAX_BYTES, MAX_PACKETS};
use crate::units::{self, MAX_TIME, MICROSECOND, Picos, SECOND};
use crate::{Error, Result};

/// The most flows in a run. Each restart counts again.
pub const MAX_FLOWS: u32 = 100_000;
/// The most links in a chain.
pub const MAX_LINKS: usize = 16;

const MAX_GROUPS: usize = 1000;
const MAX_SERIES_POINTS: usize = 100_000;
const DELAYS: RangeInclusive<Picos> = 0..=3600 * SECOND;
const LINK_RATES: RangeInclusive<f64> = 1e3..=400e9;
const LOADS: RangeInclusive<f64> = 1e-6..=10.0;
const ACCESS_RATES: RangeInclusive<f64> = 1e3..=4000e9;

impl Description {
    /// Checks every range and relation. An error starts with a scenario key.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Network(network) => check_network(network),
            Self::Slotted(slotted) => check_slotted(slotted),
        }
    }
}

fn require(holds: bool, key: &str, message: impl FnOnce() -> String) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::input(message()).at(key))
    }
}

fn within<T: PartialOrd + Copy>(
    key: &str,
    value: T,
    range: RangeInclusive<T>,
    show: fn(T) -> String,
) -> Result<()> {
    require(range.contains(&value), key, || {
        format!(
            "{} is outside {} to {}",
            show(value),
            show(*range.start()),
            show(*range.end())
        )
    })
}

fn plain(value: impl ToString) -> String {
    value.to_string()
}

fn time(value: Picos) -> String {
    units::show_seconds(units::to_seconds(value))
}

fn check_buffer(key: &str, config: &Config) -> Result<()> {
    match config.settings.link.buffer {
        Buffer::Packets(packets) => within(key, packets, 1..=MAX_PACKETS, plain),
        Buffer::Bytes(bytes) => within(key, bytes, 1..=MAX_BYTES, |bytes| format!("{bytes}B")),
    }
}

fn check_slotted(slotted: &Slotted) -> Result<()> {
    within("slotted.arrival", slotted.arrival, 0.0..=1.0, plain)?;
    within("slotted.departure", slotted.departure, 0.0..=1.0, plain)?;
    within(
        "slotted.slots",
        slotted.slots,
        1..=MAX_TIME / Slotted::SLOT,
        plain,
    )?;
    within(
        "slotted.warmup",
        slotted.warmup_slots,
        0..=slotted.slots - 1,
        plain,
    )?;
    within(
        "series_points",
        slotted.series_points,
        0..=MAX_SERIES_POINTS,
        plain,
    )?;
    check_buffer("slotted.buffer", &slotted.aqm)
}

fn check_network(network: &Network) -> Result<()> {
    let end = network.duration.unwrap_or(MAX_TIME);
    within("duration", end, 1..=MAX_TIME, time)?;
    require(network.warmup < end, "warmup", || {
        format!(
            "{} leaves nothing to measure; it must be less than the duration, {}",
            time(network.warmup),
            time(end)
        )
    })?;
    within(
        "series_points",
        network.series_points,
        0..=MAX_SERIES_POINTS,
        plain,
    )?;
    within("links", network.links.len(), 1..=MAX_LINKS, |count| {
        format!("{count} links")
    })?;
    within("traffic", network.traffic.len(), 1..=MAX_GROUPS, |count| {
        format!("{count} entries")
    })?;
    for (index, link) in network.links.iter().enumerate() {
        check_link(&format!("links.{index}"), link)?;
    }
    let mut flows = 0;
    for (index, group) in network.traffic.iter().enumerate() {
        let place = format!("traffic.{index}");
        check_group(&place, group, network)?;
        flows += u64::from(group.flows) * group.periods().count() as u64;
        require(
            flows <= u64::from(MAX_FLOWS),
            &format!("{place}.flows"),
            || {
                format!(
                    "this makes {flows} flows, restarts included; a run has at most {MAX_FLOWS}"
                )
            },
        )?;
    }
    Ok(())
}

fn check_link(place: &str, link: &Link) -> Result<()> {
    let key = |name: &str| format!("{place}.{name}");
    within(
        &key("rate"),
        link.aqm.settings.link.rate,
        LINK_RATES,
        units::show_rate,
    )?;
    within(&key("delay"), link.delay, DELAYS, time)?;
    check_buffer(&key("buffer"), &link.aqm)?;
    for (index, ((earlier, _), &(at, rate))) in link.rates().zip(&link.rate_changes).enumerate() {
        let key = key(&format!("rate_changes.{index}"));
        require((at > earlier || index == 0) && at <= MAX_TIME, &key, || {
            format!(
                "{} must be after {}, and at most {}",
                time(at),
                time(earlier),
                time(MAX_TIME)
            )
        })?;
        if rate != 0.0 {
            within(&key, rate, LINK_RATES, units::show_rate)?;
        }
    }
    require(
        link.trace.is_none() || link.rate_changes.is_empty(),
        &key("rate_changes"),
        || "not allowed beside `trace`, which says when the link sends".to_owned(),
    )
}

fn check_group(place: &str, group: &Group, network: &Network) -> Result<()> {
    let key = |name: &str| format!("{place}.{name}");
    within(&key("flows"), group.flows, 1..=MAX_FLOWS, plain)?;
    let (last, path) = (network.links.len(), group.path(network.links.len()));
    require(path.start < last, &key("from"), || {
        format!(
            "no link leaves router {}; traffic can enter at routers 0 to {}",
            path.start,
            last - 1
        )
    })?;
    require(
        path.start < path.end && path.end <= last,
        &key("to"),
        || {
            format!(
                "router {} is not on the way; this traffic can leave at routers {} to {last}",
                path.end,
                path.start + 1
            )
        },
    )?;
    within(&key("access_delay"), group.access_delay.0, DELAYS, time)?;
    within(&key("access_delay"), group.access_delay.1, DELAYS, time)?;
    within(&key("sink_delay"), group.sink_delay, DELAYS, time)?;
    if let Some(rate) = group.access_rate {
        within(&key("access_rate"), rate, ACCESS_RATES, units::show_rate)?;
    }
    check_periods(place, group)?;
    let stops = group.periods().all(|(_, stop)| stop.is_some());
    let ends = match &group.traffic {
        Traffic::Tcp(tcp) => check_tcp(place, tcp).map(|()| false)?,
        Traffic::Open(source) => source
            .check()
            .map(|()| stops || source.ends())
            .map_err(|error| error.at(place))?,
    };
    require(ends || network.duration.is_some(), "duration", || {
        format!("it is needed, because {place} has no end")
    })
}

fn check_periods(place: &str, group: &Group) -> Result<()> {
    within(
        &format!("{place}.start_jitter"),
        group.start_jitter,
        0..=MAX_TIME,
        time,
    )?;
    let longest_step = MAX_TIME / u64::from(group.flows);
    within(
        &format!("{place}.start_step"),
        group.start_step,
        0..=longest_step,
        time,
    )?;
    let mut free_from = Some(0);
    for (index, (start, stop)) in group.periods().enumerate() {
        let key = |name: &str| match index.checked_sub(1) {
            None => format!("{place}.{name}"),
            Some(restart) => format!("{place}.restarts.{restart}"),
        };
        within(&key("start"), start, 0..=MAX_TIME, time)?;
        require(
            free_from.is_some_and(|free| start >= free),
            &key("start"),
            || {
                format!(
                    "the flows must stop before they start again at {}",
                    time(start)
                )
            },
        )?;
        if let Some(stop) = stop {
            require(stop > start, &key("stop"), || {
                format!("{} must be after the start, {}", time(stop), time(start))
            })?;
            within(&key("stop"), stop, 0..=MAX_TIME, time)?;
        }
        free_from = stop;
    }
    Ok(())
}

fn check_tcp(place: &str, tcp: &Tcp) -> Result<()> {
    let key = |name: &str| format!("{place}.{name}");
    within(
        &key("max_window"),
        tcp.max_window.unwrap_or(MAX_WINDOW),
        1..=MAX_WINDOW,
        plain,
    )?;
    within(
        &key("payload"),
        tcp.payload,
        1..=65_535 - Tcp::HEADER,
        plain,
    )?;
    within(&key("initial_window"), tcp.initial_window, 1..=1000, plain)?;
    within(
        &key("min_rto"),
        tcp.min_rto,
        MICROSECOND..=60 * SECOND,
        time,
    )?;
    within(
        &key("initial_rto"),
        tcp.initial_rto,
        MICROSECOND..=60 * SECOND,
        time,
    )?;
    require(
        tcp.stack == Stack::Linux || !tcp.cc.needs_linux(),
        &key("cc"),
        || format!("{} needs `stack: linux`", tcp.cc.name()),
    )?;
    within(&key("tick"), tcp.tick, MICROSECOND..=SECOND, time)?;
    if let Some(wait) = tcp.delayed_ack {
        within(&key("delayed_ack"), wait, MICROSECOND..=SECOND, time)?;
    }
    match tcp.web.as_ref().map(|web| web.arrivals) {
        Some(Arrivals::Think(pause)) => within(&key("think"), pause, DELAYS, time),
        Some(Arrivals::Load(load)) => within(&key("load"), load, LOADS, plain),
        None => Ok(()),
    }
}
