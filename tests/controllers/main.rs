//! PI, REM, LaQ and MVAC against their equations, known answers and TCP.

mod accuracy;
mod behaviour;
mod closed_loop;
#[path = "../common/mod.rs"]
mod common;
mod reference;
