//! Asks ABC, the prover that comes with Yosys, whether an output of a circuit can ever be 1.

use std::path::Path;
use std::time::Duration;

use crate::Result;
use crate::rtl::tool::Tool;

const ABC: Tool =
    Tool { name: "Yosys's ABC", variable: "ABC", programs: &["yosys-abc", "berkeley-abc"], version_flag: "-h" };

pub const CIRCUIT: &str = "circuit.aig";

/// One engine's answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    /// The output is 0 for ever.
    Never,
    /// A trace from reset makes it 1 in this clock.
    At(u32),
    Unknown,
}

/// One output of the circuit in `folder`.
pub struct Question<'a> {
    pub folder: &'a Path,
    pub output: usize,
    /// For each engine.
    pub timeout: Duration,
}

fn number_after(text: &str, words: &str) -> Option<u32> {
    let rest = text.split_once(words)?.1.trim_start();
    rest[..rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len())].parse().ok()
}

fn trace_in(printed: &str) -> Answer {
    number_after(printed, "was asserted in frame").map_or(Answer::Unknown, Answer::At)
}

impl Question<'_> {
    fn ask(&self, commands: &str) -> Result<String> {
        let script = format!("read_aiger {CIRCUIT}; cone -s -O {}; strash; scleanup; {commands}", self.output);
        // -s: no start-up file of the user's may redefine a command.
        ABC.run(ABC.command()?.current_dir(self.folder).args(["-s", "-q", &script]))
    }

    fn limit(&self) -> String {
        format!("-T {}", self.timeout.as_secs().max(1))
    }

    /// Whether the output is tied to 0 once the registers that never change are gone.
    pub fn is_tied_low(&self) -> Result<bool> {
        let printed = self.ask("print_stats; comb; iprove")?;
        Ok(number_after(&printed, "lat =") == Some(0) && printed.contains("UNSATISFIABLE"))
    }

    /// Looks for a trace of at most `clocks`, and tells whether it looked at all of them.
    pub fn search(&self, clocks: u32) -> Result<(Answer, bool)> {
        let printed = self.ask(&format!("bmc3 -F {clocks} {}", self.limit()))?;
        let searched = number_after(&printed, "No output asserted in").is_some_and(|done| done >= clocks);
        Ok((trace_in(&printed), searched || printed.contains("Explored all reachable states")))
    }

    /// k-induction, with k up to `clocks`. `merge` first joins the signals that are always equal,
    /// such as a register and the proof's copy of it.
    pub fn induct(&self, clocks: u32, merge: bool) -> Result<Answer> {
        let merge = if merge { "scorr; " } else { "" };
        let printed = self.ask(&format!("{merge}ind -v -F {clocks} {}", self.limit()))?;
        let step = number_after(&printed, "Completed").filter(|_| printed.contains("Networks are equivalent"));
        // `ind` proves the step alone. The base case is a search of the same depth.
        Ok(match step.map(|depth| self.search(depth + 1)).transpose()? {
            Some((Answer::Unknown, true)) => Answer::Never,
            Some((answer, _)) => answer,
            None => Answer::Unknown,
        })
    }

    /// Property-directed reachability, which finds its own invariant.
    pub fn pdr(&self) -> Result<Answer> {
        if self.is_tied_low()? {
            return Ok(Answer::Never);
        }
        let printed = self.ask(&format!("scorr; pdr {}", self.limit()))?;
        Ok(if printed.contains("Property proved") { Answer::Never } else { trace_in(&printed) })
    }
}
