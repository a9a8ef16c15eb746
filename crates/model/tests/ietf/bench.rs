//! A golden model in a real queue, driven by hand, and beats for driving one without a queue.

use aqm_model::queue::{Observer, Queue, Queued};
use aqm_model::units::Picos;
use aqm_model::{Beat, Cause, Decide, Ecn, Model, Packet, Response};

pub use aqm_model::testing::assert_near;
use aqm_model::testing::{beat, config, model};

pub type Params<'a> = &'a [(&'a str, &'a str)];

#[derive(Default)]
pub struct Seen {
    now: Picos,
    /// When each packet was dropped, and why.
    pub drops: Vec<(Picos, Cause)>,
    pub marks: usize,
    pub answers: usize,
}

impl Observer<()> for Seen {
    fn answered(&mut self, _: Picos, _: &Response) {
        self.answers += 1;
    }

    fn marked(&mut self, _: &Queued<()>) {
        self.marks += 1;
    }

    fn dropped(&mut self, _: Queued<()>, cause: Cause) {
        self.drops.push((self.now, cause));
    }
}

pub struct Bench<D = Model> {
    queue: Queue<()>,
    core: D,
    pub seen: Seen,
}

impl Bench {
    pub fn new(name: &str, buffer: u32, params: Params) -> Self {
        let config = config(name, buffer, params).unwrap();
        let mut core = Model::new(config.settings.algorithm);
        Self {
            queue: Queue::new(&config, 0x1234_5678, &mut core),
            core,
            seen: Seen::default(),
        }
    }

    /// The same queue, with another core deciding.
    pub fn with<D>(self, core: D) -> Bench<D> {
        Bench {
            queue: self.queue,
            core,
            seen: self.seen,
        }
    }
}

impl<D: Decide> Bench<D> {
    pub fn arrive(&mut self, now: Picos, packets: u32, length: u32, ecn: Ecn) {
        self.seen.now = now;
        for _ in 0..packets {
            self.queue.arrive(
                now,
                Packet {
                    length,
                    ecn,
                    ..Packet::default()
                },
                (),
                &mut self.core,
                &mut self.seen,
            );
        }
    }

    pub fn depart(&mut self, now: Picos) -> Option<Queued<()>> {
        self.seen.now = now;
        self.queue.depart(now, &mut self.core, &mut self.seen)
    }

    pub fn wait_until(&mut self, now: Picos) {
        self.queue.advance(now, &mut self.core, &mut self.seen);
    }
}

pub fn core(name: &str, params: Params) -> Model {
    model(&config(name, 1000, params).unwrap(), 0x1234_5678)
}

/// A tick that finds a delay of `micros`, and its commit. Returns the probability.
pub fn update(core: &mut Model, micros: u32) -> f64 {
    core.decide(&Beat {
        sojourn: micros,
        ..beat(Beat::TICK, 100)
    });
    core.decide(&beat(Beat::COMMIT, 100)).real_probability()
}
