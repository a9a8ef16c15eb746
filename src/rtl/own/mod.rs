//! A user's own RTL, read as their tools read it.
//!
//! [`OwnFiles`] is what a user names: sources, file lists, folders and macros. Loading it asks
//! Verilator's preprocessor what the code needs, and copies all of that into one `Sources`: includes,
//! library modules, vendor primitives and `$readmem` tables. An [`OwnCore`] adds the top module, its
//! parameters and its port map. Reading that gives an [`OwnModule`], which knows its ports.

mod files;
mod list;
mod module;
mod paths;
mod project;
mod tables;
mod top;
mod tree;
mod vendor;

pub use files::OwnFiles;
pub use module::OwnModule;
pub use top::{OwnCore, starter};
pub use vendor::Vendor;
