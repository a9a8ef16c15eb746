//! The golden models as a C library, which `aqm_dpi_pkg.sv` also imports.
//!
//! An `AqmModel` answers beats, and an `AqmStress` gives the regression's own beats with their
//! responses. Every function runs inside `boundary::guarded`. The doc comments become the header's.

mod boundary;
mod golden;
mod stress;

pub use boundary::aqm_last_error;
pub use golden::*;
pub use stress::*;

/// The version of this interface. Later versions only add to it.
pub const AQM_MODEL_VERSION: u32 = 1;
/// The 32-bit words of a beat.
pub const AQM_BEAT_WORDS: u32 = 8;
/// The 32-bit words of a response.
pub const AQM_RESPONSE_WORDS: u32 = 4;
/// In a beat's first word: reset the core in place of sending this beat.
pub const AQM_BEAT_RESET: u32 = 0x80;

const _: () = assert!(AQM_BEAT_RESET == model::Beat::RESET as u32);
