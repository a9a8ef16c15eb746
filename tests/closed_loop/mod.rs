//! Each family of algorithms in the loop with traffic.

mod controllers;
mod ietf;
mod queue_rules;
