//! The golden models of drop-tail and the RED family.

mod accuracy;
mod known;
mod reference;
mod variants;
