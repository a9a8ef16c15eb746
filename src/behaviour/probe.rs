//! One stimulus, what is read from it, and the samples that a contender gives.

use super::comparison::{Place, Quantity};
use super::held_queue::{Counts, HeldQueue, Level, Load, Path};
use super::subject::{Contender, Stop};
use super::survey::Hold;
use crate::aqm::Ecn;
use crate::net::{Description, Measured};

/// A trial's counts are noted this often: at its end, at half of it, at a quarter and so on.
pub const CHECKPOINTS: usize = 5;

/// The slots from a trial's start to a checkpoint. Checkpoint 0 is its end.
pub fn checkpoint(slots: u64, index: usize) -> u64 {
    slots >> index
}

/// A load that comes after a rest, again and again.
#[derive(Debug, Clone)]
pub struct Trial {
    pub path: Path,
    pub rest: u64,
    /// Congestion before the load, and the idle slots between the two.
    pub lead_in: Option<(Hold, u64)>,
    pub load: Load,
    pub slots: u64,
}

impl Trial {
    /// The slots that one takes, with each packet of a burst as another.
    pub fn cost(&self) -> u64 {
        let lead_in = self.lead_in.map_or(0, |(hold, idle)| hold.slots + idle);
        let burst = match self.load.level {
            Level::Burst(arrivals) => arrivals.into(),
            _ => 0,
        };
        self.rest + lead_in + self.slots + burst
    }

    /// Short trials are averaged, so that each sample is about as sure as any other.
    fn in_a_sample(&self) -> u64 {
        (8192 / self.cost()).clamp(1, 32)
    }

    fn run(&self, queue: &mut HeldQueue) -> [Counts; CHECKPOINTS] {
        queue.rest(self.rest);
        if let Some((congestion, idle)) = self.lead_in {
            queue.hold(congestion.load, congestion.slots);
            queue.pause(idle);
        }
        let (mut counts, mut done) = ([Counts::default(); CHECKPOINTS], 0);
        for index in (0..CHECKPOINTS).rev() {
            let until = checkpoint(self.slots, index);
            queue.hold(self.load, until - done);
            (counts[index], done) = (*queue.counts(), until);
        }
        counts
    }
}

/// A figure of one trial.
#[derive(Debug, Clone, Copy)]
pub enum Reading {
    /// Per cent of the packets in the second half.
    SignalRate,
    /// Of the gaps in the second half; see [`Counts::unevenness`].
    Unevenness,
    /// In slots, times this scale. With no signal it is the whole trial.
    FirstSignal(f64),
    SignalsBy(usize),
    /// Per cent of the packets with this ECN field.
    Marked(Ecn),
    Dropped(Ecn),
    MissedOverflows,
}

impl Reading {
    fn of(self, counts: &[Counts; CHECKPOINTS]) -> f64 {
        let [end, middle, ..] = counts;
        let percent = |part: u64, whole: u64| 100.0 * part as f64 / whole.max(1) as f64;
        match self {
            Self::SignalRate => percent(
                end.signals() - middle.signals(),
                end.all_packets() - middle.all_packets(),
            ),
            Self::Unevenness => {
                let pairs = end.gap_pairs - middle.gap_pairs;
                (end.unevenness - middle.unevenness) / pairs.max(1) as f64
            }
            Self::FirstSignal(scale) => end.quiet_slots as f64 * scale,
            Self::SignalsBy(index) => counts[index].signals() as f64,
            Self::Marked(ecn) => percent(end.marks[ecn as usize], end.packets[ecn as usize]),
            Self::Dropped(ecn) => percent(end.drops[ecn as usize], end.packets[ecn as usize]),
            Self::MissedOverflows => end.missed_overflows as f64,
        }
    }
}

/// A figure of one run of a network.
pub type Metric = Box<dyn Fn(&Measured) -> f64 + Send + Sync>;

/// What a figure means, and how exactly it can be expected to agree.
#[derive(Debug, Clone)]
pub struct Measure {
    pub place: Place,
    /// Such as "at a backlog of 40 packets, the signal rate".
    pub phrase: String,
    pub quantity: Quantity,
    /// The least difference that means anything, such as one signal.
    pub resolution: f64,
    /// The share by which the figure moves if the core acts one sampling period later.
    pub lag: f64,
}

pub enum Stimulus {
    /// The core is reset only once, since many restart their random source at a reset.
    Open(Trial, Vec<Reading>),
    Network(Box<Description>, Vec<Metric>),
}

pub struct Probe {
    pub stimulus: Stimulus,
    /// One for each reading or metric.
    pub measures: Vec<Measure>,
}

/// What one contender has given for one probe so far.
#[derive(Default)]
pub struct Samples {
    queue: Option<HeldQueue>,
    /// Each has a value for each measure.
    rows: Vec<Vec<f64>>,
}

impl Samples {
    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn of_measure(&self, index: usize) -> Vec<f64> {
        self.rows.iter().map(|row| row[index]).collect()
    }

    /// Draws until there are `count`. Sample n has the same stimulus for every contender.
    pub fn fill(
        &mut self,
        count: usize,
        probe: &Probe,
        contender: &Contender,
        seed: u64,
    ) -> Result<(), Stop> {
        while self.rows.len() < count {
            let row = match &probe.stimulus {
                Stimulus::Open(trial, readings) => {
                    let queue = match &mut self.queue {
                        Some(queue) => queue,
                        none => none.insert(HeldQueue::new(contender, &trial.path, seed)?),
                    };
                    let trials = (0..trial.in_a_sample()).map(|_| trial.run(queue));
                    let trials: Vec<_> = trials.collect();
                    queue.report_to(contender)?;
                    let mean = |reading: &Reading| {
                        let values = trials.iter().map(|counts| reading.of(counts));
                        values.sum::<f64>() / trials.len() as f64
                    };
                    readings.iter().map(mean).collect()
                }
                Stimulus::Network(description, metrics) => {
                    let seed = seed.wrapping_add(self.rows.len() as u64);
                    let measured = contender.simulate(description, seed)?;
                    metrics.iter().map(|metric| metric(&measured)).collect()
                }
            };
            self.rows.push(row);
        }
        Ok(())
    }
}
