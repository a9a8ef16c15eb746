//! Quantities as people write them, and back.

use crate::error::{Error, Result};

/// Simulated time in picoseconds, fine enough for 400 Gb/s and long enough for 100 days.
pub type Picos = u64;
/// One microsecond, the unit of a core's clock.
pub const MICROSECOND: Picos = 1_000_000;
/// One millisecond.
pub const MILLISECOND: Picos = 1_000 * MICROSECOND;
/// One second.
pub const SECOND: Picos = 1_000 * MILLISECOND;
/// The longest simulated time, 100 days. Two such times add without overflow.
pub const MAX_TIME: Picos = 100 * 86_400 * SECOND;

/// An amount of queue.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Size {
    /// A bare number, or one followed by `packets`.
    Packets(f64),
    /// A number followed by a unit of bytes.
    Bytes(f64),
}

/// Splits `20 Mb/s` into 20 and `Mb/s`.
fn split(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let numeric = text
        .bytes()
        .take(64)
        .take_while(|b| b"0123456789+-._eE".contains(b))
        .count();
    (1..=numeric).rev().find_map(|end| {
        let number: f64 = text[..end].replace('_', "").parse().ok()?;
        number.is_finite().then(|| (number, text[end..].trim()))
    })
}

fn scaled(text: &str, wanted: &str, scale: impl Fn(&str) -> Option<f64>) -> Result<f64> {
    split(text)
        .and_then(|(number, unit)| Some(number * scale(unit)?))
        .filter(|value| value.is_finite())
        .ok_or_else(|| Error::input(format!("`{text}` is not {wanted}")))
}

/// Reads `0.002`, `2e-3`, `1/512` or `10%`.
pub fn number(text: &str) -> Result<f64> {
    scaled(
        text,
        "a number, such as 0.1, 1e-3, 1/512 or 10%",
        |unit| match unit {
            "" => Some(1.0),
            "%" => Some(0.01),
            _ => Some(1.0 / unit.strip_prefix('/')?.trim().parse::<f64>().ok()?),
        },
    )
}

/// Reads a whole number that is not negative, such as `250` or `1e8`.
pub fn count(text: &str) -> Result<u64> {
    if let Ok(exact) = text.trim().replace('_', "").parse() {
        return Ok(exact);
    }
    match split(text) {
        Some((value, "")) if value.fract() == 0.0 && (0.0..9e15).contains(&value) => {
            Ok(value as u64)
        }
        _ => Err(Error::input(format!(
            "`{text}` is not a whole number of 0 or more"
        ))),
    }
}

/// `value` as a whole number. A unit's scale can leave one a rounding error away, as in 1.1kB.
pub fn whole_within(value: f64, least: u64, most: u64) -> Option<u64> {
    let whole = value.round();
    ((value - whole).abs() <= 1e-12 * whole && (least as f64..=most as f64).contains(&whole))
        .then_some(whole as u64)
}

/// Reads a time with its unit, such as `15ms`, as seconds. Only zero needs no unit.
pub fn seconds(text: &str) -> Result<f64> {
    if split(text) == Some((0.0, "")) {
        return Ok(0.0);
    }
    let wanted = "a time with a unit (ns, us, ms, s, min or h), such as 15ms";
    scaled(text, wanted, |unit| match unit.to_lowercase().as_str() {
        "ns" => Some(1e-9),
        "us" | "µs" | "μs" => Some(1e-6),
        "ms" | "msec" => Some(1e-3),
        "s" | "sec" | "second" | "seconds" => Some(1.0),
        "min" => Some(60.0),
        "h" => Some(3600.0),
        _ => None,
    })
}

/// Reads a time from 0 to [`MAX_TIME`].
pub fn time(text: &str) -> Result<Picos> {
    let seconds = seconds(text)?;
    if !(0.0..=to_seconds(MAX_TIME)).contains(&seconds) {
        return Err(Error::input(format!("`{text}` is outside 0s to 2400h")));
    }
    Ok(to_picos(seconds))
}

/// Seconds to the nearest picosecond.
pub fn to_picos(seconds: f64) -> Picos {
    (seconds * SECOND as f64).round() as Picos
}

/// Picoseconds as seconds.
pub fn to_seconds(time: Picos) -> f64 {
    time as f64 / SECOND as f64
}

/// Splits `Mb/s` into a million and `b/s`.
fn decimal_prefix(unit: &str) -> (f64, &str) {
    match unit.as_bytes().first() {
        Some(b'k' | b'K') => (1e3, &unit[1..]),
        Some(b'm' | b'M') => (1e6, &unit[1..]),
        Some(b'g' | b'G') => (1e9, &unit[1..]),
        _ => (1.0, unit),
    }
}

/// Reads `20Mbps`, `20 Mbit/s`, `20mbit` or `20Mb/s` as bits per second. `20MB/s` counts bytes.
pub fn rate(text: &str) -> Result<f64> {
    let wanted = "a rate with a unit, such as 8kbps, 20Mb/s, 10Gbit or (in bytes) 20MB/s";
    scaled(text, wanted, |unit| {
        let (scale, rest) = decimal_prefix(unit);
        match (rest, rest.to_lowercase().as_str()) {
            ("B/s" | "Bps", _) | (_, "byte/s" | "bytes/s") => Some(8.0 * scale),
            ("b" | "b/s" | "bps", _) | (_, "bit" | "bits" | "bit/s" | "bits/s" | "bit/sec") => {
                Some(scale)
            }
            _ => None,
        }
    })
}

