//! RTL that decides on each packet at once, with the golden model checking every answer.

use std::io::BufWriter;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::aqm::{Algorithm, Beat, Decide, Model, Response};
use crate::cosim::{CoreResult, Engine, EventHeader, EventWriter, Scoreboard, Tally};
use crate::rtl::{DeviceFactory, Options};
use crate::{Error, Result, output};

type Events = EventWriter<BufWriter<NamedTempFile>>;

pub struct CheckedCore {
    model: Model,
    scoreboard: Scoreboard,
    tally: Tally,
    events: Option<(PathBuf, Events)>,
    error: Option<Error>,
}

fn unwritable(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |cause| Error::tool(format!("cannot write {}: {}", path.display(), cause.kind()))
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
            let writer = EventWriter::new(
                BufWriter::new(output::draft(path)?),
                &header,
                "Real traffic, from `live`.",
            );
            Ok((path.to_owned(), writer.map_err(unwritable(path))?))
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
            error: None,
        })
    }

    fn check(&mut self, beat: &Beat) -> Result<()> {
        if let Some((path, writer)) = &mut self.events {
            writer.push(beat).map_err(unwritable(path))?;
        }
        self.scoreboard.check(&[*beat], &[self.model.decide(beat)])
    }

    /// Ends the run, and puts the event file in its place.
    pub fn finish(self) -> Result<CoreResult> {
        self.error.map_or(Ok(()), Err)?;
        if let Some((path, writer)) = self.events {
            let draft = writer
                .finish()
                .and_then(|sink| Ok(sink.into_inner()?))
                .map_err(unwritable(&path))?;
            output::publish(draft, &path)?;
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

    fn halted(&self) -> bool {
        self.error.is_some() || self.scoreboard.score().fault.is_some()
    }
}
