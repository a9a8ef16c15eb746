//! `prove`: unbounded proofs about the RTL.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::ProgressBar;

use super::flags::{Jobs, Json, Rtl};
use super::known;
use crate::synth::proof::{Finding, Prover, Shape, Subject};
use crate::{Error, Result, output};

#[derive(clap::Args)]
pub struct Args {
    /// Only these cores, with their shells and shared blocks [default: all, and the NetFPGA block]
    #[arg(long, value_name = "a,b|all")]
    aqm: Option<String>,
    /// Prove only these claims
    #[arg(long, value_name = "a,b", value_delimiter = ',')]
    claim: Vec<String>,
    /// The time that each engine has for each claim
    #[arg(long, value_name = "SECONDS", default_value_t = 300, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    timeout: u64,
    /// Write a VCD waveform of each counterexample into this folder
    #[arg(long, value_name = "DIR")]
    traces: Option<PathBuf>,
    #[command(flatten)]
    json: Json,
    #[command(flatten)]
    rtl: Rtl,
    #[command(flatten)]
    jobs: Jobs,
}

impl Args {
    fn prove(&self, subjects: &[Subject]) -> Result<(Vec<Finding>, BTreeSet<Shape>)> {
        let timeout = Duration::from_secs(self.timeout);
        let prover = Prover { timeout, waveforms: self.traces.is_some(), only: self.claim.clone() };
        let bar = ProgressBar::new(subjects.len() as u64);
        let results = self.jobs.map(subjects, |subject| prover.prove(subject).inspect(|_| bar.inc(1)));
        bar.finish_and_clear();
        let (findings, shapes): (Vec<_>, Vec<_>) = results?.into_iter().unzip();
        Ok((findings.concat(), shapes.into_iter().flatten().collect()))
    }
}

fn text(findings: &[Finding]) -> String {
    let mut text = String::new();
    for Finding { subject, claim, about, outcome, .. } in findings {
        writeln!(text, "{subject:<14} {claim:<12} {outcome:<34} {about}").ok();
    }
    let proved = findings.iter().filter(|finding| finding.passed()).count();
    let verdict = if proved == findings.len() { "PASSED" } else { "FAILED" };
    text + &format!("{verdict}: {proved} of {} claims proved and covered\n", findings.len())
}

pub fn run(args: &Args) -> Result<bool> {
    let algorithms = known::several(args.aqm.as_deref().unwrap_or("all"))?;
    if let Some(name) = args.claim.iter().find(|name| !Subject::claim_names().contains(&name.as_str())) {
        return Err(Error::unknown("claim", name, &Subject::claim_names()).at("--claim"));
    }
    let tree = args.rtl.load()?;
    args.json.check()?;
    args.traces.as_deref().map_or(Ok(()), output::make_folder)?;

    let mut subjects =
        algorithms.iter().map(|algorithm| Subject::core(&tree, algorithm)).collect::<Result<Vec<_>>>()?;
    subjects.extend(Subject::shared(&tree, &algorithms)?);
    subjects.extend(args.aqm.is_none().then(|| Subject::block(&tree)).transpose()?);
    let (mut findings, shapes) = args.prove(&subjects)?;
    let shells = shapes.into_iter().map(|shape| Subject::shell(&tree, shape)).collect::<Result<Vec<_>>>()?;
    findings.extend(args.prove(&shells)?.0);
    if findings.is_empty() {
        return Err(Error::input("--claim: none of these claims applies to these cores"));
    }

    for finding in &findings {
        if let (Some(waveform), Some(folder)) = (&finding.waveform, &args.traces) {
            let name = format!("{}-{}.vcd", finding.subject.replace([' ', '/'], "-"), finding.claim);
            output::write(&folder.join(name), waveform)?;
        }
    }
    let passed = findings.iter().all(Finding::passed);
    let json = serde_json::json!({ "schema": 1, "passed": passed, "rtl_hash": tree.hash(), "claims": findings });
    args.json.emit(&json, &text(&findings))?;
    Ok(passed)
}
