//! The commands, as a user runs them.

mod faults;
mod outputs;
mod running;
mod safe_outputs;
