//! What the bindings to other languages share: a set-up from words, and beats as plain bits.
//!
//! A [`Request`] takes an algorithm's name and then keys with values, all as a scenario writes
//! them. It ends in a [`Prepared`] model, which has taken its register writes.

use crate::error::{Error, Result};
use crate::{
    Beat, Buffer, Config, Decide, Link, MAX_BYTES, MAX_LENGTH, Model, Response, Settings, units,
};

/// The bytes of a beat in a batch, lowest first.
pub const BEAT_BYTES: usize = 32;
/// The same for a response.
pub const RESPONSE_BYTES: usize = 16;

/// The keys beside an algorithm's parameters, with their defaults.
const LINK_KEYS: [(&str, &str); 4] = [
    ("rate", "10Gbps"),
    ("buffer", "100"),
    ("size", "1000"),
    ("seed", "1"),
];

/// An algorithm and its link, in a user's words.
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    /// The algorithm.
    pub name: &'a str,
    /// `rate`, `buffer`, the typical packet's `size`, `seed` and the algorithm's parameters.
    pub values: &'a [(String, String)],
}

/// A model that is set up, and what set it up.
pub struct Prepared {
    /// Its registers and timers.
    pub config: Config,
    /// The value of its seed register.
    pub seed: u32,
    /// The model.
    pub model: Model,
}

impl Request<'_> {
    /// Checks every word, and writes the model's registers.
    pub fn prepare(&self) -> Result<Prepared> {
        let algorithm = crate::find(self.name)?;
        let link_keys = LINK_KEYS.map(|(key, _)| key);
        let mut known: Vec<&str> = algorithm.params.iter().map(|param| param.name).collect();
        known.extend(link_keys);
        known.sort_unstable();
        let mut settings = Settings::new(algorithm, self.link()?);
        for (place, (key, value)) in self.values.iter().enumerate() {
            let is = |other: &str| other.eq_ignore_ascii_case(key);
            if !known.iter().copied().any(is) {
                return Err(Error::unknown("key", key, &known));
            } else if self.values[..place].iter().any(|(earlier, _)| is(earlier)) {
                return Err(Error::input("is given twice").at(key));
            } else if !link_keys.into_iter().any(is) {
                settings.set(key, value)?;
            }
        }
        let config = settings.configure()?;
        let seed = self.read("seed", "a whole number from 0 to 4294967295", |text| {
            Ok(u32::try_from(units::count(text)?).ok())
        })?;
        let mut model = Model::new(algorithm);
        for write in config.writes(seed) {
            model.decide(&write);
        }
        Ok(Prepared {
            config,
            seed,
            model,
        })
    }

    fn link(&self) -> Result<Link> {
        let (slowest, fastest) = Link::RATES;
        let rates = [slowest, fastest].map(units::show_rate).join(" to ");
        let rate = self.read("rate", &rates, |text| {
            Ok(Some(units::rate(text)?).filter(|rate| (slowest..=fastest).contains(rate)))
        })?;
        let buffer = self.read("buffer", Buffer::ALLOWED, |text| {
            Ok(Buffer::of_size(units::size_at(text, rate)?))
        })?;
        let size = self.read("size", &format!("1 to {MAX_LENGTH} whole bytes"), |text| {
            Ok(units::whole_within(
                units::bytes(text)?,
                1,
                MAX_LENGTH.into(),
            ))
        })?;
        Ok(Link {
            rate,
            buffer,
            mean_packet: size as u32,
        })
    }

    /// The value of one of [`LINK_KEYS`]. `parse` gives nothing for a value out of range.
    fn read<T>(
        &self,
        key: &str,
        allowed: &str,
        parse: impl Fn(&str) -> Result<Option<T>>,
    ) -> Result<T> {
        let given = self
            .values
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()));
        let mut candidates = given.chain(LINK_KEYS);
        let found = candidates.find(|(name, _)| name.eq_ignore_ascii_case(key));
        let text = found.map_or("", |(_, text)| text);
        let refusal = || Error::input(format!("`{text}` is not allowed; give {allowed}"));
        let value = parse(text).and_then(|value| value.ok_or_else(refusal));
        value.map_err(|error| error.at(key))
    }
}

impl Prepared {
    /// The beats that set a core up as the model was.
    pub fn writes(&self) -> impl Iterator<Item = Beat> + '_ {
        self.config.writes(self.seed)
    }
}

/// Any 256 bits as a beat that the contract allows. Like a core, it ignores the reserved bits. A
/// backlog past [`MAX_BYTES`] counts as that.
#[inline]
pub fn beat_from_words(words: [u32; 8]) -> Beat {
    let mut beat = Beat::from_words(words);
    beat.bytes = (beat.bytes % (2 * MAX_BYTES)).min(MAX_BYTES);
    beat.arrival.length &= MAX_LENGTH;
    beat.departure.length &= MAX_LENGTH;
    beat
}

/// The same from bytes, lowest first.
#[inline]
pub fn beat_from_bytes(bytes: &[u8; BEAT_BYTES]) -> Beat {
    let (words, _) = bytes.as_chunks();
    beat_from_words(std::array::from_fn(|index| {
        u32::from_le_bytes(words[index])
    }))
}

/// The inverse of [`beat_from_bytes`].
#[inline]
pub fn beat_to_bytes(beat: &Beat) -> [u8; BEAT_BYTES] {
    let words = beat.words().map(u32::to_le_bytes);
    std::array::from_fn(|index| words[index / 4][index % 4])
}

/// The value of the RTL's `out_response_o`, lowest word first.
#[inline]
pub fn response_words(response: &Response) -> [u32; 4] {
    let bits = response.bits();
    std::array::from_fn(|index| (bits >> (32 * index)) as u32)
}
