//! The numbers in a beat, each wandering around the values that matter to the core.

use super::random::Random;
use crate::{Algorithm, Config, MAX_BYTES, MAX_LENGTH, MAX_PACKETS, Registers, Target, Unit};

/// The range of a field, and the values in it that the core may compare it with.
#[derive(Clone)]
pub struct Scale {
    max: u64,
    corners: Vec<u64>,
}

impl Scale {
    fn new(max: u32) -> Self {
        Self {
            max: max.into(),
            corners: Vec::new(),
        }
    }

    fn add(&mut self, corner: f64) {
        if corner >= 1.0 && corner <= self.max as f64 {
            self.corners.push(corner.round() as u64);
        }
    }

    pub fn choose(&self, random: &mut Random) -> u64 {
        if self.corners.is_empty() || random.one_in(4) {
            return random.any(self.max);
        }
        let corner = random.pick(&self.corners);
        let value = match random.below(6) {
            0 | 1 => random.beside(corner),
            2 => {
                let multiple = corner * random.pick(&[1, 2, 3, 4, 6, 16]) / random.pick(&[1, 2]);
                random.beside(multiple)
            }
            3 => random.below(corner),
            _ => (corner as f64 * random.spread(0.5, 3.0)) as u64,
        };
        value.min(self.max)
    }
}

/// The scales of a core as it is set up now.
pub struct Scales {
    pub packets: Scale,
    pub bytes: Scale,
    pub length: Scale,
    pub microseconds: Scale,
}

impl Scales {
    pub fn new(algorithm: &Algorithm, config: &Config, registers: &Registers) -> Self {
        let [mut packets, mut bytes, mut length, mut microseconds] =
            [MAX_PACKETS, MAX_BYTES, MAX_LENGTH, u32::MAX].map(Scale::new);
        let settings = &config.settings;
        let mean_packet = f64::from(settings.link.mean_packet);
        packets.add(settings.link.buffer_packets());
        length.add(mean_packet);
        // The set point counts several times, since most of a control law acts near it.
        for _ in 0..4 {
            match config.target {
                Some(Target::Packets(target)) => packets.add(target),
                Some(Target::Seconds(target)) => microseconds.add(target * 1e6),
                _ => {}
            }
        }
        for param in algorithm.params {
            let value = settings.get(param);
            match param.unit {
                Unit::Level if settings.counts_bytes() => bytes.add(value * 1024.0),
                Unit::Level | Unit::Packets => packets.add(value),
                Unit::Bytes => bytes.add(value),
                Unit::Time => microseconds.add(value * 1e6),
                _ => {}
            }
        }
        // A row does not say which field a register meets, so each is a corner wherever it fits.
        for register in algorithm
            .registers
            .iter()
            .filter(|register| register.bits >= 16)
        {
            let value = registers.wide(*register) as f64;
            if register.is_threshold && averages_backlog(algorithm) {
                packets.add(value / 65_536.0);
                bytes.add(value / 64.0);
            } else if register.bits == 16 {
                packets.add(value);
            } else {
                bytes.add(value);
                microseconds.add(value);
            }
        }
        Self {
            packets,
            bytes,
            length,
            microseconds,
        }
    }

    pub fn levels(&self, random: &mut Random) -> Levels {
        Levels {
            packets: self.packets.choose(random),
            bytes: self.bytes.choose(random),
            sojourn: self.microseconds.choose(random),
            time_step: self.microseconds.choose(random),
        }
    }
}

/// Where the signals of a steady phase stand.
pub struct Levels {
    pub packets: u64,
    pub bytes: u64,
    pub sojourn: u64,
    pub time_step: u64,
}

/// Whether the `average` probe is a backlog in Q16.16.
pub fn averages_backlog(algorithm: &Algorithm) -> bool {
    algorithm.average.scale == 1.0 / 65_536.0
}

/// A value that holds, hovers, drifts or jumps.
pub struct Signal {
    scale: Scale,
    centre: u64,
    /// The most that a value differs from the centre by chance.
    noise: u64,
    /// How far the centre moves in a beat.
    drift: i64,
    /// How far a value is moved to the side that is asked for.
    bias: i64,
    /// The chance in a beat of a new centre, out of 2^16.
    jump_chance: u16,
}

impl Signal {
    pub fn constant(value: u64, scale: &Scale) -> Self {
        Self {
            scale: scale.clone(),
            centre: value.min(scale.max),
            noise: 0,
            drift: 0,
            bias: 0,
            jump_chance: 0,
        }
    }

    pub fn around(centre: u64, scale: &Scale, random: &mut Random) -> Self {
        let share = |random: &mut Random| (centre as f64 * random.spread(0.01, 1.0)) as u64 + 1;
        let noise = [0, 1, 3, share(random), share(random)];
        let slope = (share(random) / 64 + 1) as i64;
        Self {
            noise: random.pick(&noise),
            drift: random.pick(&[0, 0, 0, 0, 0, 0, slope, -slope]),
            bias: if random.one_in(3) {
                share(random) as i64
            } else {
                0
            },
            jump_chance: random.pick(&[0, 0, 0, 0, 128, 2048, 16_384, u16::MAX]),
            ..Self::constant(centre, scale)
        }
    }

    pub fn random(scale: &Scale, random: &mut Random) -> Self {
        Self::around(scale.choose(random), scale, random)
    }

    /// The next value. `higher` asks for one on the high side, which closes a loop around the core.
    #[inline]
    pub fn next(&mut self, random: &mut Random, higher: bool) -> u32 {
        let bits = random.bits();
        if (bits as u16) < self.jump_chance {
            self.centre = self.scale.choose(random);
        }
        // Every value has at most 33 bits, so no sum overflows.
        let max = self.scale.max as i64;
        let centre = (self.centre as i64 + self.drift).max(0).min(max);
        self.centre = centre as u64;
        let noise = (((bits >> 34) * (2 * self.noise + 1)) >> 30) as i64 - self.noise as i64;
        let bias = if higher { self.bias } else { -self.bias };
        (centre + noise + bias).max(0).min(max) as u32
    }
}
