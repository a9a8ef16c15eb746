//! What every golden model implements.

use crate::{Beat, Bins, Registers, Response};

/// A golden model: a pure function of the beats and register writes since reset.
///
/// It must equal its RTL for any beats and any register values, because software changes
/// registers one at a time under load.
pub trait Aqm: Send {
    /// Answers one beat that is neither a write nor a reset.
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response;

    /// Follows a write to `address`, for state that a write restarts.
    fn written(&mut self, _registers: &Registers, _address: u8) {}

    /// Inner values that no probe shows, by name, for plots. The names never change. `backlog` has
    /// the queue's present size, and no flag.
    #[doc(hidden)]
    fn inspect(&self, _registers: &Registers, _backlog: &Beat) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    /// A copy of the model as it is now, such as `Some(Box::new(self.clone()))`. Without one, the
    /// search for edges replays beats from reset, which finds the same edges more slowly.
    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        None
    }
}
