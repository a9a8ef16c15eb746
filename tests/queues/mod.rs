//! Users' whole queues on AXI-Stream: right ones of several styles pass, and wrong ones fail.

mod faults;
mod in_loop;
mod styles;

use crate::common::Workspace;

const EXAMPLE: &str = "--source marking_fifo.v --top marking_fifo";
/// At a slow clock the standing queue takes few clocks.
const BRIEFLY: &str = "verify --events 3000 --clock-mhz 10";

fn workspace() -> Workspace {
    let workspace = Workspace::new();
    workspace.write(
        "marking_fifo.v",
        include_str!("../../examples/own_queue/marking_fifo.v"),
    );
    workspace.write(
        "link.yaml",
        include_str!("../../examples/own_queue/link.yaml"),
    );
    workspace.write("styles.sv", include_str!("styles.sv"));
    workspace.write("faulty.sv", include_str!("faulty.sv"));
    workspace
}
