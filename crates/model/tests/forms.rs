//! The forms that have no core, against their papers' equations and the models that have one.

use aqm_model::testing::{assert_near, beat, config, model};
use aqm_model::{Beat, Decide, Decision, Model};

fn set_up(name: &str, buffer: u32, params: &[(&str, &str)]) -> Model {
    model(&config(name, buffer, params).unwrap(), 1)
}

/// The probability after a sample of `packets`.
fn sample(model: &mut Model, packets: u16) -> f64 {
    model.decide(&beat(Beat::TICK, packets));
    model
        .decide(&beat(Beat::COMMIT, packets))
        .real_probability()
}

fn inner(model: &Model, packets: u16) -> Vec<f64> {
    let values = model.inner_values(&beat(0, packets));
    values.into_iter().map(|(_, value)| value).collect()
}

#[test]
fn no_table_holds_a_form() {
    for form in aqm_model::forms() {
        assert!(form.is_model_only());
        let refusal = aqm_model::find(form.name).unwrap_err().to_string();
        assert!(refusal.contains("no core"), "{refusal}");
    }
    assert!(!aqm_model::algorithms().any(|each| each.is_model_only()));
}

#[test]
fn printed_mvac_follows_equations_5_and_15() {
    let mut mvac = set_up("mvac_printed", 200, &[]);
    // With no regressor yet, equation 15 asks for 1.1*100/0.2 = 550. The residual is the queue.
    assert_eq!(sample(&mut mvac, 10), 1.0);
    assert_eq!(inner(&mvac, 0), [0.1, 0.2, 0.1]);
    // phi = (-10, 1, 10) predicts 0.2, and has a squared length of 201.
    sample(&mut mvac, 20);
    let gain = 19.8 / 201.1;
    let second = [0.1 - 10.0 * gain, 0.2 + gain, 0.1 + 10.0 * gain];
    // The residual came from the regressor before, which was zero. So it is 20, and not 19.8.
    let miss = 30.0 - (20.0 * (second[2] - second[0]) + second[1]);
    assert_eq!(mvac.decide(&beat(0, 0)).real_probability(), 1.0);
    sample(&mut mvac, 30);
    assert_near(inner(&mvac, 0)[1], second[1] + miss / 801.1, 1e-12);
}

#[test]
fn printed_mvac_with_every_repair_is_mvac() {
    let repairs = [
        ("b", "-0.0625"),
        ("s", "128"),
        ("clamp", "true"),
        ("residual", "after"),
    ];
    let (mut repaired, mut mvac) = (
        set_up("mvac_printed", 200, &repairs),
        set_up("mvac", 200, &[]),
    );
    let mut between = 0;
    for step in 0..250u16 {
        let packets = 95 + step * step % 13;
        let probability = sample(&mut mvac, packets);
        assert_near(sample(&mut repaired, packets), probability, 2e-3);
        between += usize::from(0.0 < probability && probability < 1.0);
    }
    assert!(between > 50, "{between}");
    for (ours, theirs) in inner(&repaired, 0).into_iter().zip(inner(&mvac, 0)) {
        assert_near(ours, theirs, 1e-3);
    }
}

#[test]
fn printed_laq_counts_an_accepted_packet_twice() {
    for (name, ratio) in [("laq", 0.25), ("laq_printed", 1.0 / 7.0)] {
        let mut laq = set_up(name, 600, &[("w_m", "0")]);
        for flags in [0, 0, 0, Beat::FULL] {
            laq.decide(&beat(Beat::ARRIVAL | flags, 200));
        }
        assert_near(sample(&mut laq, 200), ratio, 1e-4);
    }
}

#[test]
fn exact_newque_follows_equation_4() {
    let mut newque = set_up("newque_exact", 300, &[]);
    let (mut time, mut rate) = (0, 0.0);
    for gap in [800, 30_000, 5, 1200].repeat(20) {
        time += gap;
        let seconds = f64::from(gap) * 1e-6;
        let kept = (-seconds / 0.1).exp();
        rate = (1.0 - kept) * 1000.0 / seconds + kept * rate;
        let arrival = Beat {
            time,
            ..beat(Beat::ARRIVAL, 10)
        };
        let volume = f64::from(newque.decide(&arrival).average) * 16.0;
        assert_near(volume, rate * 0.1, 16.0);
    }
}

/// With a weight of 1 the average is the backlog.
fn prose(more: &[(&str, &str)]) -> Model {
    let params = [("min", "3"), ("max", "9"), ("weight", "1")];
    set_up("sdgred_prose", 20, &[&params, more].concat())
}

#[test]
fn the_prose_moves_the_thresholds_by_the_average() {
    let ramp = |average: f64, max: f64, dmax: f64| 0.1 + 0.9 * (average - max) / (dmax - max);
    let mut sdgred = prose(&[]);
    for (packets, expected) in [
        (5, ramp(5.0, 3.0, 12.0)),
        (5, 0.1 * 2.0 / 6.0),
        (14, ramp(14.0, 12.0, 20.0)),
        (14, ramp(14.0, 12.0, 20.0)),
        (18, 1.0),
    ] {
        let response = sdgred.decide(&beat(Beat::ARRIVAL, packets));
        assert_near(response.real_probability(), expected, 1e-4);
    }
    for (otherwise, max) in [("reset", 9.0), ("dgred", 11.0), ("hold", 12.0)] {
        let mut sdgred = prose(&[("otherwise", otherwise)]);
        sdgred.decide(&beat(Beat::ARRIVAL, 14));
        let response = sdgred.decide(&beat(Beat::ARRIVAL, 8));
        assert_near(response.real_probability(), 0.5 / (max - 3.0), 1e-4);
    }
}

#[test]
fn a_count_of_one_drops_p_over_1_less_p() {
    let mut gred = prose(&[("thresholds", "gred")]);
    let is_dropped = |_: &u32| gred.decide(&beat(Beat::ARRIVAL, 10)).arrival != Decision::PASS;
    assert_near(
        (0..40_000).filter(is_dropped).count() as f64 / 40_000.0,
        0.2 / 0.8,
        0.01,
    );
}

#[test]
fn with_a_running_count_the_rivals_are_gred_and_dgred() {
    for name in ["gred", "dgred"] {
        let mut form = prose(&[("thresholds", name), ("upper_count", "running")]);
        let mut rival = set_up(name, 20, &[("min", "3"), ("max", "9"), ("weight", "1")]);
        for step in 0..2000u32 {
            let arrival = beat(Beat::ARRIVAL, (1 + step * step / 50 % 19) as u16);
            let [ours, theirs] = [&mut form, &mut rival].map(|it| it.decide(&arrival));
            assert_near(ours.real_probability(), theirs.real_probability(), 1e-4);
        }
    }
}

#[test]
fn davg_is_that_of_aqmrds_equation_2() {
    let mut aqmrd = set_up("aqmrd", 64, &[("min", "16"), ("weight", "0.125")]);
    let (mut davg, mut previous) = (0.0, 0.0);
    for packets in [4, 30, 41, 12, 0, 25, 26, 19] {
        davg = 0.875 * davg + 0.125 * (f64::from(packets) - previous);
        previous = packets.into();
        assert_near(inner(&aqmrd, packets)[0], davg, 1e-4);
        let response = aqmrd.decide(&beat(Beat::ARRIVAL, packets));
        assert_eq!(inner(&aqmrd, 0)[1], f64::from(response.detail >> 16));
    }
}
