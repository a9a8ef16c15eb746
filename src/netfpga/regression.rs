//! The workload of `verify` on the block: rounds of random set-ups and traffic, then line rate.
//!
//! The rounds tell the block that its clock is 2 MHz, and shorten the algorithm's times, so that
//! control loops made for seconds act within thousands of clocks. On a bus narrower than 256 bits
//! everything is stretched, so that a round still carries as many bytes.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::bench::{Bench, Sink};
use super::block::{Block, Board, Shape, Top};
use super::clock::Clock;
use super::frame::Frame;
use super::monitor::{Checked, Totals, Violation};
use super::registers::{self as map, Write};
use super::traffic::{self, Lengths, pick};
use crate::Result;
use crate::aqm::{Algorithm, Buffer, Config, Decide, Link, SEED, Settings, Unit};
use crate::cosim::{CoreResult, Engine, Pipeline, Symptom};
use crate::rtl::{Fault, Options};

const SLOW_MHZ: u32 = 2;
const TIME_SCALES: [f64; 2] = [0.02, 0.005];
const SAMPLE_RATE: f64 = 2000.0;
/// Bytes that a link sends in a clock, in the rounds.
const LINK_SPEED: f64 = 8.0;
const ROUND_CLOCKS: u64 = 12_000;
const SPELL_CLOCKS: u64 = 1500;
const LINE_RATE_FRAMES: u64 = 3000;
/// More than any frame takes through an empty block.
const LATENCY: u64 = 100;
/// Linked lists take a frame in so many clocks.
const ROUND_OF_LISTS: u64 = 4;
/// The bus's clocks in one of the queues'. PLUS's simulation has the second.
const BUS_SPEEDS: [f64; 4] = [1.0, 0.735, 0.19, 3.7];

/// What `verify` must see with frames of its own.
fn required(block: &Block) -> Vec<&'static str> {
    let Shape { board, ram, .. } = block.shape;
    let mut names = vec![
        "frame out",
        "jumbo frame out",
        "RAM full",
        "limit reached",
        "core write under load",
        "reset under load",
    ];
    if board.top == Top::NetFpga {
        names.extend([
            "one-beat frame",
            "multicast frame",
            "frame for no port",
            "frame of a wrong length",
        ]);
    }
    if ram.is_linked() {
        names.extend(["several queues busy", "pick before the answer"]);
    }
    if block
        .algorithm
        .on_arrival
        .iter()
        .any(|decision| decision.evicts())
    {
        names.push("discard from the victim");
    }
    names
}

/// How much to run, and on which frames.
#[derive(Debug, Clone, Copy)]
pub struct Workload<'a> {
    /// Rounds of 12,000 clocks. The first [`Workload::FEWEST_ROUNDS`] differ on purpose, the rest
    /// by chance.
    pub rounds: u64,
    /// Frames to use in place of random ones. Each is sent at least once, in order.
    pub capture: &'a [Vec<u8>],
}

impl Workload<'_> {
    /// The rounds that it takes to reach every situation.
    pub const FEWEST_ROUNDS: u64 = 6;

    /// The situations that it should have reached and did not.
    pub fn missed(&self, block: &Block, totals: &Totals) -> Vec<&'static str> {
        let mut names = required(block);
        if !self.capture.is_empty() {
            names.truncate(1);
        }
        names.retain(|situation| totals.of(situation) == 0);
        names
    }
}

struct Regression<'a, 'b, D> {
    bench: Bench<'a, D>,
    shape: Shape,
    board: Board,
    algorithm: &'static Algorithm,
    workload: Workload<'b>,
    rng: Xoshiro256PlusPlus,
    replayed: usize,
}

/// What a regression found.
pub struct Outcome {
    /// One for each port. A violation is the first finding of its port's, or else of the first.
    pub cores: Vec<CoreResult>,
    pub totals: Totals,
    pub violation: Option<Violation>,
}

/// Runs `workload` on `block`.
pub fn regress(block: &Block, options: &Options, workload: Workload<'_>) -> Result<Outcome> {
    let algorithms = vec![block.algorithm; block.shape.board.queues];
    let models = Pipeline {
        engine: Engine::Model,
        ..Pipeline::new(&algorithms)
    };
    let ((checked, totals, cycles), mut cores) = models.run(
        |_| unreachable!("golden models need no device"),
        |models| {
            let (bench, rng) = (
                Bench::new(block, options, models)?,
                SeedableRng::seed_from_u64(!options.seed),
            );
            let mut run = Regression {
                bench,
                shape: block.shape,
                board: block.shape.board,
                algorithm: block.algorithm,
                workload,
                rng,
                replayed: 0,
            };
            Ok((run.all(), run.bench.totals().clone(), run.bench.cycle()))
        },
    )?;
    cores[0].score.cycles = cycles;
    let violation = checked.err();
    if let Some(violation) = &violation {
        let score = &mut cores[violation.port.unwrap_or(0)].score;
        if let Symptom::Fault(message) = &violation.finding.symptom {
            score.fault = Some(Fault {
                cycle: violation.finding.cycle,
                message: message.clone(),
            });
        }
        (score.mismatches, score.first) = (1, Some((*violation.finding).clone()));
    }
    Ok(Outcome {
        cores,
        totals,
        violation,
    })
}

