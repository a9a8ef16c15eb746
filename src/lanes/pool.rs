//! Separate runs of one design that share its lanes.
//!
//! Each run has a thread, which holds a [`Membership`] of the [`Pool`]. A thread that has a batch
//! waits until every member has one, and the last to come clocks them all.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossbeam_channel::{Sender, bounded};

use super::library::{LaneCore, Lanes, Outcome, Task};
use crate::aqm::{Beat, Response};
use crate::rtl::{Answers, BATCH, Compare, CoreChecks, Device, Fault, Options};
use crate::{Error, Result};

/// A core with its batch, which travels to the thread that clocks it and back.
struct Parcel {
    core: LaneCore,
    beats: Vec<Beat>,
    responses: Vec<Response>,
}

type ReturnAddress = Sender<(Parcel, Result<Outcome>)>;

struct Waiting {
    members: usize,
    parcels: Vec<(Parcel, ReturnAddress)>,
}

pub struct Pool {
    lanes: Lanes,
    waiting: Mutex<Waiting>,
}

/// One thread's place in a pool. The others wait for that thread until this is dropped.
pub struct Membership(Arc<Pool>);

impl Pool {
    /// Does `work` on a thread for each of `members`, which it is told by number.
    pub fn run<T: Send>(
        lanes: &Lanes,
        members: usize,
        work: impl Fn(usize, Membership) -> T + Sync,
    ) -> Vec<T> {
        let waiting = Mutex::new(Waiting {
            members,
            parcels: Vec::new(),
        });
        let pool = Arc::new(Self {
            lanes: lanes.clone(),
            waiting,
        });
        // All are made first, so that a thread which cannot start leaves nobody waiting.
        let memberships: Vec<_> = (0..members)
            .map(|_| Membership(Arc::clone(&pool)))
            .collect();
        let work = &work;
        std::thread::scope(|scope| {
            let start = |(number, membership)| scope.spawn(move || work(number, membership));
            let threads: Vec<_> = memberships.into_iter().enumerate().map(start).collect();
            let results = threads.into_iter().map(|thread| thread.join());
            results
                .map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        })
    }

    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run_if_all_wait(&self, mut waiting: MutexGuard<'_, Waiting>) {
        if waiting.parcels.is_empty() || waiting.parcels.len() < waiting.members {
            return;
        }
        let mut parcels = std::mem::take(&mut waiting.parcels);
        drop(waiting);
        let tasks = parcels.iter_mut().map(|(parcel, _)| Task {
            core: &mut parcel.core,
            beats: &parcel.beats,
            first: 0,
            responses: &mut parcel.responses,
            is_last: false,
        });
        let outcomes = self.lanes.run(&mut tasks.collect::<Vec<_>>());
        for (at, (parcel, back)) in parcels.into_iter().enumerate() {
            let outcome = outcomes.as_ref().map(|outcomes| outcomes[at].clone());
            back.send((parcel, outcome.map_err(Clone::clone))).ok();
        }
    }
}

impl Membership {
    /// A core for the member's own thread to run.
    pub fn open(&self, options: &Options, checks: CoreChecks) -> Result<Box<dyn Device>> {
        let core = self.0.lanes.open(options, checks.full_rate, 0)?;
        Ok(Box::new(PooledCore {
            pool: Arc::clone(&self.0),
            parcel: Some(Parcel {
                core,
                beats: Vec::new(),
                responses: Vec::new(),
            }),
            checks,
        }))
    }
}

impl Drop for Membership {
    fn drop(&mut self) {
        let mut waiting = self.0.waiting();
        waiting.members -= 1;
        self.0.run_if_all_wait(waiting);
    }
}

struct PooledCore {
    pool: Arc<Pool>,
    /// None if the thread that had it panicked.
    parcel: Option<Parcel>,
    checks: CoreChecks,
}

fn lost() -> Error {
    Error::tool("the thread that clocked the lanes panicked")
}

impl Device for PooledCore {
    fn run(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>> {
        self.checks.admit(beats)?;
        let mut parcel = self.parcel.take().ok_or_else(lost)?;
        beats.clone_into(&mut parcel.beats);
        parcel.responses = std::mem::take(&mut answers.responses);
        parcel.responses.resize(beats.len(), Response::default());

        let (back, returned) = bounded(1);
        let mut waiting = self.pool.waiting();
        waiting.parcels.push((parcel, back));
        self.pool.run_if_all_wait(waiting);
        let (parcel, outcome) = returned.recv().map_err(|_| lost())?;

        let (parcel, outcome) = (self.parcel.insert(parcel), outcome?);
        answers.responses = std::mem::take(&mut parcel.responses);
        answers.responses.truncate(outcome.answered);
        answers.cycles.clear();
        answers
            .cycles
            .resize(outcome.answered, parcel.core.cycle.saturating_sub(1));
        Ok(outcome.fault_at(parcel.core.cycle))
    }

    fn finish(&mut self) -> Result<Option<Fault>> {
        self.parcel.as_mut().ok_or_else(lost)?.core.finish()
    }

    fn compare(&self) -> Compare {
        self.checks.compare
    }

    fn inline_span(&self) -> Option<usize> {
        Some(BATCH)
    }
}
