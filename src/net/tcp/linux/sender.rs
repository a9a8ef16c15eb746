//! Linux's sender: its states of congestion, its timers, and what it sends when.

use super::control::{self, CongestionControl};
use super::pacer::{self, Pacer};
use super::round_trip::RoundTrip;
use super::scoreboard::{Deliveries, Losses, Scoreboard};
use super::socket::{AckSample, CaState, Socket};
use crate::aqm::queue::NEVER;
use crate::net::description::{MAX_WINDOW, Tcp};
use crate::net::tcp::segment::{Ack, Flags, Segment, Sequence};
use crate::units::{MILLISECOND, Picos};

/// Added to the short timers, so that they do not expire just before an ACK.
const TIMER_SLACK: Picos = 2 * MILLISECOND;
/// So many SYNs go again before the timeout starts to double.
const LINEAR_SYN_TIMEOUTS: u32 = 4;
/// The most data that may wait for the host's own link, as a time (TCP small queues).
const SMALL_QUEUE: Picos = MILLISECOND;

/// What the one loss timer is set for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Timer {
    Retransmission,
    TailLossProbe,
    Reordering,
}

/// A tail-loss probe that has not been acknowledged.
#[derive(Clone, Copy)]
struct Probe {
    snd_nxt: Sequence,
    is_retransmission: bool,
}

/// Proportional rate reduction (RFC 6937), which spreads a cut over a round trip.
#[derive(Default)]
struct Prr {
    prior_cwnd: u32,
    delivered: u64,
    sent: u64,
}

/// After each call that tells it something, let it [`transmit`](Sender::transmit).
pub struct Sender {
    socket: Socket,
    control: Box<dyn CongestionControl>,
    scoreboard: Scoreboard,
    round_trip: RoundTrip,
    pacer: Pacer,
    prr: Prr,
    /// When the first SYN was sent, until it is acknowledged.
    connecting_since: Option<Picos>,
    /// The last packet that there is data for.
    last_data: Sequence,
    /// `snd_nxt` when the window was last reduced.
    high_seq: Sequence,
    /// The round trip over which the use of the window is judged ends here.
    usage_round_end: Sequence,
    send_cwr: bool,
    /// A timer has asked for this packet, whatever the window and the pacer say.
    forced: Option<Sequence>,
    probe: Option<Probe>,
    /// Timeouts since `snd_una` last moved.
    timeouts: u32,
    /// The window and the threshold to go back to if a timeout proves needless.
    undo: Option<(u32, u32)>,
    timer: Timer,
    /// When the loss timer expires.
    pub deadline: Picos,
}

impl Sender {
    /// Opens a connection for `packets` of data. `seed` is for its congestion control.
    pub fn open(tcp: &Tcp, now: Picos, packets: Sequence, seed: u64) -> Self {
        let max_cwnd = tcp.max_window.unwrap_or(MAX_WINDOW);
        Self {
            socket: Socket {
                now,
                state: CaState::Open,
                cwnd: tcp.initial_window.min(max_cwnd),
                cwnd_count: 0,
                max_cwnd,
                ssthresh: u32::MAX,
                cwnd_limited: false,
                max_packets_out: 0,
                snd_una: 1,
                snd_nxt: 1,
                in_flight: 0,
                delivered: 0,
                lost: 0,
                app_limited_until: None,
                srtt: 0,
                min_rtt: NEVER,
                mss: tcp.payload,
                pacing_rate: 0.0,
                paced: tcp.pacing,
                next_burst_at: now,
            },
            control: control::new(tcp.cc, seed),
            scoreboard: Scoreboard::default(),
            round_trip: RoundTrip::new(tcp),
            pacer: Pacer::default(),
            prr: Prr::default(),
            connecting_since: Some(now),
            last_data: packets,
            high_seq: 0,
            usage_round_end: 0,
            send_cwr: false,
            forced: Some(0),
            probe: None,
            timeouts: 0,
            undo: None,
            timer: Timer::Retransmission,
            deadline: now + tcp.initial_rto,
        }
    }

    /// Ends the data with what has been sent so far.
    pub fn stop(&mut self) {
        self.last_data = self.socket.snd_nxt - 1;
    }

