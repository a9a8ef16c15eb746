//! What to simulate, as plain data.

use crate::aqm::{self, Buffer, Config, Ecn, Packet};
use crate::traffic::{LinkTrace, OpenLoop, TransferSizes};
use crate::units::{MILLISECOND, Picos, SECOND};
use crate::{Error, Result};

/// The length of a time series unless another is asked for.
pub const DEFAULT_SERIES_POINTS: usize = 1000;

/// The largest window, in packets. It is also the window of a sender with no cap.
pub(super) const MAX_WINDOW: u32 = 1 << 20;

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
    /// Whether the series hold the model's inner values.
    pub state_series: bool,
}

/// A link with a managed queue in its forward direction.
#[derive(Debug, Clone)]
pub struct Link {
    /// The algorithm. Its settings give the link's nominal and first rate and its buffer.
    pub aqm: Config,
    /// The one-way propagation delay.
    pub delay: Picos,
    /// Rising times, each with the bits per second from then on. 0 is an outage.
    pub rate_changes: Vec<(Picos, f64)>,
    /// When it may send, in place of a rate. The algorithm's rate is then only nominal.
    pub trace: Option<LinkTrace>,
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
    /// Whether each flow's is drawn from that span instead.
    pub random_access_delay: bool,
    /// The one-way delay from the exit to the receiver.
    pub sink_delay: Picos,
}

impl Group {
    /// One flow from the first router to the last, for the whole run.
    pub fn new(traffic: Traffic) -> Self {
        let (start_jitter, delay) = match &traffic {
            Traffic::Tcp(tcp) if tcp.is_dispatched() => (0, 10 * MILLISECOND),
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
            random_access_delay: false,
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
#[derive(Debug, Clone, PartialEq)]
pub struct Tcp {
    /// Whose rules both ends follow.
    pub stack: Stack,
    /// The congestion control.
    pub cc: Cc,
    /// Whether data is ECN-capable. With a [scalable](Cc::is_scalable) `cc` it always is.
    pub ecn: bool,
    /// Whether a mark leaves ns-2's sender a window of one packet, so that it never waits for its
    /// timer.
    pub ecn_window_floor: bool,
    /// The most packets in flight.
    pub max_window: Option<u32>,
    /// Bytes of data in a packet. The headers add [`Tcp::HEADER`].
    pub payload: u32,
    /// The window after the handshake, in packets.
    pub initial_window: u32,
    /// The retransmission timeout until a round trip has been measured.
    pub initial_rto: Picos,
    /// The least retransmission timeout.
    pub min_rto: Picos,
    /// The unit in which ns-2's sender measures round trips.
    pub tick: Picos,
    /// Whether the first two duplicate ACKs each release a new packet from ns-2's sender.
    pub limited_transmit: bool,
    /// Whether Linux's sender spaces its bursts.
    pub pacing: bool,
    /// How long the receiver waits for a second packet before it acknowledges one.
    pub delayed_ack: Option<Picos>,
    /// Short transfers, in place of one that always has data.
    pub web: Option<Web>,
}

impl Tcp {
    /// Bytes of IP and TCP header: the whole of a SYN or an ACK.
    pub const HEADER: u32 = 40;

    /// The defaults of `stack`.
    pub fn of(stack: Stack) -> Self {
        match stack {
            Stack::Ns2 => Self::default(),
            Stack::Linux => Self {
                stack,
                cc: Cc::Cubic,
                max_window: None,
                payload: 1500 - Self::HEADER,
                initial_window: 10,
                initial_rto: SECOND,
                pacing: true,
                delayed_ack: Some(40 * MILLISECOND),
                ..Self::default()
            },
        }
    }

    /// Whether transfers start for the whole group, and not for each user alone.
    pub(super) fn is_dispatched(&self) -> bool {
        self.web
            .as_ref()
            .is_some_and(|web| web.incast || matches!(web.arrivals, Arrivals::Load(_)))
    }
}

impl Default for Tcp {
    fn default() -> Self {
        Self {
            stack: Stack::Ns2,
            cc: Cc::Reno,
            ecn: false,
            ecn_window_floor: false,
            max_window: Some(20),
            payload: 1000,
            initial_window: 2,
            initial_rto: 3 * SECOND,
            min_rto: 200 * MILLISECOND,
            tick: 10 * MILLISECOND,
            limited_transmit: true,
            pacing: false,
            delayed_ack: None,
            web: None,
        }
    }
}

/// An implementation of TCP.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stack {
    /// ns-2's, which the papers used.
    Ns2,
    /// Linux's, with SACK and pacing.
    Linux,
}

/// A congestion control.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cc {
    /// Reno.
    Reno,
    /// Reno that repairs several losses in one recovery (RFC 6582). Linux's Reno does so anyway.
    NewReno,
    /// CUBIC (RFC 9438).
    Cubic,
    /// A scalable sender after DCTCP (RFC 8257) that sends ECT(1).
    Dctcp,
    /// BBR, version 1.
    Bbr,
    /// TCP Prague, the sender of L4S.
    Prague,
}

impl Cc {
    const ALL: [Self; 6] = [
        Self::Reno,
        Self::NewReno,
        Self::Cubic,
        Self::Dctcp,
        Self::Bbr,
        Self::Prague,
    ];
    /// Their names in scenarios.
    pub const NAMES: [&str; 6] = ["reno", "newreno", "cubic", "dctcp", "bbr", "prague"];

    /// Its name in scenarios.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The congestion control with this name, in any case.
    pub fn from_name(name: &str) -> Result<Self> {
        let found = Self::ALL
            .into_iter()
            .find(|cc| cc.name().eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| Error::unknown("congestion control", name, &Self::NAMES))
    }

    /// Whether it sends ECT(1), and cuts its window in proportion to the marks.
    pub fn is_scalable(self) -> bool {
        matches!(self, Self::Dctcp | Self::Prague)
    }

    /// Whether only Linux's stack has it.
    pub fn needs_linux(self) -> bool {
        matches!(self, Self::Bbr | Self::Prague)
    }
}

/// Transfers that each open a connection and send one object.
#[derive(Debug, Clone, PartialEq)]
pub struct Web {
    /// The objects' sizes.
    pub sizes: TransferSizes,
    /// When they start.
    pub arrivals: Arrivals,
    /// Whether every flow of the group starts one at the same instant, as if to answer a query.
    pub incast: bool,
}

/// When transfers, or an incast's queries, start.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Arrivals {
    /// After the last has ended and an exponential pause with this mean.
    Think(Picos),
    /// At random, whatever is under way, to offer this share of the path's slowest link.
    Load(f64),
}
