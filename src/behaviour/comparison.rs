//! The result of a comparison, as reports show it and as JSON stores it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A side of an algorithm's behaviour.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Topic {
    SignalRate,
    Spacing,
    Step,
    Idle,
    Ecn,
    Overflow,
    /// Traffic that does not react, into a whole queue.
    Load,
    ClosedLoop,
}

impl Topic {
    pub fn title(self) -> &'static str {
        match self {
            Self::SignalRate => "signal rate",
            Self::Spacing => "spacing of signals",
            Self::Step => "response to a step",
            Self::Idle => "decay when idle",
            Self::Ecn => "ECN rules",
            Self::Overflow => "overflow",
            Self::Load => "unresponsive traffic",
            Self::ClosedLoop => "closed loop",
        }
    }
}

/// What a number counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Quantity {
    Percent,
    Packets,
    Signals,
    Milliseconds,
    Ratio,
}

impl Quantity {
    pub fn unit(self) -> &'static str {
        match self {
            Self::Percent => "%",
            Self::Packets => "packets",
            Self::Signals => "signals",
            Self::Milliseconds => "ms",
            Self::Ratio => "ratio",
        }
    }

    /// A value to three digits, with a unit unless the sentence around it has one.
    pub fn show(self, value: f64) -> String {
        let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
        let digits = format!("{value:.decimals$}");
        let digits = match decimals {
            0 => &digits,
            _ => digits.trim_end_matches('0').trim_end_matches('.'),
        };
        match self {
            Self::Percent => format!("{digits}%"),
            Self::Packets | Self::Milliseconds => format!("{digits} {}", self.unit()),
            Self::Signals | Self::Ratio => digits.to_owned(),
        }
    }
}

/// Where a measure stands in a report.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub topic: Topic,
    /// The title of its curve, or of its row in a table.
    pub curve: String,
    /// The title of the curve's axis, and the point on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<(String, f64)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Agrees,
    /// There are too few samples to tell.
    Unclear,
    Differs,
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::Unclear => "unclear",
            Self::Differs => "differs",
        }
    }
}

/// The core's samples of one figure against the model's.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Judgement {
    pub standing: Standing,
    /// The two means.
    pub core: f64,
    pub model: f64,
    /// How far apart they may be: half the width of the model's band.
    pub allowed: f64,
    /// Half the width of the 99% interval of their difference.
    pub ci99: f64,
    pub samples: usize,
}

impl Judgement {
    /// The difference, as a multiple of what is allowed.
    pub fn distance(&self) -> f64 {
        (self.core - self.model).abs() / self.allowed
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Check {
    #[serde(flatten)]
    pub place: Place,
    /// The figure in words.
    pub measure: String,
    pub quantity: Quantity,
    #[serde(flatten)]
    pub judgement: Judgement,
}

impl Check {
    pub fn sentence(&self) -> String {
        let Judgement { core, model, .. } = self.judgement;
        let (core, model) = (self.quantity.show(core), self.quantity.show(model));
        format!("{} is {core}, not {model}", self.measure)
    }
}

/// A core's behaviour against a model's.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    /// The allowed bias, as a share.
    pub tolerance: f64,
    /// What differs, the most telling first. The core passes if there is nothing.
    pub differences: Vec<String>,
    /// How the model was changed, within the tolerance, before the core agreed with it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fitted: Vec<String>,
    pub checks: Vec<Check>,
}

impl Comparison {
    pub fn passed(&self) -> bool {
        self.differences.is_empty()
    }

    /// How many checks do not agree. A core that stopped agrees on none.
    pub fn disagreements(&self) -> usize {
        let agrees = |check: &&Check| check.judgement.standing == Standing::Agrees;
        match self.checks.len() {
            0 => usize::MAX,
            all => all - self.checks.iter().filter(agrees).count(),
        }
    }
}

/// The topics that have checks, in order, each with its checks.
pub fn by_topic(checks: &[Check]) -> Vec<(Topic, Vec<&Check>)> {
    let mut topics = BTreeMap::<Topic, Vec<&Check>>::new();
    for check in checks {
        topics.entry(check.place.topic).or_default().push(check);
    }
    topics.into_iter().collect()
}