    /// Whether all its data is acknowledged.
    pub fn finished(&self) -> bool {
        self.socket.snd_una > self.last_data
    }

    /// Takes an ACK, with the packets whose arrival it reports. ACKs come in order.
    #[inline(never)]
    pub fn receive(
        &mut self,
        tcp: &Tcp,
        now: Picos,
        ack: Ack,
        arrivals: impl Iterator<Item = Segment>,
    ) {
        self.socket.now = now;
        if let Some(since) = self.connecting_since.take() {
            return self.establish(tcp, since);
        }
        let mut deliveries = Deliveries::default();
        let mut sample = AckSample {
            ece: ack.ece,
            advanced: ack.sequence >= self.socket.snd_una,
            prior_in_flight: self.socket.in_flight,
            ..AckSample::default()
        };
        for segment in arrivals {
            self.scoreboard
                .deliver(&mut self.socket, segment, &mut deliveries);
        }
        self.scoreboard.advance(&mut self.socket, ack.sequence);
        if let (Some(first), Some(last)) = (deliveries.first_rtt, deliveries.last_rtt) {
            self.socket.min_rtt = self.socket.min_rtt.min(last);
            self.round_trip.take_sample(tcp, &mut self.socket, first);
        }
        sample.acked = deliveries.packets;
        sample.rtt = deliveries.last_rtt;
        sample.rate = self.scoreboard.rate(&self.socket, &deliveries);
        let delivered = self.socket.delivered;
        self.socket
            .app_limited_until
            .take_if(|until| delivered > *until);
        self.control.on_ack(&mut self.socket, &sample);

        self.settle_probe(&sample, &deliveries);
        if sample.advanced {
            self.timeouts = 0;
            if let Some(before) = self.undo.take()
                && deliveries.head_was_original
            {
                self.undo_timeout(before);
            }
        }
        self.leave_finished_state();
        let losses = self.scoreboard.detect_losses(&mut self.socket);
        sample.lost = losses.packets;
        self.react_to(&losses, ack.ece);
        self.set_window(&sample);
        match losses.look_again_at {
            Some(time) => self.set_timer(Timer::Reordering, time + TIMER_SLACK),
            None if sample.advanced => self.restart_timer(tcp, now),
            None => {}
        }
    }

    /// The SYN has been acknowledged.
    fn establish(&mut self, tcp: &Tcp, first_syn_at: Picos) {
        let socket = &mut self.socket;
        // The echoed timestamp would name the SYN. The latest one that can have been answered
        // stands in for it.
        let mut rtt = socket.now - first_syn_at;
        let mut resent = RoundTrip::new(tcp);
        for timeout in 1..=self.timeouts {
            rtt = rtt
                .checked_sub(resent.timeout())
                .filter(|rtt| *rtt > 0)
                .unwrap_or(rtt);
            if timeout > LINEAR_SYN_TIMEOUTS {
                resent.back_off();
            }
        }
        socket.min_rtt = rtt;
        self.round_trip.take_sample(tcp, socket, rtt);
        if std::mem::take(&mut self.timeouts) > 1 {
            socket.cwnd = 1;
        }
        socket.pacing_rate = pacer::window_rate(socket);
        self.control.start(socket);
        self.deadline = NEVER;
    }

    fn set_state(&mut self, state: CaState) {
        self.control.on_state(&mut self.socket, state);
        self.socket.state = state;
    }

    fn begin_reduction(&mut self) {
        self.high_seq = self.socket.snd_nxt;
        self.probe = None;
        self.send_cwr = true;
        self.prr = Prr {
            prior_cwnd: self.socket.cwnd,
            ..Prr::default()
        };
        self.socket.cwnd_count = 0;
        self.socket.ssthresh = self.control.ssthresh(&self.socket);
    }

    fn end_reduction(&mut self) {
        if !self.control.owns_window() {
            self.socket.cwnd = self.socket.ssthresh;
        }
        self.set_state(CaState::Open);
    }

