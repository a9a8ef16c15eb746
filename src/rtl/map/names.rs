//! What a port's name suggests that it carries.

use super::connections::Signal;
use crate::rtl::ports::{Direction, Port};

/// The words of a name, in lower case: `rstN_i` has `rst`, `n` and `i`.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, character) in std::iter::once('_').chain(name.chars()).zip(name.chars()) {
        if character.is_uppercase() && before.is_lowercase() {
            spaced.push('_');
        }
        spaced.extend(character.to_lowercase());
    }
    spaced.split('_').map(String::from).collect()
}

/// Whether `name` has any of the words in `list`.
pub(super) fn mentions(name: &str, list: &str) -> bool {
    words(name)
        .iter()
        .any(|word| list.split(' ').any(|each| each == word))
}

const CLOCK: &str = "clk aclk clock iclk ck";
const RESET: &str = "rst arst srst reset areset sreset irst";
const LOW_RESET: &str = "rstn arstn srstn resetn aresetn nrst nreset rstb resetb rstni";

fn single_inputs<'a>(ports: &'a [Port], list: &'a str) -> impl Iterator<Item = &'a Port> {
    ports.iter().filter(move |port| {
        port.direction == Direction::Input
            && port.bits == 1
            && mentions(&port.name, list)
            && !mentions(&port.name, "en enable ce")
    })
}

/// The input whose name says that it is the clock. Of several, the one with the shortest name.
pub fn find_clock(ports: &[Port]) -> Option<&Port> {
    single_inputs(ports, CLOCK).min_by_key(|port| port.name.len())
}

/// The same for the reset.
pub fn find_reset(ports: &[Port]) -> Option<&Port> {
    let resets = single_inputs(ports, RESET).chain(single_inputs(ports, LOW_RESET));
    resets.min_by_key(|port| port.name.len())
}

/// Whether a reset's name says that it is active low.
pub fn is_active_low(name: &str) -> bool {
    mentions(name, LOW_RESET) || mentions(name, "n ni b l")
}

pub(super) const DEPARTURE: &str = "deq dequeue dep depart departure pop tx egress";
const ARRIVAL: &str = "enq enqueue arr arrive arrival push rx ingress";
const QUEUE: &str = "q queue fifo buf buffer backlog";
const BACKLOG: &str = "qlen qdepth qsize backlog occupancy occ depth level fill packets pkts count";
const SOJOURN: &str = "sojourn delay qdelay latency age wait";

/// The signal that `port` most likely carries. A packet's fields and verdicts are those of the
/// departure if the name says so, or if it says nothing and `on_departure` is set.
pub(super) fn signal_of(port: &Port, on_departure: bool) -> Option<Signal> {
    let has = |list: &str| mentions(&port.name, list);
    let departs = has(DEPARTURE) || on_departure && !has(ARRIVAL);
    let side = |arrival, departure| if departs { departure } else { arrival };
    let inputs = [
        (has("tick sample update timer"), Signal::Tick),
        (has("idle"), Signal::Idle),
        (has("full overflow"), Signal::Full),
        (
            has("ect ecn capable"),
            side(Signal::ArrivalEct, Signal::DepartureEct),
        ),
        (has("ecn"), side(Signal::ArrivalEcn, Signal::DepartureEcn)),
        (
            has(ARRIVAL) || has(DEPARTURE) || has("pkt packet valid vld strobe start req"),
            side(Signal::Arrival, Signal::Departure),
        ),
    ];
    let numbers = [
        (has("rand random rnd lfsr rng prng"), Signal::Random),
        (has(SOJOURN), Signal::Sojourn),
        (has("now time timestamp"), Signal::Now),
        (
            has("hash flow"),
            side(Signal::ArrivalHash, Signal::DepartureHash),
        ),
        (
            has("qbytes") || has("bytes") && (has(QUEUE) || !has("pkt packet frame len")),
            Signal::Bytes,
        ),
        (has(BACKLOG) || has(QUEUE), Signal::Packets),
        (
            has("len length size bytes"),
            side(Signal::ArrivalLength, Signal::DepartureLength),
        ),
    ];
    let outputs = [
        (has("valid vld done"), Signal::Valid),
        (has("ready rdy"), Signal::Ready),
        (
            has("drop discard"),
            side(Signal::ArrivalDrop, Signal::DepartureDrop),
        ),
        (
            has("mark ce"),
            side(Signal::ArrivalMark, Signal::DepartureMark),
        ),
        (has("avg average ewma") && port.bits > 1, Signal::Average),
        (
            has("prob probability p") && port.bits > 1,
            Signal::Probability,
        ),
    ];
    // A threshold or a weight is a setting, whatever it is a threshold of.
    let is_setting = has("min max th thresh threshold target limit cfg weight interval seed");
    let candidates = match port.direction {
        Direction::Input if is_setting => Vec::new(),
        Direction::Input if port.bits == 1 => inputs.to_vec(),
        Direction::Input => [&inputs[..], &numbers].concat(),
        Direction::Output => outputs.to_vec(),
        Direction::Inout => Vec::new(),
    };
    let fits = |(is_named, signal): &(bool, Signal)| *is_named && signal.fits(port.bits);
    candidates.into_iter().find(fits).map(|(_, signal)| signal)
}

/// The line of a map that would most likely drive an input.
pub fn suggestion(port: &Port) -> String {
    let signal = match signal_of(port, false) {
        Some(signal) => signal.name(),
        None if mentions(&port.name, CLOCK) => "clock",
        None if mentions(&port.name, RESET) || mentions(&port.name, LOW_RESET) => "reset",
        None => "0",
    };
    format!("{}: {signal}", port.name)
}
