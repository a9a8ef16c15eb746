//! Results, and the forms in which they are written.

mod failure;
mod junit;
mod results;
mod table;
mod text;

pub use failure::{Difference, EventText, Failure, Reading};
pub use junit::junit;
pub use results::{Results, Run, SCHEMA};
pub use table::table;
pub use text::text;
