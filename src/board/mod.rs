//! A core on an FPGA, or in a simulation of one, behind the registers of `rtl/board/aqm_tester.sv`.

mod pins;
mod serial;
mod simulated_axi;
mod simulated_serial;
mod tester;
mod window;

pub use serial::Serial;
pub use simulated_axi::SimulatedAxi;
pub use simulated_serial::SimulatedSerial;
pub use tester::{Bus, Tester, core_hash};
pub use window::Window;
