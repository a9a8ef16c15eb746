//! The episodes of stress, one after another.

use std::cell::LazyCell;

use super::backlog::Backlog;
use super::directives::{Directives, POWER_UP_CYCLE};
use super::edge::{self, Prefix, Variable};
use super::phase::{Phase, TickPattern};
use super::random::Random;
use super::settings;
use super::signal::{Scales, averages_backlog};
use crate::{Algorithm, Beat, Config, Decide, MAX_PACKETS, Model, Register, Registers, Response};

/// Enough beats to fill a 16-bit counter.
const SATURATION_BEATS: u64 = 66_000;
/// Beats from the start of one saturation of the counters to that of the next.
const SATURATION_PERIOD: u64 = 300_000;
/// Waits for slow updates may add this many clocks to each of the first million beats. Later
/// beats may add half a clock, so a long run stays quick.
const EARLY_WAIT: u64 = 4;

/// The search for edges may put this many beats through models for each of the first million, and
/// half a beat for each later one.
const EARLY_SEARCH: u64 = 16;
/// The most beats in a walk along edges.
const LONGEST_WALK: usize = 72;
/// The fewest beats before an algorithm's directed sequence. A long one waits until it is half
/// of the run.
const BEFORE_DIRECTED: u64 = 20_000;

/// The traffic after each power-up of the opening.
const OPENING_BEATS: usize = 24;
/// The first stretch of episodes with no reset wraps a counter of this many beats. Each later one
/// is twice as long.
const FIRST_ENDURANCE: u64 = 1 << 17;
/// Such a stretch starts once the run is this many times as long as its counter's range.
const ENDURANCE_SHARE: u64 = 8;

pub struct Stress<D> {
    algorithm: &'static Algorithm,
    thresholds: Vec<Register>,
    /// The one setting of a core whose registers cannot change.
    fixed: Option<Config>,
    random: Random,
    directives: Directives,
    pub core: D,
    /// The beats still to send.
    pub left: u64,
    /// The beats so far, but for the opening and the pauses.
    sent: u64,
    time: u32,
    /// The answer to the latest beat that was not a write.
    last: Response,
    /// What the core's registers hold.
    registers: Registers,
    backlog: Backlog,
    /// Estimates of the clocks left in the slow update, and of all those spent waiting for one.
    update_left: u64,
    waited: u64,
    /// About how many beats the searches for edges have put through models.
    searched: u64,
    /// The algorithm's directed sequence, until it has been sent.
    directed: Option<LazyCell<Vec<Beat>>>,
    saturations: usize,
    next_saturation: u64,
    /// The range of the counter that the next stretch with no reset wraps.
    endurance: u64,
    no_reset_until: u64,
}

impl<D: Decide> Stress<D> {
    pub fn new(algorithm: &'static Algorithm, seed: u64, events: u64, core: D) -> Self {
        let thresholds = algorithm
            .registers
            .iter()
            .filter(|register| register.is_threshold);
        Self {
            algorithm,
            thresholds: thresholds.copied().collect(),
            fixed: None,
            random: Random::new(seed),
            directives: Directives::new(seed),
            core,
            left: events,
            sent: 0,
            time: 0,
            last: Response::default(),
            registers: Registers::default(),
            backlog: Backlog::new(algorithm),
            update_left: 0,
            waited: 0,
            searched: 0,
            directed: Some(LazyCell::new(algorithm.directed)),
            saturations: 0,
            next_saturation: SATURATION_PERIOD / 2,
            endurance: FIRST_ENDURANCE,
            no_reset_until: 0,
        }
    }

    /// Makes every episode one of `config`, with no register moved.
    pub fn fix(&mut self, config: &Config) {
        self.fixed = Some(config.clone());
        self.thresholds.clear();
    }

    /// Sends one more episode. Returns false if there is none.
    pub fn next_episode(&mut self) -> bool {
        if self.left == 0 {
            return false;
        }
        let random = || settings::random_config(self.algorithm, &mut self.random);
        let Some(config) = self.fixed.clone().or_else(random) else {
            return false;
        };
        let sent = self.sent;
        if sent == 0 {
            self.open(&config);
        }
        if sent >= ENDURANCE_SHARE * self.endurance {
            // Half as long again, since not every beat has a packet to count.
            self.no_reset_until = sent + self.endurance * 3 / 2;
            self.endurance *= 2;
        }
        let is_due =
            |beats: &mut LazyCell<Vec<Beat>>| sent > BEFORE_DIRECTED && sent > beats.len() as u64;
        if sent < self.no_reset_until {
            self.episode(&config, false);
        } else if sent > self.next_saturation {
            self.saturate_counters(&config, self.saturations);
            self.saturations += 1;
            self.next_saturation =
                (self.next_saturation + SATURATION_PERIOD).max(sent + SATURATION_PERIOD / 2);
        } else if let Some(beats) = self.directed.take_if(is_due) {
            self.reset();
            beats.iter().for_each(|beat| self.send(beat));
        } else {
            self.episode(&config, true);
            self.walk_edges(&config);
        }
        true
    }

