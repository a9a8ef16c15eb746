//! A queue in the traffic's loop: packets become frames, and time becomes clocks.

use std::collections::{BTreeSet, VecDeque};

use super::bench::{Bench, Checked, Outcome};
use super::design::QueueDesign;
use super::frame::{Flow, Frame, Headers, LONGEST, SHORTEST};
use super::play::Player;
use super::script::{FIRST_COPY, Step};
use super::sink::Pace;
use crate::Result;
use crate::aqm::Packet;
use crate::aqm::queue::NEVER;
use crate::net::{self, Departure, Description, Measured, PacketQueue};
use crate::rtl::Options;
use crate::units::Picos;

/// A link cannot be stalled. Like a MAC, the source absorbs a stall of this many bytes, and loses
/// the frames that come during a longer one.
const STALL_ALLOWANCE_BYTES: u64 = 2048;
/// It also loses those that find this many waiting for the bus.
const MOST_WAITING: usize = 4096;
/// The flows that are probed for stuck frames at the end.
const PROBED_FLOWS: usize = 16;
/// A recording keeps the latest steps.
const MOST_RECORDED: usize = 4_000_000;
const CLOCKS_BETWEEN_REPORTS: u64 = 1 << 18;

struct InLoop<'a> {
    bench: Bench<'a>,
    /// The first broken rule. Nothing moves after it.
    result: Checked,
    /// The clock at time 0.
    epoch: u64,
    serial: u32,
    /// The transfers of all the frames so far.
    offered: u64,
    /// The clock by which they would have entered, had the queue never stalled.
    unstalled_end: u64,
    flows: BTreeSet<Flow>,
    recording: Option<Recording>,
    progress: &'a dyn Fn(f64),
    /// The clocks of the whole run, if they are known, and the clock of the next report.
    total_clocks: Option<u64>,
    next_report: u64,
}

struct Recording {
    steps: VecDeque<Step>,
    /// The clock that they reach.
    clock: u64,
}

impl InLoop<'_> {
    /// Adds what is done in the present clock to the recording.
    fn record(&mut self, step: Step) {
        let Some(Recording { steps, clock }) = &mut self.recording else {
            return;
        };
        while *clock < self.bench.clock {
            let clocks = u32::try_from(self.bench.clock - *clock).unwrap_or(u32::MAX);
            steps.push_back(Step::Wait(clocks));
            *clock += u64::from(clocks);
        }
        steps.push_back(step);
        steps.drain(..steps.len().saturating_sub(MOST_RECORDED));
    }

    fn clock_at(&self, time: Picos) -> u64 {
        self.epoch
            .saturating_add(self.bench.design.clock.clocks_in(time))
    }

    fn advance(&mut self, until: Picos, link_free: Picos) -> Checked<Option<Departure>> {
        let (end, free_clock) = (self.clock_at(until), self.clock_at(link_free));
        while self.bench.clock < end && !(until == NEVER && self.bench.is_settled()) {
            let is_free = self.bench.clock >= free_clock;
            if is_free && !self.bench.sink.is_willing() {
                self.bench.sink.take_one();
                self.record(Step::Take);
            }
            let stop = if is_free { end } else { end.min(free_clock) };
            let exit = self.bench.step(stop - self.bench.clock)?;
            if self.bench.clock >= self.next_report {
                self.report();
            }
            if let Some(exit) = exit {
                let clock = self.bench.design.clock;
                // A frame that waited for the link does not lose the part of a clock to its edge.
                let has_waited = exit.first_clock == free_clock;
                let started = clock.time_of(exit.first_clock - self.epoch);
                return Ok(Some(Departure {
                    ticket: exit.frame.serial,
                    marked: exit.marked,
                    started: if has_waited { link_free } else { started },
                    handover: clock.time_of(self.bench.clock - exit.first_clock),
                }));
            }
        }
        Ok(None)
    }

    #[cold]
    fn report(&mut self) {
        self.next_report = self.bench.clock + CLOCKS_BETWEEN_REPORTS;
        if let Some(total) = self.total_clocks {
            (self.progress)(self.bench.clock as f64 / total as f64);
        }
    }

    /// Makes sure that the frames that were counted as dropped at the end were not stuck.
    fn close(&mut self) -> Checked {
        let probe = |flow: &Flow| {
            Step::Probe(Frame {
                serial: 0,
                length: SHORTEST,
                flow: *flow,
                gaps: 0,
            })
        };
        let steps: Vec<Step> = [Step::Drain]
            .into_iter()
            .chain(self.flows.iter().map(probe))
            .collect();
        for step in &steps {
            self.record(*step);
        }
        self.result.clone()?;
        let mut player = Player::patient(&mut self.bench);
        steps.into_iter().try_for_each(|step| player.follow(step))?;
        player.close()
    }
}

