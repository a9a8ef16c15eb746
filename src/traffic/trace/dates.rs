//! Reads times of day and dates: ISO 8601, and tshark's `Mar 14, 2024 09:30:00.5 CET`. Other dates
//! leave the order of day and month open.

use std::ops::RangeInclusive;

use super::cells;
use crate::traffic::record::Stamp;
use crate::units::SECOND;
use crate::{Error, Result};

const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];
/// The names of a zone in winter, and in summer when its clocks are an hour ahead.
const SEASONS: [(&str, &str); 15] = [
    ("GMT", "BST"),
    ("GMT", "IST"),
    ("WET", "WEST"),
    ("CET", "CEST"),
    ("EET", "EEST"),
    ("IST", "IDT"),
    ("AST", "ADT"),
    ("EST", "EDT"),
    ("CST", "CDT"),
    ("MST", "MDT"),
    ("PST", "PDT"),
    ("AKST", "AKDT"),
    ("ACST", "ACDT"),
    ("AEST", "AEDT"),
    ("NZST", "NZDT"),
];

/// Reads the dates of one file. A zone's name does not always tell its offset, but only the
/// differences between times matter, so names count relative to the first.
#[derive(Default)]
pub(super) struct Dates {
    first_zone: Option<String>,
}

impl Dates {
    pub fn read(&mut self, cell: &str) -> Result<Stamp> {
        let unreadable = || cells::not_a_time(cell);
        let (local, zone) = local_time(cell).ok_or_else(unreadable)?;
        let minutes_ahead = match zone.trim_start_matches("UTC").trim_start_matches("GMT") {
            offset if offset.starts_with(['+', '-']) => {
                offset_minutes(offset).ok_or_else(unreadable)?
            }
            _ if ["", "Z", "UTC"].contains(&zone) => 0,
            // They would change the hour, and so cannot be passed over as a name can.
            _ if !zone.starts_with(char::is_alphabetic) || is_half_of_day(zone) => {
                return Err(unreadable());
            }
            _ => 60 * self.hours_ahead_of_first(zone)?,
        };
        Ok(local - minutes_ahead * 60 * Stamp::from(SECOND))
    }

    fn hours_ahead_of_first(&mut self, zone: &str) -> Result<Stamp> {
        let first = self.first_zone.get_or_insert_with(|| zone.to_owned());
        let is_summer_of = |summer: &str, winter: &str| {
            let is_on_windows = ["Daylight", "Summer"]
                .iter()
                .any(|word| summer.replace(word, "Standard") == winter);
            is_on_windows || SEASONS.contains(&(winter, summer))
        };
        match first.as_str() {
            first if first == zone => Ok(0),
            first if is_summer_of(zone, first) => Ok(1),
            first if is_summer_of(first, zone) => Ok(-1),
            first => Err(Error::input(format!(
                "the zone changes from {} to {}, by an unknown offset. Export frame.time_epoch",
                cells::quoted(first),
                cells::quoted(zone)
            ))),
        }
    }
}

fn is_half_of_day(zone: &str) -> bool {
    let word = zone.split(' ').next().unwrap_or_default().replace('.', "");
    word.eq_ignore_ascii_case("am") || word.eq_ignore_ascii_case("pm")
}

/// Whether a cell is the part of tshark's date before its comma.
pub(super) fn is_month_and_day(cell: &str) -> bool {
    month_and_day(cell).is_some()
}

fn month_and_day(text: &str) -> Option<(Stamp, &str)> {
    let (month, day) = text.split_once(' ')?;
    let month = MONTHS
        .iter()
        .position(|name| name.eq_ignore_ascii_case(month))?;
    Some((month as Stamp + 1, day.trim())).filter(|(_, day)| field(day, 1..=31).is_some())
}

/// Digits alone, within `range`.
fn field(text: &str, range: RangeInclusive<Stamp>) -> Option<Stamp> {
    text.parse()
        .ok()
        .filter(|value| range.contains(value) && text.bytes().all(|byte| byte.is_ascii_digit()))
}

/// `+01`, `+0100` or `-03:30`.
fn offset_minutes(offset: &str) -> Option<Stamp> {
    let sign = if offset.starts_with('-') { -1 } else { 1 };
    let digits = offset[1..].replace(':', "");
    let (hours, minutes) = digits.split_at_checked(2)?;
    let minutes = if minutes.is_empty() {
        0
    } else {
        field(minutes, 0..=59)?
    };
    Some(sign * (field(hours, 0..=23)? * 60 + minutes))
}

/// The time on the clock of a cell's own zone, and that zone.
fn local_time(cell: &str) -> Option<(Stamp, &str)> {
    let hours_at = cell[..cell.find(':')?]
        .rfind(['T', ' '])
        .map_or(0, |at| at + 1);
    let (date, clock) = cell.split_at(hours_at);
    let days = match date.trim_end_matches(['T', ' ']) {
        "" => 0,
        date => day_number(date)?,
    };
    let (clock, zone) = clock.split_at(clock.find(['Z', '+', '-', ' ']).unwrap_or(clock.len()));
    let [hours, minutes, seconds] = clock.split(':').collect::<Vec<_>>().try_into().ok()?;
    let minutes = (days * 24 + field(hours, 0..=9999)?) * 60 + field(minutes, 0..=59)?;
    let picos =
        cells::seconds(seconds).filter(|picos| (0..61 * Stamp::from(SECOND)).contains(picos))?;
    Some((minutes * 60 * Stamp::from(SECOND) + picos, zone.trim()))
}

/// Days from 1970 to `yyyy-mm-dd` or `Mon dd, yyyy`.
fn day_number(date: &str) -> Option<Stamp> {
    let (year, (month, day)) = match date.split_once(',') {
        Some((start, year)) => (year.trim(), month_and_day(start)?),
        None => {
            let [year, month, day] = date.split(['-', '/']).collect::<Vec<_>>().try_into().ok()?;
            (year, (field(month, 1..=12)?, day))
        }
    };
    let year = field(year, 1000..=9999)?;
    // Years that start in March end with the leap day.
    let first_of = |month: Stamp| {
        let (year, month) = if month < 3 {
            (year - 1, month + 9)
        } else {
            (year, month - 3)
        };
        year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_468
    };
    Some(first_of(month) + field(day, 1..=first_of(month + 1) - first_of(month))? - 1)
}
