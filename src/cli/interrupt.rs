//! Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::{Error, Result, output};

/// Says what happened, then dies of the signal, so that a calling shell stops too. Outputs and
/// cache entries appear by one rename, so there is nothing to undo.
pub fn exit_on_ctrl_c() {
    if let Ok(mut signals) = Signals::new([SIGINT]) {
        std::thread::spawn(move || {
            if let Some(signal) = signals.forever().next() {
                output::note("\ninterrupted; no file was left half-written");
                signal_hook::low_level::emulate_default_handler(signal).ok();
            }
        });
    }
}

/// A flag that an interrupt raises in place of killing the process, for a command that ends in
/// order.
pub fn flag() -> Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, Arc::clone(&flag))
            .map_err(|cause| Error::tool(format!("cannot catch Ctrl-C: {cause}")))?;
    }
    Ok(flag)
}
