//! `tuser`, `tid` and `tdest`: what a frame is sent with, and whether it leaves with the same.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::frame::Frame;
use super::pins::{MOST_SIDEBAND_BYTES, Sideband};
use super::violation::{Rule, Violation};

/// A `tuser` of this width is NetFPGA's, whose low 16 bits hold the frame's length.
const NETFPGA_TUSER_BITS: usize = 128;

/// The sidebands of every transfer of `frame`. They are the same throughout a flow, since a queue
/// may sort by them.
pub fn values(sidebands: &[Sideband], frame: &Frame) -> [u8; MOST_SIDEBAND_BYTES] {
    let mut values = [0; _];
    let mut random = SplitMix64::seed_from_u64(!u64::from(frame.flow.number));
    for sideband in sidebands {
        let value = &mut values[sideband.bytes()];
        if frame.flow.has_sidebands {
            random.fill_bytes(value);
            value[value.len() - 1] &= 0xff >> (8 * value.len() - sideband.bits);
        }
        if (sideband.name, sideband.bits) == ("tuser", NETFPGA_TUSER_BITS) {
            value[..2].copy_from_slice(&frame.length.to_le_bytes()[..2]);
        }
    }
    values
}

/// Watches one sideband at the output. A queue may give it with every transfer, with only the
/// first or the last, or never, but must keep to one way.
pub struct Watch {
    sideband: Sideband,
    /// Its value in each transfer of the frame that is leaving.
    seen: Vec<u8>,
    first_ever: Option<Vec<u8>>,
    /// The ways that fit all frames so far, in the order of `Watch::end_frame`.
    ways: [bool; 4],
}

impl Watch {
    pub fn new(sideband: &Sideband) -> Self {
        Self {
            sideband: sideband.clone(),
            seen: Vec::new(),
            first_ever: None,
            ways: [true; 4],
        }
    }

    pub fn note(&mut self, sidebands: &[u8]) {
        self.seen
            .extend_from_slice(&sidebands[self.sideband.bytes()]);
    }

    /// Judges the transfers since the last call, which were those of `frame`.
    pub fn end_frame(&mut self, frame: &Frame, sent: &[u8]) -> Result<(), Violation> {
        let sent = &sent[self.sideband.bytes()];
        let seen = self.seen.chunks(sent.len());
        let first_ever = self
            .first_ever
            .get_or_insert_with(|| self.seen[..sent.len()].to_vec());
        let only_at = |place: usize| {
            seen.clone().enumerate().all(|(index, value)| {
                if index == place {
                    value == sent
                } else {
                    value.iter().all(|byte| *byte == 0)
                }
            })
        };
        let fits = [
            seen.clone().all(|value| value == sent),
            only_at(0),
            only_at(seen.len() - 1),
            seen.clone().all(|value| value == first_ever),
        ];
        self.ways = std::array::from_fn(|way| self.ways[way] && fits[way]);
        if self.ways.contains(&true) {
            self.seen.clear();
            return Ok(());
        }
        let hex = |value: &[u8]| {
            value
                .iter()
                .rev()
                .map(|byte| format!("{byte:02x}"))
                .collect::<String>()
        };
        let (name, wanted) = (self.sideband.name, hex(sent));
        let what = match seen.enumerate().find(|(_, value)| *value != sent) {
            Some((index, value)) => format!("left with 0x{} in transfer {index}", hex(value)),
            None => "left with it in every transfer, which earlier frames did not".to_owned(),
        };
        let message = format!(
            "{frame} came with {name} 0x{wanted}, and {what}. If the output's {name} has another \
             meaning, tie the input's off in a port map"
        );
        Err(Violation::new(Rule::Sideband, message))
    }

    /// Its name, if it never changed though the input's did.
    pub fn not_carried(&self) -> Option<&'static str> {
        (self.ways == [false, false, false, true]).then_some(self.sideband.name)
    }
}
