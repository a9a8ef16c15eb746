//! Reads CSV traces, as people, spreadsheets and tshark save them.
//!
//! `Rows` decodes the text and splits it, `Columns` says what the header row's names mean, and
//! `cells` and `Dates` read single values. A [`Trace`] joins them to make a packet of each row.

mod cells;
mod columns;
mod dates;
mod text;

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::Cursor;
use std::net::IpAddr;

use csv::ByteRecord;

use self::columns::{Column, Columns};
use self::dates::Dates;
use self::text::Rows;
use super::flow::{FiveTuple, NON_IP_HASH, flow_hash, has_ports};
use super::record::{Record, Records, Stamp};
use super::stored::Bytes;
use crate::aqm::{Ecn, Packet};
use crate::{Error, Result};

const SEPARATORS: &[u8] = b",;\t| ";
/// How much of a file is searched for its header and its decimal mark.
const HEAD_BYTES: u64 = 1 << 16;
/// Title rows and the header.
const MAX_LEADING_ROWS: usize = 100;

/// One pass through a trace.
pub(super) struct Trace {
    rows: Rows,
    header: ByteRecord,
    columns: Columns,
    /// The decimal mark, if the first times show it.
    evident_mark: Option<char>,
    /// The decimal mark of a time such as `1.500`.
    likely_mark: char,
    could_be_days: bool,
    /// The time so far, where the file gives gaps.
    gaps: Stamp,
    dates: RefCell<Dates>,
}

/// Moves `rows` to the header.
fn find_header(rows: &mut Rows) -> Result<Option<Columns>> {
    for _ in 0..MAX_LEADING_ROWS {
        if !rows.advance()? {
            break;
        }
        let found = Columns::from_header(&rows.cells)
            .map_err(|error| error.at(format_args!("line {}", rows.line())));
        if let Some(columns) = found? {
            return Ok(Some(columns));
        }
    }
    Ok(None)
}

fn no_header(head: &[u8]) -> Error {
    let text = String::from_utf8_lossy(head);
    let Some(first) = text
        .split(['\r', '\n'])
        .find(|line| !line.trim().is_empty())
    else {
        return Error::input("it is empty");
    };
    Error::input(format!(
        "no header row names a time column (time, time_ms, time_us, time_ns, gap, frame.time) and a length \
         column (length, size, bytes, frame.len); the first row is {}. tshark writes a header with -E header=y",
        cells::quoted(&first.replace('\t', " "))
    ))
}

/// The text of a cell; empty if the row is too short.
fn cell<'a>(row: &'a ByteRecord, column: &Column) -> Cow<'a, str> {
    let bytes = row.get(column.index).unwrap_or_default();
    // A quote that follows a space is still in the cell.
    let padding = |c: char| c.is_whitespace() || c == '"';
    match String::from_utf8_lossy(bytes) {
        Cow::Borrowed(text) => Cow::Borrowed(text.trim_matches(padding)),
        // Not UTF-8, so one byte is one character.
        Cow::Owned(_) => bytes
            .iter()
            .copied()
            .map(char::from)
            .collect::<String>()
            .trim_matches(padding)
            .to_owned()
            .into(),
    }
}

impl Trace {
    pub fn open(bytes: Bytes) -> Result<Self> {
        let (head, stream) = text::look_ahead(text::decode(bytes)?, HEAD_BYTES)?;
        for &separator in SEPARATORS {
            let mut sample = Rows::new(Box::new(Cursor::new(head.clone())), separator);
            let Some(columns) = find_header(&mut sample)? else {
                continue;
            };
            let (mut evident_mark, mut could_be_days) = (None, false);
            while evident_mark.is_none() && sample.advance()? {
                let time = cell(&sample.cells, &columns.time);
                evident_mark = cells::evident_mark(&time);
                could_be_days = columns.time.unit.is_none() && cells::could_be_day_number(&time);
            }
            let likely_mark = evident_mark.unwrap_or(if separator == b';' { ',' } else { '.' });
            let mut rows = Rows::new(stream, separator);
            let columns = find_header(&mut rows)?.ok_or_else(|| no_header(&head))?;
            return Ok(Self {
                header: rows.cells.clone(),
                rows,
                columns,
                evident_mark,
                likely_mark,
                could_be_days,
                gaps: 0,
                dates: RefCell::default(),
            });
        }
        Err(no_header(&head))
    }

    /// Reads the first of `columns` that has a value in this row.
    fn read<T>(
        &self,
        columns: &[Column],
        parse: impl Fn(&str, &Column) -> Result<T>,
    ) -> Result<Option<T>> {
        for column in columns {
            let text = cell(&self.rows.cells, column);
            let listed = column.from_tshark && column.index != self.columns.time.index;
            let value = if listed {
                text.split(',').next().unwrap_or_default()
            } else {
                &text
            };
            if !value.is_empty() {
                return parse(value, column)
                    .map(Some)
                    .map_err(|error| error.at(&column.heading));
            }
        }
        Ok(None)
    }

    fn require<T>(&self, column: &Column, parse: impl Fn(&str, &Column) -> Result<T>) -> Result<T> {
        let value = self.read(std::slice::from_ref(column), parse)?;
        value.ok_or_else(|| Error::input(format!("{}: the value is missing", column.heading)))
    }

