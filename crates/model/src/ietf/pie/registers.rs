//! PIE's registers, the fixed limits of its tuning, and its bins.

use crate::ietf::delay_pi::Probability;
use crate::{Bin, Register};

pub const BURST_UPDATES: Register = Register::new(
    3,
    "max_burst",
    16,
    "integer",
    "max_burst * sample_rate, rounded up",
);
pub const STEP_CAP: Register = Register::new(4, "max_step", 17, "Q1.16", "max_step");
pub const MARK_BELOW: Register =
    Register::new(5, "ecn_limit", 17, "Q1.16", "ecn_limit with ecn, else 0");
pub const BYPASS: Register = Register::new(6, "bypass", 21, "bytes", "2 * mean_packet");
pub const DERANDOMISED: Register = Register::new(7, "derandomise", 1, "flag", "derandomise");
pub const MIN_GAP_SUM: Register = Register::new(8, "min_gap", 16, "Q4.12", "min_gap");
pub const MAX_GAP_SUM: Register = Register::new(9, "max_gap", 16, "Q4.12", "max_gap");

/// Under each probability a step is halved so many times.
pub const DAMPING: [(Probability, u32, Bin); 6] = [
    (
        reciprocal(1_000_000),
        11,
        Bin::new(4, "step divided by 2048"),
    ),
    (reciprocal(100_000), 9, Bin::new(5, "step divided by 512")),
    (reciprocal(10_000), 7, Bin::new(6, "step divided by 128")),
    (reciprocal(1000), 5, Bin::new(7, "step divided by 32")),
    (reciprocal(100), 3, Bin::new(8, "step divided by 8")),
    (reciprocal(10), 1, Bin::new(9, "step divided by 2")),
];

pub const WHOLE_STEP: Bin = Bin::new(10, "step not divided");
pub const CAPPED: Bin = Bin::new(11, "step capped");
pub const DECAYED: Bin = Bin::new(12, "probability decayed");
pub const IN_BURST: Bin = Bin::new(13, "burst protected");
pub const RELIEVED: Bin = Bin::new(14, "burst allowance renewed");
pub const SHORT_DELAY: Bin = Bin::new(15, "spared for a short delay");
pub const SHORT_QUEUE: Bin = Bin::new(16, "spared for a short queue");
pub const TOO_SOON: Bin = Bin::new(17, "accumulated probability under min_gap");
pub const OVERDUE: Bin = Bin::new(18, "accumulated probability at max_gap");

/// `1/n`, rounded up so that `<` gives the real number's answer.
pub const fn reciprocal(n: u32) -> Probability {
    Probability::from_bits((1u32 << 31).div_ceil(n))
}
