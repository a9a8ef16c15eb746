//! Each family of algorithms in the loop with traffic.

mod controllers;
mod ietf;
mod no_probes;
mod queue_rules;
mod step;
