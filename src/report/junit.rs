//! Results as JUnit XML, one test case for each run, required claim or proof.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::{Results, Ruling, Run};
use crate::synth::proof::Finding;
use crate::{Error, Result};

fn case(run: &Run) -> TestCase {
    let mut status = TestCaseStatus::success();
    if !run.passed() {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        match &run.failure {
            Some(failure) => status
                .set_message(failure.headline())
                .set_description(failure.to_string()),
            None => status.set_message(run.unmet.join("; ")),
        };
    }
    let mut case = TestCase::new(run.title.as_str(), status);
    case.set_classname(run.scenario.as_str());
    case.set_system_out(format!(
        "{} decisions, {} mismatches",
        run.decisions, run.mismatches
    ));
    case
}

fn requirement(ruling: &Ruling) -> TestCase {
    let mut status = TestCaseStatus::success();
    if ruling.breaks_a_requirement() {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(format!(
            "{}: claimed {}; ours {}",
            ruling.measure,
            ruling.paper,
            ruling.evidence()
        ));
    }
    let mut case = TestCase::new(ruling.says.as_str(), status);
    case.set_classname(ruling.scenario.as_str());
    case
}

fn proof(finding: &Finding) -> TestCase {
    let mut status = TestCaseStatus::success();
    if !finding.passed() {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(format!("{}: {}", finding.outcome, finding.about));
    }
    let mut case = TestCase::new(finding.claim, status);
    case.set_classname(finding.subject.as_str());
    case
}

fn xml(cases: impl Iterator<Item = TestCase>) -> Result<String> {
    let mut suite = TestSuite::new("aqm-cosim");
    suite.add_test_cases(cases);
    let mut report = Report::new("aqm-cosim");
    report.add_test_suite(suite);
    report
        .to_string()
        .map_err(|cause| Error::tool(format!("cannot make the JUnit report: {cause}")))
}

pub fn junit(results: &Results) -> Result<String> {
    let required = results.claims.iter().filter(|ruling| ruling.required);
    xml(results
        .runs
        .iter()
        .map(case)
        .chain(required.map(requirement)))
}

pub fn junit_of_proofs(findings: &[Finding]) -> Result<String> {
    xml(findings.iter().map(proof))
}
