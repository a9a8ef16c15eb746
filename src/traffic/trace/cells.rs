//! Reads the value in one cell, exactly: a time since 1970 in nanoseconds has more digits than an
//! `f64`.

use std::borrow::Cow;

use crate::aqm::Ecn;
use crate::traffic::record::Stamp;
use crate::traffic::sizes::checked_length;
use crate::units::SECOND;
use crate::{Error, Result};

/// A second, as a power of ten of picoseconds.
pub(super) const SECONDS: i32 = 12;
/// Later than the year 5000, so a count of some smaller unit.
const MAX_SECONDS: Stamp = 100_000_000_000;

/// Quotes a cell in a message, short and without control characters.
pub(super) fn quoted(cell: &str) -> String {
    let shown: String = cell
        .chars()
        .take(40)
        .map(|c| if c.is_control() { '?' } else { c })
        .collect();
    format!(
        "`{shown}{}`",
        if cell.chars().nth(40).is_some() {
            "..."
        } else {
            ""
        }
    )
}

/// A unit of time, as a power of ten of picoseconds.
pub(super) fn time_unit(name: &str) -> Option<i32> {
    match name {
        "s" | "sec" | "secs" | "seconds" => Some(SECONDS),
        "ms" | "msec" | "millis" | "milliseconds" => Some(9),
        "us" | "µs" | "μs" | "usec" | "micros" | "microseconds" => Some(6),
        "ns" | "nsec" | "nanos" | "nanoseconds" => Some(3),
        "ps" | "picoseconds" => Some(0),
        _ => None,
    }
}

/// digits * 10^exponent.
struct Decimal {
    digits: i128,
    exponent: i32,
    mark: Option<char>,
    /// Like `1.500` or `12,000`, where the mark could as well group thousands.
    could_be_grouped: bool,
}

impl Decimal {
    fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        let sign = if text.starts_with(['-', '−']) {
            -1
        } else {
            1
        };
        let (mantissa, power) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, power)) => (mantissa, Some(power.parse::<i8>().ok()?)),
            None => (unsigned, None),
        };
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        if !(1..=38).contains(&(whole.len() + fraction.len())) {
            return None;
        }
        let append = |number: i128, digit: u8| {
            digit
                .is_ascii_digit()
                .then(|| number * 10 + i128::from(digit - b'0'))
        };
        Some(Self {
            digits: sign * whole.bytes().chain(fraction.bytes()).try_fold(0, append)?,
            exponent: i32::from(power.unwrap_or(0)) - fraction.len() as i32,
            mark: mantissa[whole.len()..].chars().next(),
            could_be_grouped: power.is_none()
                && fraction.len() == 3
                && (1..=3).contains(&whole.len())
                && !whole.starts_with('0'),
        })
    }

    /// The value times 10^`power` to the nearest whole number, and whether that is exact.
    fn scaled(&self, power: i32) -> Option<(i128, bool)> {
        let exponent = self.exponent + power;
        match 10i128.checked_pow(exponent.unsigned_abs()) {
            Some(factor) if exponent >= 0 => Some((self.digits.checked_mul(factor)?, true)),
            Some(divisor) => Some((
                (self.digits + divisor / 2).div_euclid(divisor),
                self.digits % divisor == 0,
            )),
            None => (exponent < 0).then_some((0, self.digits == 0)),
        }
    }
}

/// A whole number, also as a spreadsheet writes it: `80.0`, `8E+01`.
pub(super) fn whole_number(cell: &str) -> Option<i128> {
    if let Some(hexadecimal) = cell.strip_prefix("0x") {
        return u32::from_str_radix(hexadecimal, 16).ok().map(i128::from);
    }
    let (value, exact) = Decimal::parse(cell)
        .filter(|number| !number.could_be_grouped)?
        .scaled(0)?;
    exact.then_some(value)
}

/// Splits `15 ms` into `15` and `ms`.
fn split_unit(cell: &str) -> (&str, &str) {
    let number = cell.trim_end_matches(char::is_alphabetic);
    (number.trim_end(), &cell[number.len()..])
}

/// Takes out thousands separators that cannot be decimal marks, as in `1 500`, `1,234.5` and
/// `1.234.567`. `settled` says so of a lone point or comma, given the digits after it.
fn ungroup(number: &str, settled: impl Fn(char, &str) -> bool) -> Cow<'_, str> {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut rest = number.trim_start_matches(is_digit);
    let leads = (1..=3).contains(&(number.len() - rest.len())) && !number.starts_with('0');
    let Some(separator) = rest
        .chars()
        .next()
        .filter(|c| leads && (c.is_whitespace() || ".,'’".contains(*c)))
    else {
        return number.into();
    };
    let mut groups = 0;
    while let Some(group) = rest.strip_prefix(separator) {
        rest = group.trim_start_matches(is_digit);
        if group.len() - rest.len() != 3 {
            return number.into();
        }
        groups += 1;
    }
    let certain = match rest.chars().next() {
        Some(next) => matches!(next, '.' | ',') && !rest.contains(separator),
        None => {
            groups > 1
                || !matches!(separator, '.' | ',')
                || settled(separator, &number[number.len() - 3..])
        }
    };
    if certain {
        number.replace(separator, "").into()
    } else {
        number.into()
    }
}

