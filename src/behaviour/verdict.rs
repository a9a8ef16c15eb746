//! A whole comparison, from the survey to the sentences that say what differs.

use super::comparison::{Check, Comparison, Standing, Topic, by_topic};
use super::fit::{COARSE_STEPS, FINE_STEPS, Fit};
use super::networks;
use super::open_loop::{self, level_value, sweep_suffix};
use super::sequential::{DEFAULT_TOLERANCE, Judgements, Sampler, Test};
use super::subject::{Contender, Decided, Stop, Subject};
use super::survey::Survey;
use super::variant::Variant;
use crate::Result;
use crate::net::{Description, Slotted};
use crate::units::Picos;
use crate::workers::Workers;

/// The most models that one search offers to a core.
const FITS: usize = 3;
/// A model is fitted again only if no figure is more than this many bands from it.
const NEAR_MISS: f64 = 3.0;

#[derive(Debug, Clone, Copy)]
pub struct Terms {
    /// The allowed bias of each figure and each parameter, as a share.
    pub tolerance: f64,
    pub seed: u64,
    /// The most decisions to ask of the subject, if not as many as it takes.
    pub decisions: Option<u64>,
    pub workers: Workers,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            tolerance: DEFAULT_TOLERANCE,
            seed: 1,
            decisions: None,
            workers: Workers::default(),
        }
    }
}

/// Compares `subject` with the algorithm of `scenario`, and counts what the subject decided.
pub fn compare(
    subject: Subject,
    scenario: &Description,
    terms: Terms,
) -> Result<(Comparison, Decided)> {
    let nominal = Variant::new(scenario.configs().into_iter().cloned().collect());
    let core = Contender::new(subject, &nominal);
    let (survey, test) = plan(&core, &nominal, scenario, terms)?;
    let core = test.sampler(core);
    let case = Case {
        survey: &survey,
        test: &test,
        core: &core,
        nominal: &nominal,
    };
    let comparison = match case.decide() {
        Ok(comparison) => comparison,
        Err(Stop::Error(error)) => return Err(error),
        Err(Stop::Fault(fault)) => Comparison {
            tolerance: terms.tolerance,
            differences: vec![fault],
            ..Comparison::default()
        },
    };
    let decided = *core.contender.decided();
    Ok((comparison, decided))
}

fn duration(scenario: &Description) -> Picos {
    match scenario {
        Description::Network(network) => network.duration.unwrap_or(0),
        Description::Slotted(slotted) => slotted.slots.saturating_mul(Slotted::SLOT),
    }
}

fn plan(
    core: &Contender,
    nominal: &Variant,
    scenario: &Description,
    terms: Terms,
) -> Result<(Survey, Test)> {
    let ports = match &core.subject {
        Subject::Block(block) => block.ports.clone(),
        Subject::Queue(_) | Subject::Model(_) => None,
    };
    let survey = Survey::new(&Contender::reference(nominal), ports, duration(scenario))?;
    let is_whole_queue = matches!(core.subject, Subject::Queue(_));
    // The scenario takes longest, so it starts first.
    let mut probes = vec![networks::closed_loop(scenario, is_whole_queue)];
    probes.extend(match scenario {
        _ if !is_whole_queue => open_loop::probes(&survey, &nominal.configs[0]),
        Description::Network(network) => networks::loads(&survey, network)?,
        Description::Slotted(_) => Vec::new(),
    });
    let test = Test {
        algorithm: nominal.settings().algorithm,
        probes,
        tolerance: terms.tolerance,
        seed: terms.seed,
        budget: terms.decisions.unwrap_or(u64::MAX),
        workers: terms.workers,
    };
    Ok((survey, test))
}

struct Case<'a> {
    survey: &'a Survey,
    test: &'a Test,
    core: &'a Sampler<'a>,
    nominal: &'a Variant,
}

