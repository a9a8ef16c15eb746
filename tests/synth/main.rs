//! Synthesis, netlist co-simulation and proofs, with the real tools.

#[path = "../common/mod.rs"]
mod common;

mod checks;
mod figures;
mod proofs;
mod randomness;
