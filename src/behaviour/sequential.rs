//! The sequential test of equivalence: samples are drawn until each figure is clearly inside the
//! model's band, or one is clearly outside it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::comparison::{Check, Judgement, Standing};
use super::probe::{Measure, Probe, Samples, Stimulus};
use super::subject::{Contender, Stop};
use crate::aqm::Algorithm;
use crate::statistics::{mean, student, variance};
use crate::workers::Workers;

/// The tolerance unless a user gives another.
pub const DEFAULT_TOLERANCE: f64 = 0.05;
/// A core passes only if all figures agree, so this needs no allowance for their number.
const CONFIDENCE_TO_AGREE: f64 = 0.99;
/// Any of some hundred figures can fail a core, at any of several looks.
const CONFIDENCE_TO_DIFFER: f64 = 0.9999;

/// How a probe is sampled.
#[derive(Debug, Clone, Copy)]
pub struct Schedule {
    first: usize,
    most: usize,
    /// The band is at least this many of the model's standard deviations wide on each side, which
    /// bounds the samples that a right core needs.
    spreads: f64,
}

impl Schedule {
    pub fn of(probe: &Probe, tolerance: f64) -> Self {
        match &probe.stimulus {
            Stimulus::Open(trial, _) => {
                let for_cost = (trial.cost() as f64 / 16_384.0).sqrt().clamp(1.0, 2.0);
                let spreads = 1.5 * for_cost * (tolerance / DEFAULT_TOLERANCE).min(1.0);
                Self {
                    first: 8,
                    most: (400.0 / spreads.powi(2)) as usize,
                    spreads,
                }
            }
            // Each run starts from reset, so a core with a fixed seed and traffic with no draws
            // give one sample over and over. The band must hold any single run of the model.
            Stimulus::Network(..) => Self {
                first: 4,
                most: 64,
                spreads: 3.0,
            },
        }
    }

    fn after(self, count: usize) -> usize {
        (count + count / 2).clamp(self.first, self.most)
    }

    /// Judges paired samples of one figure.
    pub fn judge(
        self,
        measure: &Measure,
        tolerance: f64,
        core: &[f64],
        model: &[f64],
    ) -> Judgement {
        let differences: Vec<f64> = core.iter().zip(model).map(|(a, b)| a - b).collect();
        let (samples, level, spread) = (differences.len(), mean(model), variance(model));
        let allowed = (tolerance * level.abs()).max(self.spreads * spread.sqrt())
            + measure.lag * level.abs()
            + measure.resolution;
        // A few differences can be alike by chance, so the model's own spread is the least noise.
        let error = (variance(&differences).max(spread) / samples as f64).sqrt();
        let (distance, freedom) = (mean(&differences).abs(), samples - 1);
        let ci99 = student(CONFIDENCE_TO_AGREE, freedom) * error;
        let standing = if distance + ci99 <= allowed {
            Standing::Agrees
        } else if distance - student(CONFIDENCE_TO_DIFFER, freedom) * error > allowed {
            Standing::Differs
        } else {
            Standing::Unclear
        };
        Judgement {
            standing,
            core: level + mean(&differences),
            model: level,
            allowed,
            ci99,
            samples,
        }
    }
}

/// A contender, and its samples for each probe.
pub struct Sampler<'a> {
    pub contender: Contender<'a>,
    samples: Vec<Mutex<Samples>>,
}

impl Sampler<'_> {
    pub fn samples(&self, probe: usize) -> MutexGuard<'_, Samples> {
        let samples = self.samples[probe].lock();
        samples.unwrap_or_else(PoisonError::into_inner)
    }
}

/// The probes of one comparison, and the terms on which they are judged.
pub struct Test {
    pub algorithm: &'static Algorithm,
    pub probes: Vec<Probe>,
    pub tolerance: f64,
    pub seed: u64,
    /// The most decisions to ask of the core.
    pub budget: u64,
    pub workers: Workers,
}

/// A judgement on each measure of each probe.
pub struct Judgements(pub Vec<Vec<Judgement>>);

impl Judgements {
    pub fn any(&self, standing: Standing) -> bool {
        self.0.iter().flatten().any(|it| it.standing == standing)
    }

    pub fn agree(&self) -> bool {
        (0..self.0.len()).all(|probe| self.agree_on(probe))
    }

    pub fn agree_on(&self, probe: usize) -> bool {
        let all = &self.0[probe];
        !all.is_empty() && all.iter().all(|it| it.standing == Standing::Agrees)
    }
}

impl Test {
    pub fn sampler<'a>(&self, contender: Contender<'a>) -> Sampler<'a> {
        Sampler {
            contender,
            samples: self.probes.iter().map(|_| Mutex::default()).collect(),
        }
    }

    /// Brings each of these probes up to its count of samples.
    pub fn fill(&self, sampler: &Sampler, counts: &[(usize, usize)]) -> Result<(), Stop> {
        let stops = self.workers.map(counts, |&(index, count)| {
            // The runs of a network take consecutive seeds from here.
            let seed = (self.seed.wrapping_shl(24)).wrapping_add((index as u64) << 12);
            let (probe, mut samples) = (&self.probes[index], sampler.samples(index));
            Ok(samples.fill(count, probe, &sampler.contender, seed))
        })?;
        stops.into_iter().collect()
    }

    pub fn is_over_budget(&self, core: &Sampler) -> bool {
        core.contender.decided().verdicts.total() > self.budget
    }

    /// Judges a probe on the samples that the model has, of which the core has no fewer.
    pub fn judge(&self, index: usize, core: &Sampler, model: &Sampler) -> Vec<Judgement> {
        let (probe, core, model) = (
            &self.probes[index],
            core.samples(index),
            model.samples(index),
        );
        let schedule = Schedule::of(probe, self.tolerance);
        let judge = |(at, measure)| {
            let (core, model) = (core.of_measure(at), model.of_measure(at));
            schedule.judge(measure, self.tolerance, &core, &model)
        };
        probe.measures.iter().enumerate().map(judge).collect()
    }

    /// Draws samples until the answer is clear or no more are allowed. A figure that has agreed is
    /// not judged again.
    pub fn run(&self, core: &Sampler, model: &Sampler) -> Result<Judgements, Stop> {
        let mut judgements = Judgements(vec![Vec::new(); self.probes.len()]);
        loop {
            let next = |index: usize| {
                let count = model.samples(index).count();
                let next = Schedule::of(&self.probes[index], self.tolerance).after(count);
                (!judgements.agree_on(index) && next > count).then_some((index, next))
            };
            let counts: Vec<_> = (0..self.probes.len()).filter_map(next).collect();
            self.fill(core, &counts)?;
            self.fill(model, &counts)?;
            for &(index, _) in &counts {
                let mut latest = self.judge(index, core, model);
                for (latest, earlier) in latest.iter_mut().zip(&judgements.0[index]) {
                    if earlier.standing == Standing::Agrees && latest.standing == Standing::Unclear
                    {
                        *latest = *earlier;
                    }
                }
                judgements.0[index] = latest;
            }
            if counts.is_empty() || judgements.any(Standing::Differs) || self.is_over_budget(core) {
                return Ok(judgements);
            }
        }
    }

    pub fn checks(&self, judgements: &Judgements) -> Vec<Check> {
        let measures = self.probes.iter().flat_map(|probe| &probe.measures);
        let check = |(measure, judgement): (&Measure, &Judgement)| Check {
            place: measure.place.clone(),
            measure: measure.phrase.clone(),
            quantity: measure.quantity,
            judgement: *judgement,
        };
        measures
            .zip(judgements.0.iter().flatten())
            .map(check)
            .collect()
    }
}
