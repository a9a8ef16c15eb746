//! The keys of the items of `traffic`.

use crate::scenario::key::Absent::{Is, Means, Required};
use crate::scenario::key::{Key, Kind};

/// What every entry of `traffic` has.
pub mod group {
    use super::*;
    use crate::net::{MAX_FLOWS, MAX_LINKS};

    const ROUTER: Kind = Kind::Count(0, MAX_LINKS as u64);
    pub const TYPES: &[&str] = &["tcp", "web", "cbr", "poisson", "onoff", "pcap", "trace"];

    pub const TYPE: Key = Key::new("type", Kind::Choice(TYPES), Required, "the kind of source");
    pub const NAME: Key = Key::new(
        "name",
        Kind::Text,
        Means("its type"),
        "its name in reports and dotted keys",
    );
    pub const FLOWS: Key = Key::new(
        "flows",
        Kind::Count(1, MAX_FLOWS as u64),
        Is("1"),
        "how many such flows",
    );
    pub const FROM: Key = Key::new("from", ROUTER, Is("0"), "the router where they enter");
    pub const TO: Key = Key::new(
        "to",
        ROUTER,
        Means("the last"),
        "the router where they leave",
    );
    pub const START: Key = Key::new("start", Kind::Time, Is("0s"), "when the first flow starts");
    pub const START_STEP: Key = Key::new(
        "start_step",
        Kind::Time,
        Is("0s"),
        "each next flow starts this much later",
    );
    pub const START_JITTER: Key = Key::new(
        "start_jitter",
        Kind::Time,
        Means("100ms for TCP with no load or incast, else 0s"),
        "the most random delay of a start",
    );
    pub const STOP: Key = Key::new("stop", Kind::Time, Means("never"), "when the flows stop");
    pub const PERIOD: &[Key] = &[
        Key {
            absent: Required,
            ..START
        },
        STOP,
    ];
    pub const RESTARTS: Key = Key::new(
        "restarts",
        Kind::List(PERIOD),
        Means("none"),
        "later active periods, with new connections",
    );
    pub const ACCESS_DELAY: Key = Key::new(
        "access_delay",
        Kind::TimeSpan,
        Means("10ms for TCP, else 0s"),
        "one way to the first router; a span is spread over the flows",
    );
    pub const ACCESS_SPREAD: Key = Key::new(
        "access_spread",
        Kind::Choice(&["even", "random"]),
        Is("even"),
        "how that span is spread",
    );
    pub const SINK_DELAY: Key = Key::new(
        "sink_delay",
        Kind::Time,
        Means("10ms for TCP, else 0s"),
        "one way from the last router",
    );

    pub const ALL: &[Key] = &[
        TYPE,
        NAME,
        FLOWS,
        FROM,
        TO,
        START,
        START_STEP,
        START_JITTER,
        STOP,
        RESTARTS,
        ACCESS_DELAY,
        ACCESS_SPREAD,
        SINK_DELAY,
    ];

    /// The keys of the source with this `type`, in any case.
    pub fn keys_of(source: &str) -> Vec<Key> {
        let own: &[&[Key]] = match source.to_lowercase().as_str() {
            "tcp" => &[tcp::ALL],
            "web" => &[tcp::ALL, web::ALL],
            "cbr" | "poisson" => &[generator::ALL],
            "onoff" => &[generator::ALL, onoff::ALL],
            "pcap" | "trace" => &[replay::ALL],
            _ => &[],
        };
        [ALL, &own.concat()].concat()
    }
}

pub mod tcp {
    use super::*;

