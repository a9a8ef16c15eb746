//! The golden models of drop-tail and the RED family.

#[path = "../common/mod.rs"]
mod common;

mod accuracy;
mod known;
mod reference;
mod variants;
