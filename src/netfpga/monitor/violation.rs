//! How a check says that the block did wrong.

use crate::cosim::{Finding, Symptom};

/// The first thing that the block did wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    /// The port, unless the fault is in what the ports share.
    pub port: Option<usize>,
    /// The frame that it is about, as it entered or must leave.
    pub frame: Option<Vec<u8>>,
    /// When, and what.
    pub finding: Box<Finding>,
}

impl Violation {
    pub fn fault(cycle: u64, message: String) -> Self {
        let finding = Finding {
            cycle,
            symptom: Symptom::Fault(message),
            event: None,
            history: Vec::new(),
        };
        Self {
            port: None,
            frame: None,
            finding: Box::new(finding),
        }
    }
}

/// A result, unless the block did something wrong.
pub type Checked<T = ()> = Result<T, Violation>;

/// What a check found wrong, in words.
pub type Complaint<T = ()> = Result<T, String>;

macro_rules! require {
    ($holds:expr, $($message:tt)+) => {
        if !$holds {
            return Err(format!($($message)+).into());
        }
    };
}
pub(super) use require;
