//! BBR as Linux has it (version 1). It paces at its estimate of the path's rate, keeps about two
//! pipes in flight, and takes no notice of marks. Rates are packets a second.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::interface::CongestionControl;
use super::policer::PolicerDetector;
use crate::net::tcp::linux::pacer::{self, MAX_BURST_BYTES};
use crate::net::tcp::linux::socket::{AckSample, CaState, RateSample, Socket};
use crate::units::{MILLISECOND, Picos, SECOND, to_seconds};

/// 2/ln(2): the least gain that doubles the rate each round.
const HIGH_GAIN: f64 = 2.885;
const CWND_GAIN: f64 = 2.0;
/// Probe for more, drain what that queued, and cruise.
const GAIN_CYCLE: [f64; 8] = [1.25, 0.75, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];
const PACING_MARGIN: f64 = 0.99;
const MIN_CWND: u32 = 4;
/// How long the greatest rate and the least round trip are remembered.
const RATE_ROUNDS: u64 = 10;
const MIN_RTT_LIFE: Picos = 10 * SECOND;
const PROBE_RTT_TIME: Picos = 200 * MILLISECOND;
/// The pipe is full after so many rounds in which the rate has not grown by a quarter.
const FLAT_ROUNDS: u32 = 3;
const POLICED_ROUNDS: u32 = 48;
/// Below so many bits a second, packets go one by one.
const MIN_BURST_RATE: f64 = 1.2e6;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Startup,
    Drain,
    ProbeBw {
        phase: usize,
        since: Picos,
    },
    /// The wait begins when only [`MIN_CWND`] packets are in flight, and lasts a round at least.
    ProbeRtt {
        until: Option<Picos>,
        had_round: bool,
    },
}

pub struct Bbr {
    mode: Mode,
    /// Rounds with their greatest rates, which fall from front to back.
    rates: VecDeque<(u64, f64)>,
    min_rtt: Picos,
    min_rtt_at: Picos,
    round: u64,
    /// The round ends with the ACK of a packet that was sent after so many deliveries.
    round_end: u64,
    /// Whether this ACK began a round.
    round_start: bool,
    /// The rate at its last growth by a quarter, and the rounds since.
    full_rate: f64,
    flat_rounds: u32,
    pipe_full: bool,
    detector: PolicerDetector,
    /// A policer's rate, and the rounds for which it has been used.
    policed: Option<(f64, u32)>,
    aggregation: Aggregation,
    /// The window before a recovery or a probe of the round trip.
    prior_cwnd: u32,
    prior_state: CaState,
    /// In the first round of a recovery, a packet goes for each that is delivered.
    conserving: bool,
    random: Xoshiro256PlusPlus,
}

