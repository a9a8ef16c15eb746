//! What to simulate, as plain data.

use crate::aqm::{self, Buffer, Config, Ecn, Packet};
use crate::traffic::OpenLoop;
use crate::units::{MILLISECOND, Picos, SECOND};
use crate::{Error, Result};

/// The length of a time series unless another is asked for.
pub const DEFAULT_SERIES_POINTS: usize = 1000;

/// One run.
#[derive(Debug, Clone)]
pub enum Description {
    /// Packets over a chain of links.
    Network(Network),
    /// The slotted Bernoulli queue.
    Slotted(Slotted),
}

impl Description {
    /// The algorithm at each link.
    pub fn configs(&self) -> Vec<&Config> {
        match self {
            Self::Network(network) => network.links.iter().map(|link| &link.aqm).collect(),
            Self::Slotted(slotted) => vec![&slotted.aqm],
        }
    }
}

/// A queue in discrete time. In each slot a packet may leave, and then one may arrive.
#[derive(Debug, Clone)]
pub struct Slotted {
    /// The algorithm, set up for [`Slotted::link`].
    pub aqm: Config,
    /// The chance of an arrival in a slot.
    pub arrival: f64,
    /// The chance that a slot takes a packet from a queue that has one.
    pub departure: f64,
    /// The length of the run, warm-up included.
    pub slots: u64,
    /// The first slots, which are not measured.
    pub warmup_slots: u64,
    /// As [`Network::series_points`].
    pub series_points: usize,
}

impl Slotted {
    /// A slot's length for timers: one packet time of [`Slotted::link`].
    pub const SLOT: Picos = MILLISECOND;
    /// The length of every packet, in bytes.
    pub const PACKET: u32 = 1000;
    /// Every packet.
    pub(super) const ARRIVAL: Packet = Packet {
        length: Self::PACKET,
        hash: 1,
        ecn: Ecn::NotEct,
        queue: 0,
    };

    /// A run whose first tenth is warm-up.
    pub fn new(aqm: Config, arrival: f64, departure: f64, slots: u64) -> Self {
        Self {
            aqm,
            arrival,
            departure,
            slots,
            warmup_slots: slots / 10,
            series_points: DEFAULT_SERIES_POINTS,
        }
    }

    /// The mean bits per second while there is a packet to serve.
    pub(super) fn service_rate(&self) -> u64 {
        (self.departure * self.aqm.settings.link.rate).round() as u64
    }

    /// The nominal link, whose buffer includes the packet in service.
    pub fn link(buffer_packets: u32) -> aqm::Link {
        aqm::Link {
            rate: 8e6,
            buffer: Buffer::Packets(buffer_packets),
            mean_packet: Self::PACKET,
        }
    }
}

/// A chain of routers. Link `i` leads from router `i` to router `i + 1`.
#[derive(Debug, Clone)]
pub struct Network {
    /// Without one, the run lasts until the sources end and the queues drain.
    pub duration: Option<Picos>,
    /// The first part of the run, which only the time series show.
    pub warmup: Picos,
    /// The links.
    pub links: Vec<Link>,
    /// The senders.
    pub traffic: Vec<Group>,
    /// The most points in a time series. With 0 there are no series and no delay distribution.
    pub series_points: usize,
}

/// A link with a managed queue in its forward direction.
#[derive(Debug, Clone)]
pub struct Link {
    /// The algorithm. Its settings give the link's first rate and its buffer.
    pub aqm: Config,
    /// The one-way propagation delay.
    pub delay: Picos,
    /// Rising times, each with the bits per second from then on.
    pub rate_changes: Vec<(Picos, f64)>,
}

impl Link {
    /// Each rate with the time at which it begins.
    pub(super) fn rates(&self) -> impl Iterator<Item = (Picos, f64)> + Clone + '_ {
        [(0, self.aqm.settings.link.rate)]
            .into_iter()
            .chain(self.rate_changes.iter().copied())
    }
}

/// Flows of one kind over one path.
#[derive(Debug, Clone)]
pub struct Group {
    /// Its name in reports. If empty, its kind and index stand in.
    pub name: String,
    /// What each flow sends.
    pub traffic: Traffic,
    /// How many flows there are.
    pub flows: u32,
    /// The router at which they enter.
    pub from: usize,
    /// The router at which they leave; by default the last.
    pub to: Option<usize>,
    /// Flow `i` starts at `start + i * start_step + uniform(0, start_jitter)`.
    pub start: Picos,
    /// See [`Group::start`].
    pub start_step: Picos,
    /// See [`Group::start`].
    pub start_jitter: Picos,
    /// When the flows run out of new data.
    pub stop: Option<Picos>,
    /// Later starts and stops. Each start is a new connection, or the source from its beginning.
    pub restarts: Vec<(Picos, Option<Picos>)>,
    /// Bits per second of each TCP host's own link. By default 100 Mb/s, or ten times the path's
    /// fastest link if that has 100 Mb/s or more.
    pub access_rate: Option<f64>,
    /// The one-way delays from the first and the last sender to the entry; the rest lie evenly
    /// between.
    pub access_delay: (Picos, Picos),
    /// The one-way delay from the exit to the receiver.
    pub sink_delay: Picos,
}