    fn hash(&self) -> Result<u16> {
        let Columns {
            flow,
            addresses,
            protocol,
            ports,
            ..
        } = &self.columns;
        let labelled = self.read(flow.as_slice(), |label, _| {
            let number = cells::whole_number(label).and_then(|number| u64::try_from(number).ok());
            Ok(number.map_or_else(
                || {
                    FiveTuple {
                        source: label.to_lowercase().as_bytes(),
                        ..FiveTuple::default()
                    }
                    .hash()
                },
                flow_hash,
            ))
        })?;
        if let Some(hash) = labelled {
            return Ok(hash);
        }
        let address = |text: &str, _: &Column| {
            Ok(match text.parse() {
                Ok(IpAddr::V4(address)) => address.octets().to_vec(),
                Ok(IpAddr::V6(address)) => address.octets().to_vec(),
                Err(_) => text.as_bytes().to_vec(),
            })
        };
        let [source, destination] = [
            self.read(&addresses[0], address)?,
            self.read(&addresses[1], address)?,
        ];
        let protocol = self.read(protocol, |text, column| {
            // Wireshark's summary has this heading, and names one flow now TCP and now TLS.
            let summary = column.heading.eq_ignore_ascii_case("protocol")
                && cells::whole_number(text).is_none();
            if summary {
                Ok(None)
            } else {
                cells::protocol(text).map(Some)
            }
        })?;
        let port = |columns| {
            self.read(columns, |text, _| {
                cells::bounded::<u16>(text, "a port from 0 to 65535")
            })
        };
        // The ports that tshark gives for an ICMP error are those of the packet that it quotes.
        let ports = if protocol.flatten().is_none_or(has_ports) {
            [port(&ports[0])?, port(&ports[1])?]
        } else {
            [None; 2]
        };
        if source.is_none() && destination.is_none() && ports == [None; 2] {
            return Ok(NON_IP_HASH);
        }
        let flow = FiveTuple {
            source: &source.unwrap_or_default(),
            destination: &destination.unwrap_or_default(),
            protocol: protocol.flatten().unwrap_or(0),
            ports: ports.map(Option::unwrap_or_default),
        };
        Ok(flow.hash())
    }

    /// With commas between cells and no quotes, tshark's date comes in two.
    fn join_date(&mut self) {
        let (row, index) = (&self.rows.cells, self.columns.time.index);
        if row.len() > self.header.len() && dates::is_month_and_day(&cell(row, &self.columns.time))
        {
            let date = [&row[index], &row[index + 1]].join(&b',');
            let (before, after) = (row.iter().take(index), row.iter().skip(index + 2));
            self.rows.cells = before.chain([&date[..]]).chain(after).collect();
        }
    }

    fn record(&mut self) -> Result<Record> {
        let (found, named) = (self.rows.cells.len(), self.header.len());
        if self
            .rows
            .cells
            .iter()
            .skip(named)
            .any(|extra| !extra.trim_ascii().is_empty())
        {
            return Err(Error::input(format!(
                "the row has {found} cells and the header {named}. A value with the separator in it, such as a \
                 decimal comma, needs quotes (for tshark: -E quote=d)"
            )));
        }
        let Columns {
            time, length, ecn, ..
        } = &self.columns;
        let mut stamp = self.require(time, |text, column| {
            if text.contains(':') {
                self.dates.borrow_mut().read(text)
            } else {
                cells::time(text, column.unit, self.likely_mark)
            }
        })?;
        if time.is_gap() {
            self.gaps = self.gaps.saturating_add(stamp);
            stamp = self.gaps;
        }
        let length = self.require(length, |text, _| cells::length(text, self.evident_mark))?;
        let ecn = self.read(ecn, |text, column| {
            if column.is_traffic_class() {
                cells::bounded(text, "a byte from 0 to 255").map(Ecn::from_bits)
            } else {
                cells::ecn(text)
            }
        })?;
        let packet = Packet {
            length,
            hash: self.hash()?,
            ecn: ecn.unwrap_or_default(),
            queue: 0,
        };
        Ok(Record {
            stamp: Some(stamp),
            packet,
        })
    }

    /// A comment, or the header again where files were joined.
    fn is_remark(&self) -> bool {
        let Columns { time, length, .. } = &self.columns;
        let row = &self.rows.cells;
        // A spreadsheet's `#N/A` or `####` in a row of numbers is a fault, not a comment.
        let is_number = |column| cell(row, column).starts_with(|c: char| c.is_ascii_digit());
        let comment = row.as_slice().starts_with(b"#") && !is_number(time) && !is_number(length);
        comment || row.get(time.index) == self.header.get(time.index)
    }
}

impl Records for Trace {
    fn next(&mut self) -> Result<Option<Record>> {
        while self.rows.advance()? {
            if let Some(line) = self.rows.unclosed_quote(self.header.len()) {
                return Err(Error::input(format!("line {line}: a quote is not closed")));
            }
            if !self.is_remark() {
                self.join_date();
                return self
                    .record()
                    .map(Some)
                    .map_err(|error| error.at(self.place()));
            }
        }
        Ok(None)
    }

    fn place(&self) -> String {
        format!("line {}", self.rows.line())
    }

    fn warnings(&self) -> Vec<String> {
        let doubt = "the times are read as seconds, but could be a spreadsheet's day numbers; the heading time_s says \
                     that they are seconds";
        self.could_be_days
            .then(|| doubt.to_owned())
            .into_iter()
            .collect()
    }
}