    /// A probe that was sent again and did not arrive twice has repaired a loss, which costs a cut.
    fn settle_probe(&mut self, sample: &AckSample, deliveries: &Deliveries) {
        let snd_una = self.socket.snd_una;
        let Some(probe) = self.probe.filter(|probe| snd_una >= probe.snd_nxt) else {
            return;
        };
        if !probe.is_retransmission || deliveries.duplicate {
            self.probe = None;
        } else if snd_una > probe.snd_nxt && sample.advanced {
            self.begin_reduction();
            self.set_state(CaState::Cwr);
            self.end_reduction();
        }
    }

    /// The packet that timed out was only late (RFC 3522).
    fn undo_timeout(&mut self, (cwnd, ssthresh): (u32, u32)) {
        self.scoreboard.undo_losses(&mut self.socket);
        self.socket.cwnd = self.socket.cwnd.max(cwnd);
        self.socket.ssthresh = self.socket.ssthresh.max(ssthresh);
        self.send_cwr = false;
        self.control.undo(&self.socket);
        self.set_state(CaState::Open);
    }

    #[inline]
    fn leave_finished_state(&mut self) {
        let snd_una = self.socket.snd_una;
        match self.socket.state {
            // The packet that carried CWR must have arrived too, or the echo would still be on.
            CaState::Cwr if snd_una > self.high_seq => self.end_reduction(),
            CaState::Recovery if snd_una >= self.high_seq => self.end_reduction(),
            CaState::Loss if snd_una >= self.high_seq => self.set_state(CaState::Open),
            _ => {}
        }
    }

    /// Begins a reduction, unless this window of data has had one.
    #[inline]
    fn react_to(&mut self, losses: &Losses, ece: bool) {
        let state = self.socket.state;
        let must_recover = match state {
            CaState::Open | CaState::Cwr => self.scoreboard.has_lost(),
            CaState::Recovery => false,
            CaState::Loss => losses.of_retransmission,
        };
        if must_recover {
            if state != CaState::Cwr {
                self.begin_reduction();
            }
            self.undo = None;
            self.set_state(CaState::Recovery);
        } else if ece && state == CaState::Open {
            self.begin_reduction();
            self.set_state(CaState::Cwr);
        }
    }

    #[inline]
    fn set_window(&mut self, sample: &AckSample) {
        if self.control.owns_window() {
            self.control.grow(&mut self.socket, sample);
        } else {
            if matches!(self.socket.state, CaState::Cwr | CaState::Recovery) {
                self.reduce_proportionally(sample);
            } else if sample.advanced && self.socket.may_grow() {
                self.control.grow(&mut self.socket, sample);
            }
            self.socket.pacing_rate = pacer::window_rate(&self.socket);
        }
        self.socket.cwnd = self.socket.cwnd.clamp(1, self.socket.max_cwnd);
    }

    fn reduce_proportionally(&mut self, sample: &AckSample) {
        if sample.acked == 0 {
            return;
        }
        let (socket, prr) = (&mut self.socket, &mut self.prr);
        prr.delivered += u64::from(sample.acked);
        let allowed = match socket.ssthresh.checked_sub(socket.in_flight) {
            None => {
                let share = u64::from(socket.ssthresh) * prr.delivered;
                share
                    .div_ceil(prr.prior_cwnd.into())
                    .saturating_sub(prr.sent)
            }
            Some(room) => {
                let conserved = prr
                    .delivered
                    .saturating_sub(prr.sent)
                    .max(sample.acked.into());
                let is_going_well = sample.advanced && sample.lost == 0;
                (conserved + u64::from(is_going_well)).min(room.into())
            }
        };
        // The first retransmission always goes.
        let allowed = allowed.max(u64::from(prr.sent == 0));
        socket.cwnd = socket.in_flight + allowed.min(MAX_WINDOW.into()) as u32;
    }

    #[inline]
    fn set_timer(&mut self, timer: Timer, deadline: Picos) {
        self.timer = timer;
        self.deadline = deadline;
    }