impl PacketQueue for InLoop<'_> {
    fn offer(&mut self, packet: &Packet, flow: u32, is_tcp: bool) -> Option<u32> {
        let (word, now) = (self.bench.design.bus.input_bytes as u64, self.bench.clock);
        let waiting = self.offered - self.bench.entered;
        let stalled = waiting.saturating_sub(self.unstalled_end.saturating_sub(now));
        let is_full =
            stalled * word > STALL_ALLOWANCE_BYTES || self.bench.source.frames() >= MOST_WAITING;
        if is_full || self.result.is_err() {
            return None;
        }
        let flow = Flow {
            // The packets of a capture share a flow number, and differ in their hash.
            number: flow ^ u32::from(packet.hash).rotate_right(15),
            headers: if is_tcp { Headers::Tcp4 } else { Headers::Udp4 },
            traffic_class: packet.ecn as u8,
            has_sidebands: false,
        };
        if self.flows.len() < PROBED_FLOWS {
            self.flows.insert(flow);
        }
        self.serial = (self.serial + 1) % FIRST_COPY;
        let length = packet.length.clamp(SHORTEST, LONGEST);
        let frame = self.bench.offer(Frame {
            serial: self.serial,
            length,
            flow,
            gaps: 0,
        });
        self.record(Step::Offer(frame));
        let transfers = u64::from(frame.length).div_ceil(word);
        self.offered += transfers;
        self.unstalled_end = self.unstalled_end.max(now) + transfers;
        Some(frame.serial)
    }

    fn run_until(&mut self, until: Picos, link_free: Picos) -> Option<Departure> {
        self.result.as_ref().ok()?;
        self.advance(until, link_free).unwrap_or_else(|violation| {
            self.result = Err(violation);
            None
        })
    }

    fn next_drop(&mut self) -> Option<u32> {
        self.bench.scoreboard.drops.as_mut()?.pop_front()
    }

    fn poll(&mut self, done: f64) -> bool {
        (self.progress)(done);
        self.result.is_err()
    }
}

/// The clocks of one instance in `description`, if it has a duration.
pub fn clocks_needed(design: &QueueDesign, description: &Description) -> Option<u64> {
    let Description::Network(network) = description else {
        return None;
    };
    Some(design.clock.clocks_in(network.duration?))
}

/// Runs `description`, and records the steps at the link `recorded`.
fn run(
    design: &QueueDesign,
    description: &Description,
    seed: u64,
    recorded: Option<usize>,
    progress: &dyn Fn(f64),
) -> Result<(Measured, Vec<Outcome>, Vec<Step>)> {
    let options = Options {
        seed,
        quiet: recorded.is_some(),
        ..Options::default()
    };
    let open = |link: usize| {
        let mut bench = Bench::new(design, &options)?;
        let result = bench.start();
        bench.sink.set_pace(Pace::Held);
        bench.scoreboard.drops = Some(VecDeque::new());
        let (epoch, steps) = (bench.clock, VecDeque::new());
        Ok(InLoop {
            bench,
            result,
            epoch,
            serial: 0,
            offered: 0,
            unstalled_end: 0,
            flows: BTreeSet::new(),
            recording: (recorded == Some(link)).then_some(Recording {
                steps,
                clock: epoch,
            }),
            progress,
            total_clocks: clocks_needed(design, description),
            next_report: 0,
        })
    };
    let mut queues = (0..description.configs().len())
        .map(open)
        .collect::<Result<Vec<_>>>()?;
    let measured = net::simulate_queues(description, seed, &mut queues)?;
    let (mut outcomes, mut steps) = (Vec::new(), vec![Step::Sink(Pace::Held)]);
    for mut queue in queues {
        let result = queue.close();
        steps.extend(
            queue
                .recording
                .into_iter()
                .flat_map(|recording| recording.steps),
        );
        outcomes.push(queue.bench.finish(result));
    }
    Ok((measured, outcomes, steps))
}

/// Runs `description` with an instance of the queue at each link, and gives an outcome for each.
pub fn simulate(
    design: &QueueDesign,
    description: &Description,
    seed: u64,
    progress: &dyn Fn(f64),
) -> Result<(Measured, Vec<Outcome>)> {
    run(design, description, seed, None, progress)
        .map(|(measured, outcomes, _)| (measured, outcomes))
}

/// The script that does to a queue, clock for clock, what `description` does to that of `link`.
pub fn record(
    design: &QueueDesign,
    description: &Description,
    seed: u64,
    link: usize,
) -> Result<Vec<Step>> {
    run(design, description, seed, Some(link), &|_| {}).map(|(.., steps)| steps)
}
