//! Finds the levels and time scales at which a model does something, by trying it.
//!
//! Nothing here knows an algorithm, so a user's model gets the same probes as ours.

use std::sync::Arc;

use super::held_queue::{HeldQueue, Level, Load, Path};
use super::subject::{Contender, Stop};
use crate::aqm::{Config, Ecn, MAX_LENGTH, Target};
use crate::rtl::{Connections, Signal};
use crate::units::{self, MICROSECOND, Picos};

/// A load is held until the model has given this many signals, which vary by a few per cent.
const SIGNALS: u64 = 400;
/// The signals that a rested model gives in the window that tests its memory.
const RECALL_SIGNALS: u64 = 32;
/// A target delay takes at most this many packets, which are made longer on a fast link.
const PACKETS_IN_TARGET: f64 = 32.0;
/// The least and the most slots that a scenario's length allows one load.
const LONGEST_HOLD: (u64, u64) = (1 << 14, 1 << 18);
const LEAST_HORIZON: u64 = 1 << 13;
const LEAST_MEMORY: u64 = 16;
/// The survey is the same for every seed of a comparison.
const SEED: u64 = 1;

/// A load, and for how many slots to hold it.
#[derive(Debug, Clone, Copy)]
pub struct Hold {
    pub load: Load,
    pub slots: u64,
    /// What the model gave in that time.
    pub signals: u64,
}

/// Rising levels for one value of the ECN field.
#[derive(Debug, Clone)]
pub struct Sweep {
    pub ecn: Ecn,
    /// The highest level with no signal, if some level has one.
    pub onset: Option<f64>,
    /// The most slots for which any level is held.
    pub horizon: u64,
    /// The last is the flood.
    pub holds: Vec<Hold>,
}

impl Sweep {
    /// Those in which the model signals enough to measure a rate.
    pub fn signalling(&self) -> Vec<Hold> {
        let is_enough = |hold: &&Hold| hold.signals >= SIGNALS / 10;
        self.holds.iter().filter(is_enough).copied().collect()
    }
}

/// Congestion that comes back after a pause.
#[derive(Debug, Clone, Copy)]
pub struct Relapse {
    pub congestion: Hold,
    /// The slots after the pause in which signals are counted.
    pub window: u64,
}

/// How long a model remembers congestion.
#[derive(Debug, Clone, Copy)]
pub struct Memory {
    pub mild: Relapse,
    pub heavy: Relapse,
    /// The slots after which it has forgotten the mild one.
    pub slots: u64,
}

#[derive(Debug, Clone)]
pub struct Survey {
    pub path: Path,
    /// Whether the algorithm steers the delay, so that levels are times and need not be whole.
    pub steers_delay: bool,
    /// The highest level that the buffer and the ports hold.
    top: f64,
    /// At least one.
    pub sweeps: Vec<Sweep>,
    pub memory: Option<Memory>,
}

impl Survey {
    /// `duration` is the scenario's. What takes longer than that does not matter in it.
    pub fn new(
        model: &Contender,
        ports: Option<Arc<Connections>>,
        duration: Picos,
    ) -> Result<Self, Stop> {
        let config = model.config(0);
        let mut survey = Self::of_link(&config, ports);
        let longest = (duration / survey.path.slot).clamp(LONGEST_HOLD.0, LONGEST_HOLD.1);
        // Without parameters there is none to fit, so levels keep clear of a step in the curve.
        let clearance = if config.settings.algorithm.params.is_empty() {
            0.1
        } else {
            0.0
        };
        for ecn in [Ecn::NotEct, Ecn::Ect0, Ecn::Ect1] {
            let mut sweep = survey.outline(model, ecn, longest)?;
            let is_like = |other: &Sweep| match (sweep.onset, other.onset) {
                (Some(onset), Some(other)) => (onset - other).abs() <= 0.25 * other,
                (onset, _) => onset.is_none(),
            };
            if !survey.sweeps.iter().any(is_like) {
                sweep.holds = survey.holds(model, &sweep, clearance)?;
                survey.sweeps.push(sweep);
            }
        }
        survey.memory = survey.find_memory(model)?;
        Ok(survey)
    }

