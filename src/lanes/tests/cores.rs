//! Built-in cores under stress.

use super::answers;
use crate::aqm::testing::stressed;
use crate::aqm::{self, Beat, Response};
use crate::cosim::stress_options;
use crate::lanes::{Episodes, compile, width};
use crate::rtl::{CoreChecks, Design, Options, Sources};

/// The same clocks are what lets Verilator repeat a failure of the lanes.
#[test]
fn every_width_gives_the_models_responses_in_verilators_clocks() {
    takes_verilators_clocks("sfq", &[4, 8, 16]);
}

#[test]
fn a_slow_update_passes_the_check_of_the_rate_in_verilators_clocks() {
    takes_verilators_clocks("laq", &[width().unwrap()]);
}

fn takes_verilators_clocks(name: &str, widths: &[usize]) {
    let algorithm = aqm::find(name).unwrap();
    let design = Design::from_tree(&Sources::built_in(), &algorithm.module()).unwrap();
    let stress = stressed(algorithm, 5, 140_000);
    assert!(stress.beats.iter().any(|beat| beat.pauses().is_some()));
    let checks = CoreChecks {
        full_rate: Some(algorithm.update_clocks),
        ..CoreChecks::default()
    };
    let unpaced = Options {
        seed: 5,
        ..Options::default()
    };
    // Without its first beat, the stress starts as a scenario does: with no power-up of its own.
    for (options, skipped) in [(stress_options(5), 0), (stress_options(6), 1), (unpaced, 0)] {
        let (beats, expected): (&[Beat], &[Response]) =
            (&stress.beats[skipped..], &stress.responses[skipped..]);
        let (_, last_clock) = answers(design.open(&options).unwrap(), beats);
        for lanes in widths
            .iter()
            .copied()
            .filter(|lanes| *lanes <= width().unwrap())
        {
            let episodes =
                Episodes::open(&compile(&design, lanes).unwrap(), &options, checks.clone());
            let (responses, clock) = answers(episodes.unwrap(), beats);
            assert!(responses == expected, "{lanes} lanes");
            assert_eq!(clock, last_clock, "{lanes} lanes");
        }
    }
}
