//! A scenario's links and traffic in words, so that a report can say what was run.

use serde::{Deserialize, Serialize};

use super::experiment::Experiment;
use super::point::Point;
use crate::aqm::{Buffer, Ecn};
use crate::net::{Arrivals, Description, Group, Link, Network, Slotted, Stack, Tcp, Traffic, Web};
use crate::traffic::{Generator, OpenLoop, Pattern, Replay, TransferSizes};
use crate::units::{self, Picos, show_number, show_rate};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Synopsis {
    /// The sweep point that it describes, if other points would read differently.
    #[serde(default, skip_serializing_if = "Point::is_empty")]
    pub point: Point,
    /// The run's length, each link and each group of flows: a name, and what it is.
    pub parts: Vec<(String, String)>,
}

impl Synopsis {
    /// `experiments` are by point. There is one at least.
    pub(super) fn of(experiments: &[Experiment]) -> Self {
        let first = parts(experiments[0].description());
        let mut points = experiments.chunk_by(|a, b| a.point == b.point).skip(1);
        let varies = points.any(|same| parts(same[0].description()) != first);
        let point = varies.then(|| experiments[0].point.clone());
        Self {
            point: point.unwrap_or_default(),
            parts: first,
        }
    }
}

fn parts(description: &Description) -> Vec<(String, String)> {
    match description {
        Description::Network(network) => network_parts(network),
        Description::Slotted(queue) => slotted_parts(queue),
    }
}

fn time(time: Picos) -> String {
    units::show_seconds(units::to_seconds(time))
}