    /// Starts the run with a little traffic from each kind of power-up, so that even a short run
    /// has them all.
    fn open(&mut self, config: &Config) {
        let scales = self.scales(config);
        for _ in 0..POWER_UP_CYCLE {
            let mut beats = vec![self.directives.power_up().into()];
            let random = &mut self.directives.random;
            beats.extend(config.writes(random.bits() as u32));
            let ticks = TickPattern::crowded(random);
            let mut phase = Phase::random(self.algorithm, config, &scales, ticks, random);
            let mut time = 0;
            for _ in 0..OPENING_BEATS {
                let beat = phase.beat(time, &Response::default(), random);
                time = beat.time;
                beats.push(beat);
            }
            beats.into_iter().for_each(|beat| self.insert(beat));
        }
        let power_up = self.directives.power_up();
        self.insert(power_up.into());
    }

    /// Sends a beat that belongs to no episode.
    #[cold]
    fn insert(&mut self, beat: Beat) {
        if self.left > 0 {
            self.left -= 1;
            self.core.decide(&beat);
        }
    }

    #[inline]
    fn send(&mut self, beat: &Beat) {
        if self.sent == self.directives.next_pause {
            let pause = self.directives.pause(self.sent);
            self.insert(pause.into());
        }
        if self.left == 0 {
            return;
        }
        self.left -= 1;
        self.sent += 1;
        let response = self.core.decide(beat);
        self.update_left = self.update_left.saturating_sub(1);
        if beat.has(Beat::TICK | Beat::COMMIT | Beat::WRITE) {
            self.waited += std::mem::take(&mut self.update_left);
        }
        if beat.has(Beat::WRITE) {
            self.registers.write(beat.address, beat.value());
        } else {
            self.last = response;
            if beat.has(Beat::TICK) {
                self.update_left = self.algorithm.update_clocks.into();
            }
        }
    }

    fn reset(&mut self) {
        let reset = self.directives.reset(self.sent);
        self.send(&reset);
        self.registers = Registers::default();
        self.backlog.clear();
    }

    #[inline]
    fn next_beat(&mut self, phase: &mut Phase) -> Beat {
        let beat = phase.beat(self.time, &self.last, &mut self.random);
        self.time = beat.time;
        beat
    }

    /// The writes that start an episode: legal values, some or all replaced by any that fit.
    fn set_up(&mut self, config: &Config) -> Vec<Beat> {
        let random = &mut self.random;
        let mut writes: Vec<Beat> = config.writes(random.any(u32::MAX.into()) as u32).collect();
        // With tiny values everywhere, counters and times meet their limits exactly and often.
        let (share, limit) = match random.below(10) {
            _ if self.fixed.is_some() => return writes,
            0 | 1 => (4, u64::MAX),
            2 | 3 => (1, u64::MAX),
            4 => (2, 15),
            _ => return writes,
        };
        for register in self.algorithm.registers {
            if random.one_in(share) {
                writes.retain(|write| write.address != register.address);
                let place = random.below(writes.len() as u64 + 1) as usize;
                writes.insert(
                    place,
                    Beat::write(register.address, random.any(register.max().min(limit))),
                );
            }
        }
        writes
    }

    /// A write in the midst of traffic, with the rest of `noise` around it for the core to ignore.
    fn stray_write(&mut self, noise: &Beat) {
        if self.fixed.is_some() {
            return;
        }
        let random = &mut self.random;
        let (mut address, mut value) = (random.bits() as u8 >> random.pick(&[0, 3]), random.bits());
        if !self.algorithm.registers.is_empty() && !random.one_in(8) {
            let register = random.pick(self.algorithm.registers);
            let held = self.registers.wide(register);
            (address, value) = match random.below(8) {
                0 | 1 => (register.address ^ 1 << random.below(8), value),
                2 => (register.address, value),
                3 => (register.address, random.any(register.max())),
                4 => (
                    register.address,
                    held ^ 1 << random.below(register.bits.into()),
                ),
                _ => (register.address, random.beside(held)),
            };
        }
        let Beat { time, sojourn, .. } = Beat::write(address, value);
        self.send(&Beat {
            flags: noise.flags | Beat::WRITE,
            address,
            time,
            sojourn,
            ..*noise
        });
    }