    fn of_link(config: &Config, ports: Option<Arc<Connections>>) -> Self {
        let link = config.settings.link;
        let typical = f64::from(link.mean_packet);
        let (steers_delay, stride) = match config.target {
            Some(Target::Seconds(target)) => {
                (true, target / link.seconds_for(typical) / PACKETS_IN_TARGET)
            }
            _ => (false, 1.0),
        };
        let length = ((typical * stride.max(1.0)) as u32).min(MAX_LENGTH);
        let slot = units::to_picos(link.seconds_for(length.into())).max(2);
        let limit = |signal| {
            let limit = ports.as_ref().and_then(|ports| ports.limit(signal));
            limit.map_or(f64::INFINITY, |most| most as f64)
        };
        let ceilings = [
            link.buffer_bytes() / f64::from(length),
            limit(Signal::Packets),
            limit(Signal::Bytes) / f64::from(length),
            limit(Signal::Sojourn) * MICROSECOND as f64 / slot as f64,
        ];
        let ceiling = ceilings.into_iter().fold(f64::INFINITY, f64::min);
        Self {
            path: Path {
                length,
                slot,
                ports,
            },
            steers_delay,
            top: (ceiling.floor() - 2.0).max(0.0),
            sweeps: Vec::new(),
            memory: None,
        }
    }

    /// Holds a load on a fresh core until it has given `signals`, or for `most` slots.
    fn try_load(
        &self,
        core: &Contender,
        load: Load,
        signals: u64,
        most: u64,
    ) -> Result<Hold, Stop> {
        let mut queue = HeldQueue::new(core, &self.path, SEED)?;
        let slots = queue.hold_until(load, signals, most);
        queue.report_to(core)?;
        Ok(Hold {
            load,
            slots,
            signals: queue.counts().signals(),
        })
    }

    /// A sweep but for its holds.
    fn outline(&self, model: &Contender, ecn: Ecn, longest: u64) -> Result<Sweep, Stop> {
        let mut rise = 0;
        for level in [Level::Held(self.top), Level::Flood] {
            let ecn = Some(ecn);
            let hold = self.try_load(model, Load { level, ecn }, SIGNALS, longest)?;
            if hold.signals > 0 {
                rise = hold.slots;
                break;
            }
        }
        let mut sweep = Sweep {
            ecn,
            onset: None,
            horizon: (4 * rise).clamp(LEAST_HORIZON, rise.max(LONGEST_HOLD.0)),
            holds: Vec::new(),
        };
        sweep.onset = self.onset(model, &sweep)?;
        Ok(sweep)
    }

    /// The highest level at which `core` gives no signal, if some level has one.
    pub fn onset(&self, core: &Contender, sweep: &Sweep) -> Result<Option<f64>, Stop> {
        let signals_at = |level| {
            let (level, ecn) = (Level::Held(level), Some(sweep.ecn));
            let hold = self.try_load(core, Load { level, ecn }, 1, 2 * sweep.horizon)?;
            Ok::<_, Stop>(hold.signals > 0)
        };
        if !signals_at(self.top)? {
            return Ok(None);
        }
        let (mut quiet, mut loud) = (0.0, self.top);
        while loud - quiet > self.resolution(loud) {
            let middle = self.snapped((quiet + loud) / 2.0);
            if signals_at(middle)? {
                loud = middle;
            } else {
                quiet = middle;
            }
        }
        Ok(Some(quiet))
    }

    fn resolution(&self, level: f64) -> f64 {
        if self.steers_delay {
            0.002 * level.max(0.1)
        } else {
            1.0
        }
    }