impl Case<'_> {
    fn test_against(&self, variant: &Variant) -> Result<Judgements, Stop> {
        let model = self.test.sampler(Contender::reference(variant));
        self.test.run(self.core, &model)
    }

    fn comparison(&self, judgements: &Judgements, differences: Vec<String>) -> Comparison {
        Comparison {
            tolerance: self.test.tolerance,
            differences,
            fitted: Vec::new(),
            checks: self.test.checks(judgements),
        }
    }

    fn decide(&self) -> Result<Comparison, Stop> {
        let judgements = self.test_against(self.nominal)?;
        if self.test.is_over_budget(self.core) {
            let mut differences =
                worst_of_each_topic(&self.test.checks(&judgements), Standing::Differs);
            let budget = self.test.budget;
            differences.push(format!(
                "{budget} decisions are too few to tell; give more --events"
            ));
            return Ok(self.comparison(&judgements, differences));
        }
        if judgements.agree() {
            return Ok(self.comparison(&judgements, Vec::new()));
        }

        let fit = Fit::new(self.test, self.core, self.nominal, &judgements);
        let start = fit.delay_sample(fit.evaluate(self.nominal.clone())?)?;
        if let Some(comparison) = self.accept(&start.variant)? {
            return Ok(comparison);
        }
        let single = fit.one_parameter(&start)?;
        let explains = self.explains(&single.variant)?;
        let is_near = single
            .variant
            .is_within(3.0 * self.test.tolerance, self.nominal);
        if is_near || !explains || !single.is_far_better_than(&start) {
            let is_within = single.variant.is_within(self.test.tolerance, self.nominal);
            let from = if is_within { single.clone() } else { start };
            let nearby = fit.within_tolerance(from, COARSE_STEPS)?.variant;
            if let Some(comparison) = self.accept(&nearby)? {
                return Ok(comparison);
            }
        }

        let checks = self.test.checks(&judgements);
        let mut differences = self.onsets(&checks)?;
        if explains {
            let changes = single.variant.changes(self.nominal).join(", and ");
            differences.push(format!("it behaves as if {changes}"));
        }
        differences.extend(worst_of_each_topic(&checks, Standing::Differs));
        if !judgements.any(Standing::Differs) {
            let unclear = worst_of_each_topic(&checks, Standing::Unclear).into_iter();
            differences.extend(unclear.map(|it| format!("too near the tolerance to tell: {it}")));
        }
        Ok(self.comparison(&judgements, differences))
    }

    /// A pass, if the core agrees with a model that is within the tolerance. After a near miss the
    /// model is fitted again, to the figures that it missed.
    fn accept(&self, variant: &Variant) -> Result<Option<Comparison>, Stop> {
        let (mut variant, mut previous) = (variant.clone(), self.nominal.clone());
        for round in 1..=FITS {
            if variant.acts_like(&previous) {
                break;
            }
            let judgements = self.test_against(&variant)?;
            if judgements.agree() && !self.test.is_over_budget(self.core) {
                return Ok(Some(Comparison {
                    fitted: variant.changes(self.nominal),
                    ..self.comparison(&judgements, Vec::new())
                }));
            }
            let mut all = judgements.0.iter().flatten();
            if round == FITS || all.any(|it| it.distance() > NEAR_MISS) {
                break;
            }
            let fit = Fit::new(self.test, self.core, self.nominal, &judgements);
            previous = variant.clone();
            variant = fit
                .within_tolerance(fit.evaluate(variant)?, FINE_STEPS)?
                .variant;
        }
        Ok(None)
    }

    /// Whether a changed model has nothing against it in the samples that the core has given.
    fn explains(&self, variant: &Variant) -> Result<bool, Stop> {
        if variant.changes(self.nominal).is_empty() {
            return Ok(false);
        }
        let model = self.test.sampler(Contender::reference(variant));
        let probes = 0..self.test.probes.len();
        let count = |index| (index, self.core.samples(index).count().min(16));
        let counts: Vec<_> = probes.clone().map(count).collect();
        self.test.fill(&model, &counts)?;
        let mut all = probes.flat_map(|index| self.test.judge(index, self.core, &model));
        Ok(all.all(|it| (it.core - it.model).abs() <= it.allowed + it.ci99))
    }

    /// A sentence for each sweep in which the core starts to signal at another level.
    fn onsets(&self, checks: &[Check]) -> Result<Vec<String>, Stop> {
        let rate_differs = |check: &Check| {
            check.place.topic == Topic::SignalRate && check.judgement.standing == Standing::Differs
        };
        let mut sentences = Vec::new();
        if !checks.iter().any(rate_differs) {
            return Ok(sentences);
        }
        let show = |level| {
            let (quantity, value) = level_value(self.survey, level);
            quantity.show(value)
        };
        for sweep in &self.survey.sweeps {
            let signals = format!("signals{}", sweep_suffix(sweep));
            let onset = self.survey.onset(&self.core.contender, sweep)?;
            sentences.extend(match (onset, sweep.onset) {
                (Some(core), Some(model)) => {
                    let is_clear = (core - model).abs() > 2.0 * self.test.tolerance * model;
                    let (core, model) = (show(core), show(model));
                    is_clear.then(|| format!("{signals} start above {core}, not {model}"))
                }
                (Some(core), None) => Some(format!(
                    "{signals} start above {}, where the model gives none",
                    show(core)
                )),
                (None, Some(model)) => Some(format!(
                    "{signals} never start, where the model's do above {}",
                    show(model)
                )),
                (None, None) => None,
            });
        }
        Ok(sentences)
    }
}

/// For each topic, the check of this standing that is farthest from the model.
fn worst_of_each_topic(checks: &[Check], standing: Standing) -> Vec<String> {
    let worst = |(_, checks): (Topic, Vec<&Check>)| {
        let standing = checks
            .into_iter()
            .filter(|it| it.judgement.standing == standing);
        let worst =
            standing.max_by(|a, b| a.judgement.distance().total_cmp(&b.judgement.distance()));
        worst.map(Check::sentence)
    };
    by_topic(checks).into_iter().filter_map(worst).collect()
}