    /// What may have been spent by now on something that costs `early` for each early beat.
    fn allowance(&self, early: u64) -> u64 {
        self.sent.min(1_000_000) * early + self.sent / 2
    }

    fn scales(&self, config: &Config) -> Scales {
        Scales::new(self.algorithm, config, &self.registers)
    }

    /// A phase and its length.
    fn phase(&mut self, scales: &Scales, config: &Config) -> (Phase, u64) {
        let update = u64::from(self.algorithm.update_clocks);
        let may_wait = self.waited <= self.allowance(EARLY_WAIT);
        let random = &mut self.random;
        let mut length = random.spread(10.0, 2500.0) as u64;
        let ticks = if may_wait && !random.one_in(6) {
            let ticks = TickPattern::crowded(random);
            if update > 0 {
                length = length.min(ticks.gap * random.spread(4.0, 300.0) as u64);
            }
            ticks
        } else {
            TickPattern::spaced(update, random)
        };
        if random.one_in(8) {
            // Just before time wraps, or before its top bit changes.
            self.time = random
                .pick(&[0u32, 0, 1 << 31])
                .wrapping_sub(scales.microseconds.choose(random) as u32);
        }
        if random.one_in(40) {
            // Long enough for a count to grow, and then to be put to use.
            let (ticks, length) = (
                TickPattern::spaced(update, random),
                random.spread(1000.0, 12_000.0) as u64,
            );
            let mut phase = Phase::random(self.algorithm, config, scales, ticks, random)
                .steady(scales, scales.levels(random));
            phase.empty_gap = Some(length / 3);
            return (phase, length);
        }
        (
            Phase::random(self.algorithm, config, scales, ticks, random),
            length,
        )
    }

    fn episode(&mut self, config: &Config, may_reset: bool) {
        let on_thresholds = may_reset && !self.thresholds.is_empty() && self.random.one_in(4);
        let real_queue = may_reset
            && self
                .random
                .one_in(if self.algorithm.queues > 1 { 2 } else { 5 });
        if on_thresholds || real_queue || (may_reset && self.random.one_in(2)) {
            self.reset();
        }
        // Now and then the registers stay as they were, which after a reset is zero.
        let writes = if self.random.one_in(16) {
            Vec::new()
        } else {
            self.set_up(config)
        };
        writes.iter().for_each(|write| self.send(write));
        if on_thresholds {
            return self.meet_thresholds(config, &writes);
        }
        let room = (config.settings.link.buffer_packets() as u32).min(MAX_PACKETS);
        for _ in 0..=self.random.below(5) {
            let (mut phase, length) = self.phase(&self.scales(config), config);
            let write_gap =
                self.random
                    .pick(&[u64::MAX, u64::MAX, u64::MAX, 1000, 200, 1 + length / 12]);
            for _ in 0..length {
                let mut beat = self.next_beat(&mut phase);
                if self.random.one_in(write_gap) {
                    self.stray_write(&beat);
                }
                if real_queue {
                    self.backlog
                        .describe(&mut beat, room, self.last.queue_to_serve());
                    self.send(&beat);
                    self.backlog.follow(&beat, &self.last);
                } else {
                    self.send(&beat);
                }
            }
        }
    }

    /// Makes the average meet a threshold, or miss it by one bit. A second model runs a few beats
    /// ahead, and the threshold is moved to where that one's average lands.
    fn meet_thresholds(&mut self, config: &Config, writes: &[Beat]) {
        let mut lookahead = Model::new(self.algorithm);
        for write in writes {
            lookahead.decide(write);
        }
        let (mut phase, length) = self.phase(&self.scales(config), config);
        for _ in 0..length.min(2500).div_ceil(40) {
            let beats: Vec<Beat> = (0..=self.random.below(40))
                .map(|_| self.next_beat(&mut phase))
                .collect();
            let averages: Vec<u32> = beats
                .iter()
                .map(|beat| lookahead.decide(beat).average)
                .collect();
            let register = self.random.pick(&self.thresholds);
            // Some cores also compare with multiples of a threshold.
            let landing = u64::from(self.random.pick(&averages))
                / self.random.pick(&[1, 1, 1, 1, 1, 2, 3, 6]);
            let moved = Beat::write(
                register.address,
                self.random.beside(landing).min(register.max()),
            );
            let restored = Beat::write(register.address, self.registers.wide(register));
            self.send(&moved);
            beats.iter().for_each(|beat| self.send(beat));
            let stays = self.random.one_in(4);
            lookahead.decide(if stays { &moved } else { &restored });
            if !stays {
                self.send(&restored);
            }
        }
    }

