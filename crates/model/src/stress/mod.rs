//! Constrained-random beats for any core, made from its table row alone.
//!
//! A run is a series of episodes, each with register values of its own and a few phases of traffic.
//! A longer run starts with the beats of a shorter one.
//!
//! A `Phase` makes the beats. Its flags come from a `TickPattern` and from chance, and each of its
//! numbers is a `Signal` that wanders around the corner values in the core's `Scales`. A `Backlog`
//! can make those beats true of a real queue. Between episodes, a `Variable` is bisected on the
//! model to find the edges between decisions. `Directives` add power-ups and long pauses.

mod backlog;
mod directives;
mod edge;
mod episodes;
mod phase;
mod random;
mod settings;
mod signal;

use std::collections::VecDeque;

use self::episodes::Stress;
use crate::{Algorithm, Beat, Config, Decide, Model, Response};

/// Lends a core to a [`Stress`], which owns what it drives.
struct Lent<'a, D>(&'a mut D);

impl<D: Decide> Decide for Lent<'_, D> {
    #[inline]
    fn decide(&mut self, beat: &Beat) -> Response {
        self.0.decide(beat)
    }
}

/// Sends `events` beats to `core`, or none if `algorithm` accepts no settings at all.
pub fn stress(algorithm: &'static Algorithm, seed: u64, events: u64, core: &mut impl Decide) {
    run(Stress::new(algorithm, seed, events, Lent(core)), events);
}

/// Like [`stress`], with the values of its beats chosen around the one setting `config`. A few
/// writes may still differ from it.
pub fn stress_fixed(config: &Config, seed: u64, events: u64, core: &mut impl Decide) {
    let mut stress = Stress::new(config.settings.algorithm, seed, events, Lent(core));
    stress.fix(config);
    run(stress, events);
}

fn run<D: Decide>(mut stress: Stress<Lent<'_, D>>, events: u64) {
    while !stress.core.0.halted() && stress.next_episode() {
        let done = 1.0 - stress.left as f64 / events as f64;
        stress.core.0.progress(done);
    }
}

struct Recorder {
    model: Model,
    episode: VecDeque<(Beat, Response)>,
}

impl Decide for Recorder {
    #[inline]
    fn decide(&mut self, beat: &Beat) -> Response {
        let response = self.model.decide(beat);
        self.episode.push_back((*beat, response));
        response
    }
}

/// The beats that [`stress`] sends, each with the model's answer. It holds one episode at a time.
pub fn beats(
    algorithm: &'static Algorithm,
    seed: u64,
    events: u64,
) -> impl Iterator<Item = (Beat, Response)> + Send {
    let recorder = Recorder {
        model: Model::new(algorithm),
        episode: VecDeque::new(),
    };
    let mut stress = Stress::new(algorithm, seed, events, recorder);
    std::iter::from_fn(move || {
        while stress.core.episode.is_empty() && stress.next_episode() {}
        stress.core.episode.pop_front()
    })
}
