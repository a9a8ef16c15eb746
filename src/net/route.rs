//! What the hosts of one group share: their TCP, their access links and the way back.

use super::check::MAX_FLOWS;
use super::description::{Group, Link, Tcp};
use super::hasher::FlowHasher;
use super::parcel::Origin;
use super::speed::Speed;
use super::tcp::Sequence;
use crate::aqm::{Ecn, Packet};
use crate::units::Picos;

/// The rate of an access link in front of slower links.
const ACCESS_RATE: f64 = 100e6;

pub(super) struct Route {
    pub tcp: Tcp,
    ecn: Ecn,
    /// Whether a flow has many connections at once, which each need their own hash.
    hashes_hosts: bool,
    /// The time of a bare header and of a data packet on an access link.
    header_time: Picos,
    data_time: Picos,
    pub sink_delay: Picos,
    /// An ACK's time from receiver to sender, but for the sender's own access delay.
    pub way_back: Picos,
    /// How much longer a data packet takes over the whole path.
    data_extra: Picos,
    /// A data packet's time on the slowest of the managed links, at its nominal rate.
    pub bottleneck_time: Picos,
}

impl Route {
    pub fn new(tcp: &Tcp, group: &Group, links: &[Link]) -> Self {
        let links = &links[group.path(links.len())];
        let fastest = links
            .iter()
            .flat_map(Link::rates)
            .map(|(_, rate)| rate)
            .fold(0.0, f64::max);
        let usual = if fastest < ACCESS_RATE {
            ACCESS_RATE
        } else {
            10.0 * fastest
        };
        let access = Speed::new(group.access_rate.unwrap_or(usual));
        let link_times = |bytes| {
            links
                .iter()
                .map(move |link| Speed::new(link.aqm.settings.link.rate).time_for(bytes))
        };
        let sending_time = |bytes| 2 * access.time_for(bytes) + link_times(bytes).sum::<Picos>();
        let data = Tcp::HEADER + tcp.payload;
        Self {
            tcp: tcp.clone(),
            ecn: match (tcp.cc.is_scalable(), tcp.ecn) {
                (true, _) => Ecn::Ect1,
                (false, true) => Ecn::Ect0,
                (false, false) => Ecn::NotEct,
            },
            hashes_hosts: tcp.is_dispatched(),
            header_time: access.time_for(Tcp::HEADER),
            data_time: access.time_for(data),
            sink_delay: group.sink_delay,
            way_back: group.sink_delay
                + sending_time(Tcp::HEADER)
                + links.iter().map(|link| link.delay).sum::<Picos>(),
            data_extra: sending_time(data) - sending_time(Tcp::HEADER),
            bottleneck_time: link_times(data).max().unwrap_or(0),
        }
    }

    /// The packet that a host of this group sent.
    #[inline]
    pub fn packet(&self, origin: &Origin, hasher: FlowHasher) -> Packet {
        let payload = if origin.sequence == 0 {
            0
        } else {
            self.tcp.payload
        };
        let identity = if self.hashes_hosts {
            MAX_FLOWS + origin.host
        } else {
            origin.flow
        };
        Packet {
            length: Tcp::HEADER + payload,
            hash: hasher.hash(identity),
            ecn: if origin.flags.ect {
                self.ecn
            } else {
                Ecn::NotEct
            },
            queue: 0,
        }
    }

    #[inline]
    pub fn access_time(&self, sequence: Sequence) -> Picos {
        if sequence == 0 {
            self.header_time
        } else {
            self.data_time
        }
    }

    /// From sending a data packet over the empty path to its ACK.
    pub fn round_trip(&self, access_delay: Picos) -> Picos {
        2 * (self.way_back + access_delay) + self.data_extra
    }

    /// The picoseconds that a transfer would take on the empty path, with no limit on its window.
    pub fn ideal_time(&self, packets: Sequence, access_delay: Picos) -> f64 {
        let handshake = 2 * (self.way_back + access_delay);
        let spacing = self.bottleneck_time.max(self.data_time);
        (handshake + self.round_trip(access_delay)) as f64 + (packets - 1) as f64 * spacing as f64
    }
}
