//! Holds RTL to an algorithm's behaviour, where it cannot match the model bit for bit.
//!
//! A survey tries the model to find its levels and time scales. From that come the probes: trials
//! on a queue with a held backlog, and runs of a network. The [`Subject`] and the model both give
//! samples for each probe, until a sequential test finds each figure inside the model's band or one
//! outside it. A subject that differs is fitted with a [`Variant`] of the model. One within the
//! tolerance lets it pass, and one beyond names the parameter at fault. A [`Comparison`] holds it
//! all.

mod comparison;
mod fit;
mod held_queue;
mod networks;
mod open_loop;
mod probe;
mod sequential;
mod subject;
mod survey;
#[cfg(test)]
mod tests;
mod variant;
mod verdict;

pub use comparison::{Check, Comparison, Standing, Topic, by_topic};
pub use sequential::DEFAULT_TOLERANCE;
pub use subject::{Block, Decided, Stop, Subject};
pub use verdict::{Terms, compare};
