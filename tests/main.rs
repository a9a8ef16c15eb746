//! What users see: the commands, the public library and the files that they write.
//!
//! A test of private items lives beside them, in the `tests` module of their folder.

mod behaviour;
mod bindings;
mod board;
mod cli;
mod closed_loop;
mod common;
mod harness;
mod install_tools;
mod layers;
mod live;
mod manual;
mod netfpga;
mod queues;
mod release;
mod scenario;
mod synth;
