//! Golden models, set up and fed by hand, for the tests of both crates.

use crate::stress::stress;
use crate::{
    Algorithm, Beat, Buffer, Config, Decide, Ecn, Link, Model, Packet, Response, Settings,
};

/// An algorithm's set-up on a 10 Mb/s link with 1000-byte packets.
pub fn config(name: &str, buffer: u32, params: &[(&str, &str)]) -> crate::error::Result<Config> {
    let link = Link {
        rate: 10e6,
        buffer: Buffer::Packets(buffer),
        mean_packet: 1000,
    };
    let mut settings = Settings::new(crate::Table::with(&[]).find_model(name)?, link);
    params
        .iter()
        .try_for_each(|(name, value)| settings.set(name, value))?;
    settings.configure()
}

/// A golden model with its registers written.
pub fn model(config: &Config, seed: u32) -> Model {
    let mut model = Model::new(config.settings.algorithm);
    for write in config.writes(seed) {
        model.decide(&write);
    }
    model
}

/// A beat with `flags`, at a backlog of 1000-byte packets that are not ECN-capable.
pub fn beat(flags: u8, packets: u16) -> Beat {
    let packet = Packet {
        length: 1000,
        hash: 0,
        ecn: Ecn::NotEct,
        queue: 0,
    };
    Beat {
        flags,
        packets,
        bytes: u32::from(packets) * 1000,
        arrival: packet,
        departure: packet,
        ..Beat::default()
    }
}

/// An algorithm's set-up on `link`. Panics if it is refused.
pub fn config_on(name: &str, link: Link, params: &[(&str, &str)]) -> Config {
    let mut settings = Settings::new(crate::find(name).unwrap(), link);
    for (name, value) in params {
        settings.set(name, value).unwrap();
    }
    settings.configure().unwrap()
}

/// A link for 1000-byte packets.
pub fn wire(mbps: f64, buffer: Buffer) -> Link {
    Link {
        rate: mbps * 1e6,
        buffer,
        mean_packet: 1000,
    }
}

/// Panics unless `actual` is within `tolerance` of `expected`.
#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}

/// A core that answers by a rule, and keeps the beats that are not writes.
pub struct Scripted<F> {
    /// What it answers.
    pub rule: F,
    /// What it was asked.
    pub beats: Vec<Beat>,
    /// It halts once it has this many.
    pub patience: usize,
}

impl<F: FnMut(&Beat) -> Response> Scripted<F> {
    /// One that never halts.
    pub fn new(rule: F) -> Self {
        Self {
            rule,
            beats: Vec::new(),
            patience: usize::MAX,
        }
    }

    /// The microseconds of the beats with this flag.
    pub fn times(&self, flag: u8) -> Vec<u32> {
        self.beats
            .iter()
            .filter(|beat| beat.has(flag))
            .map(|beat| beat.time)
            .collect()
    }
}

impl<F: FnMut(&Beat) -> Response> Decide for Scripted<F> {
    fn decide(&mut self, beat: &Beat) -> Response {
        if !beat.has(Beat::WRITE) {
            self.beats.push(*beat);
        }
        (self.rule)(beat)
    }

    fn halted(&self) -> bool {
        self.beats.len() >= self.patience
    }
}

/// A golden model that has been through stress, with all that passed between them.
pub struct Stressed {
    /// The model at the end.
    pub model: Model,
    /// What it was asked.
    pub beats: Vec<Beat>,
    /// What it answered.
    pub responses: Vec<Response>,
}

impl Decide for Stressed {
    fn decide(&mut self, beat: &Beat) -> Response {
        let response = self.model.decide(beat);
        self.beats.push(*beat);
        self.responses.push(response);
        response
    }
}

/// Puts `algorithm`'s model through `events` beats of stress.
pub fn stressed(algorithm: &'static Algorithm, seed: u64, events: u64) -> Stressed {
    let mut stressed = Stressed {
        model: Model::new(algorithm),
        beats: Vec::new(),
        responses: Vec::new(),
    };
    stress(algorithm, seed, events, &mut stressed);
    stressed
}
