//! Agreement with ns-2 on a few of the stored scenarios. `make ns2` compares them all.

use crate::figures::{Figures, comparable};

#[track_caller]
fn assert_agrees(ids: &[&str]) {
    let rows: Vec<_> = comparable()
        .into_iter()
        .filter(|(case, _)| ids.contains(&case.id.as_str()))
        .collect();
    assert_eq!(rows.len(), ids.len());
    for (case, ns2) in rows {
        let ours = Figures::ours(&case);
        assert!(
            ours.misses(&ns2).is_empty(),
            "{}: {ours:?}, but ns-2 has {ns2:?}",
            case.id
        );
        assert!(
            (ours.mark_pct - ns2.mark_pct).abs() <= 0.1 * ns2.mark_pct,
            "{}: {ours:?}, {ns2:?}",
            case.id
        );
    }
}

#[test]
fn reno_agrees_under_drops() {
    assert_agrees(&[
        "laq-table1.droptail",
        "aqmrd-n50.red",
        "mvac-steady.gred",
        "mvac-steps.red",
    ]);
}

#[test]
fn reno_agrees_under_marks() {
    assert_agrees(&["newque-n200.gred", "newque-parking.red"]);
}

#[test]
fn the_controllers_and_sfq_agree() {
    assert_agrees(&[
        "mvac-steady.ared",
        "mvac-cbr.pi",
        "newque-n100.rem",
        "aqmrd-n100.rem",
        "mvac-steady.sfq",
    ]);
}

/// Three flows with no jitter and no random queue lose the very same packets as in ns-2.35, whose
/// figures for this case come from `sim/ns2/chain.tcl`.
#[test]
fn a_run_without_chance_has_the_same_loss_to_six_digits() {
    let (mut case, _) = comparable()
        .into_iter()
        .find(|(case, _)| case.id == "aqmrd-n25.droptail")
        .unwrap();
    (
        case.seconds,
        case.jitter_s,
        case.mbps,
        case.delay_ms,
        case.buffer,
    ) = (30.0, 0.0, 3.7, 13.0, 20);
    case.tcp = "3:0:1:0:30".to_owned();
    let ours = Figures::ours(&case);
    let errors = [
        (ours.loss_pct - 1.547170, 1e-6),
        (ours.queue_mean - 10.773667, 0.02),
        (ours.util_pct - 97.689658, 0.01),
    ];
    assert!(
        errors.iter().all(|(error, allowed)| error.abs() < *allowed),
        "{ours:?}"
    );
}
