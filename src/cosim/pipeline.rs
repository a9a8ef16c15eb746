//! The two threads of a co-simulation: traffic and model on one, RTL and scoreboard on the other.
//!
//! The model answers the traffic, so feedback never waits for the RTL. Batches go out on a bounded
//! channel and come back empty on another, so memory is flat and nothing allocates per event.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Receiver, Sender, bounded};
use serde::{Deserialize, Serialize};

use super::{Finding, Score, Scoreboard, Symptom, Tally};
use crate::aqm::{Algorithm, Beat, Bins, Decide, Model, Response};
use crate::rtl::{Answers, BATCH, Device, Fault, Options};
use crate::{Error, Result};

/// Batches that each core has, in all.
const BATCHES: usize = 16;
/// Empty batches go back this many at a time, because waking the producer costs the consumer a
/// system call.
const RETURNED_AT_ONCE: usize = BATCHES / 2;

/// Who makes the decisions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// The golden model decides, and the RTL must agree on every beat
    #[default]
    Cosim,
    /// The golden model alone; needs no Verilator
    Model,
    /// The RTL alone, in the loop
    Rtl,
}

/// How a core is run under stress: with bubbles and back-pressure.
pub fn stress_options(seed: u64) -> Options {
    Options {
        seed,
        paced: true,
        ..Options::default()
    }
}

struct Batch {
    link: usize,
    beats: Vec<Beat>,
    expected: Vec<Response>,
}

impl Batch {
    fn new(link: usize) -> Self {
        Self {
            link,
            beats: Vec::with_capacity(BATCH),
            expected: Vec::with_capacity(BATCH),
        }
    }

    /// Brings an empty batch into this processor's cache in one sweep. Left to the pushes, each
    /// line would come from the consumer's cache in turn, which can double the producer's time.
    fn warm(&mut self) {
        fn sweep<T: Clone + Default>(empty: &mut Vec<T>) {
            empty.resize(BATCH, T::default());
            std::hint::black_box(&mut *empty).clear();
        }
        sweep(&mut self.beats);
        sweep(&mut self.expected);
    }

    /// Checks the batch and empties it. With `stop_early`, a failure halts the workload.
    fn check(
        &mut self,
        scoreboard: &mut Scoreboard,
        stop_early: bool,
        halt: &AtomicBool,
    ) -> Result<()> {
        if !(stop_early && scoreboard.score().first.is_some()) {
            scoreboard.check(&self.beats, &self.expected)?;
        }
        if stop_early && scoreboard.score().first.is_some() {
            halt.store(true, Ordering::Relaxed);
        }
        self.clear();
        Ok(())
    }

    fn clear(&mut self) {
        self.beats.clear();
        self.expected.clear();
    }
}

/// Where full batches go.
enum Checker {
    /// To the consumer, which returns them empty.
    Thread {
        full: Sender<Batch>,
        empty: Receiver<Batch>,
    },
    /// To a scoreboard on the producer's own thread, unless its device has failed.
    Inline(Box<Result<Scoreboard>>),
}

/// Gathers beats, and the responses that they should get, into batches.
struct BatchSender<'a> {
    batch: Batch,
    span: usize,
    checker: Checker,
    stop_early: bool,
    halt: &'a AtomicBool,
}

impl BatchSender<'_> {
    #[inline]
    fn push(&mut self, beat: &Beat, expected: Response) {
        self.batch.beats.push(*beat);
        self.batch.expected.push(expected);
        if self.batch.beats.len() == self.span {
            self.flush();
        }
    }

    #[cold]
    fn flush(&mut self) {
        match &mut self.checker {
            // A closed channel means that the consumer has failed, and it reports why.
            Checker::Thread { full, empty } => {
                let next = empty.recv().unwrap_or_else(|_| Batch::new(self.batch.link));
                full.send(std::mem::replace(&mut self.batch, next)).ok();
                self.batch.warm();
            }
            Checker::Inline(state) => {
                if let Ok(scoreboard) = state.as_mut()
                    && let Err(error) = self.batch.check(scoreboard, self.stop_early, self.halt)
                {
                    **state = Err(error);
                    self.halt.store(true, Ordering::Relaxed);
                }
                self.batch.clear();
            }
        }
    }

    /// Sends the last beats. The score is here if the scoreboard is, and else with the consumer.
    fn finish(mut self) -> Option<Result<Score>> {
        self.flush();
        match self.checker {
            Checker::Thread { .. } => None,
            Checker::Inline(state) => Some(state.and_then(Scoreboard::finish)),
        }
    }
}

