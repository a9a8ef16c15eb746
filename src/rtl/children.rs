//! Ending the processes that this one started, and those that they started in turn.

use std::fs;
use std::time::{Duration, Instant};

use nix::sys::prctl::set_child_subreaper;
use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, getpid};

/// How long a tool has to remove its own scratch files.
const GRACE: Duration = Duration::from_millis(500);
/// A process that waits for a dead disk cannot be ended at all.
const PATIENCE: Duration = Duration::from_secs(2);
const PAUSE: Duration = Duration::from_millis(10);

struct Process {
    id: Pid,
    parent: Pid,
}

/// Reads `ID (NAME) STATE PARENT ...`, where the name may hold anything. A zombie gives none.
fn running(stat: &str) -> Option<Process> {
    let (id, _) = stat.split_once(' ')?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|state| *state != "Z")?;
    Some(Process {
        id: Pid::from_raw(id.parse().ok()?),
        parent: Pid::from_raw(fields.next()?.parse().ok()?),
    })
}

fn descendants() -> Vec<Pid> {
    // The numbers in another namespace's /proc would name other processes.
    if fs::read_link("/proc/self").ok() != Some(getpid().to_string().into()) {
        return Vec::new();
    }
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let stats = entries.filter_map(|entry| fs::read(entry.path().join("stat")).ok());
    let all: Vec<Process> = stats
        .filter_map(|stat| running(&String::from_utf8_lossy(&stat)))
        .collect();
    let (mut found, mut parents) = (Vec::new(), vec![getpid()]);
    while let Some(parent) = parents.pop() {
        for child in all.iter().filter(|each| each.parent == parent) {
            found.push(child.id);
            parents.push(child.id);
        }
    }
    found
}

/// Asks each to end, and then makes it. Call it only on the way out.
pub fn end_all() {
    // An orphan then becomes our child, and is still found.
    set_child_subreaper(true).ok();
    let started = Instant::now();
    let mut asked = Vec::new();
    while started.elapsed() < PATIENCE {
        let left = descendants();
        if left.is_empty() {
            return;
        }
        for id in left {
            if started.elapsed() >= GRACE {
                kill(id, Signal::SIGKILL).ok();
            } else if !asked.contains(&id) {
                kill(id, Signal::SIGTERM).ok();
                asked.push(id);
            }
        }
        std::thread::sleep(PAUSE);
    }
}
