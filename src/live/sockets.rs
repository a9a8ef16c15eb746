//! Finds out which congestion controls the two hosts' TCP connections use.
//!
//! A program may choose its own, and the default differs from kernel to kernel. So the sockets are
//! looked at while the run lasts.

use std::collections::BTreeSet;
use std::fs;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::namespace::Namespace;
use crate::rtl::tool::Tool;

const SS: Tool = Tool {
    name: "iproute2",
    variable: "AQM_COSIM_SS",
    programs: &["ss", "/usr/sbin/ss", "/sbin/ss"],
    version_flag: "-V",
};
/// Looks come often at first, so that a short transfer is seen.
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// A connection that has sent less is one of control, or only receives.
const LEAST_BYTES: u64 = 10_000;

/// Does `work`, and returns with its result the congestion controls that carried data meanwhile.
pub fn with_congestion_controls<T>(
    hosts: [&Namespace; 2],
    work: impl FnOnce() -> T,
) -> (T, Vec<String>) {
    let (working, done) = mpsc::channel::<()>();
    let watch = move || {
        let (mut used, mut pause) = (BTreeSet::new(), FIRST_PAUSE);
        while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let known = fs::read_to_string("/proc/sys/net/ipv4/tcp_available_congestion_control")
                .unwrap_or_default();
            for host in hosts {
                // The run is worth having even if `ss` fails.
                let listing = host
                    .inside(|| SS.run(SS.command()?.arg("-Htin")))
                    .unwrap_or_default();
                used.extend(senders(&listing, &known).map(str::to_owned));
            }
            pause = (pause * 3 / 2).min(LONGEST_PAUSE);
        }
        used.into_iter().collect()
    };
    std::thread::scope(|scope| {
        let watcher = scope.spawn(watch);
        let result = work();
        drop(working);
        (result, watcher.join().unwrap_or_default())
    })
}

/// The congestion control, out of `known`, of each socket in `listing` that has sent data.
fn senders<'a>(listing: &'a str, known: &'a str) -> impl Iterator<Item = &'a str> {
    listing.lines().filter_map(|line| {
        let mut words = line.split_whitespace();
        let name = words.find(|word| known.split_whitespace().any(|name| name == *word))?;
        let sent: u64 = words
            .find_map(|word| word.strip_prefix("bytes_sent:"))?
            .parse()
            .ok()?;
        (sent >= LEAST_BYTES).then_some(name)
    })
}
