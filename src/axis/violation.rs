//! The rules that a queue can break.

/// Shrinking keeps a failure's rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// An offered transfer stays as it is until it is taken, and none is offered in reset.
    Handshake,
    /// What leaves is a frame that entered, whole.
    Whole,
    Once,
    Order,
    Mark,
    Sideband,
    /// A frame that is held comes out without a push, and the input reopens.
    Stuck,
    /// An empty queue passes a frame like those that it has passed before.
    Lost,
    /// Some frame leaves.
    Silent,
    /// The RTL's own assertions hold.
    Assertion,
}

/// The first broken rule of a run.
#[derive(Debug, Clone)]
pub struct Violation {
    pub rule: Rule,
    pub message: String,
    /// The clock in which it showed.
    pub clock: u64,
    /// When a stuck frame should have left.
    pub stuck_since: Option<Silence>,
}

/// A spell in which nothing moved, though the sink would have taken a frame.
#[derive(Debug, Clone, Copy)]
pub struct Silence {
    pub from_clock: u64,
    pub clocks: u64,
    /// The step of the script that cut the wait short, if one did. It proves nothing then.
    pub cut_short_at: Option<usize>,
    /// Whether the sink kept `tready` low until it saw `tvalid`.
    pub awaited_valid: bool,
}

impl Violation {
    /// The bench adds the clock.
    pub(super) fn new(rule: Rule, message: String) -> Self {
        Self {
            rule,
            message,
            clock: 0,
            stuck_since: None,
        }
    }

    pub(super) fn stuck(what: &str, silence: Silence) -> Self {
        let sink = if silence.awaited_valid {
            "the sink waited for tvalid, which must not wait for tready"
        } else {
            "the sink was ready"
        };
        let Silence {
            from_clock, clocks, ..
        } = silence;
        let message = format!(
            "{what}; nothing moved for {clocks} clocks from clock {from_clock}, while {sink}"
        );
        Self {
            stuck_since: Some(silence),
            ..Self::new(Rule::Stuck, message)
        }
    }

    /// The clock that a waveform should show.
    pub fn focus(&self) -> u64 {
        self.stuck_since
            .map_or(self.clock, |silence| silence.from_clock)
    }
}