    pub const STACK: Key = Key::new(
        "stack",
        Kind::Choice(&["ns2", "linux"]),
        Means("linux for bbr and prague, else ns2"),
        "whose rules and defaults TCP follows",
    );
    pub const CC: Key = Key::new(
        "cc",
        Kind::Choice(&crate::net::Cc::NAMES),
        Means("reno; Linux: cubic"),
        "congestion control",
    );
    pub const ECN: Key = Key::new(
        "ecn",
        Kind::Switch,
        Means("true for dctcp and prague, else false"),
        "whether data may be marked",
    );
    pub const MAX_WINDOW: Key = Key::new(
        "max_window",
        Kind::Count(1, 1 << 20),
        Means("20; Linux: none"),
        "the most packets in flight",
    )
    .or("none");
    pub const INITIAL_WINDOW: Key = Key::new(
        "initial_window",
        Kind::Count(1, 1000),
        Means("2; Linux: 10"),
        "packets sent after the handshake",
    );
    pub const PAYLOAD: Key = Key::new(
        "payload",
        Kind::Length(1, 65_495),
        Means("1000; Linux: 1460"),
        "data in a packet; headers add 40 bytes",
    );
    pub const INITIAL_RTO: Key = Key::new(
        "initial_rto",
        Kind::Time,
        Means("3s; Linux: 1s"),
        "the timeout of a SYN; in ns2, at least min_rto",
    );
    pub const ECN_WINDOW_FLOOR: Key = Key::new(
        "ecn_window_floor",
        Kind::Switch,
        Is("false"),
        "ns2 only: a mark never cuts the window below one packet",
    );
    pub const PACING: Key = Key::new(
        "pacing",
        Kind::Switch,
        Means("true"),
        "Linux only: spread a window over its round trip",
    );
    pub const MIN_RTO: Key = Key::new(
        "min_rto",
        Kind::Time,
        Is("200ms"),
        "the shortest retransmission timeout",
    );
    pub const TICK: Key = Key::new(
        "tick",
        Kind::Time,
        Is("10ms"),
        "ns2 only: the grain of round-trip samples",
    );
    pub const LIMITED_TRANSMIT: Key = Key::new(
        "limited_transmit",
        Kind::Switch,
        Is("true"),
        "ns2 only: new data on the first two duplicate ACKs",
    );
    pub const DELAYED_ACK: Key = Key::new(
        "delayed_ack",
        Kind::Time,
        Means("false; Linux: 40ms"),
        "the longest that an ACK waits for a second packet",
    )
    .or("false");
    pub const ACCESS_RATE: Key = Key::new(
        "access_rate",
        Kind::Rate(1e3, 4e12),
        Means("100Mbps, or 10 times a faster path"),
        "each sender's own link",
    );

    pub const ALL: &[Key] = &[
        STACK,
        CC,
        ECN,
        MAX_WINDOW,
        INITIAL_WINDOW,
        PAYLOAD,
        INITIAL_RTO,
        MIN_RTO,
        DELAYED_ACK,
        ACCESS_RATE,
        PACING,
        TICK,
        LIMITED_TRANSMIT,
        ECN_WINDOW_FLOOR,
    ];
}

pub mod web {
    use super::*;

    pub const SIZE: Key = Key::new(
        "size",
        Kind::TransferSizes,
        Is("50kB"),
        "the mean size of a transfer, or the sizes that occur",
    );
    pub const SIZE_CDF: Key = Key::new(
        "size_cdf",
        Kind::Text,
        Means("none"),
        "a file with the distribution of sizes, in place of size",
    );
    pub const LOAD: Key = Key::new(
        "load",
        Kind::Number(1e-6, 10.0),
        Means("none"),
        "in place of think: the share of the slowest link that transfers offer, starting at random",
    );
    pub const INCAST: Key = Key::new(
        "incast",
        Kind::Switch,
        Is("false"),
        "all the flows start each transfer together",
    );
    pub const SHAPE: Key = Key::new(
        "shape",
        Kind::Number(1.01, 100.0),
        Is("1.2"),
        "the Pareto shape of sizes; none makes them equal",
    )
    .or("none");
    pub const THINK: Key = Key::new(
        "think",
        Kind::Time,
        Is("1s"),
        "the mean pause between a user's transfers",
    );

    pub const ALL: &[Key] = &[SIZE, SHAPE, SIZE_CDF, THINK, LOAD, INCAST];
}

pub mod generator {
    use super::*;

    pub const RATE: Key = Key::new(
        "rate",
        Kind::Rate(1.0, 4e12),
        Required,
        "of each flow; for onoff, while it is on",
    );
    pub const SIZE: Key = Key::new("size", Kind::Sizes, Is("1000"), "packet length on the wire");
    pub const ECN: Key = Key::new(
        "ecn",
        Kind::Choice(&["false", "true", "ect0", "ect1", "ce"]),
        Is("false"),
        "the ECN field; true is ect0",
    );

    pub const ALL: &[Key] = &[RATE, SIZE, ECN];
}

pub mod onoff {
    use super::*;

    pub const ON: Key = Key::new("on", Kind::Time, Is("500ms"), "the mean burst");
    pub const OFF: Key = Key::new("off", Kind::Time, Is("500ms"), "the mean pause");
    pub const SHAPE: Key = Key::new(
        "shape",
        Kind::Number(1.01, 100.0),
        Is("1.5"),
        "the Pareto shape of both",
    );

    pub const ALL: &[Key] = &[ON, OFF, SHAPE];
}

pub mod replay {
    use super::*;

    pub const FILE: Key = Key::new(
        "file",
        Kind::Text,
        Required,
        "relative to the scenario; - is standard input",
    );
    pub const LOOPS: Key = Key::new(
        "loops",
        Kind::Count(1, u64::MAX),
        Is("1"),
        "passes over the file",
    )
    .or("forever");
    pub const SPEEDUP: Key = Key::new(
        "speedup",
        Kind::Number(1e-6, 1e9),
        Is("1"),
        "2 replays twice as fast",
    );

    pub const ALL: &[Key] = &[FILE, LOOPS, SPEEDUP];
}
