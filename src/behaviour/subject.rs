//! Whatever is measured: a user's decision block, a whole queue, or a model.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::variant::{DelaySample, Variant};
use crate::aqm::{Beat, Config, Decide, Model, Response, SEED};
use crate::cosim::{Causes, Tally, Verdicts};
use crate::net::{self, Description, LinkMetrics, Measured};
use crate::rtl::{Answers, Connections, Device, DeviceFactory, Fault, Options, Signal};
use crate::{Error, Result};

/// Why a subject could not be measured.
#[derive(Debug)]
pub enum Stop {
    /// The RTL hung, broke a protocol or stopped itself. It fails the comparison.
    Fault(String),
    /// The means failed.
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// For what only a model runs in, which has no faults.
impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Fault(fault) => Self::tool(fault),
            Stop::Error(error) => error,
        }
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(format!("clock {}: {}", fault.cycle, fault.message))
    }
}

/// RTL that answers beats.
pub struct Block<'a> {
    pub devices: &'a dyn DeviceFactory,
    /// Its port map, unless it has the eight ports of a core.
    pub ports: Option<Arc<Connections>>,
    /// Whether it is sent the register writes that set the model up.
    pub takes_writes: bool,
}

/// Runs a network around RTL that holds its own packets, with a seed.
pub type RunQueue<'a> = &'a (dyn Fn(&Description, u64) -> Result<Measured, Stop> + Sync);

pub enum Subject<'a> {
    Block(Block<'a>),
    Queue(RunQueue<'a>),
    Model(Variant),
}

/// All that a subject has decided.
#[derive(Debug, Clone, Copy, Default)]
pub struct Decided {
    pub verdicts: Verdicts,
    pub causes: Causes,
    /// Beats of every kind, or a whole queue's arrivals.
    pub events: u64,
}

impl Decided {
    /// Adds what the figures of a whole queue imply.
    fn infer(&mut self, link: &LinkMetrics) {
        let drops = link.early_drops + link.overflow_drops;
        self.verdicts.pass += link.arrivals.saturating_sub(link.marks + drops);
        self.verdicts.mark += link.marks;
        self.verdicts.drop += drops;
        self.causes.early += link.marks + link.early_drops;
        self.causes.overflow += link.overflow_drops;
        self.events += link.arrivals;
    }
}

/// A subject, and the count of all that it has been asked.
pub(super) struct Contender<'a> {
    pub subject: Subject<'a>,
    /// The scenario's algorithm at each link, which sets the timers around RTL.
    nominal: Vec<Config>,
    /// Gives it other random draws than a contender with another salt.
    salt: u32,
    decided: Mutex<Decided>,
}

impl<'a> Contender<'a> {
    pub fn new(subject: Subject<'a>, nominal: &Variant) -> Self {
        Self {
            subject,
            nominal: nominal.configs.clone(),
            salt: 0,
            decided: Mutex::default(),
        }
    }

    /// The model that a subject is held to. Its draws are its own even if the subject has our LFSR.
    pub fn reference(variant: &Variant) -> Self {
        Self {
            salt: 0x9e37_79b9,
            ..Self::new(Subject::Model(variant.clone()), variant)
        }
    }

    /// How the queue around it is set up at a link. A subject may want departures that the
    /// algorithm has no use for.
    pub fn config(&self, link: usize) -> Config {
        let (configs, reads_departures) = match &self.subject {
            Subject::Block(block) => {
                let ports = block.ports.as_ref();
                (
                    &self.nominal,
                    ports.is_some_and(|it| it.has(Signal::Departure)),
                )
            }
            Subject::Queue(_) => (&self.nominal, false),
            Subject::Model(variant) => (
                &variant.configs,
                variant.delay_sample == DelaySample::LatestDeparture,
            ),
        };
        let mut config = configs[link].clone();
        config.departures |= reads_departures;
        config
    }

    /// Whether its sampling timer is ours, and so cannot be what is wrong with it.
    pub fn is_ticked(&self) -> bool {
        let has_port = |ports: &Arc<Connections>| ports.has(Signal::Tick);
        matches!(&self.subject, Subject::Block(block) if block.ports.as_ref().is_none_or(has_port))
    }