impl<D: Decide> Regression<'_, '_, D> {
    /// How much longer everything takes than on a bus of 256 bits.
    fn stretch(&self) -> u32 {
        (32 / self.board.word as u32).max(1)
    }

    fn slow_clock(&self) -> Clock {
        Clock::from(SLOW_MHZ * self.stretch())
    }

    fn all(&mut self) -> Checked {
        self.bench.reset()?;
        self.read_everything()?;
        let mut round = 0;
        while round < self.workload.rounds || self.replayed < self.workload.capture.len() {
            self.round(round)?;
            round += 1;
        }
        self.line_rate()
    }

    fn read_everything(&mut self) -> Checked {
        let addresses = map::ALL.iter().flat_map(|register| {
            (0..if register.stride == 0 { 1 } else { 5 }).map(|port| register.at(port))
        });
        addresses.for_each(|address| self.bench.post_read(address));
        self.bench.finish_accesses()
    }

    /// Random legal parameters, if `varied`, or else the defaults.
    fn config(&mut self, link: Link, varied: bool) -> Option<Config> {
        let mut settings = Settings::new(self.algorithm, link);
        let time_scale = pick(&mut self.rng, &TIME_SCALES);
        for param in self.algorithm.params.iter().filter(|_| varied) {
            let (default, (low, high)) = (settings.get(param), param.range);
            let value = match param.unit {
                Unit::Time => default * time_scale,
                Unit::Frequency => SAMPLE_RATE,
                Unit::Switch | Unit::Choice(_) => self.rng.random_range(low..high + 1.0).floor(),
                Unit::Number if self.rng.random_bool(0.6) => {
                    default * 10f64.powf(self.rng.random_range(0.0..2.5))
                }
                _ => continue,
            };
            let mut changed = settings.clone();
            let set = changed.set(param.name, &param.show(value.clamp(low, high), false));
            if set.is_ok() && changed.configure().is_ok() {
                settings = changed;
            }
        }
        settings.configure().ok()
    }

    fn writes(
        &mut self,
        link: Link,
        varied: bool,
        port: usize,
        clock: Clock,
    ) -> Checked<Vec<Write>> {
        let config = self.config(link, varied);
        let writes = config
            .and_then(|config| map::port_writes(&config, self.rng.random(), port, clock).ok());
        writes.ok_or_else(|| {
            self.bench.fault(format!(
                "{} cannot be set up for {link:?}",
                self.algorithm.name
            ))
        })
    }

    fn set_up(&mut self, port: usize, buffer: Buffer, mean_packet: u32) -> Checked {
        let link = Link {
            rate: LINK_SPEED * 8e6 * f64::from(SLOW_MHZ),
            buffer,
            mean_packet,
        };
        let mut writes = self.writes(link, true, port, self.slow_clock())?;
        // Every core must bear every beat, so the port's timers and departures are tried with any
        // of them.
        if self.rng.random_ratio(1, 4) {
            let mut write =
                |register: map::Register, value| writes.push(register.write(port, value));
            write(map::HEADROOM, pick(&mut self.rng, &[0, 300, 1500]));
            write(map::IDLE_SPAN, self.rng.random_range(256..20_000));
            write(
                map::COMMIT_DELAY_CLOCKS,
                pick(&mut self.rng, &[0, 1, 20, 300, 720]),
            );
            write(map::TICK_PERIOD, self.rng.random_range(400..1500));
            write(map::MODE, map::MODE_ENABLE | self.rng.random_range(0..8));
        }
        self.bench.post_writes(&writes);
        Ok(())
    }

