//! Tests that span modules and need private items. Those in tests/ see only what users see.

mod clocking;
mod event_files;
mod ietf;
#[path = "../../tests/common/models.rs"]
mod models;
mod net;
mod netfpga;
mod parameters;
mod scenario;
mod stimulus;
mod traffic;
