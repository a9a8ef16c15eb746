//! The NetFPGA block at its pins, in the real Verilator. The tests share a few builds, since each
//! takes a while.

mod axis;
mod datagram;
mod distance;
mod elaboration;
mod frames;
mod register_map;
mod support;
