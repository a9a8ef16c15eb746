//! The packets that are not yet acknowledged in order: which have arrived (SACK), which are lost
//! (RACK, RFC 8985), and how fast they are being delivered.
//!
//! A packet is looked at a fixed number of times, so its cost does not grow with the window.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::socket::{CaState, RateSample, Socket};
use crate::net::tcp::segment::{Segment, Sequence};
use crate::units::{Picos, SECOND};

/// With so many packets delivered past a hole, RACK allows no time for reordering.
const DUPTHRESH: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    InFlight,
    Lost,
    Delivered,
}

/// A packet's latest transmission.
#[derive(Clone, Copy)]
struct Transmission {
    fate: Fate,
    is_retransmission: bool,
    /// Whether this or an earlier transmission has been taken for lost.
    was_lost: bool,
    app_limited: bool,
    /// Its place among all transmissions.
    serial: u64,
    sent_at: Picos,
    /// What was known of deliveries when it was sent.
    prior_delivered: u64,
    prior_delivered_at: Picos,
    flight_began_at: Picos,
}

/// What the arrivals in one ACK add up to.
#[derive(Default)]
pub struct Deliveries {
    pub packets: u32,
    /// Whether a packet arrived that had arrived before (D-SACK).
    pub duplicate: bool,
    /// Whether the first packet in order arrived as it was first sent.
    pub head_was_original: bool,
    pub first_rtt: Option<Picos>,
    pub last_rtt: Option<Picos>,
    latest: Option<Transmission>,
}

#[derive(Default)]
pub struct Scoreboard {
    /// From `snd_una` to `snd_nxt`.
    packets: VecDeque<Transmission>,
    /// The packet of each transmission that may still be in flight, oldest first.
    order: VecDeque<Sequence>,
    /// The serial number of the first of those.
    first_serial: u64,
    /// Packets that wait to go again, among others that have since arrived.
    retransmit_queue: BinaryHeap<Reverse<Sequence>>,
    /// Packets taken for lost and not yet delivered, whether or not they have gone again.
    lost_out: u32,
    sacked_out: u32,
    /// The serial number and the round trip of the latest transmission that has been delivered.
    rack_serial: u64,
    rack_rtt: Picos,
    highest_delivered: Sequence,
    reordering_seen: bool,
    delivered_at: Picos,
    flight_began_at: Picos,
}

/// What a search for losses found.
#[derive(Default)]
pub struct Losses {
    pub packets: u32,
    pub of_retransmission: bool,
    /// When the next overtaken packet will count as lost.
    pub look_again_at: Option<Picos>,
}

impl Scoreboard {
    pub fn has_lost(&self) -> bool {
        self.lost_out != 0
    }

    pub fn has_sacked(&self) -> bool {
        self.sacked_out != 0
    }

    /// When the first packet that is not acknowledged was last sent.
    pub fn head_sent_at(&self) -> Option<Picos> {
        self.packets.front().map(|packet| packet.sent_at)
    }

    #[inline]
    fn packet(&mut self, socket: &Socket, sequence: Sequence) -> Option<&mut Transmission> {
        self.packets.get_mut((sequence - socket.snd_una) as usize)
    }

    /// Notes that `sequence` goes now. It is `snd_nxt`, or a packet that has not been delivered.
    #[inline]
    pub fn send(&mut self, socket: &mut Socket, sequence: Sequence) {
        if self.packets.is_empty() {
            self.delivered_at = socket.now;
            self.flight_began_at = socket.now;
        }
        let transmission = Transmission {
            fate: Fate::InFlight,
            is_retransmission: sequence < socket.snd_nxt,
            was_lost: false,
            app_limited: socket.app_limited_until.is_some(),
            serial: self.first_serial + self.order.len() as u64,
            sent_at: socket.now,
            prior_delivered: socket.delivered,
            prior_delivered_at: self.delivered_at,
            flight_began_at: self.flight_began_at,
        };
        self.order.push_back(sequence);
        match self.packet(socket, sequence) {
            Some(packet) => {
                socket.in_flight += u32::from(packet.fate == Fate::Lost);
                *packet = Transmission {
                    was_lost: packet.was_lost,
                    ..transmission
                };
            }
            None => {
                self.packets.push_back(transmission);
                socket.snd_nxt += 1;
                socket.in_flight += 1;
            }
        }
    }

    /// The first packet that is lost and has not gone again.
    pub fn first_lost(&mut self, socket: &Socket) -> Option<Sequence> {
        while let Some(&Reverse(sequence)) = self.retransmit_queue.peek() {
            if self.is_lost(socket, sequence) {
                return Some(sequence);
            }
            self.retransmit_queue.pop();
        }
        None
    }

    pub fn is_lost(&mut self, socket: &Socket, sequence: Sequence) -> bool {
        self.packet(socket, sequence)
            .is_some_and(|packet| packet.fate == Fate::Lost)
    }