/// RTL that answers the traffic itself, one beat at a time.
struct RtlInLoop {
    device: Box<dyn Device>,
    answers: Answers,
    score: Result<Score>,
    /// Whether every `average` probe so far was the model's. The model runs only until one is not.
    has_golden_average: bool,
}

impl RtlInLoop {
    #[inline(never)]
    fn decide(&mut self, beat: &Beat, model: &mut Model, halt: &AtomicBool) -> Response {
        if !halt.load(Ordering::Relaxed) {
            let fault = self
                .device
                .run(std::slice::from_ref(beat), &mut self.answers);
            if let (Ok(None), Ok(score), [response]) =
                (&fault, &mut self.score, &self.answers.responses[..])
            {
                score.cycles = self.answers.cycles[0];
                self.has_golden_average =
                    self.has_golden_average && model.decide(beat).average == response.average;
                return *response;
            }
            self.fail(fault);
            halt.store(true, Ordering::Relaxed);
        }
        Response::default()
    }

    fn fail(&mut self, fault: Result<Option<Fault>>) {
        match (fault, &mut self.score) {
            (Ok(Some(fault)), Ok(score)) => {
                let symptom = Symptom::Fault(fault.message.clone());
                score.first = Some(Finding {
                    cycle: fault.cycle,
                    symptom,
                    event: None,
                    history: Vec::new(),
                });
                score.mismatches = 1;
                score.fault = Some(fault);
            }
            (Err(error), score) => *score = Err(error),
            _ => {}
        }
    }

    fn finish(mut self) -> Result<Score> {
        if self.score.as_ref().is_ok_and(|score| score.fault.is_none()) {
            let fault = self.device.finish();
            self.fail(fault);
        }
        self.score
    }
}

/// Where a workload's queue gets its decisions.
pub struct DecisionPort<'a> {
    model: Model,
    sender: Option<BatchSender<'a>>,
    rtl_in_loop: Option<Box<RtlInLoop>>,
    tally: Tally,
    halt: &'a AtomicBool,
    progress: Option<&'a (dyn Fn(f64) + Sync)>,
}

impl Decide for DecisionPort<'_> {
    #[inline(always)]
    fn decide(&mut self, beat: &Beat) -> Response {
        let response = match &mut self.rtl_in_loop {
            Some(rtl_in_loop) => rtl_in_loop.decide(beat, &mut self.model, self.halt),
            None => self.model.decide(beat),
        };
        if let Some(sender) = &mut self.sender {
            sender.push(beat, response);
        }
        self.tally.count(beat, &response);
        response
    }

    fn inner_values(&self, backlog: &Beat) -> Vec<(&'static str, f64)> {
        match self.rtl_in_loop {
            Some(_) => Vec::new(),
            None => self.model.inner_values(backlog),
        }
    }

    fn has_golden_average(&self) -> bool {
        let rtl = self.rtl_in_loop.as_ref();
        rtl.is_none_or(|rtl| rtl.has_golden_average)
    }

    fn halted(&self) -> bool {
        self.halt.load(Ordering::Relaxed)
    }

    fn progress(&mut self, done: f64) {
        if let Some(report) = self.progress {
            report(done);
        }
    }
}

/// What became of one core in a run.
#[derive(Debug, Clone)]
pub struct CoreResult {
    /// Its decisions.
    pub tally: Tally,
    /// The bins that its model reached.
    pub bins: Bins,
    /// The comparison with its RTL.
    pub score: Score,
}

/// One run of a workload on some cores.
#[derive(Clone, Copy)]
pub struct Pipeline<'a> {
    /// The algorithm of each core.
    pub algorithms: &'a [&'a Algorithm],
    /// Who decides.
    pub engine: Engine,
    /// Whether to halt the workload at the first mismatch, and not count them all.
    pub stop_early: bool,
    /// Is told how much is done, from 0 to 1.
    pub progress: Option<&'a (dyn Fn(f64) + Sync)>,
}

