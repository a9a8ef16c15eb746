//! What stress reaches, seen on the golden models alone.

use aqm_model::directive::PowerUp;
use aqm_model::testing::{Stressed, stressed};
use aqm_model::{
    self as aqm, Algorithm, Aqm, Beat, Bins, MAX_BYTES, MAX_LENGTH, Registers, Response,
};

#[test]
fn the_default_stress_reaches_every_bin_with_legal_beats() {
    let mut missed = Vec::new();
    for algorithm in aqm::algorithms() {
        let Stressed { model, beats, .. } = stressed(algorithm, 1, 1_000_000);
        assert_eq!(beats.len(), 1_000_000);
        assert!(beats.iter().all(|beat| beat.bytes <= MAX_BYTES
            && beat.arrival.length.max(beat.departure.length) <= MAX_LENGTH));
        missed.extend(
            algorithm
                .bins
                .iter()
                .filter(|bin| model.bins().get(**bin) == 0)
                .map(|bin| (algorithm.name, bin.name)),
        );
    }
    assert_eq!(missed, []);
}

#[test]
fn the_average_meets_each_threshold_and_one_bit_either_side() {
    let red = aqm::find("red").unwrap();
    let Stressed {
        beats, responses, ..
    } = stressed(red, 1, 1_000_000);
    for threshold in red
        .registers
        .iter()
        .filter(|register| register.is_threshold)
    {
        let (mut level, mut before, mut landings) = (0, 0, [0; 3]);
        for (beat, response) in beats.iter().zip(&responses) {
            if beat.has(Beat::RESET) || (beat.has(Beat::WRITE) && beat.address == threshold.address)
            {
                level = i64::from(beat.time);
            } else if !beat.has(Beat::WRITE) {
                // Only an average that has just moved there counts.
                let average = i64::from(response.average);
                if level > 1 && average != before && (average - level).abs() <= 1 {
                    landings[(average - level + 1) as usize] += 1;
                }
                before = average;
            }
        }
        assert!(
            landings.iter().all(|count| *count >= 20),
            "{}: {landings:?}",
            threshold.name
        );
    }
    assert!(
        responses.iter().any(|response| response.detail == 0xffff),
        "the count never filled"
    );
    let wraps = |pair: &[Beat]| {
        !pair[0].has(Beat::WRITE)
            && pair[0].time > u32::MAX - 100
            && (1..100).contains(&pair[1].time)
    };
    assert!(beats.windows(2).any(wraps));
}

#[test]
fn a_longer_run_starts_with_a_shorter_one() {
    let sfq = aqm::find("sfq").unwrap();
    let beats = |seed, events| stressed(sfq, seed, events).beats;
    assert!(beats(5, 60_000).starts_with(&beats(5, 31_234)));
    assert_ne!(beats(5, 1000), beats(6, 1000));
}

#[test]
fn pulling_gives_the_beats_that_are_pushed() {
    let pie = aqm::find("pie").unwrap();
    let Stressed {
        beats, responses, ..
    } = stressed(pie, 2, 40_000);
    assert!(aqm::stress::beats(pie, 2, 40_000).eq(beats.into_iter().zip(responses)));
}

/// A built-in model that cannot copy itself, as a user's need not.
struct Uncopied(Box<dyn Aqm>);

impl Aqm for Uncopied {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        self.0.step(registers, beat, bins)
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.0.written(registers, address);
    }
}

#[test]
fn a_model_that_cannot_copy_itself_gets_the_same_beats() {
    let red = aqm::find("red").unwrap();
    let model = || Box::new(Uncopied((aqm::find("red").unwrap().model)())) as Box<dyn Aqm>;
    let uncopied = Box::leak(Box::new(Algorithm { model, ..*red }));
    assert!(stressed(uncopied, 3, 30_000).beats == stressed(red, 3, 30_000).beats);
    assert!((red.model)().snapshot().is_some());
}

#[test]
fn pauses_and_stretches_with_no_reset_grow_with_the_run() {
    let (mut pauses, mut since_reset, mut longest, mut power_ups) = ([0; 2], 0, 0, Vec::new());
    for (at, (beat, _)) in aqm::stress::beats(&aqm::DROPTAIL, 1, 3_400_000).enumerate() {
        if at == 1_000_000 {
            assert!(pauses.iter().all(|clocks| *clocks > 1 << 16) && power_ups.len() > 100);
        }
        since_reset = if beat.has(Beat::RESET) {
            0
        } else {
            since_reset + 1
        };
        longest = longest.max(since_reset);
        power_ups.extend(beat.powers_up());
        if let Some(pause) = beat.pauses() {
            let record = &mut pauses[usize::from(pause.is_at_output)];
            *record = pause.clocks.max(*record);
        }
    }
    assert!(longest > 1 << 18 && pauses.iter().all(|clocks| *clocks > 1 << 18));
    assert_eq!(power_ups[..2], [PowerUp::Ones, PowerUp::Zeros]);
}
