//! CoDel, FQ-CoDel, PIE and DualPI2 against their RFCs, f64 references and ns-3.

mod bench;
mod bounds;
mod codel;
mod dualpi2;
mod flows;
mod fq_codel;
mod fq_reference;
mod ns3;
mod pie;
mod reference;
