//! Resources and timing, from Yosys and nextpnr.
//!
//! [`synthesise`] maps a [`Design`] to a [`Target`], and gives a [`Synthesis`]: its [`Resources`],
//! its [`CriticalPath`] and any defects. A [`Budget`] limits those figures, [`Verified`] ties them
//! to a regression, and a [`Report`] prints them. Yosys gets every design, those of
//! [`proof`] too, through a [`Reading`].

mod bitstream;
mod budget;
mod caveats;
pub mod clocks;
mod design;
mod flow;
mod gates;
mod lint;
mod netlist;
mod path;
pub mod proof;
mod reading;
mod report;
mod resources;
mod route;
mod single_clock;
mod sta;
mod structure;
mod target;
mod verified;
mod views;
pub mod yosys;
pub mod yosys_json;

pub use budget::Budget;
pub use design::{Design, Kind};
pub use flow::{Synthesis, synthesise};
pub use gates::gate_level;
pub use path::CriticalPath;
pub use reading::{Reading, slang};
pub use report::Report;
pub use resources::Resources;
pub use route::{NEXTPNR, nextpnr_version};
pub use single_clock::is_single_clock;
pub use structure::read_checked;
pub use target::Target;
pub use verified::{NETLIST_STRESS, SHORT_SCENARIOS, STRESS, Verified};
pub use views::divergence;
