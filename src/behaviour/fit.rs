//! Looks for the model that a core does behave like.
//!
//! The search is rough, and no verdict rests on it: what it finds is tested like any other model.

use super::comparison::Standing;
use super::probe::Stimulus;
use super::sequential::{Judgements, Sampler, Test};
use super::subject::{Contender, Stop};
use super::variant::{DelaySample, Variant};
use crate::aqm::{Param, Target, Unit};
use crate::statistics::mean;

/// The samples that each candidate gives for a probe that agreed, and for one that did not.
const SAMPLES: (usize, usize) = (2, 4);
/// Where no figure clearly differs, it takes up to this many to tell candidates apart.
const SAMPLES_WHEN_UNCLEAR: usize = 32;
/// The steps of a descent, as shares of the tolerance: at first, and after a near miss. Beside a
/// threshold, a hundredth of the tolerance can move a figure by its whole band.
pub const COARSE_STEPS: &[f64] = &[0.5, 0.25, 0.1];
pub const FINE_STEPS: &[f64] = &[0.25, 0.1, 0.04, 0.01];
/// A difference within this share of the band is taken for noise.
const DEAD_ZONE: f64 = 0.5;
/// Each parameter is first tried at these multiples.
const RATIOS: [f64; 4] = [0.5, 0.8, 1.25, 2.0];
/// No parameter is tried beyond this factor. A far higher sampling rate would take minutes.
const REACH: f64 = 8.0;

/// A model, and how far the core is from it.
#[derive(Clone)]
pub struct Candidate {
    pub variant: Variant,
    misfit: f64,
}

impl Candidate {
    pub fn is_far_better_than(&self, other: &Self) -> bool {
        self.misfit < 0.6 * other.misfit
    }
}

pub struct Fit<'a> {
    test: &'a Test,
    core: &'a Sampler<'a>,
    nominal: &'a Variant,
    /// Of the latest test. Their bands are the scale of each misfit.
    judgements: &'a Judgements,
    /// Each probe that counts, with its samples.
    counts: Vec<(usize, usize)>,
}

fn is_number(param: &Param) -> bool {
    !matches!(param.unit, Unit::Switch | Unit::Choice(_))
}

impl<'a> Fit<'a> {
    pub fn new(
        test: &'a Test,
        core: &'a Sampler<'a>,
        nominal: &'a Variant,
        judgements: &'a Judgements,
    ) -> Self {
        // A network costs far more than a trial, so it counts only if the trials have no more to say.
        let is_open = |index: &usize| matches!(test.probes[*index].stimulus, Stimulus::Open(..));
        let all = 0..test.probes.len();
        let trials_differ = all
            .clone()
            .filter(is_open)
            .any(|it| !judgements.agree_on(it));
        let counted = all.filter(|index| is_open(index) || !trials_differ);
        let samples = |index| {
            if judgements.agree_on(index) {
                SAMPLES.0
            } else if judgements.any(Standing::Differs) {
                SAMPLES.1
            } else {
                core.samples(index).count().min(SAMPLES_WHEN_UNCLEAR)
            }
        };
        Self {
            test,
            core,
            nominal,
            judgements,
            counts: counted.map(|index| (index, samples(index))).collect(),
        }
    }

    pub fn evaluate(&self, variant: Variant) -> Result<Candidate, Stop> {
        let model = self.test.sampler(Contender::reference(&variant));
        self.test.fill(&model, &self.counts)?;
        let mut misfit = 0.0;
        for &(index, _) in &self.counts {
            let (core, model) = (self.core.samples(index), model.samples(index));
            for (at, judgement) in self.judgements.0[index].iter().enumerate() {
                let difference = mean(&core.of_measure(at)) - mean(&model.of_measure(at));
                let excess = (difference.abs() / judgement.allowed - DEAD_ZONE).max(0.0);
                // The logarithm keeps one figure at a cliff from outweighing all the others.
                misfit += (2.0 * excess).powi(2).ln_1p();
            }
        }
        Ok(Candidate { variant, misfit })
    }

