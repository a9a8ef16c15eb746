use crate::Result;
use crate::traffic::{OpenLoop, Recording, Replay};
use crate::units::{MAX_TIME, MILLISECOND, SECOND};

use super::files::*;

fn replay(times: &[u32], loops: Option<u64>, speed: f64) -> Replay {
    Replay {
        recording: recording(Recording::capture, &stamped(times)).unwrap(),
        loops,
        speed,
    }
}

fn days_apart(days: u32, loops: Option<u64>, speed: f64) -> Replay {
    let file = Writer::pcap(RAW_IP)
        .record([0, 0], 60, &[])
        .record([days * 86_400, 0], 60, &[]);
    Replay {
        recording: recording(Recording::capture, &file.bytes).unwrap(),
        loops,
        speed,
    }
}

fn count(replay: Replay, most: usize) -> Result<usize> {
    let mut source = OpenLoop::Replay(replay).open(0)?;
    let packets: Vec<_> = std::iter::from_fn(|| source.emit().transpose())
        .take(most)
        .collect::<Result<_>>()?;
    assert!(packets.iter().all(|sent| sent.time <= MAX_TIME));
    Ok(packets.len())
}

#[test]
fn loops_keep_their_gaps() {
    assert_eq!(
        play(replay(&[0, 10, 20], Some(2), 1.0))
            .unwrap()
            .times(MILLISECOND),
        [0, 10, 20, 30, 40, 50]
    );
    assert_eq!(
        play(replay(&[0, 10, 40], Some(2), 2.0))
            .unwrap()
            .times(MILLISECOND),
        [0, 5, 20, 30, 35, 50]
    );
}

#[test]
fn a_file_too_long_to_keep_loops_in_the_same_way() {
    let times: Vec<u32> = (0..70_000).collect();
    assert!(
        play(replay(&times, Some(3), 1.0))
            .unwrap()
            .times(MILLISECOND)
            .into_iter()
            .eq(0..210_000)
    );
}

#[test]
fn speed_does_not_drift() {
    let played = play(replay(&[0, 1], Some(150_001), 3.0)).unwrap();
    assert_eq!(played.packets[300_000].time, 100 * SECOND);
}

#[test]
fn packets_are_put_in_order_of_time() {
    let played = play(replay(&[0, 10, 9, 20], Some(1), 1.0)).unwrap();
    assert_eq!(played.times(MILLISECOND), [0, 9, 10, 20]);
    played.assert_one_warning("my file: time steps back at packet 3");
    play(replay(&[0, 10, 9, 20], Some(5), 1.0))
        .unwrap()
        .assert_one_warning("time steps back at packet 3");
}

#[test]
fn batches_play_as_the_sorted_file_does() {
    // The second port's batch comes first, and each port's spans 900 ms.
    let batch = |start: u32| (0..450).map(move |step| start + 2 * step);
    let mut times: Vec<u32> = (0..5)
        .flat_map(|round| batch(900 * round + 1).chain(batch(900 * round)))
        .collect();
    let batched = play(replay(&times, Some(2), 1.0)).unwrap();
    times.sort_unstable();
    assert_eq!(
        batched.times(MILLISECOND),
        play(replay(&times, Some(2), 1.0))
            .unwrap()
            .times(MILLISECOND)
    );
}

#[test]
fn a_step_back_past_the_window_gives_a_warning() {
    let times = [vec![500; 270_000], vec![0, 501]].concat();
    let played = play(replay(&times, Some(1), 1.0)).unwrap();
    assert_eq!(played.times(MILLISECOND)[269_999..], [0, 0, 1]);
    played.assert_one_warning("so the figures may be wrong");
}

#[test]
fn gaps_survive_a_clock_that_was_set_back() {
    let played = play(replay(&[60_000, 60_010, 0, 10, 30], Some(1), 1.0)).unwrap();
    assert_eq!(played.times(MILLISECOND), [0, 10, 10, 20, 40]);
    played.assert_one_warning("over a second at packet 3");
}

#[test]
fn time_past_the_limit_is_refused_not_wrapped() {
    assert_eq!(
        play(days_apart(100, Some(1), 1.0)).unwrap().packets[1].time,
        MAX_TIME
    );
    assert_refused(
        play(days_apart(20_000, Some(1), 1.0)),
        "packet 2: it is due 20000 days after",
    );
    assert_eq!(count(days_apart(20_000, Some(1), 1000.0), 9), Ok(2));
    assert_refused(play(days_apart(30, Some(3), 1.0)), "3 loops take too long");
    assert_eq!(count(days_apart(30, None, 1.0), 9), Ok(4));
}

#[test]
fn endless_loops_advance_or_stop() {
    assert_eq!(count(replay(&[0, 1], None, 1.0), 1000), Ok(1000));
    assert_eq!(count(replay(&[], None, 1.0), 1000), Ok(0));
    assert_refused(count(replay(&[7, 7], None, 1.0), 1000), "span no time");
    play(replay(&[7], Some(3), 1.0))
        .unwrap()
        .assert_one_warning("sent at once");
}

#[test]
fn progress_rises_over_all_loops() {
    let mut source = OpenLoop::Replay(replay(&[0, 1], Some(4), 1.0))
        .open(0)
        .unwrap();
    let seen: Vec<f64> =
        std::iter::from_fn(|| source.emit().unwrap().and(source.progress())).collect();
    assert!(
        seen.is_sorted() && seen[3] == 0.5 && seen[7] == 1.0,
        "{seen:?}"
    );
}

#[test]
fn settings_out_of_range_are_refused_by_name() {
    for speed in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(play(replay(&[0], Some(1), speed)), "speedup: ");
    }
    assert_refused(play(replay(&[0], Some(0), 1.0)), "loops: 0 is outside");
}