    /// Sets the timer for a probe if one may go, and else for a timeout that counts from `since`.
    #[inline]
    fn restart_timer(&mut self, tcp: &Tcp, since: Picos) {
        let socket = &self.socket;
        let timeout_at = since + self.round_trip.timeout();
        if socket.packets_out() == 0 {
            self.deadline = NEVER;
        } else if socket.state <= CaState::Cwr && !self.scoreboard.has_sacked() {
            // The ACK of a lone packet may be delayed.
            let slack = if socket.packets_out() == 1 {
                tcp.min_rto
            } else {
                TIMER_SLACK
            };
            let mut probe_at = socket.now + 2 * socket.srtt + slack;
            if timeout_at > socket.now {
                probe_at = probe_at.min(timeout_at);
            }
            self.set_timer(Timer::TailLossProbe, probe_at);
        } else {
            self.set_timer(Timer::Retransmission, timeout_at.max(socket.now + 1));
        }
    }

    /// The loss timer has expired. Returns whether that was a retransmission timeout.
    pub fn expire(&mut self, now: Picos) -> bool {
        self.socket.now = now;
        let timer = self.timer;
        let mut since = now;
        match timer {
            Timer::Retransmission => self.time_out(),
            Timer::TailLossProbe => self.send_probe(),
            Timer::Reordering => {
                let losses = self.scoreboard.detect_losses(&mut self.socket);
                let was_recovering = self.socket.state == CaState::Recovery;
                self.react_to(&losses, false);
                if self.socket.state == CaState::Recovery
                    && !was_recovering
                    && !self.control.owns_window()
                {
                    self.reduce_proportionally(&AckSample {
                        acked: 1,
                        ..AckSample::default()
                    });
                }
                if let Some(time) = losses.look_again_at {
                    self.set_timer(Timer::Reordering, time + TIMER_SLACK);
                    return false;
                }
                since = self.scoreboard.head_sent_at().unwrap_or(now);
            }
        }
        let timeout_at = since + self.round_trip.timeout();
        self.set_timer(Timer::Retransmission, timeout_at.max(now + 1));
        timer == Timer::Retransmission
    }

    /// A tail-loss probe is new data if there is any, and else the last packet again.
    fn send_probe(&mut self) {
        if self.probe.is_none() && !self.scoreboard.has_sacked() {
            let is_retransmission = self.new_data() == 0;
            let sequence = self.socket.snd_nxt - Sequence::from(is_retransmission);
            self.forced = Some(sequence);
            self.probe = Some(Probe {
                snd_nxt: sequence + 1,
                is_retransmission,
            });
        }
    }

    fn time_out(&mut self) {
        self.timeouts += 1;
        if self.connecting_since.is_some() {
            self.forced = Some(0);
            if self.timeouts > LINEAR_SYN_TIMEOUTS {
                self.round_trip.back_off();
            }
            return;
        }
        self.round_trip.back_off();
        let socket = &mut self.socket;
        self.scoreboard.time_out(socket);
        let is_new_congestion = socket.state == CaState::Open
            || socket.snd_una >= self.high_seq
            || (socket.state == CaState::Loss && self.timeouts == 1);
        if is_new_congestion {
            self.undo = Some((socket.cwnd, socket.ssthresh));
            socket.ssthresh = self.control.ssthresh(socket);
        }
        self.set_state(CaState::Loss);
        self.socket.cwnd = self.socket.in_flight + 1;
        self.socket.cwnd_count = 0;
        self.high_seq = self.socket.snd_nxt;
        self.send_cwr = true;
        self.probe = None;
        self.forced = Some(self.socket.snd_una);
    }

    /// How many new packets there is data for, within the cap on the window.
    #[inline]
    fn new_data(&self) -> u32 {
        let room = self
            .socket
            .max_cwnd
            .saturating_sub(self.socket.packets_out());
        (self.last_data - (self.socket.snd_nxt - 1)).min(room.into()) as u32
    }

