//! The NetFPGA block and the AXI-Stream queue, through `verify`, `export` and `queue`.

mod export;
mod host;
mod planted;
mod queue_file;
mod verify;
