//! The harness against the real Verilator: that it catches bugs, and that its cache can be trusted.

mod blind_spots;
mod cache;
mod event_files;
mod lanes;
mod library;
mod own_rtl;
mod planted;
mod port_maps;
mod projects;
mod reading_failures;
mod strength;
mod vouching;
