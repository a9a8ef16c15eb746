//! Waveforms of a few clocks of a long run, made by running it again on a tracing build.

use std::ops::RangeInclusive;
use std::path::Path;

use super::{Core, Pipeline};
use crate::aqm::Beat;
use crate::rtl::{Answers, Design, Device, Fault, Options, Verilated, Waves};
use crate::{Result, output};

/// The clocks that a failure's waveform shows.
pub fn window_around(cycle: u64) -> RangeInclusive<u64> {
    cycle.saturating_sub(200)..=cycle + 20
}

/// Ends the run once the window has passed, by calling that a fault.
struct Until {
    model: Verilated,
    last_cycle: u64,
}

impl Device for Until {
    fn run(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>> {
        let fault = self.model.run(beats, answers)?;
        let cycle = self.model.cycle();
        Ok(fault.or_else(|| (cycle > self.last_cycle).then(|| Fault { cycle, message: String::new() })))
    }

    fn finish(&mut self) -> Result<Option<Fault>> {
        self.model.finish()
    }
}

/// The waveform to record of one core in a run.
pub struct Recording<'a> {
    /// The RTL of every core.
    pub design: &'a Design,
    /// As in the first run, so that the clocks repeat.
    pub options: &'a Options,
    /// The core to watch.
    pub hop: usize,
    /// The clocks to keep.
    pub cycles: RangeInclusive<u64>,
}

impl Recording<'_> {
    /// Runs `workload` as `pipeline` did, and writes the VCD file `path`.
    pub fn write<T>(
        &self,
        path: &Path,
        pipeline: Pipeline<'_>,
        workload: impl FnOnce(&mut [Core<'_>]) -> Result<T>,
    ) -> Result<()> {
        let draft = output::draft(path)?;
        let open = |hop| -> Result<Box<dyn Device>> {
            if hop != self.hop {
                return Ok(Box::new(self.design.open(self.options)?));
            }
            let waves = Some(Waves { path: draft.path().to_owned(), cycles: self.cycles.clone() });
            let model = self.design.open(&Options { waves, ..self.options.clone() })?;
            Ok(Box::new(Until { model, last_cycle: *self.cycles.end() }))
        };
        Pipeline { stop_early: true, progress: None, ..pipeline }.run(open, workload)?;
        output::publish(draft, path)
    }
}