    /// Notes that `segment` has arrived.
    #[inline]
    pub fn deliver(&mut self, socket: &mut Socket, segment: Segment, sum: &mut Deliveries) {
        let Some(packet) = self
            .packet(socket, segment.sequence)
            .filter(|packet| packet.fate != Fate::Delivered)
        else {
            sum.duplicate = true;
            return;
        };
        let sent = *packet;
        packet.fate = Fate::Delivered;
        self.lost_out -= u32::from(sent.was_lost);
        socket.in_flight -= u32::from(sent.fate == Fate::InFlight);
        self.sacked_out += 1;
        socket.delivered += 1;
        self.delivered_at = socket.now;
        sum.packets += 1;
        if segment.sequence == socket.snd_una {
            sum.head_was_original = !segment.flags.is_retransmission;
        }
        self.reordering_seen |=
            !sent.is_retransmission && segment.sequence < self.highest_delivered;
        self.highest_delivered = self.highest_delivered.max(segment.sequence);

        // The timestamp option tells a first copy from a later one. An answer that is quicker than
        // the path is to an earlier retransmission.
        let rtt = socket.now - sent.sent_at;
        if sent.is_retransmission && (!segment.flags.is_retransmission || rtt < socket.min_rtt) {
            return;
        }
        sum.first_rtt.get_or_insert(rtt);
        sum.last_rtt = Some(rtt);
        if sent.serial >= self.rack_serial {
            self.rack_serial = sent.serial;
            self.rack_rtt = rtt;
            self.flight_began_at = sent.sent_at;
            sum.latest = Some(sent);
        }
    }

    /// Forgets the packets up to `sequence`, which have all been delivered.
    #[inline]
    pub fn advance(&mut self, socket: &mut Socket, sequence: Sequence) {
        while socket.snd_una <= sequence {
            self.packets.pop_front();
            self.sacked_out -= 1;
            socket.snd_una += 1;
        }
    }

    /// Packets delivered over the longer of the times that it took to send and to acknowledge them.
    #[inline]
    pub fn rate(&self, socket: &Socket, sum: &Deliveries) -> Option<RateSample> {
        let sent = sum.latest.as_ref()?;
        let interval =
            (sent.sent_at - sent.flight_began_at).max(socket.now - sent.prior_delivered_at);
        let packets = (socket.delivered - sent.prior_delivered) as i64 as f64;
        (interval >= socket.min_rtt).then(|| RateSample {
            packets_per_second: packets * SECOND as f64 / interval as i64 as f64,
            prior_delivered: sent.prior_delivered,
            app_limited: sent.app_limited,
        })
    }

    /// RACK: a packet is lost once a later one has been delivered, and it has had as long as that
    /// one took and a little more.
    #[inline]
    pub fn detect_losses(&mut self, socket: &mut Socket) -> Losses {
        let is_sure = socket.state >= CaState::Recovery || self.sacked_out >= DUPTHRESH;
        let reordering_window = if is_sure && !self.reordering_seen {
            0
        } else {
            socket.min_rtt / 4
        };
        self.lose_older(socket, self.rack_serial, self.rack_rtt + reordering_window)
    }

    /// After a timeout, the first packet is lost, and so is each that has had a round trip.
    pub fn time_out(&mut self, socket: &mut Socket) {
        if self
            .packets
            .front()
            .is_some_and(|head| head.fate == Fate::InFlight)
        {
            self.lose(socket, socket.snd_una);
        }
        self.lose_older(socket, u64::MAX, self.rack_rtt);
    }

    /// Takes for lost each transmission before number `serial` that has been in flight for `wait`.
    #[inline]
    fn lose_older(&mut self, socket: &mut Socket, serial: u64, wait: Picos) -> Losses {
        let mut losses = Losses::default();
        while self.first_serial < serial
            && let Some(&sequence) = self.order.front()
        {
            let oldest = self.first_serial;
            if let Some(packet) = self.packet(socket, sequence)
                && packet.fate == Fate::InFlight
                && packet.serial == oldest
            {
                if packet.sent_at + wait > socket.now {
                    losses.look_again_at = Some(packet.sent_at + wait);
                    break;
                }
                losses.packets += 1;
                losses.of_retransmission |= packet.is_retransmission;
                self.lose(socket, sequence);
            }
            self.order.pop_front();
            self.first_serial += 1;
        }
        losses
    }

    fn lose(&mut self, socket: &mut Socket, sequence: Sequence) {
        let packet = &mut self.packets[(sequence - socket.snd_una) as usize];
        self.lost_out += u32::from(!packet.was_lost);
        packet.fate = Fate::Lost;
        packet.was_lost = true;
        self.retransmit_queue.push(Reverse(sequence));
        socket.in_flight -= 1;
        socket.lost += 1;
    }

    /// Takes back the losses of a needless timeout, and numbers what is in flight afresh.
    pub fn undo_losses(&mut self, socket: &mut Socket) {
        self.lost_out = 0;
        self.retransmit_queue.clear();
        let mut in_flight: Vec<_> = (socket.snd_una..)
            .zip(&mut self.packets)
            .filter(|(_, packet)| packet.fate != Fate::Delivered)
            .collect();
        socket.in_flight = in_flight.len() as u32;
        in_flight.sort_by_key(|(_, packet)| packet.serial);
        self.first_serial += self.order.len() as u64;
        self.order.clear();
        for (serial, (sequence, packet)) in (self.first_serial..).zip(in_flight) {
            packet.fate = Fate::InFlight;
            packet.was_lost = false;
            packet.serial = serial;
            self.order.push_back(sequence);
        }
    }
}
