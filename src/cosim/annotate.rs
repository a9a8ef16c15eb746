//! Adds to a core's waveform what a reader needs and the RTL does not have.
//!
//! The scope `ports` has the two packed ports by field. The scope `scoreboard` changes in each
//! clock in which a response is taken, and shows one [`Answered`] event.

use std::fmt::Write as _;

use crate::aqm::{Beat, Response};

/// As in sim/harness.h.
const PICOS_PER_CLOCK: u64 = 4000;

/// A name, its lowest bit and its width, as in `aqm_pkg`.
type Field = (&'static str, usize, usize);

const BEAT: &[Field] = &[
    ("commit", 0, 1),
    ("tick", 1, 1),
    ("idle", 2, 1),
    ("departure", 3, 1),
    ("arrival", 4, 1),
    ("full", 5, 1),
    ("write", 6, 1),
    ("address", 8, 8),
    ("packets", 16, 16),
    ("bytes", 32, 27),
    ("now", 64, 32),
    ("sojourn", 96, 32),
    ("write_value", 64, 64),
    ("arrival_length", 128, 20),
    ("arrival_hash", 160, 16),
    ("arrival_ecn", 176, 2),
    ("sojourn_fraction", 184, 8),
    ("departure_length", 192, 20),
    ("departure_hash", 224, 16),
    ("departure_ecn", 240, 2),
    ("from_queue", 248, 8),
];
const RESPONSE: &[Field] = &[
    ("arrival", 0, 8),
    ("arrival_verdict", 0, 2),
    ("departure", 8, 8),
    ("departure_verdict", 8, 2),
    ("to_queue", 16, 8),
    ("next_queue", 24, 8),
    ("average", 32, 32),
    ("probability", 64, 32),
    ("detail", 96, 32),
];
const STATUS: &[Field] = &[("event_number", 0, 64), ("mismatch", 64, 1)];

/// A beat, and what became of it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Answered {
    pub index: u64,
    pub cycle: u64,
    pub beat: Beat,
    /// None after a fault.
    pub actual: Option<Response>,
    /// None if no model ran.
    pub expected: Option<Response>,
    pub is_mismatch: bool,
}

/// A word that is shown as one signal for each field.
struct Word {
    /// Makes its signals' codes unique. Verilator's own codes are shorter.
    tag: &'static str,
    fields: &'static [Field],
    /// Its latest value, as binary digits from the highest down.
    shown: String,
}

impl Word {
    fn new(tag: &'static str, fields: &'static [Field]) -> Self {
        Self {
            tag,
            fields,
            shown: String::new(),
        }
    }

    fn variables(&self) -> String {
        let declare = |(number, (name, _, width)): (usize, &Field)| {
            let range = match width {
                1 => String::new(),
                _ => format!(" [{}:0]", width - 1),
            };
            format!(
                "$var wire {width} {}{number} {name}{range} $end\n",
                self.tag
            )
        };
        self.fields.iter().enumerate().map(declare).collect()
    }

    /// Writes the fields that `digits` change. With no digits, all are unknown.
    fn change(&mut self, out: &mut String, digits: Option<&str>) {
        let digits = digits.map_or("x".repeat(256), |digits| format!("{digits:0>256}"));
        for (number, (_, low, width)) in self.fields.iter().enumerate() {
            let place = digits.len() - low - width..digits.len() - low;
            let value = &digits[place.clone()];
            if self.shown.get(place) == Some(value) {
                continue;
            }
            match width {
                1 => writeln!(out, "{value}{}{number}", self.tag).ok(),
                _ => writeln!(out, "b{value} {}{number}", self.tag).ok(),
            };
        }
        self.shown = digits;
    }
}

fn scope(name: &str, contents: &str) -> String {
    format!("$scope module {name} $end\n{contents}$upscope $end\n")
}

/// The code of the outermost signal of this name and width.
fn code_of<'a>(declarations: &'a str, name: &str, bits: &str) -> Option<&'a str> {
    declarations.lines().find_map(
        |line| match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["$var", _, width, code, found, ..] if (found, width) == (name, bits) => Some(code),
            _ => None,
        },
    )
}

struct ScoreboardSignals {
    status: Word,
    beat: Word,
    actual: Word,
    expected: Word,
}

impl ScoreboardSignals {
    fn new() -> Self {
        Self {
            status: Word::new("status", STATUS),
            beat: Word::new("answered", BEAT),
            actual: Word::new("actual", RESPONSE),
            expected: Word::new("expected", RESPONSE),
        }
    }

    fn declarations(&self) -> String {
        let parts = [
            self.status.variables(),
            scope("beat", &self.beat.variables()),
            scope("actual", &self.actual.variables()),
            scope("expected", &self.expected.variables()),
        ];
        scope("scoreboard", &parts.concat())
    }

    fn show(&mut self, out: &mut String, event: &Answered) {
        let status = format!("{}{:064b}", u8::from(event.is_mismatch), event.index);
        self.status.change(out, Some(&status));
        let words = event.beat.words().into_iter().rev();
        let beat: String = words.map(|word| format!("{word:032b}")).collect();
        self.beat.change(out, Some(&beat));
        let digits = |response: Response| format!("{:b}", response.bits());
        self.actual.change(out, event.actual.map(digits).as_deref());
        self.expected
            .change(out, event.expected.map(digits).as_deref());
    }
}

/// The VCD text `waves` with the two scopes. `events` are in the order of their clocks.
pub(super) fn annotate(waves: &str, events: &[Answered]) -> String {
    let Some((declarations, changes)) = waves.split_once("$enddefinitions") else {
        return waves.to_owned();
    };
    let mut ports = [
        (
            code_of(declarations, "in_beat_i", "256"),
            Word::new("in_beat", BEAT),
        ),
        (
            code_of(declarations, "out_response_o", "128"),
            Word::new("out_response", RESPONSE),
        ),
    ];
    let mut scoreboard = ScoreboardSignals::new();
    let by_field = ports
        .each_ref()
        .map(|(_, word)| scope(word.tag, &word.variables()));
    let mut out = format!(
        "{declarations}{}{}$enddefinitions",
        scoreboard.declarations(),
        scope("ports", &by_field.concat())
    );
    let mut events = events.iter().peekable();
    for line in changes.lines() {
        writeln!(out, "{line}").ok();
        if let Some(now) = line
            .strip_prefix('#')
            .and_then(|time| time.parse::<u64>().ok())
        {
            let due = std::iter::from_fn(|| events.next_if(|it| it.cycle * PICOS_PER_CLOCK <= now));
            // A reset is answered in the same clock as its neighbour, and must not hide it.
            match due.max_by_key(|event| event.is_mismatch) {
                Some(event) => scoreboard.show(&mut out, event),
                None if scoreboard.status.shown.is_empty() => {
                    let before_any = format!("0{}", "x".repeat(64));
                    scoreboard.status.change(&mut out, Some(&before_any));
                }
                None => {}
            }
        } else if let Some((digits, code)) =
            line.strip_prefix('b').and_then(|it| it.split_once(' '))
        {
            for (_, word) in ports.iter_mut().filter(|(port, _)| *port == Some(code)) {
                word.change(&mut out, Some(digits));
            }
        }
    }
    out
}
