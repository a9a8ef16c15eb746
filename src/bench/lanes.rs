//! The speed of lanes: of whole runs, and of bare clocks beside Verilator's.

use super::benchmark::Benchmark;
use super::timing::{Timing, timed};
use crate::Result;
use crate::aqm::{Beat, Decide, Model, Response};
use crate::cosim::Engine;
use crate::lanes::{self, LaneCore, Lanes, Pool, Task};
use crate::rtl::{Answers, BATCH, Options};

/// The beats of a count of clocks, which every lane runs.
const CLOCKED_BEATS: usize = 16 * BATCH;

/// Keeps the start of a workload.
struct Recorder {
    model: Model,
    beats: Vec<Beat>,
}

impl Decide for Recorder {
    fn decide(&mut self, beat: &Beat) -> Response {
        self.beats.push(*beat);
        self.model.decide(beat)
    }

    fn halted(&self) -> bool {
        self.beats.len() >= CLOCKED_BEATS
    }
}

impl Benchmark {
    pub(crate) fn compile_lanes(&self) -> Result<Lanes> {
        lanes::compile(&self.design, lanes::width()?)
    }

    /// Times whole runs of `seeds` seeds at once, as `run --simulator lanes` does them.
    pub(crate) fn in_lanes(&self, lanes: &Lanes, seeds: usize) -> Result<Timing> {
        let (tallies, timing) = timed(|| {
            Pool::run(lanes, seeds, |place, membership| {
                let mut experiment = self.experiment.clone();
                experiment.seed += place as u64;
                let device = membership.open(&Options::default(), self.checks.clone())?;
                self.run(&experiment, Engine::Cosim, Some(device))
            })
        });
        let mut tallies = tallies.into_iter();
        tallies.try_fold(timing, |timing, tally| {
            Ok(timing.counting(self.algorithm, &tally?))
        })
    }

    /// Clocks in a second of processor time, on Verilator and in all the lanes together. The beats
    /// are ready beforehand, and the responses are compared afterwards.
    pub(crate) fn clock_rates(&self, lanes: &Lanes) -> Result<[f64; 2]> {
        let mut recorder = Recorder {
            model: Model::new(self.algorithm),
            beats: Vec::new(),
        };
        self.drive(&mut recorder)?;
        let mut device = self.open()?;
        let open = |_| {
            Ok((
                lanes.open(&Options::default(), None, 0)?,
                vec![Response::default(); BATCH],
            ))
        };
        let mut cores: Vec<(LaneCore, Vec<Response>)> =
            (0..lanes::width()?).map(open).collect::<Result<_>>()?;
        let (mut answers, mut seconds) = (Answers::default(), [0.0; 2]);
        let mask = self.checks.compare.mask();
        for beats in recorder.beats.chunks(BATCH) {
            let (fault, on_verilator) = timed(|| device.run(beats, &mut answers));
            let tasks = cores.iter_mut().map(|(core, responses)| Task {
                core,
                beats,
                first: 0,
                responses: &mut responses[..beats.len()],
                is_last: false,
            });
            let (outcomes, in_lanes) = timed(|| lanes.run(&mut tasks.collect::<Vec<_>>()));
            let agrees = |(_, responses): &(LaneCore, Vec<Response>)| {
                let mut pairs = responses.iter().zip(&answers.responses);
                pairs.all(|(a, b)| (a.bits() ^ b.bits()) & mask == 0)
            };
            let is_sound = outcomes?.iter().all(|outcome| outcome.fault.is_none());
            if fault?.is_some() || !is_sound || !cores.iter().all(agrees) {
                return Err(self.mismatch());
            }
            seconds[0] += on_verilator.processor.as_secs_f64();
            seconds[1] += in_lanes.processor.as_secs_f64();
        }
        let verilator_clocks = answers.cycles.last().map_or(0, |last| last + 1);
        let lane_clocks: u64 = cores.iter().map(|(core, _)| core.cycle).sum();
        Ok([
            verilator_clocks as f64 / seconds[0],
            lane_clocks as f64 / seconds[1],
        ])
    }
}
