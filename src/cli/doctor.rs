//! `doctor`: finds each tool, then proves the chain by checking a core.

use crate::aqm::DROPTAIL;
use crate::aqm::stress::stress;
use crate::cosim::Pipeline;
use crate::report::table;
use crate::rtl::tool::{COMPILER, Tool, VERILATOR, YOSYS};
use crate::rtl::{Design, Options, Sources, cache};
use crate::{Error, Result, output};

fn describe(tool: &Tool) -> Result<String> {
    Ok(format!(
        "{} ({})",
        tool.version()?,
        tool.locate()?.display()
    ))
}

fn trial() -> Result<String> {
    let design = Design::from_tree(&Sources::built_in(), &DROPTAIL.module())?;
    let ((), cores) = Pipeline::new(&[&DROPTAIL]).run(
        |_| Ok(Box::new(design.open(&Options::default())?)),
        |cores| {
            stress(&DROPTAIL, 1, 1000, &mut cores[0]);
            Ok(())
        },
    )?;
    match &cores[0].score {
        score if score.mismatches == 0 => Ok(format!(
            "the drop-tail core matched its model on {} events",
            score.compared
        )),
        _ => Err(Error::tool(
            "the drop-tail core does not match its model with these tools",
        )),
    }
}

pub fn run() -> Result<bool> {
    let mut checks: Vec<_> = [VERILATOR, COMPILER, YOSYS]
        .iter()
        .map(|tool| (tool.name, describe(tool)))
        .collect();
    checks.push((
        "cache",
        cache::folder().map(|folder| folder.display().to_string()),
    ));
    checks.push(("trial run", trial()));
    let row = |(name, result): &(&str, Result<String>)| match result {
        Ok(text) => vec!["ok".to_owned(), (*name).to_owned(), text.clone()],
        Err(error) => vec!["FAILED".to_owned(), (*name).to_owned(), error.to_string()],
    };
    output::print(table(&checks.iter().map(row).collect::<Vec<_>>(), 3))?;
    let failed: Vec<&str> = checks
        .iter()
        .filter(|(_, result)| result.is_err())
        .map(|(name, _)| *name)
        .collect();
    if failed.is_empty() {
        Ok(true)
    } else {
        Err(Error::tool(format!("not ready: {}", failed.join(", "))))
    }
}
