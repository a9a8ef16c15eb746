//! Unbounded proofs about the RTL. The claims are in `formal/`; docs/proofs.md explains them.
//!
//! A [`Subject`] is a piece of RTL with its claims. Yosys flattens it into a circuit with an output
//! for each claim and cover. The [`Prover`] asks [`abc`] about each output, and gives a [`Finding`]
//! for each claim.

pub mod abc;
mod circuit;
mod subject;
mod wiring;

use std::fmt;
use std::time::Duration;

use serde::Serialize;

use abc::{Answer, Query};
use circuit::{Circuit, Output};
use subject::Claim;
pub use subject::{Shape, Subject};

use crate::{Error, Result};

const COVER_CLOCKS: u32 = 2000;

/// What became of a claim.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "outcome", rename_all = "lowercase")]
pub enum Outcome {
    /// It holds for ever, and its covers are reached.
    Proved {
        /// `induction`, `pdr`, or `constant` if simplification was enough.
        engine: &'static str,
        /// The clock after reset by which every cover is reached.
        cover_clock: u32,
    },
    /// A trace from reset breaks it.
    Violated {
        /// The clock in which it breaks.
        clock: u32,
    },
    /// It holds, but no trace to a cover was found, so it may say nothing.
    Vacuous,
    /// Neither a proof nor a counterexample was found: time ran out, or a lemma is false.
    Undecided,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Proved {
                engine,
                cover_clock,
            } => format!("proved ({engine}), covered at {cover_clock}"),
            Self::Violated { clock } => format!("VIOLATED in clock {clock}"),
            Self::Vacuous => "NOT COVERED".to_owned(),
            Self::Undecided => "UNDECIDED".to_owned(),
        })
    }
}

/// One claim about one subject.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// An algorithm, a module, or `shell LATENCY/UPDATE_CLOCKS`.
    pub subject: String,
    /// The claim's name.
    pub claim: &'static str,
    /// What it says.
    pub about: &'static str,
    /// What became of it.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// A counterexample as VCD, if one was asked for.
    #[serde(skip)]
    pub waveform: Option<String>,
}

impl Finding {
    /// Whether the claim is proved and covered.
    pub fn passed(&self) -> bool {
        matches!(self.outcome, Outcome::Proved { .. })
    }
}

/// How to run the provers.
#[derive(Debug, Clone)]
pub struct Prover {
    /// For each engine on each claim.
    pub timeout: Duration,
    /// Whether to make a waveform of each counterexample.
    pub waveforms: bool,
    /// The names of the claims to prove; all if empty.
    pub only: Vec<String>,
}

impl Prover {
    /// Decides each claim about `subject`. For a core, also tells which shell it rests on.
    pub fn prove(&self, subject: &Subject) -> Result<(Vec<Finding>, Option<Shape>)> {
        let wanted = |claim: &&Claim| {
            self.only.is_empty() || self.only.iter().any(|name| name == claim.name)
        };
        if !subject.leads_to().any(|claim| wanted(&claim)) {
            return Ok((Vec::new(), None));
        }
        let circuit = Circuit::of(subject).map_err(|error| error.at(&subject.name))?;
        let mut walk_circuit = None;
        let mut findings = Vec::new();
        for claim in subject.claims.iter().filter(wanted) {
            let outputs = |prefix: &str| circuit.outputs(&format!("{prefix}_{}", claim.name));
            let covers = outputs("reaches");
            let (&[violation], [_, ..]) = (&outputs("violates")[..], &covers[..]) else {
                let message = format!(
                    "the claim `{}` needs exactly one instance of its checker",
                    claim.name
                );
                return Err(Error::input(message).at(&subject.name));
            };
            if claim.optional
                && covers
                    .iter()
                    .chain([&violation])
                    .all(|output| output.number.is_none())
            {
                continue;
            }
            let query = |output| self.query(subject, &circuit, output);
            // A probe that is tied to 0 may pass through registers first, and Yosys does not see
            // that.
            let is_unused = |probe: Query| {
                if subject.has_shell() {
                    probe.induct(8)
                } else {
                    probe.pdr()
                }
            };
            if query(covers[0])
                .filter(|_| claim.optional)
                .map(is_unused)
                .transpose()?
                == Some(Answer::Never)
            {
                continue;
            }
            let with_lemmas = outputs("strays").first().copied().and_then(query);
            let answer =
                query(violation).map(|violation| decide(claim, &violation, with_lemmas.as_ref()));
            let outcome = match answer.transpose()?.unwrap_or(("constant", Answer::Never)) {
                (engine, Answer::Never) => {
                    match self.cover(subject, &circuit, &mut walk_circuit, &covers)? {
                        Some(cover_clock) => Outcome::Proved {
                            engine,
                            cover_clock,
                        },
                        None => Outcome::Vacuous,
                    }
                }
                (_, Answer::At(clock)) => Outcome::Violated { clock },
                (_, Answer::Unknown) => Outcome::Undecided,
            };
            let waveform = match outcome {
                Outcome::Violated { clock } if self.waveforms => {
                    Some(circuit.waveform(violation, clock)?)
                }
                _ => None,
            };
            findings.push(Finding {
                subject: subject.name.clone(),
                claim: claim.name,
                about: claim.about,
                outcome,
                waveform,
            });
        }
        Ok((
            findings,
            subject.has_shell().then(|| circuit.shape()).transpose()?,
        ))
    }

    fn query<'a>(
        &self,
        subject: &Subject,
        circuit: &'a Circuit,
        output: &Output,
    ) -> Option<Query<'a>> {
        Some(Query {
            folder: circuit.folder(),
            output: output.number?,
            merge: subject.has_copies(),
            timeout: self.timeout,
        })
    }

    /// The clock by which each of `covers` is reached, if they all are. `walk_circuit` keeps the circuit
    /// for random walks, once one is needed.
    fn cover(
        &self,
        subject: &Subject,
        circuit: &Circuit,
        walk_circuit: &mut Option<Circuit>,
        covers: &[&Output],
    ) -> Result<Option<u32>> {
        let mut latest = 0;
        for cover in covers {
            let Some(query) = self.query(subject, circuit, cover) else {
                return Ok(None);
            };
            let mut answer = query.short_search()?;
            // A signal that follows a slow update lies too deep for a solver, but is common.
            if answer == Answer::Unknown && subject.can_walk() {
                let walk_circuit = match walk_circuit {
                    Some(built) => built,
                    None => walk_circuit.insert(Circuit::of(&subject.for_random_walk())?),
                };
                let same = walk_circuit
                    .outputs("reaches")
                    .into_iter()
                    .find(|output| output.name == cover.name);
                if let Some(query) =
                    same.and_then(|output| self.query(subject, walk_circuit, output))
                {
                    answer = query.walk(COVER_CLOCKS)?;
                }
            }
            if answer == Answer::Unknown {
                answer = query.search(COVER_CLOCKS)?.0;
            }
            let Answer::At(clock) = answer else {
                return Ok(None);
            };
            latest = latest.max(clock);
        }
        Ok(Some(latest))
    }
}

/// The answer, and the engine that gave it.
fn decide(
    claim: &Claim,
    violation: &Query,
    with_lemmas: Option<&Query>,
) -> Result<(&'static str, Answer)> {
    if with_lemmas.unwrap_or(violation).induct(claim.depth)? == Answer::Never {
        return Ok(("induction", Answer::Never));
    }
    // A trace that breaks a lemma need not break the claim, so from here on the claim stands alone.
    match violation.short_search()? {
        Answer::Unknown => Ok(("pdr", violation.pdr()?)),
        found => Ok(("search", found)),
    }
}
