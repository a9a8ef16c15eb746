//! What every kind of check needs beside its own options.

use super::command_line::CommandLine;
use super::rtl_choice::RtlChoice;
use crate::catalog::Catalog;
use crate::workers::Workers;

#[derive(Debug, Clone, Default)]
pub struct Setup {
    pub catalog: Catalog,
    pub rtl: RtlChoice,
    pub workers: Workers,
    /// The start of a command that knows the same algorithms.
    pub program: CommandLine,
}

impl Setup {
    /// The command that runs an event file on this RTL or its netlist, but for the file's name.
    pub fn replay_command(&self, netlist: bool) -> CommandLine {
        self.program
            .with(["replay"])
            .with(&self.rtl.args)
            .with(netlist.then_some("--netlist"))
    }
}