    fn frame(&mut self, lengths: Lengths, busy: [usize; 2]) -> Frame {
        let (rng, board, capture) = (&mut self.rng, self.board, self.workload.capture);
        let one = |rng: &mut Xoshiro256PlusPlus, queue| match board.ports_of(queue) {
            0xaa => pick(rng, &[0x02, 0x08, 0x20, 0x80]),
            0xff => 1,
            port => port,
        };
        let ports = match rng.random_range(0..40) {
            0 if capture.is_empty() && board.top == Top::NetFpga => 0,
            1..4 => rng.random::<u8>() | one(rng, busy[1]),
            4..16 => one(rng, busy[0]) | one(rng, busy[1]),
            roll => one(rng, busy[roll % 2]),
        };
        if capture.is_empty() {
            let bytes = traffic::frame_bytes(rng, lengths, board);
            return traffic::frame(rng, bytes, ports, board);
        }
        self.replayed += 1;
        Frame::new(capture[(self.replayed - 1) % capture.len()].clone(), ports)
    }

    fn stray_access(&mut self) {
        let (register, port) = (
            pick(&mut self.rng, map::ALL),
            self.rng.random_range(..self.board.queues),
        );
        let (value, strobes) = self.rng.random();
        match self.rng.random_range(0..40) {
            0 => self.bench.post_write(map::RESET.address, 1, strobes),
            1..4 => self.bench.post_write(
                pick(&mut self.rng, &[map::FLIP, map::DEBUG, map::ID]).address,
                value,
                strobes,
            ),
            8..10 => self
                .bench
                .post_write(map::CORE_WRITE.at(port), SEED.address.into(), 0xf),
            4..8 => self.bench.post_read(self.rng.random_range(0..1024) * 4),
            _ => self.bench.post_read(register.at(port)),
        }
    }

    /// The load and the links change from spell to spell.
    fn spell(&mut self, round: u64, spell: u64, lengths: Lengths, busy: [usize; 2]) -> Checked {
        let stretch = self.stretch();
        let link_speed = LINK_SPEED / f64::from(stretch);
        let (rng, word) = (&mut self.rng, self.board.word as f64);
        // The first two rounds end in a stall that fills the buffer; later ones have lulls, for the
        // idle timers.
        let jammed = round < 2 && spell >= 5;
        let load = if jammed {
            8.0
        } else {
            pick(rng, &[0.0, 0.4, 0.9, 1.2, 1.5, 2.0, 3.0, 20.0])
        };
        self.bench.gaps = pick(rng, &[0.0, 0.0, 0.1, 0.5]);
        for sink in &mut self.bench.sinks {
            let others = [
                Sink::Chance(1.0),
                Sink::Chance(0.0),
                Sink::Chance(0.5),
                Sink::Chance(link_speed / word),
            ];
            *sink = if rng.random_bool(0.75) {
                Sink::Link(link_speed)
            } else {
                pick(rng, &others)
            };
        }
        if jammed {
            self.bench.sinks[busy[0]] = Sink::Chance(0.01);
        }
        // Of two busy ports, each gets two frames in three.
        let share = if busy[0] == busy[1] { 1.0 } else { 1.5 };
        let (bytes_a_clock, mut credit) = (load * link_speed * share, 0.0);
        for _ in 0..SPELL_CLOCKS * u64::from(stretch) {
            credit += bytes_a_clock;
            if credit > 0.0 && !self.bench.is_sending() {
                let frame = self.frame(lengths, busy);
                credit -= frame.bytes.len() as f64 * self.rng.random_range(0.0..2.0);
                self.bench.send(frame);
            }
            if !self.bench.is_accessing() && self.rng.random_ratio(1, 30) {
                self.stray_access();
                if !self.shape.is_first_release && self.rng.random_ratio(1, 20) {
                    self.bench.run(self.rng.random_range(0..16))?;
                    self.bench.reset_bus()?;
                }
            }
            self.bench.run(1)?;
        }
        Ok(())
    }

