//! Whether LaQ's gains are stable for a link, a round trip and a number of Reno flows.
//!
//! A [`Load`] is the question. The `Fluid` model answers it with a [`Verdict`], and a search finds
//! the gains and the loads at which that changes. [`Routh`] is the LaQ paper's own test, which is
//! reported but not trusted. A [`Trial`] holds the packet simulator to the verdict at one load.

mod analysis;
mod fluid;
mod load;
mod routh;
mod trial;

pub use analysis::{Analysis, analyse};
pub use fluid::Verdict;
pub use load::Load;
pub use routh::Routh;
pub use trial::{Trial, trials};