    /// Replaces `best` if `variant` is legal and fits better, and tells whether it did.
    fn improve(&self, best: &mut Candidate, variant: Option<Variant>) -> Result<bool, Stop> {
        let is_worth_trying = |variant: &Variant| {
            let keeps_tick = variant.configs[0].tick == self.nominal.configs[0].tick;
            !variant.acts_like(&best.variant) && (keeps_tick || !self.core.contender.is_ticked())
        };
        let Some(variant) = variant.filter(is_worth_trying) else {
            return Ok(false);
        };
        let candidate = self.evaluate(variant)?;
        let is_better = candidate.misfit < best.misfit;
        if is_better {
            *best = candidate;
        }
        Ok(is_better)
    }

    /// `best` with the sample of the delay that suits the core, if the algorithm samples one.
    pub fn delay_sample(&self, mut best: Candidate) -> Result<Candidate, Stop> {
        let steers_delay = matches!(self.nominal.configs[0].target, Some(Target::Seconds(_)));
        if steers_delay && self.test.algorithm.update_clocks > 0 {
            for sample in DelaySample::ALL {
                let mut variant = best.variant.clone();
                variant.delay_sample = sample;
                self.improve(&mut best, Some(variant))?;
            }
        }
        Ok(best)
    }

    /// The best model with one parameter changed, within [`REACH`].
    pub fn one_parameter(&self, start: &Candidate) -> Result<Candidate, Stop> {
        let mut rough = Vec::new();
        for param in self.test.algorithm.params {
            let values = if is_number(param) {
                let value = start.variant.settings().get(param);
                RATIOS.map(|ratio| value * ratio).to_vec()
            } else {
                (0..=param.range.1 as u32).map(f64::from).collect()
            };
            let mut best = start.clone();
            for value in values {
                self.improve(&mut best, start.variant.with(param, value))?;
            }
            rough.push((param, best));
        }
        rough.sort_by(|(_, a), (_, b)| a.misfit.total_cmp(&b.misfit));
        let mut overall = start.clone();
        rough.retain(|(_, best)| best.misfit < start.misfit);
        for (param, mut best) in rough.into_iter().take(3) {
            for step in [1.25, 1.1, 1.05, 1.02]
                .into_iter()
                .filter(|_| is_number(param))
            {
                self.descend(&mut best, |variant, sign| {
                    let value = variant.settings().get(param) * f64::powf(step, sign);
                    let ratio = value / self.nominal.settings().get(param);
                    let is_in_reach = (1.0 / REACH..=REACH).contains(&ratio);
                    variant.with(param, value).filter(|_| is_in_reach)
                })?;
            }
            if best.misfit < overall.misfit {
                overall = best;
            }
        }
        self.delay_sample(overall)
    }

    /// The best model with every parameter within the tolerance, by coordinate descent.
    pub fn within_tolerance(&self, mut best: Candidate, steps: &[f64]) -> Result<Candidate, Stop> {
        let tolerance = self.test.tolerance;
        for part in steps {
            for param in self.test.algorithm.params.iter().filter(|it| is_number(it)) {
                let step = part * tolerance * self.nominal.settings().get(param);
                let step = if param.is_whole() {
                    step.max(1.0)
                } else {
                    step
                };
                let stepped = |variant: &Variant, sign: f64| {
                    let variant = variant.with(param, variant.settings().get(param) + sign * step);
                    variant.filter(|it| it.is_within(tolerance, self.nominal))
                };
                self.descend(&mut best, stepped)?;
            }
        }
        self.delay_sample(best)
    }

    /// Takes steps up for as long as they improve the fit, or else steps down.
    fn descend(
        &self,
        best: &mut Candidate,
        stepped: impl Fn(&Variant, f64) -> Option<Variant>,
    ) -> Result<(), Stop> {
        let before = best.misfit;
        for sign in [1.0, -1.0] {
            while self.improve(best, stepped(&best.variant, sign))? {}
            if best.misfit < before {
                break;
            }
        }
        Ok(())
    }
}
