//! Signals. One ends the tools that we started, removes half-written files, and then ends us.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

use crate::output;
use crate::rtl::children;

/// Those that the parent has us ignore, as `nohup` does, with signal N in bit N - 1.
fn ignored_signals() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|digits| u64::from_str_radix(digits.trim(), 16).ok())
        .unwrap_or(0)
}

#[derive(Default)]
pub struct Interrupts {
    /// If it is set, a signal only raises it.
    stop: OnceLock<Arc<AtomicBool>>,
    /// Held from a signal until the process dies of it.
    dying: Mutex<()>,
}

impl Interrupts {
    /// Takes the signals over for the whole process.
    pub fn catch() -> Arc<Self> {
        let interrupts = Arc::new(Self::default());
        let ignored = ignored_signals();
        let heeded = [SIGTERM, SIGHUP, SIGQUIT]
            .into_iter()
            .filter(|signal| ignored >> (signal - 1) & 1 == 0);
        if let Ok(mut signals) = Signals::new(heeded.chain([SIGINT, SIGXFSZ])) {
            let interrupts = Arc::clone(&interrupts);
            std::thread::spawn(move || signals.forever().for_each(|each| interrupts.handle(each)));
        }
        interrupts
    }

    fn handle(&self, signal: i32) {
        match (signal, self.stop.get()) {
            // The write that passed the limit on a file's size fails, and says so.
            (SIGXFSZ, _) => {}
            (SIGINT | SIGTERM | SIGHUP, Some(stop)) => stop.store(true, Ordering::Relaxed),
            _ => {
                let _dying = self.dying.lock();
                children::end_all();
                output::remove_drafts();
                output::note("\ninterrupted; no file was left half-written");
                // Dying of the signal stops a calling shell too.
                signal_hook::low_level::emulate_default_handler(signal).ok();
            }
        }
    }

    /// A flag that a signal raises from now on, for a command that ends in order.
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(self.stop.get_or_init(Arc::default))
    }

    /// Never returns after a signal, so that a tool which we ended is not reported as failed.
    pub fn yield_to_signal(&self) {
        drop(self.dying.lock());
    }
}
