//! The comparison, with a model standing in for the core.

use super::variant::{DelaySample, Variant};
use super::{Comparison, DEFAULT_TOLERANCE, Subject, Terms, compare};
use crate::aqm::{self, Algorithm, Model, Unit};
use crate::net::{self, Description};
use crate::scenario::{Experiment, Overrides, Scenario};

const LINK: &str = "
version: 1
duration: 20s
warmup: 5s
links: [{ rate: 10Mbps, delay: 20ms, buffer: 100 }]
traffic: [{ type: tcp, flows: 10, cc: newreno }]
";
const RED: [&str; 3] = ["aqm.min=20", "aqm.max=60", "aqm.max_p=0.2"];

fn experiment(name: &str, set: &[&str]) -> Experiment {
    let overrides = Overrides {
        aqm: Some(name.to_owned()),
        set: set.iter().map(|text| text.to_string()).collect(),
        ..Overrides::default()
    };
    let scenario = Scenario::from_yaml("link", LINK).unwrap();
    scenario.expand(&overrides).unwrap().remove(0)
}

fn terms(seed: u64) -> Terms {
    Terms {
        seed,
        ..Terms::default()
    }
}

fn altered(experiment: &Experiment, changes: &[(&str, f64)]) -> Variant {
    let change = |variant: Variant, (name, value): &(&str, f64)| {
        let param = experiment.algorithm.param(name).unwrap();
        variant.with(param, *value).unwrap()
    };
    changes
        .iter()
        .fold(Variant::new(experiment.configs.clone()), change)
}

fn verdict(experiment: &Experiment, stand_in: Variant, terms: Terms) -> Comparison {
    let subject = Subject::Model(stand_in);
    compare(subject, experiment.description(), terms).unwrap().0
}

#[test]
fn parameters_within_the_tolerance_pass_and_are_reported() {
    let red = experiment("red", &RED);
    let comparison = verdict(
        &red,
        altered(&red, &[("min", 20.8), ("max", 62.0)]),
        terms(1),
    );
    assert!(comparison.passed(), "{:?}", comparison.differences);
    assert!(
        comparison
            .fitted
            .iter()
            .any(|it| it.starts_with("min is 2"))
    );
}

#[test]
fn a_switch_that_is_wrong_is_named() {
    let red = experiment("red", &RED);
    let comparison = verdict(&red, altered(&red, &[("ecn", 1.0)]), terms(1));
    let named = "it behaves as if ecn is true, not false".to_owned();
    assert!(
        comparison.differences.contains(&named),
        "{:?}",
        comparison.differences
    );
}

#[test]
fn either_sample_of_the_delay_in_the_rfc_passes() {
    let pie = experiment("pie", &[]);
    for sample in [DelaySample::LatestDeparture, DelaySample::BacklogOverRate] {
        let mut stand_in = altered(&pie, &[]);
        stand_in.delay_sample = sample;
        let comparison = verdict(&pie, stand_in, terms(1));
        assert!(comparison.passed(), "{:?}", comparison.differences);
    }
}

#[test]
fn a_small_change_that_multiplies_a_gain_is_not_within_the_tolerance() {
    let pi = experiment("pi", &["aqm.a=1.822e-5", "aqm.b=1.816e-5"]);
    let nominal = altered(&pi, &[]);
    assert!(!altered(&pi, &[("b", 1.78e-5)]).is_within(0.05, &nominal));
    assert!(altered(&pi, &[("target", 34.0)]).is_within(0.05, &nominal));
}

#[test]
fn too_few_decisions_never_pass() {
    let droptail = experiment("droptail", &[]);
    let terms = Terms {
        decisions: Some(1000),
        ..terms(1)
    };
    let comparison = verdict(&droptail, altered(&droptail, &[]), terms);
    assert!(comparison.differences[0].contains("too few"));
}

#[test]
fn a_whole_queue_is_judged_from_outside() {
    let red = experiment("red", &RED);
    for (max_p, passes) in [(0.2, true), (0.25, false)] {
        let inside = altered(&red, &[("max_p", max_p)]).configs.remove(0);
        let run = |description: &Description, seed| {
            let Description::Network(mut network) = description.clone() else {
                unreachable!("the scenario has a link");
            };
            network.links[0].aqm = inside.clone();
            let cores = &mut [Model::new(red.algorithm)];
            Ok(net::simulate(&Description::Network(network), seed, cores)?)
        };
        let (comparison, _) = compare(Subject::Queue(&run), red.description(), terms(1)).unwrap();
        assert_eq!(comparison.passed(), passes, "{:?}", comparison.differences);
    }
}

/// The most that a change moves the scenario's own queue, loss, marks or utilisation, as a share.
fn effect(comparison: &Comparison) -> f64 {
    let checks = comparison.checks.iter();
    let closed_loop = checks.filter(|it| it.place.topic == super::Topic::ClosedLoop);
    let shares = closed_loop.map(|it| (it.judgement.core / it.judgement.model - 1.0).abs());
    shares.filter(|it| it.is_finite()).fold(0.0, f64::max)
}

fn chosen_algorithms() -> impl Iterator<Item = &'static Algorithm> {
    let names = std::env::var("AQM").unwrap_or_default();
    aqm::algorithms()
        .filter(move |it| names.is_empty() || names.split(',').any(|name| name == it.name))
}

#[test]
#[ignore = "takes minutes; `make behaviour` runs it"]
fn error_rates_of_every_model() {
    let seeds = std::env::var("SEEDS").map_or(5, |text| text.parse().unwrap());
    let (mut alarms, mut trials, mut caught, mut changes) = (0, 0, 0, 0);
    let mut missed = Vec::new();
    for algorithm in chosen_algorithms() {
        let experiment = experiment(algorithm.name, &[]);
        let nominal = altered(&experiment, &[]);
        for seed in 1..=seeds {
            let comparison = verdict(&experiment, nominal.clone(), terms(seed));
            trials += 1;
            if !comparison.passed() {
                alarms += 1;
                println!(
                    "false alarm: {} {seed} {:?}",
                    algorithm.name, comparison.differences
                );
            }
        }
        let numbers = algorithm.params.iter();
        for param in numbers.filter(|it| !matches!(it.unit, Unit::Switch | Unit::Choice(_))) {
            for ratio in [0.75, 1.25] {
                let variant = nominal.with(param, ratio * nominal.settings().get(param));
                let Some(variant) = variant.filter(|it| !it.acts_like(&nominal)) else {
                    continue;
                };
                let comparison = verdict(&experiment, variant, terms(1));
                let change = format!("{} {} x {ratio}", algorithm.name, param.name);
                changes += 1;
                if let Some(first) = comparison.differences.first() {
                    caught += 1;
                    println!("caught {change}: {first}");
                } else {
                    let effect = effect(&comparison);
                    println!(
                        "PASSED {change}: it moves the scenario by {:.1}%",
                        100.0 * effect
                    );
                    missed.extend((effect > DEFAULT_TOLERANCE).then_some(change));
                }
            }
        }
    }
    println!("{alarms} false alarms in {trials}; {caught} of {changes} changes caught");
    assert!(100 * alarms <= trials && missed.is_empty(), "{missed:?}");
}