    /// The subject at a link, just reset.
    pub fn open(&self, link: usize, seed: u64) -> Result<Decider> {
        let settings = &self.nominal[link].settings;
        let source = match &self.subject {
            Subject::Block(block) => {
                let options = Options {
                    seed,
                    quiet: true,
                    ..Options::default()
                };
                Source::Rtl {
                    device: block.devices.open(settings.algorithm, &options)?,
                    answers: Answers::default(),
                    takes_writes: block.takes_writes,
                }
            }
            Subject::Model(variant) => Source::Model {
                model: Box::new(Model::new(settings.algorithm)),
                delay_sample: variant.delay_sample,
                link_rate: settings.link.rate,
                latest_sojourn: 0,
            },
            Subject::Queue(_) => return Err(Error::tool("a whole queue takes no beats")),
        };
        Ok(Decider {
            source,
            salt: self.salt,
            tally: Tally::default(),
            stop: None,
        })
    }

    /// Takes over a decider's counts, and tells whether it has stopped.
    pub fn collect(&self, decider: &mut Decider) -> Result<(), Stop> {
        let tally = std::mem::take(&mut decider.tally);
        let (algorithm, decided) = (self.nominal[0].settings.algorithm, &mut *self.decided());
        tally.add_to(algorithm, &mut decided.verdicts, &mut decided.causes);
        decided.events += tally.beats;
        decider.stop.take().map_or(Ok(()), Err)
    }

    pub fn decided(&self) -> MutexGuard<'_, Decided> {
        self.decided.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a network with the subject at each link.
    pub fn simulate(&self, description: &Description, seed: u64) -> Result<Measured, Stop> {
        let mut description = description.clone();
        let links = description.configs().len();
        match &mut description {
            Description::Network(network) => {
                for (index, link) in network.links.iter_mut().enumerate() {
                    link.aqm = self.config(index);
                }
                network.series_points = 0;
            }
            Description::Slotted(slotted) => {
                (slotted.aqm, slotted.series_points) = (self.config(0), 0);
            }
        }
        if let Subject::Queue(run) = self.subject {
            let measured = run(&description, seed)?;
            for link in &measured.links {
                self.decided().infer(link);
            }
            return Ok(measured);
        }
        let deciders = (0..links).map(|link| self.open(link, seed));
        let mut deciders = deciders.collect::<Result<Vec<_>>>()?;
        let measured = net::simulate(&description, seed, &mut deciders)?;
        for decider in &mut deciders {
            self.collect(decider)?;
        }
        Ok(measured)
    }
}

enum Source {
    Rtl {
        device: Box<dyn Device>,
        answers: Answers,
        takes_writes: bool,
    },
    Model {
        model: Box<Model>,
        delay_sample: DelaySample,
        link_rate: f64,
        latest_sojourn: u32,
    },
}

/// A block or a model in a queue's loop.
pub(super) struct Decider {
    source: Source,
    salt: u32,
    tally: Tally,
    stop: Option<Stop>,
}

impl Decider {
    fn answer(&mut self, beat: &Beat) -> Response {
        match &mut self.source {
            Source::Rtl { takes_writes, .. }
                if self.stop.is_some() || beat.has(Beat::WRITE) && !*takes_writes =>
            {
                Response::default()
            }
            Source::Rtl {
                device, answers, ..
            } => {
                self.stop = match device.run(std::slice::from_ref(beat), answers) {
                    Ok(None) => return answers.responses[0],
                    Ok(Some(fault)) => Some(fault.into()),
                    Err(error) => Some(error.into()),
                };
                Response::default()
            }
            Source::Model {
                model,
                delay_sample,
                link_rate,
                latest_sojourn,
            } => {
                if beat.has(Beat::DEPARTURE) {
                    *latest_sojourn = beat.sojourn;
                } else if beat.has(Beat::TICK) {
                    let sojourn = delay_sample.of(beat, *latest_sojourn, *link_rate);
                    return model.decide(&Beat { sojourn, ..*beat });
                }
                model.decide(beat)
            }
        }
    }
}

impl Decide for Decider {
    fn decide(&mut self, beat: &Beat) -> Response {
        if beat.has(Beat::WRITE) && beat.address == SEED.address {
            let seed = beat.value() ^ u64::from(self.salt);
            return self.answer(&Beat::write(beat.address, seed));
        }
        let response = self.answer(beat);
        self.tally.count(beat, &response);
        response
    }

    fn has_golden_average(&self) -> bool {
        matches!(self.source, Source::Model { .. })
    }

    fn halted(&self) -> bool {
        self.stop.is_some()
    }
}
