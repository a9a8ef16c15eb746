//! Groups of flags that several commands flatten into their own. Each group has a method that
//! gives the library's plain options.

mod evidence;
mod jobs;
mod link;
mod output_file;
mod reports;
mod rtl;
mod shard;
pub mod values;

pub use evidence::EvidenceFlags;
pub use jobs::JobsFlag;
pub use link::LinkFlags;
pub use output_file::{OutputFile, path_of, reserve_outputs, save};
pub use reports::{JsonFlag, ReportFlags, ViewFlags};
pub use rtl::{ModuleFlags, RtlFlags, SimulatorFlag, SourceFlags, TreeFlag};
pub use shard::ShardFlag;
