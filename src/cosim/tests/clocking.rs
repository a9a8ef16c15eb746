//! What every core promises about its clocks.

use crate::aqm::{self, Beat};
use crate::rtl::{Answers, Design, Device, Options, Sources};

use crate::aqm::testing::stressed;
use crate::aqm::testing::{beat, config};

fn answers(design: &Design, paced: bool, beats: &[Beat]) -> Answers {
    let mut device = design
        .open(&Options {
            seed: 7,
            paced,
            ..Options::default()
        })
        .unwrap();
    let mut answers = Answers::default();
    assert_eq!(device.run(beats, &mut answers), Ok(None));
    answers
}

#[test]
fn one_and_two_evaluations_a_clock_agree() {
    let beats = stressed(aqm::find("red").unwrap(), 3, 50_000).beats;
    let one = Design::from_tree(&Sources::built_in(), "aqm_red").unwrap();
    let mut two = one.clone();
    two.sources.from_user = true;
    assert_ne!(one.build(false).flags, two.build(false).flags);
    for paced in [true, false] {
        let (one, two) = (answers(&one, paced, &beats), answers(&two, paced, &beats));
        assert!(one.responses == two.responses && one.cycles == two.cycles);
    }
}

#[test]
fn every_core_keeps_its_full_rate_during_an_update() {
    for algorithm in aqm::algorithms() {
        let mut beats: Vec<Beat> = config(algorithm.name, 100, &[])
            .unwrap()
            .writes(1)
            .collect();
        let first = beats.len();
        beats.push(beat(Beat::TICK | Beat::ARRIVAL, 30));
        beats.extend([beat(Beat::ARRIVAL | Beat::DEPARTURE, 30); 750]);
        beats.push(beat(Beat::COMMIT | Beat::ARRIVAL, 30));
        let design = Design::from_tree(&Sources::built_in(), &algorithm.module()).unwrap();
        let cycles = answers(&design, false, &beats).cycles;
        assert!(
            cycles[first..]
                .windows(2)
                .all(|pair| pair[1] == pair[0] + algorithm.beat_clocks()),
            "{}",
            algorithm.name
        );
    }
}
