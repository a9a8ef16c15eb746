//! What a queue needs to run a core: register values and timers.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::units::{MICROSECOND, Picos};
use crate::{Beat, Param, Probe, Register, SEED, Settings};

/// The time from a tick to its commit: 750 clocks at 150 MHz.
pub const COMMIT_DELAY: Picos = 5 * MICROSECOND;
/// The shortest period of the sampling timer.
pub const MIN_TICK_PERIOD: Picos = 2 * COMMIT_DELAY;

/// When the queue sends [`Beat::IDLE`].
///
/// A golden model that has an `average` probe must need no more of these beats once that is zero.
/// A simulated queue then rests the timer. RTL whose probe differs gets every beat.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Idle {
    /// Never.
    #[default]
    Never,
    /// Once, when the link finishes a packet and finds none waiting.
    Once,
    /// After each such span with no packet waiting. Shorter spans add up.
    WhileEmpty(Picos),
    /// After each such span with the link silent. An arrival restarts the span.
    WhileSilent(Picos),
}

/// The level that an algorithm steers to, for metrics and plots.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Target {
    /// A backlog in packets.
    Packets(f64),
    /// A queueing delay in seconds.
    Seconds(f64),
}

/// A parameter as it was asked for and as the hardware holds it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Applied {
    /// The parameter.
    pub name: String,
    /// The given value or the default.
    pub value: String,
    /// The value in effect, where the hardware rounds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rounded_to: Option<String>,
}

/// One algorithm, set up for one link.
#[derive(Debug, Clone)]
pub struct Config {
    /// Where it came from.
    pub settings: Settings,
    /// The period of [`Beat::TICK`], if any. Where [`Algorithm::update_clocks`](super::Algorithm)
    /// is not zero, a [`Beat::COMMIT`] follows each tick after [`COMMIT_DELAY`].
    pub tick: Option<Picos>,
    /// The idle timer.
    pub idle: Idle,
    /// Whether a golden model with its `average` probe at zero has no use for idle beats.
    #[doc(hidden)]
    pub settles_at_zero: bool,
    /// Whether the core must be asked about departures.
    pub departures: bool,
    /// Whether departures must carry [`Beat::sojourn_fraction`].
    pub fine_sojourn: bool,
    /// How many of the core's queues these settings use.
    pub queues: u16,
    /// An arrival fits only if at least so many bytes of the buffer are free, however short it is.
    pub headroom: u32,
    /// The set point, if there is one.
    pub target: Option<Target>,
    values: Vec<(Register, u64)>,
    rounded: Vec<(&'static str, f64)>,
    warnings: Vec<&'static str>,
}

impl Config {
    pub(super) fn new(settings: Settings) -> Self {
        Self {
            queues: settings.algorithm.queue_count(),
            settles_at_zero: settings.algorithm.average != Probe::UNUSED,
            settings,
            tick: None,
            idle: Idle::Never,
            departures: false,
            fine_sojourn: false,
            headroom: 0,
            target: None,
            values: Vec::new(),
            rounded: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Gives a register its value.
    pub fn set(&mut self, register: Register, value: impl Into<u64>) {
        self.values.push((register, value.into()));
    }

    /// Stores a parameter in a register with `fraction_bits` after the point, and returns the bits.
    pub fn set_fixed(&mut self, register: Register, param: &Param, fraction_bits: i32) -> u64 {
        self.set_scaled(register, param, 2f64.powi(fraction_bits))
    }

    /// Stores a parameter times `scale`, such as 1e6 for seconds as microseconds, and returns the
    /// bits.
    pub fn set_scaled(&mut self, register: Register, param: &Param, scale: f64) -> u64 {
        let bits = (self.settings.get(param) * scale).round();
        self.rounded(param, bits / scale);
        self.set(register, bits as u64);
        bits as u64
    }

    /// Records the value that a parameter has in effect.
    pub fn rounded(&mut self, param: &Param, value: f64) {
        self.rounded.push((param.name, value));
    }

    /// Notes that the settings are legal, but unlikely to do what was meant.
    pub(crate) fn warn(&mut self, warning: &'static str) {
        self.warnings.push(warning);
    }

    /// Why the settings may not do what was meant.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[&'static str] {
        &self.warnings
    }

    /// Each register with its value, in the order of writing.
    pub fn registers(&self) -> &[(Register, u64)] {
        &self.values
    }

    /// The beats that set the core up. `seed` starts its random source, if it has one.
    pub fn writes(&self, seed: u32) -> impl Iterator<Item = Beat> + '_ {
        let seed = self
            .settings
            .algorithm
            .registers
            .contains(&SEED)
            .then_some((SEED, u64::from(seed)));
        self.values
            .iter()
            .copied()
            .chain(seed)
            .map(|(register, value)| Beat::write(register.address, value))
    }

    /// Every parameter, for reports.
    #[doc(hidden)]
    pub fn applied(&self) -> Vec<Applied> {
        let describe = |param: &Param| {
            let value = self.settings.show(param);
            let held = self.rounded.iter().rfind(|(name, _)| *name == param.name);
            let held = held.map(|(_, held)| param.show(*held, self.settings.counts_bytes()));
            Applied {
                name: param.name.to_owned(),
                rounded_to: held.filter(|held| *held != value),
                value,
            }
        };
        self.settings
            .algorithm
            .params
            .iter()
            .map(describe)
            .collect()
    }

    pub(super) fn check_widths(&self) -> Result<()> {
        match self
            .values
            .iter()
            .find(|(register, value)| *value > register.max())
        {
            None => Ok(()),
            Some((register, value)) => Err(Error::input(format!(
                "{}: these settings need {value} in a register of {} bits ({})",
                register.name, register.bits, register.about
            ))),
        }
    }
}
