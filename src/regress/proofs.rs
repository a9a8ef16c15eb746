//! The proofs of `prove`: of each core, of the blocks that they share, and of their shells.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::setup::Setup;
use crate::aqm::Algorithm;
use crate::report::ProofResults;
use crate::rtl::{Compare, Sources};
use crate::synth::proof::{Finding, Prover, Shape, Subject};
use crate::{Error, Result, output};

#[derive(Debug, Clone)]
pub struct Proofs {
    /// Names joined by commas, or `all`. Without it, the block and its free list are proved too.
    pub aqm: Option<String>,
    /// The names of the claims to prove; all if empty.
    pub claims: Vec<String>,
    /// For each engine on each claim.
    pub timeout: Duration,
    /// The folder for a waveform of each counterexample.
    pub failures: Option<PathBuf>,
}

impl Proofs {
    pub fn run(&self, setup: &Setup) -> Result<ProofResults> {
        let algorithms = setup
            .catalog
            .several(self.aqm.as_deref().unwrap_or("all"))?;
        let known = Subject::claim_names();
        if let Some(name) = self
            .claims
            .iter()
            .find(|name| !known.contains(&name.as_str()))
        {
            return Err(Error::unknown("claim", name, &known).at("--claim"));
        }
        let rtl = setup.rtl.load(algorithms.iter().copied())?;
        let tree = rtl.tree();
        if let Some(folder) = &self.failures {
            output::make_folder(folder)?;
        }

        let (mut findings, shapes) =
            self.prove(setup, &self.subjects(setup, tree, &algorithms)?)?;
        let shells = shapes.into_iter().map(|shape| Subject::shell(tree, shape));
        let (of_shells, _) = self.prove(setup, &shells.collect::<Result<Vec<_>>>()?)?;
        findings.extend(of_shells);
        if findings.is_empty() {
            return Err(Error::input(
                "--claim: none of these claims applies to these cores",
            ));
        }
        if let Some(folder) = &self.failures {
            output::after_verdict(save_counterexamples(&findings, folder));
        }
        let is_unused = |name: &&String| findings.iter().all(|each| each.claim != name.as_str());
        let mut left_out: Vec<String> = self
            .claims
            .iter()
            .filter(is_unused)
            .map(|name| format!("the claim `{name}`, which applies to none of these cores"))
            .collect();
        if self.claims.is_empty() && setup.rtl.compare != Compare::All {
            left_out.push("the claims about what --compare leaves out of a response".to_owned());
        }
        Ok(ProofResults::new(tree.hash(), findings, left_out))
    }

    fn subjects(
        &self,
        setup: &Setup,
        tree: &Sources,
        algorithms: &[&Algorithm],
    ) -> Result<Vec<Subject>> {
        let mut subjects = setup.workers.map(algorithms, |row| {
            let name = setup.rtl.core.as_ref().map_or(row.name, |core| &core.top);
            Subject::core(tree, name, row, setup.rtl.compare)
        })?;
        subjects.extend(Subject::shared(tree, algorithms)?);
        if self.aqm.is_none() {
            subjects.push(Subject::block(tree)?);
            subjects.extend(Subject::free_list(tree)?);
        }
        Ok(subjects)
    }

    /// What became of each claim, and the shells that the subjects rest on.
    fn prove(
        &self,
        setup: &Setup,
        subjects: &[Subject],
    ) -> Result<(Vec<Finding>, BTreeSet<Shape>)> {
        let prover = Prover {
            timeout: self.timeout,
            waveforms: self.failures.is_some(),
            only: self.claims.clone(),
        };
        let results = setup
            .workers
            .map_with_progress(subjects, |subject, _| prover.prove(subject))?;
        let (findings, shapes): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        Ok((findings.concat(), shapes.into_iter().flatten().collect()))
    }
}

fn save_counterexamples(findings: &[Finding], folder: &Path) -> Result<()> {
    for finding in findings {
        if let Some(waveform) = &finding.waveform {
            let subject = finding.subject.replace([' ', '/'], "-");
            let stem = format!("{subject}-{}", finding.claim);
            output::write_new(folder, &stem, "vcd", waveform.as_bytes())?;
        }
    }
    Ok(())
}