impl<'a> Pipeline<'a> {
    /// A co-simulation that counts every mismatch.
    pub fn new(algorithms: &'a [&'a Algorithm]) -> Self {
        Self {
            algorithms,
            engine: Engine::Cosim,
            stop_early: false,
            progress: None,
        }
    }

    /// Runs `workload`. `open` gives each core's RTL, unless the engine needs none.
    pub fn run<T>(
        &self,
        mut open: impl FnMut(usize) -> Result<Box<dyn Device>>,
        workload: impl FnOnce(&mut [DecisionPort<'_>]) -> Result<T>,
    ) -> Result<(T, Vec<CoreResult>)> {
        let halt = AtomicBool::new(false);
        let (full, to_check) = bounded(BATCHES * self.algorithms.len());
        let mut cores = Vec::new();
        let mut checkers = BTreeMap::new();
        for (link, algorithm) in self.algorithms.iter().enumerate() {
            let (model, tally) = (Model::new(algorithm), Tally::default());
            let mut core = DecisionPort {
                model,
                sender: None,
                rtl_in_loop: None,
                tally,
                halt: &halt,
                progress: self.progress,
            };
            match self.engine {
                Engine::Model => {}
                Engine::Rtl => {
                    core.rtl_in_loop = Some(Box::new(RtlInLoop {
                        device: open(link)?,
                        answers: Answers::default(),
                        score: Ok(Score::default()),
                        has_golden_average: true,
                    }));
                }
                Engine::Cosim => {
                    let device = open(link)?;
                    let inline_span = device.inline_span();
                    let scoreboard = Scoreboard::new(device);
                    let checker = if inline_span.is_some() {
                        Checker::Inline(Box::new(Ok(scoreboard)))
                    } else {
                        let (recycle, empty) = bounded(BATCHES);
                        for _ in 1..BATCHES {
                            recycle.send(Batch::new(link)).ok();
                        }
                        checkers.insert(link, (scoreboard, recycle));
                        Checker::Thread {
                            full: full.clone(),
                            empty,
                        }
                    };
                    core.sender = Some(BatchSender {
                        batch: Batch::new(link),
                        span: inline_span.unwrap_or(BATCH),
                        checker,
                        stop_early: self.stop_early,
                        halt: &halt,
                    });
                }
            }
            cores.push(core);
        }
        drop(full);

        std::thread::scope(|scope| {
            // Moved in, so that a panic in the workload closes the channels and ends the consumer.
            let mut cores = cores;
            let consumer = scope.spawn(|| {
                consume(to_check, checkers, self.stop_early, &halt)
                    .inspect_err(|_| halt.store(true, Ordering::Relaxed))
            });
            let output = workload(&mut cores);
            let finish = |core: &mut DecisionPort<'_>| core.sender.take()?.finish();
            let inline_scores: Vec<_> = cores.iter_mut().map(finish).collect();
            let mut scores = consumer
                .join()
                .map_err(|_| Error::tool("the RTL thread panicked"))??;
            let results =
                cores
                    .into_iter()
                    .zip(inline_scores)
                    .enumerate()
                    .map(|(link, (core, inline))| {
                        let own = inline.or_else(|| core.rtl_in_loop.map(|rtl| rtl.finish()));
                        let score =
                            own.unwrap_or_else(|| Ok(scores.remove(&link).unwrap_or_default()))?;
                        Ok(CoreResult {
                            tally: core.tally,
                            bins: core.model.bins().clone(),
                            score,
                        })
                    });
            Ok((output?, results.collect::<Result<_>>()?))
        })
    }
}

/// The scores of the links in `checkers`.
fn consume(
    batches: Receiver<Batch>,
    mut checkers: BTreeMap<usize, (Scoreboard, Sender<Batch>)>,
    stop_early: bool,
    halt: &AtomicBool,
) -> Result<BTreeMap<usize, Score>> {
    let mut emptied: BTreeMap<usize, Vec<Batch>> = BTreeMap::new();
    for mut batch in batches {
        let Some((scoreboard, recycle)) = checkers.get_mut(&batch.link) else {
            continue;
        };
        batch.check(scoreboard, stop_early, halt)?;
        let emptied = emptied.entry(batch.link).or_default();
        emptied.push(batch);
        if emptied.len() == RETURNED_AT_ONCE {
            for batch in emptied.drain(..) {
                recycle.send(batch).ok();
            }
        }
    }
    let finish =
        |(link, (scoreboard, _)): (usize, (Scoreboard, _))| Ok((link, scoreboard.finish()?));
    checkers.into_iter().map(finish).collect()
}
