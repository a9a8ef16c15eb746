//! The model as a scenario sets it up, or with something changed.

use crate::aqm::{Beat, Config, Param, Settings};

/// What stands for the queueing delay at a tick. RFC 8033 leaves that to the implementation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DelaySample {
    /// The age of the oldest packet, as the core contract has it.
    OldestPacket,
    LatestDeparture,
    BacklogOverRate,
}

impl DelaySample {
    pub(super) const ALL: [Self; 3] = [
        Self::OldestPacket,
        Self::LatestDeparture,
        Self::BacklogOverRate,
    ];

    /// In microseconds. `link_rate` is in bits per second.
    pub(super) fn of(self, tick: &Beat, latest_sojourn: u32, link_rate: f64) -> u32 {
        match self {
            Self::OldestPacket => tick.sojourn,
            Self::LatestDeparture if tick.packets == 0 => 0,
            Self::LatestDeparture => latest_sojourn,
            Self::BacklogOverRate => (f64::from(tick.bytes) * 8e6 / link_rate) as u32,
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::OldestPacket => "the age of the oldest packet",
            Self::LatestDeparture => "the latest departure's wait",
            Self::BacklogOverRate => "the backlog over the link's rate",
        }
    }
}

#[derive(Debug, Clone)]
pub struct Variant {
    /// One for each link.
    pub configs: Vec<Config>,
    pub delay_sample: DelaySample,
    changed: Vec<&'static Param>,
}

impl Variant {
    pub fn new(configs: Vec<Config>) -> Self {
        Self {
            configs,
            delay_sample: DelaySample::OldestPacket,
            changed: Vec::new(),
        }
    }

    /// Those of the first link.
    pub fn settings(&self) -> &Settings {
        &self.configs[0].settings
    }

    /// The same with a parameter at `value` on every link, if that is legal. Defaults that follow
    /// the parameter move with it.
    pub fn with(&self, param: &'static Param, value: f64) -> Option<Self> {
        let value = if param.is_whole() {
            value.round()
        } else {
            value
        };
        let change = |config: &Config| {
            let mut settings = config.settings.clone();
            let text = param.show(value, settings.counts_bytes());
            settings.set(param.name, &text).ok()?;
            settings.configure().ok()
        };
        let mut changed = self.changed.clone();
        changed.retain(|earlier| earlier.name != param.name);
        changed.push(param);
        Some(Self {
            configs: self.configs.iter().map(change).collect::<Option<_>>()?,
            delay_sample: self.delay_sample,
            changed,
        })
    }

    /// Whether the two have the same registers and timers, however they came by them.
    pub(super) fn acts_like(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.configs[0], &other.configs[0]);
        self.delay_sample == other.delay_sample
            && ours.registers() == theirs.registers()
            && (ours.tick, ours.idle) == (theirs.tick, theirs.idle)
    }

    /// Whether each changed parameter is within `tolerance` of its value in `nominal`.
    pub(super) fn is_within(&self, tolerance: f64, nominal: &Self) -> bool {
        let is_near = |param: &&Param| {
            let (value, wanted) = (self.settings().get(param), nominal.settings().get(param));
            (value - wanted).abs() <= tolerance * wanted * (1.0 + 1e-6)
        };
        // Where a register holds the difference of two parameters, a small change in one of them
        // is another algorithm. A mantissa may double when its exponent steps, and that is not.
        let most = 2.5 * (1.0 + tolerance);
        let registers = self.configs[0].registers().iter();
        let mut registers = registers.zip(nominal.configs[0].registers());
        self.changed.iter().all(is_near)
            && registers.all(|((_, held), (_, wanted))| {
                (*held.max(wanted) as f64) <= most * (*held.min(wanted) as f64 + 1.0)
            })
    }

    /// Each way in which it departs from `nominal`, in words.
    pub(super) fn changes(&self, nominal: &Self) -> Vec<String> {
        let describe = |param: &&Param| {
            let (value, wanted) = (self.settings().get(param), nominal.settings());
            let in_bytes = wanted.counts_bytes();
            let scale = 10f64.powf(2.0 - value.max(f64::MIN_POSITIVE).log10().floor());
            let value = if param.is_whole() || value == 0.0 {
                value
            } else {
                (value * scale).round() / scale
            };
            let (value, wanted) = (param.show(value, in_bytes), wanted.show(param));
            (value != wanted).then(|| format!("{} is {value}, not {wanted}", param.name))
        };
        let sample = (self.delay_sample != nominal.delay_sample)
            .then(|| format!("the delay is {}", self.delay_sample.description()));
        let changes = self.changed.iter().filter_map(describe);
        changes.chain(sample).collect()
    }
}
