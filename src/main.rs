//! The `aqm-cosim` command.

fn main() {}