    /// Gives `send` all that may go now, and returns when data that only time holds back may go.
    /// `link_free_at` is when the host's own link will be free, and `send` returns that anew.
    #[inline(never)]
    pub fn transmit(
        &mut self,
        tcp: &Tcp,
        now: Picos,
        mut link_free_at: Picos,
        mut send: impl FnMut(Segment) -> Picos,
    ) -> Picos {
        self.socket.now = now;

        let forced = self.forced.take();
        if self.connecting_since.is_some() {
            if forced.is_some() {
                let flags = Flags {
                    ect: tcp.cc.is_scalable(),
                    is_retransmission: self.timeouts > 0,
                    ..Flags::default()
                };
                send(Segment { sequence: 0, flags });
            }
            return NEVER;
        }
        if let Some(sequence) = forced.filter(|sequence| *sequence <= self.last_data) {
            link_free_at = self.send_burst(tcp, sequence, 1, &mut send);
        }
        let (snd_nxt, was_idle) = (self.socket.snd_nxt, self.socket.packets_out() == 0);
        let (mut deferred, mut resume_at) = (false, NEVER);
        while self.socket.in_flight < self.socket.cwnd {
            let lost = self.scoreboard.first_lost(&self.socket);
            if lost.is_none() && self.new_data() == 0 {
                break;
            }
            let due = self
                .socket
                .next_burst_at
                .max(link_free_at.saturating_sub(SMALL_QUEUE));
            if due > now {
                resume_at = due;
                break;
            }
            let Some((first, packets)) = self.next_burst(lost) else {
                deferred = true;
                break;
            };
            link_free_at = self.send_burst(tcp, first, packets, &mut send);
            if lost == Some(self.socket.snd_una) && self.timer != Timer::Reordering {
                self.restart_timer(tcp, now);
            }
        }
        let sent_new_data = self.socket.snd_nxt != snd_nxt;
        let cwnd_limited = deferred || self.socket.in_flight >= self.socket.cwnd;
        if sent_new_data || cwnd_limited {
            self.note_usage(cwnd_limited);
        }
        if sent_new_data && (was_idle || self.timer == Timer::TailLossProbe) {
            self.restart_timer(tcp, self.scoreboard.head_sent_at().unwrap_or(now));
        }
        resume_at
    }

    /// The first packet and the length of the next burst, unless it is better to wait for room.
    #[inline]
    fn next_burst(&mut self, lost: Option<Sequence>) -> Option<(Sequence, u32)> {
        let socket = &self.socket;
        let room = socket.cwnd - socket.in_flight;
        let whole = self.control.burst(socket);
        if let Some(first) = lost {
            let run = (first..)
                .take(room.min(whole) as usize)
                .take_while(|next| self.scoreboard.is_lost(socket, *next));
            return Some((first, run.count() as u32));
        }
        let wanted = whole.min(self.new_data());
        let defers = room < wanted
            && self
                .scoreboard
                .head_sent_at()
                .is_some_and(|sent_at| pacer::should_defer(socket, room, sent_at));
        // At least two bursts are in flight, so that one ACK does not cover everything.
        (!defers).then(|| {
            (
                socket.snd_nxt,
                wanted.min(room).min((socket.cwnd / 2).max(1)),
            )
        })
    }

    /// Returns when the host's link will be free.
    #[inline]
    fn send_burst(
        &mut self,
        tcp: &Tcp,
        first: Sequence,
        packets: u32,
        send: &mut impl FnMut(Segment) -> Picos,
    ) -> Picos {
        let is_retransmission = first < self.socket.snd_nxt;
        let last = first + Sequence::from(packets) - 1;
        let mut link_free_at = 0;
        for sequence in first..last + 1 {
            self.scoreboard.send(&mut self.socket, sequence);
            let flags = Flags {
                // RFC 3168 allows neither on a retransmission. RFC 8311 frees scalable senders.
                ect: !is_retransmission || tcp.cc.is_scalable(),
                cwr: !is_retransmission && std::mem::take(&mut self.send_cwr) && tcp.ecn,
                psh: sequence == last && (packets > 1 || sequence == self.last_data),
                is_retransmission,
            };
            link_free_at = send(Segment { sequence, flags });
        }
        self.prr.sent += u64::from(packets);
        self.pacer.sent(&mut self.socket, packets);
        link_free_at
    }

    /// Keeps the strongest sign in each round trip that the window is in use.
    #[inline]
    fn note_usage(&mut self, cwnd_limited: bool) {
        let socket = &mut self.socket;
        let is_stronger =
            cwnd_limited || (!socket.cwnd_limited && socket.packets_out() > socket.max_packets_out);
        if is_stronger || socket.snd_una >= self.usage_round_end {
            socket.cwnd_limited = cwnd_limited;
            socket.max_packets_out = socket.packets_out();
            self.usage_round_end = socket.snd_nxt;
        }
    }
}
