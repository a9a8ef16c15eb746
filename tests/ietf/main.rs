//! CoDel, PIE and DualPI2 against their RFCs, f64 references and ns-3, and under TCP.

mod bench;
mod bounds;
mod codel;
#[path = "../common/mod.rs"]
mod common;
mod dualpi2;
mod ns3;
mod pie;
mod reference;
mod under_tcp;