/// Reads a length. `mark` is the file's decimal mark, if its times show one.
pub(super) fn length(cell: &str, mark: Option<char>) -> Result<u32> {
    let number = match split_unit(cell) {
        (number, "B" | "byte" | "bytes") => number,
        _ => cell,
    };
    // `1.500` bytes can only be 1500, but `64.000` may be 64.
    let number = ungroup(number, |separator, digits| {
        mark.map_or(digits != "000", |mark| mark != separator)
    });
    checked_length(whole_number(&number).ok_or_else(|| {
        Error::input(format!(
            "{} is not a whole number of bytes with no thousands separator, as 1500 is",
            quoted(cell)
        ))
    })?)
}

/// Whether a time looks like the day number that a spreadsheet keeps for a date from 2000 to 2064.
pub(super) fn could_be_day_number(cell: &str) -> bool {
    let number = Decimal::parse(cell).filter(|number| number.exponent < 0);
    matches!(
        number.and_then(|number| number.scaled(0)),
        Some((36_526..60_000, _))
    )
}

pub(super) fn ecn(cell: &str) -> Result<Ecn> {
    if let Some(bits @ 0..=3) = whole_number(cell) {
        return Ok(Ecn::from_bits(bits as u8));
    }
    match cell
        .to_lowercase()
        .replace([' ', '-', '_', '(', ')'], "")
        .as_str()
    {
        "notect" | "nonect" | "none" => Ok(Ecn::NotEct),
        "ect1" => Ok(Ecn::Ect1),
        "ect0" => Ok(Ecn::Ect0),
        "ce" => Ok(Ecn::Ce),
        _ => Err(Error::input(format!(
            "{} is no ECN field. Allowed: 0 to 3, not-ect, ect1, ect0, ce",
            quoted(cell)
        ))),
    }
}

pub(super) fn protocol(cell: &str) -> Result<u8> {
    let names = [
        ("icmp", 1),
        ("tcp", 6),
        ("udp", 17),
        ("icmpv6", 58),
        ("sctp", 132),
    ];
    let named = names
        .into_iter()
        .find(|(name, _)| cell.eq_ignore_ascii_case(name));
    named.map_or_else(
        || bounded(cell, "a protocol: 0 to 255, tcp, udp, sctp, icmp, icmpv6"),
        |(_, number)| Ok(number),
    )
}

/// A whole number that fits `T`, which `wanted` describes.
pub(super) fn bounded<T: TryFrom<i128>>(cell: &str, wanted: &str) -> Result<T> {
    let value = whole_number(&ungroup(cell, |_, digits| digits != "000"))
        .and_then(|number| T::try_from(number).ok());
    value.ok_or_else(|| Error::input(format!("{} is not {wanted}", quoted(cell))))
}

/// The decimal mark of a time that leaves no doubt about it.
pub(super) fn evident_mark(cell: &str) -> Option<char> {
    Decimal::parse(&ungroup(split_unit(cell).0, |_, _| false))
        .filter(|number| !number.could_be_grouped)?
        .mark
}

/// Reads a time that is a number. `unit` is the heading's, and `mark` the file's decimal mark.
pub(super) fn time(cell: &str, unit: Option<i32>, mark: char) -> Result<Stamp> {
    let refuse = |why: &str| Error::input(format!("{} {why}", quoted(cell)));
    let unreadable = || not_a_time(cell);
    let (number, own_unit) = split_unit(cell);
    let unit = if own_unit.is_empty() {
        unit
    } else {
        Some(time_unit(own_unit).ok_or_else(unreadable)?)
    };
    let number = Decimal::parse(&ungroup(number, |_, _| false)).ok_or_else(unreadable)?;
    if number.could_be_grouped && number.mark != Some(mark) {
        return Err(refuse(
            "could have a decimal mark or a thousands separator. Save times without the separator",
        ));
    }
    let stamp = number
        .scaled(unit.unwrap_or(SECONDS))
        .map(|(stamp, _)| stamp);
    let limit = MAX_SECONDS * Stamp::from(SECOND);
    stamp.filter(|stamp| (-limit..limit).contains(stamp)).ok_or_else(|| {
        refuse("is over 1e11 seconds. If it counts a smaller unit, say so in the heading: time_ms, time_us or time_ns")
    })
}

pub(super) fn not_a_time(cell: &str) -> Error {
    Error::input(format!(
        "{} is not a time such as 0.25, 250ms, 12:00:00.25, 2024-01-31T12:00:00.25Z or Jan 31, 2024 12:00:00.25 UTC",
        quoted(cell)
    ))
}

/// A number of seconds, with either decimal mark.
pub(super) fn seconds(text: &str) -> Option<Stamp> {
    Decimal::parse(text)?
        .scaled(SECONDS)
        .map(|(picos, _)| picos)
}