    fn round(&mut self, round: u64) -> Checked {
        let queues = self.board.queues;
        let busy = [
            round as usize % queues,
            (round as usize + self.rng.random_range(1..queues.max(2))) % queues,
        ];
        let (lengths, mean_packet) = if round % 3 == 1 {
            (Lengths::Short, 150)
        } else {
            (Lengths::Mixed, 500)
        };
        let buffer = |rng: &mut Xoshiro256PlusPlus, whole: bool| match rng.random_bool(0.5) {
            _ if whole => Buffer::Packets(Block::BUFFER_PACKETS),
            true => Buffer::Packets(rng.random_range(16..80)),
            false => Buffer::Bytes(rng.random_range(8_000..30_000)),
        };
        if !self.shape.is_first_release {
            self.bench.bus_speed = BUS_SPEEDS[round as usize % BUS_SPEEDS.len()];
        }
        let clock = Clock::new(
            self.slow_clock().whole_mhz(),
            pick(&mut self.rng, &[0, 0x4000, 0xbeef]),
        );
        self.bench.post_writes(&[
            map::CLOCK_MHZ.write(0, clock.whole_mhz()),
            map::CLOCK_FRACTION.write(0, clock.fraction()),
            map::CLOCK_PERIOD.write(0, pick(&mut self.rng, &[0, clock.period()])),
            map::HASH_SEED.write(0, self.rng.random()),
        ]);
        // The time wraps within the round.
        self.bench.write(
            map::TIME.address,
            self.rng
                .random_range(1..ROUND_CLOCKS as u32 / SLOW_MHZ)
                .wrapping_neg(),
        )?;
        for port in busy.into_iter().take(queues) {
            let size = buffer(&mut self.rng, round < 2 && port == busy[0]);
            self.set_up(port, size, mean_packet)?;
        }
        for spell in 0..ROUND_CLOCKS / SPELL_CLOCKS {
            // A lone port keeps the whole buffer for the stall of the second round.
            if spell == 4 && round % 2 == 1 && (round > 1 || queues > 1) {
                let size = buffer(&mut self.rng, false);
                self.set_up(busy[1], size, mean_packet)?;
            }
            self.spell(round, spell, lengths, busy)?;
        }
        if round % 4 == 3 {
            self.bench.sinks[busy[0]] = Sink::Chance(0.1);
            for _ in 0..8 {
                let frame = self.frame(lengths, busy);
                self.bench.send(frame);
            }
            self.bench.run(self.rng.random_range(10..60))?;
            // The reset loses the frames that were still in line.
            self.replayed = self.replayed.saturating_sub(9);
            self.bench.reset()?;
        } else {
            self.bench.sinks.fill(Sink::Chance(0.9));
            self.bench.drain()?;
        }
        if round % 4 == 2 {
            self.bench.write(map::RESET.address, 0x10)?;
        }
        if round % 4 >= 2 {
            self.read_everything()
        } else {
            Ok(())
        }
    }

    /// At the board's real clock: shortest frames back to back, each to every port. Linked lists
    /// get them no faster than one a round.
    fn line_rate(&mut self) -> Checked {
        self.bench.reset()?;
        self.bench.bus_speed = 1.0;
        let (board, link) = (
            self.board,
            Link {
                rate: 1e10,
                buffer: Buffer::Packets(200),
                mean_packet: 64,
            },
        );
        for port in 0..board.queues {
            let writes = self.writes(link, false, port, board.clock_mhz.into())?;
            self.bench.post_writes(&writes);
            // The shortest legal period, so that slow updates run beside the arrivals.
            self.bench
                .post_write(map::TICK_PERIOD.at(port), 10 * board.clock_mhz, 0xf);
        }
        // These two are drop-tail, so they have to send every frame: one by way of its core, if
        // that rules on them.
        let departures = if self.algorithm.on_departure.is_empty() {
            0
        } else {
            map::MODE_DEPARTURES
        };
        let open_ports = board.queues.min(2);
        self.bench.post_write(map::MODE.at(0), 0, 0xf);
        self.bench
            .post_write(map::MODE.at(open_ports - 1), departures, 0xf);
        self.bench.finish_accesses()?;

        self.bench.gaps = 0.0;
        self.bench.sinks = [Sink::Chance(0.3); 5];
        self.bench.sinks[..2].fill(Sink::Chance(1.0));
        let stalls = self.bench.totals().input_stalls;
        let words = board.words(64) as u64;
        let (spacing, latency) = match (self.shape.ram.is_linked(), board.top) {
            (true, _) => (words.max(ROUND_OF_LISTS), 2 * LATENCY + 2 * words),
            (false, Top::Axis) => (words, LATENCY + 3 * words),
            (false, Top::NetFpga) => (words, LATENCY),
        };
        for _ in 0..LINE_RATE_FRAMES {
            let bytes = traffic::frame_bytes(&mut self.rng, Lengths::Shortest, board);
            self.bench.send(Frame::new(bytes, 0xff));
            self.bench.run(spacing)?;
        }
        self.bench.run(latency)?;
        let stalls = self.bench.totals().input_stalls - stalls;
        if stalls > 0 {
            return Err(self.bench.fault(format!(
                "back-to-back 64-byte frames stalled the input for {stalls} clocks"
            )));
        }
        for port in 0..open_ports {
            let sent = self.bench.read(map::PKT_REMOVED.at(port))?;
            if u64::from(sent) != LINE_RATE_FRAMES {
                let message = format!(
                    "port {port} fell behind line rate: it sent {sent} of {LINE_RATE_FRAMES} frames"
                );
                return Err(self.bench.fault(message));
            }
        }
        self.bench.drain()?;
        self.read_everything()
    }
}
