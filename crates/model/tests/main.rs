//! The golden models against references in `f64` and known answers, and the queue against its rules.

mod binding;
mod controllers;
mod forms;
mod ietf;
mod queue;
mod queue_rules;
mod randomness;
mod red_family;
mod step;
mod stress;