fn counted(count: u32, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn bytes(bytes: f64) -> String {
    match bytes.round() {
        many @ 1e6.. => format!("{}MB", show_number((many / 1e3).round() / 1e3)),
        some @ 1e4.. => format!("{}kB", show_number(some / 1e3)),
        few => format!("{few}B"),
    }
}

fn buffer(buffer: Buffer) -> String {
    match buffer {
        Buffer::Packets(packets) => format!("a buffer of {}", counted(packets, "packet")),
        Buffer::Bytes(size) => format!("a buffer of {}", bytes(size.into())),
    }
}

fn slotted_parts(queue: &Slotted) -> Vec<(String, String)> {
    let (slots, warmup) = (queue.slots, queue.warmup_slots);
    let (room, departure) = (buffer(queue.aqm.settings.link.buffer), queue.departure);
    let parts = [
        ("Run", format!("{slots} slots, with a warm-up of {warmup}")),
        (
            "Queue",
            format!("a packet leaves in a slot with probability {departure}; {room}"),
        ),
        (
            "Traffic",
            format!(
                "a packet arrives in a slot with probability {}",
                queue.arrival
            ),
        ),
    ];
    parts.map(|(name, text)| (name.to_owned(), text)).into()
}

fn network_parts(network: &Network) -> Vec<(String, String)> {
    let mut length = network
        .duration
        .map_or("until the traffic ends".to_owned(), time);
    if network.warmup > 0 {
        length += &format!(", with a warm-up of {}", time(network.warmup));
    }
    let links = network.links.iter().enumerate();
    let links = links.map(|(index, each)| (format!("Link {index}"), link(each)));
    let groups = network.traffic.iter().map(|each| {
        let name = format!("Traffic: {}", each.name);
        (name, group(each, &network.links))
    });
    let run = ("Run".to_owned(), length);
    [run].into_iter().chain(links).chain(groups).collect()
}

fn link(link: &Link) -> String {
    let nominal = link.aqm.settings.link;
    let changes = || link.rate_changes.iter().map(|(_, rate)| *rate);
    let show_rate = |rate: f64| match rate.round() {
        0.0 => "0".to_owned(),
        rate => show_rate(rate),
    };
    let rate = match &link.trace {
        Some(trace) => format!("a trace with a mean of {}", show_rate(trace.mean_rate())),
        None if link.rate_changes.is_empty() => show_rate(nominal.rate),
        None => format!(
            "a rate that changes between {} and {}",
            show_rate(changes().fold(nominal.rate, f64::min)),
            show_rate(changes().fold(nominal.rate, f64::max))
        ),
    };
    let (delay, room) = (time(link.delay), buffer(nominal.buffer));
    format!("{rate}; a delay of {delay} one way; {room}")
}

fn group(group: &Group, links: &[Link]) -> String {
    let (from, to) = (group.from, group.to.unwrap_or(links.len()));
    let flows = counted(group.flows, "flow");
    let mut clauses = match &group.traffic {
        Traffic::Tcp(sender) => {
            let path = links.iter().take(to).skip(from).map(|link| link.delay);
            let mut clauses = tcp(&flows, sender);
            clauses.push(round_trip(group, path.fold(0, Picos::saturating_add)));
            clauses
        }
        Traffic::Open(OpenLoop::Generator(source)) => generator(&flows, source),
        Traffic::Open(OpenLoop::Replay(source)) => replay(&flows, source),
    };
    if links.len() > 1 {
        clauses.push(format!("from router {from} to router {to}"));
    }
    let (start, step) = (group.start, group.start_step);
    clauses.extend((start > 0).then(|| format!("starts at {}", time(start))));
    clauses.extend((step > 0).then(|| format!("flows start {} apart", time(step))));
    clauses.extend(group.stop.map(|stop| format!("stops at {}", time(stop))));
    if !group.restarts.is_empty() {
        clauses.push(counted(group.restarts.len() as u32, "restart"));
    }
    clauses.join("; ")
}

/// The propagation delays alone, there and back.
fn round_trip(group: &Group, path: Picos) -> String {
    let with = |access| {
        let delays = [access, path, group.sink_delay].map(units::to_seconds);
        units::show_seconds(2.0 * delays.iter().sum::<f64>())
    };
    match group.access_delay {
        (first, last) if first == last || group.flows == 1 => {
            format!("a base round trip of {}", with(first.midpoint(last)))
        }
        (first, last) => format!("base round trips of {} to {}", with(first), with(last)),
    }
}

fn tcp(flows: &str, tcp: &Tcp) -> Vec<String> {
    let stack = match tcp.stack {
        Stack::Ns2 => "ns-2",
        Stack::Linux => "Linux",
    };
    let has_ecn = tcp.ecn || tcp.cc.is_scalable();
    let ecn = if has_ecn { ", with ECN" } else { "" };
    let mut clauses = vec![format!("{flows} of {stack}'s TCP ({}{ecn})", tcp.cc.name())];
    clauses.extend(tcp.web.as_ref().map(transfers));
    clauses.push(format!("{}B packets", tcp.payload + Tcp::HEADER));
    let window = |most| format!("a window of at most {}", counted(most, "packet"));
    clauses.extend(tcp.max_window.map(window));
    clauses
}

fn transfers(web: &Web) -> String {
    let sizes = match &web.sizes {
        TransferSizes::Fixed(size) => bytes(*size),
        TransferSizes::Pareto { mean, .. } => format!("{} on average (Pareto)", bytes(*mean)),
        TransferSizes::Cdf(points) => {
            let largest = points.last().map_or(0.0, |(size, _)| *size);
            format!("mixed sizes up to {}", bytes(largest))
        }
    };
    let pace = match web.arrivals {
        Arrivals::Think(mean) => format!("with a mean pause of {}", time(mean)),
        Arrivals::Load(share) => format!("at {}% load", show_number(100.0 * share)),
    };
    let kind = if web.incast { "incast " } else { "" };
    format!("{kind}transfers of {sizes}, {pace}")
}

fn generator(flows: &str, generator: &Generator) -> Vec<String> {
    let rate = show_rate(generator.rate);
    let pattern = match generator.pattern {
        Pattern::Cbr => format!("a constant {rate}"),
        Pattern::Poisson => format!("Poisson arrivals at {rate}"),
        Pattern::OnOff { on, off, .. } => format!(
            "bursts at {rate}, on for {} and off for {} on average",
            time(on),
            time(off)
        ),
    };
    let (mean, longest) = (generator.sizes.mean(), generator.sizes.longest());
    let sizes = if mean.round() == f64::from(longest) {
        format!("{longest}B packets")
    } else {
        format!("packets of {mean:.0}B on average")
    };
    let mut clauses = vec![format!("{flows} of {pattern}"), sizes];
    clauses.extend((generator.ecn != Ecn::NotEct).then(|| "with ECN".to_owned()));
    clauses
}

fn replay(flows: &str, replay: &Replay) -> Vec<String> {
    let mut clauses = vec![format!("{flows} from {}", replay.recording.name())];
    match replay.loops {
        Some(1) => {}
        Some(loops) => clauses.push(format!("played {loops} times")),
        None => clauses.push("played without end".to_owned()),
    }
    let speed = show_number(replay.speed);
    clauses.extend((replay.speed != 1.0).then(|| format!("at {speed} times its speed")));
    clauses
}
