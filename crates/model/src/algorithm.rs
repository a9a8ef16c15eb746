//! The description of an algorithm, from which every command works.

use crate::error::{Error, Result};
use crate::{Aqm, Beat, Bin, Config, Decision, Param, Register, Settings};

/// How to read a probe.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// What it shows.
    pub name: &'static str,
    /// The real value of its lowest bit.
    pub scale: f64,
    /// The unit of the real value, or nothing.
    pub unit: &'static str,
    /// See [`Probe::packed`].
    pub(crate) fields: &'static [(Probe, u32)],
}

impl Probe {
    /// A probe that is always zero.
    pub const UNUSED: Self = Self::whole("unused");
    /// The smoothed backlog, Q16.16.
    pub const AVERAGE: Self = Self::fixed("average", 16, "packets or KiB");

    /// A counter or a set of bits.
    pub const fn whole(name: &'static str) -> Self {
        Self::fixed(name, 0, "")
    }

    /// An unsigned number with `fraction_bits` after the point.
    pub const fn fixed(name: &'static str, fraction_bits: u32, unit: &'static str) -> Self {
        Self {
            name,
            scale: 1.0 / (1u64 << fraction_bits) as f64,
            unit,
            fields: &[],
        }
    }

    /// Several values in one word, each with its width in bits, from the lowest bits up. Reports
    /// show them one by one.
    pub const fn packed(name: &'static str, fields: &'static [(Self, u32)]) -> Self {
        let (mut index, mut bits) = (0, 0);
        while index < fields.len() {
            assert!(fields[index].1 >= 1, "a field has one bit at least");
            (index, bits) = (index + 1, bits + fields[index].1);
        }
        assert!(bits <= 32, "a probe has 32 bits");
        Self {
            fields,
            ..Self::whole(name)
        }
    }

    /// Whether it has fields.
    #[doc(hidden)]
    pub fn is_packed(&self) -> bool {
        !self.fields.is_empty()
    }

    /// Each field with its bits of `raw`. The last takes all that are left, so none is hidden.
    #[doc(hidden)]
    pub fn unpack(&self, raw: u32) -> Vec<(Self, u32)> {
        let Some(((last, _), lower)) = self.fields.split_last() else {
            return vec![(*self, raw)];
        };
        let (mut values, mut rest) = (Vec::new(), raw);
        for (field, bits) in lower {
            values.push((*field, rest & ((1 << bits) - 1)));
            rest >>= bits;
        }
        values.push((*last, rest));
        values
    }
}

/// One row of the table of algorithms.
///
/// End your own row with `..`[`DROPTAIL`](super::DROPTAIL), which fills in the fields that you
/// leave out.
#[derive(Debug, Clone, Copy)]
pub struct Algorithm {
    /// Its name in scenarios. Its core is the module `aqm_<name>`.
    pub name: &'static str,
    /// One line for `list`.
    pub about: &'static str,
    /// What users can set.
    pub params: &'static [Param],
    /// What the core holds.
    pub registers: &'static [Register],
    /// Converts the first to the second, and sets the timers.
    pub configure: fn(&Settings, &mut Config) -> Result<()>,
    /// Makes a golden model in its reset state.
    pub model: fn() -> Box<dyn Aqm>,
    /// The decisions that an arrival can get. `verify` must see each.
    pub on_arrival: &'static [Decision],
    /// The same for a departure; empty if the core ignores departures.
    pub on_departure: &'static [Decision],
    /// The situations that `verify` must reach.
    pub bins: &'static [Bin],
    /// Beats, register writes included, that take a core from reset to cases that random stress
    /// seldom reaches.
    pub directed: fn() -> Vec<Beat>,
    /// The meaning of [`Response::average`](super::Response).
    pub average: Probe,
    /// The meaning of [`Response::detail`](super::Response).
    pub detail: Probe,
    /// How many queues share the buffer, up to 255. [`Algorithm::queue_count`] goes further.
    pub queues: u8,
    /// The clocks from a tick until its commit can follow without a wait; 0 if there is no slow
    /// update.
    pub update_clocks: u16,
}

impl Algorithm {
    /// The RTL module.
    #[doc(hidden)]
    pub fn module(&self) -> String {
        format!("aqm_{}", self.name)
    }

    /// How many queues share the buffer: one for each value of a
    /// [`queue_mask`](Register::queue_mask) register, or else [`Algorithm::queues`].
    pub fn queue_count(&self) -> u16 {
        self.queue_mask()
            .map_or(self.queues.into(), |mask| mask.max() as u16 + 1)
    }

    /// Whether its beats and responses use the bits for queue numbers past 255 and for eviction.
    #[doc(hidden)]
    pub fn has_flow_queues(&self) -> bool {
        self.queue_mask().is_some()
    }

    fn queue_mask(&self) -> Option<&Register> {
        self.registers.iter().find(|each| each.is_queue_mask)
    }

    /// The parameter with this name, in any case.
    pub fn param(&self, name: &str) -> Result<&'static Param> {
        self.params
            .iter()
            .find(|param| param.name.eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                let names: Vec<&str> = self.params.iter().map(|param| param.name).collect();
                Error::unknown(&format!("{} parameter", self.name), name, &names)
            })
    }
}
