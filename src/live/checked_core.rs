//! RTL that decides on each packet at once, with the golden model checking every answer.

use std::path::Path;

use crate::aqm::{Algorithm, Beat, Decide, Model, Response};
use crate::cosim::{CoreResult, Engine, EventHeader, EventWriter, Scoreboard, Tally};
use crate::output::{self, Draft};
use crate::rtl::{DeviceFactory, Options};
use crate::{Error, Result};

pub struct CheckedCore {
    model: Model,
    scoreboard: Scoreboard,
    tally: Tally,
    events: Option<EventWriter<Draft>>,
    has_golden_average: bool,
    error: Option<Error>,
}

fn unwritable(cause: std::io::Error) -> Error {
    Error::tool(format!("cannot write the events: {cause}"))
}

impl CheckedCore {
    /// Starts the core. Its beats go to the event file `events`, if there is one.
    pub fn new(
        factory: &dyn DeviceFactory,
        algorithm: &'static Algorithm,
        seed: u64,
        events: Option<&Path>,
    ) -> Result<Self> {
        let header = EventHeader {
            algorithm,
            engine: Engine::Cosim,
            seed,
            paced: false,
        };
        let start = |path: &Path| {
            EventWriter::new(Draft::new(path)?, &header, "Real traffic, from `live`.")
                .map_err(unwritable)
        };
        Ok(Self {
            events: events.map(start).transpose()?,
            model: Model::new(algorithm),
            scoreboard: Scoreboard::new(factory.open(
                algorithm,
                &Options {
                    seed,
                    ..Options::default()
                },
            )?),
            tally: Tally::default(),
            has_golden_average: true,
            error: None,
        })
    }

    fn check(&mut self, beat: &Beat) -> Result<()> {
        if let Some(writer) = &mut self.events {
            writer.push(beat).map_err(unwritable)?;
        }
        let expected = self.model.decide(beat);
        self.scoreboard.check(&[*beat], &[expected])?;
        let answers = &self.scoreboard.answers().responses;
        self.has_golden_average &= answers.iter().all(|each| each.average == expected.average);
        Ok(())
    }

    /// Ends the run, and puts the event file in its place.
    pub fn finish(self) -> Result<CoreResult> {
        self.error.map_or(Ok(()), Err)?;
        if let Some(writer) = self.events {
            output::after_verdict(writer.finish().map_err(unwritable)?.publish());
        }
        Ok(CoreResult {
            tally: self.tally,
            bins: self.model.bins().clone(),
            score: self.scoreboard.finish()?,
        })
    }
}

impl Decide for CheckedCore {
    fn decide(&mut self, beat: &Beat) -> Response {
        if self.error.is_none() {
            self.error = self.check(beat).err();
        }
        let response = self
            .scoreboard
            .answers()
            .responses
            .first()
            .copied()
            .unwrap_or_default();
        self.tally.count(beat, &response);
        response
    }

    fn has_golden_average(&self) -> bool {
        self.has_golden_average
    }

    fn halted(&self) -> bool {
        self.error.is_some() || self.scoreboard.score().fault.is_some()
    }
}
