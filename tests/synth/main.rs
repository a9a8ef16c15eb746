//! Synthesis, netlist co-simulation and proofs, with the real tools.

#[path = "../common/mod.rs"]
mod common;

mod boards;
mod checks;
mod figures;
mod netlist;
mod proofs;
mod randomness;