    fn snapped(&self, level: f64) -> f64 {
        if self.steers_delay {
            level
        } else {
            level.floor()
        }
    }

    /// Two levels below the onset, and then ever wider steps from it up to the top.
    fn levels(&self, onset: Option<f64>, clearance: f64) -> Vec<f64> {
        let Some(onset) = onset else {
            return vec![self.snapped(self.top / 2.0), self.top];
        };
        let mut levels = vec![0.5 * onset, 0.88 * onset];
        let least = if self.steers_delay {
            0.07 * onset.max(0.2)
        } else {
            1.0
        };
        let mut excess = least + clearance * onset;
        while onset + excess < 0.95 * self.top {
            let level = onset + excess;
            levels.push(level);
            let growth = if level < 5.0 * onset { 0.25 } else { 0.6 };
            excess += excess.min(growth * level).max(least);
        }
        levels.push(self.top);
        levels = levels.into_iter().map(|at| self.snapped(at)).collect();
        levels.dedup();
        levels
    }

    fn holds(&self, model: &Contender, sweep: &Sweep, clearance: f64) -> Result<Vec<Hold>, Stop> {
        let levels = self.levels(sweep.onset, clearance).into_iter();
        let mut holds = Vec::new();
        for level in levels.map(Level::Held).chain([Level::Flood]) {
            let ecn = Some(sweep.ecn);
            let mut hold = self.try_load(model, Load { level, ecn }, SIGNALS, sweep.horizon)?;
            // A flood must go on until it has filled the buffer.
            if level == Level::Flood {
                hold.slots = hold.slots.max(2 * self.top as u64 + 16);
            }
            // A faint level takes long and tells little.
            if !(1..SIGNALS / 10).contains(&hold.signals) || level == Level::Flood {
                holds.push(hold);
            }
        }
        Ok(holds)
    }

    fn find_memory(&self, model: &Contender) -> Result<Option<Memory>, Stop> {
        const TRIALS: u64 = 4;
        let Some(sweep) = self.sweeps.iter().find(|it| !it.signalling().is_empty()) else {
            return Ok(None);
        };
        let signalling = sweep.signalling();
        let relapse = |congestion: Hold| {
            let window = self.try_load(model, congestion.load, RECALL_SIGNALS, sweep.horizon)?;
            Ok::<_, Stop>(Relapse {
                congestion,
                window: window.slots,
            })
        };
        let mild = relapse(signalling[(signalling.len() - 1) * 2 / 5])?;
        // The last is the flood.
        let heavy = relapse(signalling[signalling.len().saturating_sub(2)])?;
        let (congestion, window, load) = (mild.congestion, mild.window, mild.congestion.load);
        let recall = |rest: Option<u64>| {
            let mut signals = 0;
            for trial in 0..TRIALS {
                let mut queue = HeldQueue::new(model, &self.path, SEED + trial)?;
                if let Some(slots) = rest {
                    queue.hold(load, congestion.slots);
                    queue.rest(slots);
                }
                queue.hold(load, window);
                signals += queue.counts().signals();
            }
            Ok::<_, Stop>(signals as f64)
        };
        let fresh = recall(None)?;
        let mut slots = LEAST_MEMORY;
        while slots < sweep.horizon && recall(Some(slots))? > 1.2 * fresh {
            slots *= 2;
        }
        Ok(Some(Memory { mild, heavy, slots }))
    }

    /// More packets at once than the buffer holds. A controller could keep a flood from filling it.
    pub fn overfill(&self) -> Level {
        Level::Burst(2 * self.top as u32 + 16)
    }

    /// The slots of light traffic between two trials.
    pub fn rest(&self) -> u64 {
        2 * self.memory.map_or(LEAST_MEMORY, |memory| memory.slots)
    }

    pub fn milliseconds(&self, slots: f64) -> f64 {
        slots * units::to_seconds(self.path.slot) * 1e3
    }
}
