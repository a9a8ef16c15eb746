//! Sweeps, reports and the built-in experiments.

mod captures;
mod defaults;
mod figures;
mod page;
mod papers;
mod stability;
mod sweeps;
mod terminal;
mod traffic;

/// A short overload of RED.
const PLAIN: &str = include_str!("plain.yaml");
