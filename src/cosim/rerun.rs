//! Running a workload again to watch one core: for a waveform of a few clocks, or for its beats.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError, mpsc};

use super::annotate::{Answered, annotate};
use super::{DecisionPort, Engine, Finding, Pipeline, Symptom};
use crate::aqm::{Beat, Decide, Model, Response};
use crate::rtl::{Answers, Compare, Device, DeviceFactory, Fault, Options, Waves, record_waves};
use crate::{Error, Result};

/// The most beats that are kept for shrinking: 128 MiB.
const MOST_BEATS: usize = 1 << 22;

/// The clocks that a failure's waveform shows.
pub fn clocks_around(cycle: u64) -> RangeInclusive<u64> {
    cycle.saturating_sub(200)..=cycle + 20
}

/// A core that never fails, for the links that are not being watched.
struct ModelDevice(Model);

impl Device for ModelDevice {
    fn run(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>> {
        answers.responses = beats.iter().map(|beat| self.0.decide(beat)).collect();
        answers.cycles.resize(beats.len(), 0);
        Ok(None)
    }

    fn finish(&mut self) -> Result<Option<Fault>> {
        Ok(None)
    }
}

/// Shows each batch to `watch`, which can end the run by returning false.
struct MonitoredDevice<W> {
    device: Box<dyn Device>,
    watch: W,
}

impl<W: FnMut(&[Beat], &Answers) -> bool + Send> Device for MonitoredDevice<W> {
    fn run(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>> {
        let fault = self.device.run(beats, answers)?;
        let goes_on = (self.watch)(beats, answers);
        Ok(fault.or_else(|| {
            (!goes_on).then(|| Fault {
                cycle: 0,
                message: String::new(),
            })
        }))
    }

    fn finish(&mut self) -> Result<Option<Fault>> {
        self.device.finish()
    }

    fn compare(&self) -> Compare {
        self.device.compare()
    }
}

/// Makes room by dropping the older half: up to a reset if there is one, or else all but its
/// writes.
fn forget_oldest(beats: &mut Vec<Beat>) {
    let half = beats.len() / 2;
    let start = beats[..half]
        .iter()
        .rposition(|beat| beat.has(Beat::RESET))
        .unwrap_or(0);
    let older = beats[start..half]
        .iter()
        .filter(|beat| start > half / 2 || beat.has(Beat::WRITE | Beat::RESET));
    let kept: Vec<Beat> = older.take(half / 2).copied().collect();
    beats.splice(..half, kept);
}

/// A run to repeat up to its first failure. The workload must do the same each time.
pub struct Rerun<'a> {
    /// As in the first run.
    pub pipeline: Pipeline<'a>,
    /// As in the first run.
    pub factory: &'a dyn DeviceFactory,
    /// As in the first run, so that the clocks repeat.
    pub options: &'a Options,
    /// The core to watch.
    pub link: usize,
}

impl Rerun<'_> {
    fn watch<T>(
        &self,
        waves: Option<Waves>,
        watch: impl FnMut(&[Beat], &Answers) -> bool + Send + 'static,
        workload: impl FnOnce(&mut [DecisionPort<'_>]) -> Result<T>,
    ) -> Result<Option<Finding>> {
        let options = Options {
            waves: None,
            coverage: None,
            quiet: true,
            ..self.options.clone()
        };
        let mut watch = Some(watch);
        let open = |link: usize| -> Result<Box<dyn Device>> {
            let algorithm = self.pipeline.algorithms[link];
            match watch.take_if(|_| link == self.link) {
                Some(watch) => {
                    let device = self.factory.open(
                        algorithm,
                        &Options {
                            waves: waves.clone(),
                            ..options.clone()
                        },
                    )?;
                    Ok(Box::new(MonitoredDevice { device, watch }))
                }
                None if self.pipeline.engine == Engine::Rtl => {
                    self.factory.open(algorithm, &options)
                }
                None => Ok(Box::new(ModelDevice(Model::new(algorithm)))),
            }
        };
        let (_, mut cores) = Pipeline {
            stop_early: true,
            progress: None,
            ..self.pipeline
        }
        .run(open, workload)?;
        Ok(cores.swap_remove(self.link).score.first)
    }

    /// These clocks as the text of a VCD file, with the scoreboard's view of them.
    pub fn waves<T>(
        &self,
        cycles: RangeInclusive<u64>,
        workload: impl FnOnce(&mut [DecisionPort<'_>]) -> Result<T>,
    ) -> Result<String> {
        let (sender, receiver) = mpsc::channel();
        let has_model = self.pipeline.engine == Engine::Cosim;
        let mut model = has_model.then(|| Model::new(self.pipeline.algorithms[self.link]));
        let (mask, shown, mut index) = (self.factory.compare().mask(), cycles.clone(), 0);
        let watch = move |beats: &[Beat], answers: &Answers| {
            for ((beat, actual), cycle) in beats.iter().zip(&answers.responses).zip(&answers.cycles)
            {
                let expected = model.as_mut().map(|model| model.decide(beat));
                let differs = |expected: Response| (expected.bits() ^ actual.bits()) & mask != 0;
                if shown.contains(cycle) {
                    let event = Answered {
                        index,
                        cycle: *cycle,
                        beat: *beat,
                        actual: Some(*actual),
                        expected,
                        is_mismatch: expected.is_some_and(differs),
                    };
                    sender.send(event).ok();
                }
                index += 1;
            }
            answers
                .cycles
                .last()
                .is_none_or(|cycle| cycle <= shown.end())
        };
        let mut finding = None;
        let text = record_waves(cycles, |waves| {
            finding = self.watch(Some(waves), watch, workload)?;
            Ok(())
        })?;
        let mut events: Vec<Answered> = receiver.try_iter().collect();
        // The watch ends a run with a fault of its own, which has no message.
        let is_fault =
            |found: &Finding| matches!(&found.symptom, Symptom::Fault(text) if !text.is_empty());
        if let Some(Finding { cycle, event, .. }) = finding.filter(is_fault) {
            let next = events.last().map_or(0, |last| last.index + 1);
            events.push(Answered {
                index: event.map_or(next, |event| event.index),
                cycle,
                beat: event.map(|event| event.beat).unwrap_or_default(),
                actual: None,
                expected: event.map(|event| event.expected),
                is_mismatch: true,
            });
        }
        Ok(annotate(&text, &events))
    }

    /// The failure, and the latest beats up to the end of the batch that shows it.
    pub fn failing_beats<T>(
        &self,
        workload: impl FnOnce(&mut [DecisionPort<'_>]) -> Result<T>,
    ) -> Result<(Finding, Vec<Beat>)> {
        let kept = Arc::new(Mutex::new(Vec::new()));
        let shared = Arc::clone(&kept);
        let keep = move |batch: &[Beat], _: &Answers| {
            let mut beats = shared.lock().unwrap_or_else(PoisonError::into_inner);
            if beats.len() + batch.len() > MOST_BEATS {
                forget_oldest(&mut beats);
            }
            beats.extend_from_slice(batch);
            true
        };
        let finding = self
            .watch(None, keep, workload)?
            .ok_or_else(|| Error::tool("a second run did not fail"))?;
        let beats = std::mem::take(&mut *kept.lock().unwrap_or_else(PoisonError::into_inner));
        Ok((finding, beats))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forgetting_keeps_the_registers_and_the_latest_beats() {
        let traffic = |time| Beat {
            time,
            ..Beat::default()
        };
        let mut beats: Vec<Beat> = [Beat::write(1, 7)]
            .into_iter()
            .chain((1..100).map(traffic))
            .collect();
        forget_oldest(&mut beats);
        assert_eq!(
            (beats.len(), beats[0], beats[1]),
            (51, Beat::write(1, 7), traffic(50))
        );

        beats[20] = Beat::reset();
        let tail = beats[20..].to_vec();
        forget_oldest(&mut beats);
        assert_eq!(beats, tail);
    }
}