impl Group {
    /// One flow from the first router to the last, for the whole run.
    pub fn new(traffic: Traffic) -> Self {
        let (start_jitter, delay) = match traffic {
            Traffic::Tcp(_) => (100 * MILLISECOND, 10 * MILLISECOND),
            Traffic::Open(_) => (0, 0),
        };
        Self {
            name: String::new(),
            traffic,
            flows: 1,
            from: 0,
            to: None,
            start: 0,
            start_step: 0,
            start_jitter,
            stop: None,
            restarts: Vec::new(),
            access_rate: None,
            access_delay: (delay, delay),
            sink_delay: delay,
        }
    }

    /// Each start with its stop.
    pub(super) fn periods(&self) -> impl Iterator<Item = (Picos, Option<Picos>)> + '_ {
        [(self.start, self.stop)]
            .into_iter()
            .chain(self.restarts.iter().copied())
    }

    /// The links that the flows cross, out of `links`.
    pub(super) fn path(&self, links: usize) -> std::ops::Range<usize> {
        self.from..self.to.unwrap_or(links)
    }
}

/// What a flow sends.
#[derive(Debug, Clone)]
pub enum Traffic {
    /// A sender that reacts to drops and marks.
    Tcp(Tcp),
    /// A source that does not.
    Open(OpenLoop),
}

/// A TCP sender and its receiver. The defaults are those of ns-2's Reno.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tcp {
    /// The congestion control.
    pub cc: Cc,
    /// Whether data is ECN-capable. With [`Cc::Dctcp`] it always is.
    pub ecn: bool,
    /// The most packets in flight.
    pub max_window: Option<u32>,
    /// Bytes of data in a packet. The headers add [`Tcp::HEADER`].
    pub payload: u32,
    /// The window after the handshake, in packets.
    pub initial_window: u32,
    /// The least retransmission timeout.
    pub min_rto: Picos,
    /// The unit in which round trips are measured.
    pub tick: Picos,
    /// Whether the first two duplicate ACKs each release a new packet.
    pub limited_transmit: bool,
    /// How long the receiver waits for a second packet before it acknowledges one.
    pub delayed_ack: Option<Picos>,
    /// Short transfers, in place of one that always has data.
    pub web: Option<Web>,
}

impl Tcp {
    /// Bytes of IP and TCP header: the whole of a SYN or an ACK.
    pub const HEADER: u32 = 40;
}

impl Default for Tcp {
    fn default() -> Self {
        Self {
            cc: Cc::Reno,
            ecn: false,
            max_window: Some(20),
            payload: 1000,
            initial_window: 2,
            min_rto: 200 * MILLISECOND,
            tick: 10 * MILLISECOND,
            limited_transmit: true,
            delayed_ack: None,
            web: None,
        }
    }
}

/// A congestion control.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cc {
    /// Reno, as in ns-2.
    Reno,
    /// Reno that repairs several losses in one recovery (RFC 6582).
    NewReno,
    /// CUBIC (RFC 9438), with NewReno's recovery.
    Cubic,
    /// A scalable sender after DCTCP (RFC 8257) that sends ECT(1), with NewReno's recovery.
    Dctcp,
}

impl Cc {
    const ALL: [Self; 4] = [Self::Reno, Self::NewReno, Self::Cubic, Self::Dctcp];

    /// Its name in scenarios.
    pub fn name(self) -> &'static str {
        ["reno", "newreno", "cubic", "dctcp"][self as usize]
    }

    /// The congestion control with this name, in any case.
    pub fn from_name(name: &str) -> Result<Self> {
        let found = Self::ALL
            .into_iter()
            .find(|cc| cc.name().eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| Error::unknown("congestion control", name, &Self::ALL.map(Self::name)))
    }
}

/// A user who opens a connection, sends one object, thinks, and does so again.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Web {
    /// The mean size of an object.
    pub mean_bytes: f64,
    /// The shape of the sizes' Pareto distribution, above 1. Without one, all have the mean size.
    pub shape: Option<f64>,
    /// The mean of the exponential pause after a transfer.
    pub think: Picos,
}

impl Default for Web {
    fn default() -> Self {
        Self {
            mean_bytes: 50e3,
            shape: Some(1.2),
            think: SECOND,
        }
    }
}