    /// Sends short runs from reset in which many beats lie on the edge between two decisions.
    fn walk_edges(&mut self, config: &Config) {
        for _ in 0..32 {
            if self.searched > self.allowance(EARLY_SEARCH) {
                return;
            }
            let mut beats = self.set_up(config);
            let mut registers = Registers::default();
            beats
                .iter()
                .for_each(|write| registers.write(write.address, write.value()));
            let (mut phase, _) =
                self.phase(&Scales::new(self.algorithm, config, &registers), config);
            let variable = Variable::random(self.algorithm, &mut self.random);
            // A high draw signals nothing, which lets the counts since a signal grow.
            let low_gap = if variable == Variable::Draw {
                self.random.pick(&[4, 8, 1000])
            } else {
                2
            };
            let (mut edges, mut misses) = (0, 0);
            let mut prefix = Prefix::new(self.algorithm);
            while beats.len() < LONGEST_WALK && misses < 5 {
                let mut beat = self.next_beat(&mut phase);
                if variable == Variable::Draw {
                    beat.flags = (beat.flags | Beat::ARRIVAL) & !Beat::FULL;
                }
                if variable.find_edge(&mut prefix, &mut beats, beat, self.random.one_in(low_gap)) {
                    (edges, misses) = (edges + 1, 0);
                    self.searched += 20 * beats.len() as u64;
                    self.time = beats[beats.len() - 1].time;
                } else {
                    misses += 1;
                    beats.extend((1..misses).map(|_| self.next_beat(&mut phase)));
                    self.searched += 2 * beats.len() as u64 + 50;
                }
            }
            if edges == 0 {
                continue;
            }
            for round in 0..4 {
                if round > 0 && !edge::move_to_edge(self.algorithm, &mut beats, &mut self.random) {
                    self.searched += 2 * beats.len() as u64;
                    continue;
                }
                self.searched += round.min(1) * 20 * beats.len() as u64;
                self.reset();
                beats.iter().for_each(|beat| self.send(beat));
            }
        }
    }

    /// Holds the core in one state until its counters are full: on each threshold in turn, if it
    /// has any.
    fn saturate_counters(&mut self, config: &Config, turn: usize) {
        self.reset();
        config
            .writes(self.random.bits() as u32)
            .for_each(|write| self.send(&write));
        let scales = self.scales(config);
        let random = &mut self.random;
        let mut levels = scales.levels(random);
        let threshold = self
            .thresholds
            .get(turn % self.thresholds.len().max(1))
            .copied();
        match threshold.map(|register| self.registers.wide(register)) {
            Some(level) if averages_backlog(self.algorithm) => {
                // The threshold is in Q16.16 packets or KiB.
                levels.packets = (level >> 16).max(2);
                levels.bytes = level >> 6;
            }
            Some(level) => levels.sojourn = level,
            None => {}
        }
        let ticks = TickPattern::spaced(self.algorithm.update_clocks.into(), random);
        let mut phase =
            Phase::random(self.algorithm, config, &scales, ticks, random).steady(&scales, levels);
        if self.algorithm.queues > 1 && turn.is_multiple_of(2) {
            // One queue's own count can only fill if the limits in packets are out of the way.
            let limits = self
                .algorithm
                .registers
                .iter()
                .filter(|register| register.bits == 16);
            limits.for_each(|register| self.send(&Beat::write(register.address, register.max())));
            phase = phase.flood(&scales, &mut self.random);
        }
        let mut settling = threshold;
        let mut left = SATURATION_BEATS;
        while left > 0 {
            let (before, beat) = (self.last.average, self.next_beat(&mut phase));
            self.send(&beat);
            left -= 1;
            if let Some(register) = settling.take_if(|_| self.last.average == before && before != 0)
            {
                self.send(&Beat::write(register.address, before.into()));
                left = SATURATION_BEATS;
            }
            phase.empty_gap = (left < 300).then_some(60);
        }
    }
}
