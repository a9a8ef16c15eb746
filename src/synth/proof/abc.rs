//! Asks ABC, the prover that comes with Yosys, whether an output of a circuit can ever be 1.

use std::path::Path;
use std::time::Duration;

use crate::rtl::tool::Tool;
use crate::{Error, Result};

pub const ABC: Tool = Tool {
    name: "Yosys's ABC",
    variable: "ABC",
    programs: &["yosys-abc", "berkeley-abc"],
    version_flag: "-h",
};

/// A newer ABC's `pdr` says only this of an output that is already constant.
pub const PDR_FOUND_A_CONSTANT: &str = "All outputs solved";
/// Prints [`ALWAYS_LOW`] if no register is left and the output is 0.
pub const CHECK_CONSTANT: &str = "iprove";
pub const ALWAYS_LOW: &str = "UNSATISFIABLE";

const SHORT_TRY: Duration = Duration::from_secs(20);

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
pub struct Query<'a> {
    pub folder: &'a Path,
    pub output: usize,
    /// Whether to start by joining the signals that are always equal, such as a register and the
    /// proof's copy of it.
    pub merge: bool,
    /// For each engine.
    pub timeout: Duration,
}

fn number_after(text: &str, words: &str) -> Option<u32> {
    let rest = text.split_once(words)?.1.trim_start();
    rest[..rest
        .find(|c: char| !c.is_ascii_digit())
        .unwrap_or(rest.len())]
        .parse()
        .ok()
}

fn trace_in(printed: &str) -> Answer {
    number_after(printed, "was asserted in frame").map_or(Answer::Unknown, Answer::At)
}

impl Query<'_> {
    fn ask(&self, commands: &str) -> Result<String> {
        let script = format!(
            "&r {CIRCUIT}; &cone -O {}; &scl; &put; {commands}",
            self.output
        );
        // -s: no start-up file of the user's may redefine a command.
        let printed = ABC.run(
            ABC.command()?
                .current_dir(self.folder)
                .args(["-s", "-q", &script]),
        )?;
        // ABC exits with 0 even when it refuses a command.
        if printed.contains("usage: ") || printed.contains("unknown command") {
            return Err(Error::tool(format!(
                "this version of {} refuses `{script}`",
                ABC.name
            )));
        }
        Ok(printed)
    }

    fn merging(&self) -> &'static str {
        if self.merge { "scorr; " } else { "" }
    }

    fn limit(&self) -> String {
        format!("-T {}", self.timeout.as_secs().clamp(1, i32::MAX as u64))
    }

    /// Looks for a trace of at most `clocks`, and tells whether it looked at all of them.
    pub fn search(&self, clocks: u32) -> Result<(Answer, bool)> {
        let printed = self.ask(&format!("bmc3 -F {clocks} {}", self.limit()))?;
        let searched =
            number_after(&printed, "No output asserted in").is_some_and(|done| done >= clocks);
        Ok((
            trace_in(&printed),
            searched || printed.contains("Explored all reachable states"),
        ))
    }

    /// The answer where simplifying leaves no register, so that one clock is like any other.
    fn constant(&self) -> Result<Answer> {
        let is_low = self
            .ask(&format!("{}{CHECK_CONSTANT}", self.merging()))?
            .contains(ALWAYS_LOW);
        Ok(if is_low {
            Answer::Never
        } else {
            Answer::Unknown
        })
    }

    /// k-induction, with k up to `clocks`.
    pub fn induct(&self, clocks: u32) -> Result<Answer> {
        let printed = self.ask(&format!(
            "{}ind -v -F {clocks} {}",
            self.merging(),
            self.limit()
        ))?;
        if printed.contains("network is combinational") {
            return self.constant();
        }
        let step = number_after(&printed, "Completed")
            .filter(|_| printed.contains("Networks are equivalent"));
        // `ind` proves the step alone. The base case is a search of the same depth.
        Ok(
            match step.map(|depth| self.search(depth + 1)).transpose()? {
                Some((Answer::Unknown, true)) => Answer::Never,
                Some((answer, _)) => answer,
                None => Answer::Unknown,
            },
        )
    }

    /// A short search that gives up where the solver has to work hard.
    pub fn short_search(&self) -> Result<Answer> {
        Ok(trace_in(
            &self.ask(&format!("bmc3 -F 32 -C 1000 {}", self.limit()))?,
        ))
    }

    /// Simulates 128 random traces of `clocks`.
    pub fn walk(&self, clocks: u32) -> Result<Answer> {
        let printed = self.ask(&format!("sim -F {clocks} -W 4 {}", self.limit()))?;
        Ok(
            number_after(&printed, "asserted output 0 in frame")
                .map_or(Answer::Unknown, Answer::At),
        )
    }

    /// Property-directed reachability, which finds its own invariant.
    /// Merging helps most claims and ruins a few, so each way has a short try first.
    pub fn pdr(&self) -> Result<Answer> {
        let timeout = self.timeout.min(SHORT_TRY);
        for merge in [true, false].into_iter().filter(|_| self.merge) {
            let answer = Query {
                merge,
                timeout,
                ..*self
            }
            .one_pdr()?;
            if answer != Answer::Unknown {
                return Ok(answer);
            }
        }
        self.one_pdr()
    }

    fn one_pdr(&self) -> Result<Answer> {
        let printed = self.ask(&format!("{}pdr {}", self.merging(), self.limit()))?;
        if printed.contains(PDR_FOUND_A_CONSTANT) {
            return self.constant();
        }
        Ok(if printed.contains("Property proved") {
            Answer::Never
        } else {
            trace_in(&printed)
        })
    }
}