/// Reads `170`, `170Hz` or `2kHz` as events per second.
pub fn frequency(text: &str) -> Result<f64> {
    scaled(text, "a frequency, such as 170Hz", |unit| {
        match unit.to_lowercase().as_str() {
            "" | "hz" | "/s" => Some(1.0),
            "khz" => Some(1e3),
            _ => None,
        }
    })
}

fn bytes_in(unit: &str) -> Option<f64> {
    match unit {
        "B" | "byte" | "bytes" => Some(1.0),
        "kB" | "KB" => Some(1e3),
        "MB" => Some(1e6),
        _ if unit.eq_ignore_ascii_case("KiB") => Some(1024.0),
        _ if unit.eq_ignore_ascii_case("MiB") => Some(1024.0 * 1024.0),
        _ => None,
    }
}

/// Reads a packet's length, such as `1500` or `9kB`, as bytes.
pub fn bytes(text: &str) -> Result<f64> {
    scaled(text, "a length, such as 1500, 1500B or 9kB", |unit| {
        bytes_in(unit).or(unit.is_empty().then_some(1.0))
    })
}

/// Reads a queue size: `50` counts packets and `64KiB` bytes.
pub fn size(text: &str) -> Result<Size> {
    if let Some((packets, "" | "p" | "pkt" | "pkts" | "packet" | "packets")) = split(text) {
        return Ok(Size::Packets(packets));
    }
    scaled(
        text,
        "a queue size, such as 50 (packets), 3000B or 64KiB",
        bytes_in,
    )
    .map(Size::Bytes)
}

/// Reads a queue size as [`size`] does, or a time, which stands for the whole bytes that a link of
/// `rate` bits per second sends in it.
pub fn size_at(text: &str, rate: f64) -> Result<Size> {
    size(text).or_else(|error| match seconds(text) {
        Ok(seconds) => Ok(Size::Bytes((seconds * rate / 8.0).round())),
        Err(_) => Err(Error::input(format!("{error}, or a time, such as 5ms"))),
    })
}

/// Reads `true` or `false`, also as `yes`, `no`, `on` or `off`.
pub fn switch(text: &str) -> Result<bool> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err(Error::input(format!("`{text}` is not true or false"))),
    }
}

/// Writes a number to seven significant digits, with no trailing zeros.
pub fn show_number(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if value.fract() == 0.0 && value.abs() < 1e15 {
        value.to_string()
    } else if (1e-4..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

fn show_scaled(value: f64, units: &[(f64, &str)]) -> String {
    let fitting = units
        .iter()
        .find(|(scale, _)| value.abs() >= *scale || value == 0.0);
    let (scale, unit) = fitting.unwrap_or(&units[units.len() - 1]);
    format!("{}{unit}", show_number(value / scale))
}

/// Writes seconds as [`seconds`] reads them.
pub fn show_seconds(seconds: f64) -> String {
    show_scaled(
        seconds,
        &[(1.0, "s"), (1e-3, "ms"), (1e-6, "us"), (1e-9, "ns")],
    )
}

/// Writes bits per second as [`rate`] reads them.
pub fn show_rate(bits_per_second: f64) -> String {
    show_scaled(
        bits_per_second,
        &[(1e9, "Gbps"), (1e6, "Mbps"), (1e3, "kbps"), (1.0, "bps")],
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_in_every_spelling() {
        for text in [
            "20Mbps",
            "20 Mbit/s",
            "20mbit",
            "20Mb/s",
            "2e7bps",
            "20_000 kbps",
            "0.02Gbit",
        ] {
            assert_eq!(rate(text), Ok(20e6), "{text}");
        }
        assert_eq!(rate("20MB/s"), Ok(160e6));
        for text in ["20", "20MBPS", "fast", "", "1e999bps", "2,5Mbps", "é"] {
            assert!(rate(text).is_err(), "{text}");
        }
    }

    #[test]
    fn numbers_times_and_sizes() {
        assert_eq!(number("10%"), Ok(0.1));
        assert_eq!(number("1/512"), Ok(0.001953125));
        assert!(number("1/0").is_err() && number("nan").is_err());
        assert_eq!(count("1e8"), Ok(100_000_000));
        assert!(count("1.5").is_err() && count("-1").is_err());
        assert_eq!(time("15 ms"), Ok(15 * MILLISECOND));
        assert!(time("15").is_err() && time("-1s").is_err() && time("2401h").is_err());
        assert_eq!(size("50"), Ok(Size::Packets(50.0)));
        assert_eq!(size("64KiB"), Ok(Size::Bytes(65536.0)));
        assert!(size("64kb").is_err());
    }

    #[test]
    fn shown_values_read_back() {
        assert_eq!(show_seconds(0.015), "15ms");
        assert_eq!(show_rate(8000.0), "8kbps");
        assert_eq!(show_number(1.822e-5), "1.822e-5");
    }
}
