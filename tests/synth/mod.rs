//! Synthesis, netlist co-simulation and proofs, with the real tools.

mod boards;
mod checks;
mod figures;
mod netlist;
mod planted;
mod proofs;
mod readers;
