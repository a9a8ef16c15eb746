//! Synthesis with Yosys.
