//! `prove`: unbounded proofs about the RTL.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::ProgressBar;

use super::flags::{self, Jobs, Json};
use super::{known, own};
use crate::aqm::Algorithm;
use crate::rtl::Sources;
use crate::synth::proof::{Finding, Prover, Shape, Subject};
use crate::{Error, Result, output, report};

#[derive(clap::Args)]
pub struct Args {
    /// Only these cores, with their shells and shared blocks, or the row to hold your own core to
    /// [default: all, and the NetFPGA block]
    #[arg(long, value_name = "a,b|all")]
    aqm: Option<String>,
    /// Prove only these claims
    #[arg(long, value_name = "a,b", value_delimiter = ',')]
    claim: Vec<String>,
    /// The time that each engine has for each claim
    #[arg(long, value_name = "TIME", default_value = "300s", value_parser = flags::duration)]
    timeout: Duration,
    /// Write a VCD waveform of each counterexample into this folder
    #[arg(long, value_name = "DIR")]
    failures: Option<PathBuf>,
    #[command(flatten)]
    json: Json,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    subject: own::Subject,
}

impl Args {
    fn subjects(&self, tree: &Sources, algorithms: &[&Algorithm]) -> Result<Vec<Subject>> {
        let core = |row: &&Algorithm| {
            Subject::core(
                tree,
                self.subject.top.as_deref().unwrap_or(row.name),
                row,
                self.subject.compare,
            )
        };
        let mut subjects = self.jobs.map(algorithms, core)?;
        subjects.extend(Subject::shared(tree, algorithms)?);
        subjects.extend(
            self.aqm
                .is_none()
                .then(|| Subject::block(tree))
                .transpose()?,
        );
        Ok(subjects)
    }

    fn prove(&self, subjects: &[Subject]) -> Result<(Vec<Finding>, BTreeSet<Shape>)> {
        let prover = Prover {
            timeout: self.timeout,
            waveforms: self.failures.is_some(),
            only: self.claim.clone(),
        };
        let bar = ProgressBar::new(subjects.len() as u64);
        let results = self.jobs.map(subjects, |subject| {
            prover.prove(subject).inspect(|_| bar.inc(1))
        });
        bar.finish_and_clear();
        let (findings, shapes): (Vec<_>, Vec<_>) = results?.into_iter().unzip();
        Ok((findings.concat(), shapes.into_iter().flatten().collect()))
    }
}

fn text(findings: &[Finding]) -> String {
    let mut text = String::new();
    for Finding {
        subject,
        claim,
        about,
        outcome,
        ..
    } in findings
    {
        writeln!(text, "{subject:<14} {claim:<12} {outcome:<34} {about}").ok();
    }
    let proved = findings.iter().filter(|finding| finding.passed()).count();
    let verdict = if proved == findings.len() {
        "PASSED"
    } else {
        "FAILED"
    };
    text + &format!(
        "{verdict}: {proved} of {} claims proved and covered\n",
        findings.len()
    )
}

pub fn run(args: &Args) -> Result<bool> {
    let algorithms = known::several(args.aqm.as_deref().unwrap_or("all"))?;
    if let Some(name) = args
        .claim
        .iter()
        .find(|name| !Subject::claim_names().contains(&name.as_str()))
    {
        return Err(Error::unknown("claim", name, &Subject::claim_names()).at("--claim"));
    }
    let rtl = args.subject.load(algorithms.iter().copied())?;
    let tree = rtl.tree();
    args.json.check()?;
    args.junit.as_deref().map_or(Ok(()), output::check)?;
    args.failures
        .as_deref()
        .map_or(Ok(()), output::make_folder)?;

    let (mut findings, shapes) = args.prove(&args.subjects(tree, &algorithms)?)?;
    let shells = shapes
        .into_iter()
        .map(|shape| Subject::shell(tree, shape))
        .collect::<Result<Vec<_>>>()?;
    findings.extend(args.prove(&shells)?.0);
    if findings.is_empty() {
        return Err(Error::input(
            "--claim: none of these claims applies to these cores",
        ));
    }

    for finding in &findings {
        if let (Some(waveform), Some(folder)) = (&finding.waveform, &args.failures) {
            let name = format!(
                "{}-{}.vcd",
                finding.subject.replace([' ', '/'], "-"),
                finding.claim
            );
            output::write(&folder.join(name), waveform)?;
        }
    }
    let passed = findings.iter().all(Finding::passed);
    let json = serde_json::json!({ "schema": 1, "passed": passed, "rtl_hash": tree.hash(), "claims": findings });
    args.junit
        .iter()
        .try_for_each(|path| output::write(path, report::junit_of_proofs(&findings)?))?;
    let is_replaced = args.junit.as_deref().is_some_and(output::is_stdout);
    args.json.emit(
        &json,
        &if is_replaced {
            String::new()
        } else {
            text(&findings)
        },
    )?;
    Ok(passed)
}
