//! A core on an FPGA, or in a simulation of one, behind the registers of `rtl/board/aqm_tester.sv`.
//!
//! A [`Tester`] is a [`Device`](crate::rtl::Device) that speaks the registers' protocol over a
//! [`Bus`]. The buses to real boards are [`Serial`] and [`MappedRegisters`]. [`SimulatedAxi`] is a
//! bus to a Verilated test top, and [`SimulatedSerial`] puts one behind a port that `Serial` opens.

mod mapped;
mod pins;
mod queue;
mod queue_status;
mod serial;
mod simulated_axi;
mod simulated_serial;
mod tester;

pub use mapped::MappedRegisters;
pub use queue::simulated_queue;
pub use queue_status::QueueStatus;
pub use serial::Serial;
pub use simulated_axi::SimulatedAxi;
pub use simulated_serial::SimulatedSerial;
pub use tester::{Bus, Tester, core_hash};