impl Bbr {
    pub fn new(seed: u64) -> Self {
        Self {
            mode: Mode::Startup,
            rates: VecDeque::new(),
            min_rtt: 0,
            min_rtt_at: 0,
            round: 0,
            round_end: 0,
            round_start: false,
            full_rate: 0.0,
            flat_rounds: 0,
            pipe_full: false,
            detector: PolicerDetector::default(),
            policed: None,
            aggregation: Aggregation::default(),
            prior_cwnd: 0,
            prior_state: CaState::Open,
            conserving: false,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    fn max_rate(&self) -> f64 {
        self.rates.front().map_or(0.0, |(_, rate)| *rate)
    }

    fn rate(&self) -> f64 {
        self.policed.map_or(self.max_rate(), |(rate, _)| rate)
    }

    fn pacing_gain(&self) -> f64 {
        match self.mode {
            Mode::Startup => HIGH_GAIN,
            Mode::Drain => 1.0 / HIGH_GAIN,
            Mode::ProbeBw { phase, .. } if self.policed.is_none() => GAIN_CYCLE[phase],
            Mode::ProbeBw { .. } | Mode::ProbeRtt { .. } => 1.0,
        }
    }

    fn least_burst(socket: &Socket) -> u32 {
        if socket.pacing_rate * f64::from(8 * socket.mss) < MIN_BURST_RATE {
            1
        } else {
            2
        }
    }

    /// The burst that the window allows for, which leaves out a short path's extra.
    fn burst_goal(socket: &Socket) -> u32 {
        let packets = (socket.pacing_rate / 1024.0) as u32;
        packets
            .min(MAX_BURST_BYTES / socket.mss)
            .clamp(Self::least_burst(socket), 127)
    }

    /// The pipe at `rate`, with `extra` packets and room for the bursts that the two hosts hold.
    fn budget(&self, socket: &Socket, rate: f64, extra: u32) -> u32 {
        let pipe = (rate * to_seconds(self.min_rtt)).min(1e9).ceil() as u32;
        let is_probing = matches!(self.mode, Mode::ProbeBw { phase: 0, .. });
        (pipe + extra + 3 * Self::burst_goal(socket)).next_multiple_of(2)
            + 2 * u32::from(is_probing)
    }

    /// How many of `in_flight` packets will be in the network when the next burst goes.
    fn in_network(&self, socket: &Socket, in_flight: u32) -> u32 {
        let wait = to_seconds(socket.next_burst_at.saturating_sub(socket.now));
        let burst = if self.pacing_gain() > 1.0 {
            Self::burst_goal(socket)
        } else {
            0
        };
        (in_flight + burst).saturating_sub((self.rate() * wait) as u32)
    }

    fn enter_probe_bw(&mut self, now: Picos) {
        // Any phase but the one that drains.
        let phase = self.random.random_range(2..=GAIN_CYCLE.len()) % GAIN_CYCLE.len();
        self.mode = Mode::ProbeBw { phase, since: now };
    }

    fn save_cwnd(&mut self, socket: &Socket) {
        let is_cut =
            self.prior_state >= CaState::Recovery || matches!(self.mode, Mode::ProbeRtt { .. });
        self.prior_cwnd = if is_cut {
            self.prior_cwnd.max(socket.cwnd)
        } else {
            socket.cwnd
        };
    }

    fn update_rate(&mut self, socket: &Socket, sample: RateSample, lost: bool) {
        self.round_start = sample.prior_delivered >= self.round_end;
        if self.round_start {
            self.round_end = socket.delivered;
            self.round += 1;
            self.conserving = false;
        }
        self.watch_for_policer(socket, lost, sample.app_limited);
        let rate = sample.packets_per_second;
        if sample.app_limited && rate < self.max_rate() {
            return;
        }
        let round = self.round;
        while self
            .rates
            .pop_back_if(|(_, older)| *older <= rate)
            .is_some()
        {}
        while self
            .rates
            .pop_front_if(|(then, _)| round - *then > RATE_ROUNDS)
            .is_some()
        {}
        if self.rates.back().is_none_or(|(then, _)| *then != round) {
            self.rates.push_back((round, rate));
        }
    }

    fn watch_for_policer(&mut self, socket: &Socket, lost: bool, app_limited: bool) {
        match &mut self.policed {
            Some((_, rounds)) => {
                *rounds += u32::from(self.round_start && matches!(self.mode, Mode::ProbeBw { .. }));
                if *rounds >= POLICED_ROUNDS {
                    self.forget_policer();
                    self.enter_probe_bw(socket.now);
                }
            }
            None if app_limited => self.forget_policer(),
            None => {
                self.policed = self
                    .detector
                    .observe(socket, lost, self.round_start)
                    .map(|rate| (rate, 0))
            }
        }
    }

    fn forget_policer(&mut self) {
        self.policed = None;
        self.detector = PolicerDetector::default();
    }

    fn update_phase(&mut self, socket: &Socket, sample: &AckSample) {
        let Mode::ProbeBw { phase, since } = self.mode else {
            return;
        };
        let gain = self.pacing_gain();
        let has_lasted = socket.now - since > self.min_rtt;
        let in_network = || self.in_network(socket, sample.prior_in_flight);
        let is_over = if gain > 1.0 {
            has_lasted
                && (sample.lost > 0
                    || in_network() >= self.budget(socket, gain * self.max_rate(), 0))
        } else {
            has_lasted || (gain < 1.0 && in_network() <= self.budget(socket, self.max_rate(), 0))
        };
        if is_over {
            self.mode = Mode::ProbeBw {
                phase: (phase + 1) % GAIN_CYCLE.len(),
                since: socket.now,
            };
        }
    }

    fn leave_startup(&mut self, socket: &Socket, sample: &AckSample) {
        if !self.pipe_full && self.round_start && sample.rate.is_some_and(|rate| !rate.app_limited)
        {
            if self.max_rate() >= 1.25 * self.full_rate {
                self.full_rate = self.max_rate();
                self.flat_rounds = 0;
            } else {
                self.flat_rounds += 1;
                self.pipe_full = self.flat_rounds >= FLAT_ROUNDS;
            }
        }
        if self.mode == Mode::Startup && self.pipe_full {
            self.mode = Mode::Drain;
        }
        if self.mode == Mode::Drain
            && self.in_network(socket, socket.in_flight) <= self.budget(socket, self.max_rate(), 0)
        {
            self.enter_probe_bw(socket.now);
        }
    }

    fn update_min_rtt(&mut self, socket: &mut Socket, sample: &AckSample) {
        let now = socket.now;
        let expired = now - self.min_rtt_at > MIN_RTT_LIFE;
        if let Some(rtt) = sample.rtt.filter(|rtt| *rtt < self.min_rtt || expired) {
            self.min_rtt = rtt;
            self.min_rtt_at = now;
        }
        if expired && !matches!(self.mode, Mode::ProbeRtt { .. }) {
            self.mode = Mode::ProbeRtt {
                until: None,
                had_round: false,
            };
            self.save_cwnd(socket);
        }
        let Mode::ProbeRtt { until, had_round } = &mut self.mode else {
            return;
        };
        socket.app_limited_until = Some(socket.delivered + u64::from(socket.in_flight));
        let Some(until) = *until else {
            if socket.in_flight <= MIN_CWND {
                *until = Some(now + PROBE_RTT_TIME);
                self.round_end = socket.delivered;
            }
            return;
        };
        *had_round |= self.round_start;
        if *had_round && now > until {
            self.min_rtt_at = now;
            socket.cwnd = socket.cwnd.max(self.prior_cwnd);
            if self.pipe_full {
                self.enter_probe_bw(now);
            } else {
                self.mode = Mode::Startup;
            }
        }
    }

    fn next_cwnd(&mut self, socket: &Socket, sample: &AckSample) -> u32 {
        let conserved = socket.in_flight + sample.acked;
        let mut cwnd = socket.cwnd.saturating_sub(sample.lost).max(1);
        let prior_state = std::mem::replace(&mut self.prior_state, socket.state);
        if socket.state == CaState::Recovery && prior_state != CaState::Recovery {
            self.conserving = true;
            self.round_end = socket.delivered;
            cwnd = conserved;
        } else if prior_state >= CaState::Recovery && socket.state < CaState::Recovery {
            self.conserving = false;
            cwnd = cwnd.max(self.prior_cwnd);
        }
        if self.conserving {
            return cwnd.max(conserved);
        }
        let gain = match self.mode {
            Mode::Startup | Mode::Drain => HIGH_GAIN,
            Mode::ProbeBw { .. } => CWND_GAIN,
            Mode::ProbeRtt { .. } => 1.0,
        };
        let extra = if self.pipe_full {
            self.aggregation.extra(self.rate())
        } else {
            0
        };
        let target = self.budget(socket, gain * self.rate(), extra);
        if self.pipe_full {
            cwnd = target.min(cwnd + sample.acked);
        } else if cwnd < target || socket.delivered < 10 {
            cwnd += sample.acked;
        }
        cwnd.max(MIN_CWND)
    }
}

impl CongestionControl for Bbr {
    fn start(&mut self, socket: &mut Socket) {
        self.min_rtt = socket.min_rtt;
        self.min_rtt_at = socket.now;
        self.aggregation.epoch_start = socket.now;
        socket.pacing_rate =
            PACING_MARGIN * HIGH_GAIN * f64::from(socket.cwnd) / to_seconds(socket.srtt);
    }

    fn ssthresh(&mut self, socket: &Socket) -> u32 {
        self.save_cwnd(socket);
        socket.ssthresh
    }

    fn on_state(&mut self, socket: &mut Socket, state: CaState) {
        if state == CaState::Loss {
            // A timeout counts as the end of a round.
            self.prior_state = state;
            self.full_rate = 0.0;
            self.round_start = true;
            self.watch_for_policer(socket, true, false);
        }
    }

    fn undo(&mut self, _socket: &Socket) {
        self.full_rate = 0.0;
        self.flat_rounds = 0;
        self.forget_policer();
    }

    fn owns_window(&self) -> bool {
        true
    }

    fn grow(&mut self, socket: &mut Socket, sample: &AckSample) {
        self.round_start = false;
        if let Some(rate) = sample.rate {
            self.update_rate(socket, rate, sample.lost > 0);
            self.aggregation
                .update(socket, sample.acked, self.rate(), self.round_start);
        }
        self.update_phase(socket, sample);
        self.leave_startup(socket, sample);
        self.update_min_rtt(socket, sample);
        let pacing_rate = PACING_MARGIN * self.pacing_gain() * self.rate();
        if self.pipe_full || pacing_rate > socket.pacing_rate {
            socket.pacing_rate = pacing_rate;
        }
        if sample.acked > 0 {
            socket.cwnd = self.next_cwnd(socket, sample);
        }
        if matches!(self.mode, Mode::ProbeRtt { .. }) {
            socket.cwnd = socket.cwnd.min(MIN_CWND);
        }
    }

    fn burst(&self, socket: &Socket) -> u32 {
        pacer::usual_burst(socket, Self::least_burst(socket))
    }
}

/// How far ACKs have lately run ahead of the estimated rate. The window allows for as much.
#[derive(Default)]
struct Aggregation {
    epoch_start: Picos,
    epoch_acked: u32,
    /// The greatest excess in this span of rounds and in the one before.
    excess: [u32; 2],
    rounds: u32,
}

impl Aggregation {
    const SPAN_ROUNDS: u32 = 5;
    const MAX_SECONDS: f64 = 0.1;
    const MAX_EPOCH_PACKETS: u32 = 1 << 20;

    fn update(&mut self, socket: &Socket, acked: u32, rate: f64, round_start: bool) {
        self.rounds += u32::from(round_start);
        if self.rounds == Self::SPAN_ROUNDS {
            self.rounds = 0;
            self.excess = [0, self.excess[0]];
        }
        let mut expected = (rate * to_seconds(socket.now - self.epoch_start)) as u32;
        if self.epoch_acked <= expected || self.epoch_acked >= Self::MAX_EPOCH_PACKETS {
            self.epoch_start = socket.now;
            self.epoch_acked = 0;
            expected = 0;
        }
        self.epoch_acked += acked;
        self.excess[0] = self.excess[0].max((self.epoch_acked - expected).min(socket.cwnd));
    }

    fn extra(&self, rate: f64) -> u32 {
        self.excess[0]
            .max(self.excess[1])
            .min((rate * Self::MAX_SECONDS) as u32)
    }
}
