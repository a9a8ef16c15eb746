//! The commands, as a user runs them.

mod faults;
mod old_tools;
mod outputs;
mod running;
mod safe_outputs;
