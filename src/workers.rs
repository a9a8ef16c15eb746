//! Work in parallel. [`Workers`] says on how many threads, and who is told of the progress.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::{Error, Result};

const STEPS_PER_ITEM: u64 = 1000;

/// Starts a display of progress over this many steps. The result is told of each advance, and is
/// dropped at the end.
pub type StartProgress = fn(steps: u64) -> Box<dyn Fn(u64) + Sync>;

/// The default uses every processor and shows nothing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Workers {
    pub threads: Option<NonZeroUsize>,
    pub progress: Option<StartProgress>,
}

impl Workers {
    /// Works on `items` in parallel. Results, and the error if any, are those of doing it in order.
    pub fn map<I: Sync, O: Send>(
        &self,
        items: &[I],
        work: impl Fn(&I) -> Result<O> + Sync + Send,
    ) -> Result<Vec<O>> {
        let threads = self.threads.or(std::thread::available_parallelism().ok());
        let threads = threads.map_or(1, NonZeroUsize::get).min(items.len());
        if threads <= 1 {
            return items.iter().map(work).collect();
        }
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .map_err(|cause| Error::tool(format!("cannot start {threads} threads: {cause}")))?;
        let results: Vec<Result<O>> =
            pool.install(|| items.par_iter().with_max_len(1).map(work).collect());
        results.into_iter().collect()
    }

    /// [`Workers::map`] with progress shown. `work` may tell how much of its item is done, from 0
    /// to 1.
    pub fn map_with_progress<I: Sync, O: Send>(
        &self,
        items: &[I],
        work: impl Fn(&I, &(dyn Fn(f64) + Sync)) -> Result<O> + Sync + Send,
    ) -> Result<Vec<O>> {
        let steps = items.len() as u64 * STEPS_PER_ITEM;
        let advance = self.progress.map(|start| start(steps));
        self.map(items, |item| {
            let shown = AtomicU64::new(0);
            let report = |done: f64| {
                let steps = (done.clamp(0.0, 1.0) * STEPS_PER_ITEM as f64) as u64;
                let before = shown.fetch_max(steps, Ordering::Relaxed);
                if let Some(advance) = advance.as_ref().filter(|_| steps > before) {
                    advance(steps - before);
                }
            };
            work(item, &report).inspect(|_| report(1.0))
        })
    }
}
