//! Results as JUnit XML, one test case for each run, required claim or proof.
//! A claim that was not tested, and a part of the plan that was left out, are skipped cases.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::claims::Standing;
use super::{ProofResults, Results, Ruling, Run};
use crate::synth::proof::Finding;
use crate::{Error, Result};

/// `text` without the two characters that XML forbids and the library lets through.
fn legal(text: &str) -> String {
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn named(class: &str, name: &str, status: TestCaseStatus) -> TestCase {
    let mut case = TestCase::new(legal(name), status);
    case.set_classname(legal(class));
    case
}

fn case(run: &Run) -> TestCase {
    let mut status = TestCaseStatus::success();
    if !run.passed() {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        match &run.failure {
            Some(failure) => status
                .set_message(legal(&failure.headline()))
                .set_description(legal(&failure.to_string())),
            None => status.set_message(legal(&run.unmet.join("; "))),
        };
    }
    let mut case = named(&run.scenario, &run.title, status);
    case.set_system_out(format!(
        "{} decisions, {} mismatches",
        run.decisions, run.mismatches
    ));
    case
}

fn claim(ruling: &Ruling) -> TestCase {
    let is_tested = ruling.standing != Standing::NotTested;
    let mut status = match (ruling.breaks_a_requirement(), is_tested) {
        (true, _) => TestCaseStatus::non_success(NonSuccessKind::Failure),
        (false, true) => TestCaseStatus::success(),
        (false, false) => TestCaseStatus::skipped(),
    };
    status.set_message(legal(&if is_tested {
        format!(
            "{}: claimed {}; ours {}",
            ruling.measure,
            ruling.paper,
            ruling.evidence()
        )
    } else {
        format!("not tested: {}", ruling.evidence())
    }));
    let mut case = named(&ruling.scenario, &ruling.says, status);
    let remarks: String = ruling
        .remarks()
        .map(|(heading, text)| format!("{heading}: {text}\n"))
        .collect();
    if !remarks.is_empty() {
        case.set_system_out(legal(&remarks));
    }
    case
}

fn unchecked(part: &str) -> TestCase {
    named("not checked", part, TestCaseStatus::skipped())
}

fn proof(finding: &Finding) -> TestCase {
    let mut status = TestCaseStatus::success();
    if !finding.passed() {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(format!("{}: {}", finding.outcome, finding.about));
    }
    named(&finding.subject, finding.claim, status)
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
    let is_listed = |ruling: &&Ruling| ruling.required || ruling.standing == Standing::NotTested;
    let claims = results.claims.iter().filter(is_listed).map(claim);
    let left_out = results.unchecked().into_iter().map(unchecked);
    xml(results.runs.iter().map(case).chain(claims).chain(left_out))
}

pub fn junit_of_proofs(results: &ProofResults) -> Result<String> {
    let left_out = results.left_out.iter().map(|part| unchecked(part));
    xml(results.claims.iter().map(proof).chain(left_out))
}
