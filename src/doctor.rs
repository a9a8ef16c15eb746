//! Finds each tool, then proves the chain by checking a core. Each step is a [`Check`].

use crate::aqm::DROPTAIL;
use crate::cosim::Engine;
use crate::regress::Job;
use crate::rtl::tool::{COMPILER, Tool, VERILATOR, YOSYS};
use crate::rtl::{Compare, Simulator, Sources, cache};
use crate::{Error, Result, synth};

pub struct Check {
    pub name: &'static str,
    /// What was found, in words.
    pub outcome: Result<String>,
}

fn describe(tool: &Tool) -> Result<String> {
    let version = tool.version()?;
    Ok(format!("{version} ({})", tool.locate()?.display()))
}

fn trial() -> Result<String> {
    let rtl = Simulator::new(Sources::built_in(), Compare::All);
    let run = Job::stress(&DROPTAIL, "trial", 1, 1000).run(&rtl, Engine::Cosim, None)?;
    if run.mismatches > 0 {
        return Err(Error::tool(
            "the drop-tail core does not match its model with these tools",
        ));
    }
    Ok(format!(
        "the drop-tail core matched its model on {} events",
        run.events
    ))
}

pub fn examine() -> Vec<Check> {
    let tools = [VERILATOR, COMPILER, YOSYS].map(|tool| (tool.name, describe(&tool)));
    // Only some designs need it, so its lack is no failure.
    let slang = synth::slang().map_or_else(
        |missing| Ok(format!("none. {missing}")),
        |(tool, _)| describe(&tool),
    );
    let cache = cache::folder().map(|folder| folder.display().to_string());
    tools
        .into_iter()
        .chain([
            ("read_slang", slang),
            ("cache", cache),
            ("trial run", trial()),
        ])
        .map(|(name, outcome)| Check { name, outcome })
        .collect()
}
