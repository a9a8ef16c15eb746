//! The NetFPGA block, through `verify` and `export`.

mod export;
mod planted;
mod verify;
