//! The traffic of `verify`, as scripts. Each is made phase by phase, so memory is flat.

use std::fmt;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::design::QueueDesign;
use super::frame::{Flow, Frame, Headers, LONGEST, SHORTEST};
use super::script::{FIRST_COPY, Step};
use super::sink::Pace;
use crate::{Error, Result};

const FLOWS: u32 = 192;
/// Enough for a 16-bit count of frames to wrap.
const USUAL_FRAMES: u64 = 70_000;
/// With the usual frames, a queue stands for 300 ms: past CoDel's interval and PIE's allowance.
const FRAMES_FOR_A_MILLISECOND: u64 = USUAL_FRAMES / 300;
const PACES: [Pace; 8] = [
    Pace::Ready(100),
    Pace::Ready(100),
    Pace::Ready(90),
    Pace::Ready(50),
    Pace::Ready(15),
    Pace::AfterValid,
    Pace::Held,
    Pace::Held,
];
const GAPS: [u8; 5] = [0, 0, 0, 10, 60];

/// The shortest and the longest frame, in bytes, without the check sequence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lengths {
    pub shortest: u32,
    pub longest: u32,
}

impl Lengths {
    /// With room for a VLAN tag.
    pub const ETHERNET: Self = Self {
        shortest: SHORTEST,
        longest: 1518,
    };
    pub const RUNTS: Self = Self {
        shortest: 1,
        longest: SHORTEST - 1,
    };
    pub const JUMBO: Self = Self {
        shortest: Self::ETHERNET.longest + 1,
        longest: 9018,
    };

    /// Reads `MIN..MAX`.
    pub fn parse(text: &str) -> Result<Self> {
        let ends = text.split_once("..").and_then(|(shortest, longest)| {
            Some(Self {
                shortest: shortest.parse().ok()?,
                longest: longest.parse().ok()?,
            })
        });
        ends.filter(|ends| (1..=ends.longest).contains(&ends.shortest) && ends.longest <= LONGEST)
            .ok_or_else(|| {
                Error::input(format!(
                    "give MIN..MAX within 1..{LONGEST}, such as 60..9018"
                ))
            })
    }

    /// Those of them that the bus can carry, if any.
    pub fn on(self, design: &QueueDesign) -> Option<Self> {
        let granule = design.bus.granule;
        let shortest = self.shortest.next_multiple_of(granule);
        let longest = self.longest / granule * granule;
        (shortest <= longest).then_some(Self { shortest, longest })
    }
}

impl fmt::Display for Lengths {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}..{}", self.shortest, self.longest)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Workload {
    /// A frame of each length, alone in the queue.
    EveryLength,
    /// Phases of random lengths, flows, gaps and back-pressure, with overload.
    Stress,
    /// A backlog that waits for many milliseconds, for algorithms that watch the delay.
    StandingQueue,
}

impl Workload {
    pub const ALL: [Self; 3] = [Self::EveryLength, Self::Stress, Self::StandingQueue];

    pub fn name(self) -> &'static str {
        match self {
            Self::EveryLength => "every length",
            Self::Stress => "stress",
            Self::StandingQueue => "standing queue",
        }
    }

    /// The frames of the stress, unless the user says otherwise. A narrow bus takes long over each.
    pub fn usual_frames(design: &QueueDesign) -> u64 {
        USUAL_FRAMES * design.bus.input_bytes.min(4) as u64 / 4
    }

    /// Its script. `frames` are those of the stress, and scale the standing queue's time.
    /// `progress` is told how much of it has been given, from 0 to 1.
    pub fn steps<'a>(
        self,
        design: &'a QueueDesign,
        seed: u64,
        lengths: Lengths,
        frames: u64,
        progress: &'a dyn Fn(f64),
    ) -> impl Iterator<Item = Step> + 'a {
        let mut writer = Writer {
            design,
            lengths,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            serial: 0,
            steps: Vec::new(),
        };
        let granule = design.bus.granule;
        let total = match self {
            Self::EveryLength => u64::from((lengths.longest - lengths.shortest) / granule) + 1,
            Self::Stress => frames.min((FIRST_COPY / 2).into()),
            Self::StandingQueue => frames.div_ceil(FRAMES_FOR_A_MILLISECOND).min(1_000_000),
        };
        let mut done = 0;
        let phases = std::iter::from_fn(move || {
            if done >= total {
                return None;
            }
            progress(done as f64 / total as f64);
            done += match self {
                Self::EveryLength => writer.lone_frame(lengths.longest - done as u32 * granule),
                Self::Stress => writer.stress_phase(done, total),
                Self::StandingQueue => writer.standing_millisecond(done == 0),
            };
            if done >= total && self != Self::EveryLength {
                writer.probe_flows(0..FLOWS);
            }
            Some(std::mem::take(&mut writer.steps))
        });
        phases.flatten()
    }
}

/// Flows 0 to 23 have each kind of headers with each ECN field, and are otherwise plain. Of the
/// others, half are IPv4 as most queues expect it.
fn flow(number: u32) -> Flow {
    let kinds = Headers::NAMED.len() as u32;
    let is_plain = number < 4 * kinds;
    let kind = if is_plain || number % 16 < 8 {
        number / 4 % kinds
    } else {
        number / 4 % 2
    };
    let dscp = if is_plain || number.is_multiple_of(3) {
        0
    } else {
        number * 11 % 64
    };
    Flow {
        number,
        headers: Headers::NAMED[kind as usize].1,
        traffic_class: (dscp << 2 | ((number + 2) % 4)) as u8,
        has_sidebands: !is_plain && number % 5 < 3,
    }
}

/// Writes steps. Its methods for a workload return how much of that they have covered.
struct Writer<'a> {
    design: &'a QueueDesign,
    lengths: Lengths,
    random: Xoshiro256PlusPlus,
    serial: u32,
    steps: Vec<Step>,
}

impl Writer<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices
            .choose(&mut self.random)
            .copied()
            .unwrap_or(choices[0])
    }

    /// The nearest length to `length` that is allowed.
    fn allowed(&self, length: u32) -> u32 {
        let Lengths { shortest, longest } = self.lengths;
        length
            .next_multiple_of(self.design.bus.granule)
            .clamp(shortest, longest)
    }

    /// The next frame of `flow`, or of a stand-in if its headers do not fit.
    fn frame(&mut self, length: u32, mut flow: Flow, gaps: u8) -> Frame {
        let length = self.allowed(length);
        if length < SHORTEST {
            flow = Flow {
                headers: Headers::Other,
                has_sidebands: false,
                ..flow
            };
        } else if length < flow.headers.shortest() {
            flow = Flow {
                number: flow.number + FLOWS,
                headers: Headers::Udp4,
                ..flow
            };
        }
        self.serial += 1;
        Frame {
            serial: self.serial,
            length,
            flow,
            gaps,
        }
    }

    fn lone_frame(&mut self, length: u32) -> u64 {
        let (number, gaps) = (self.random.random_range(0..24), self.pick(&GAPS));
        let pace = self.pick(&[Pace::Ready(100), Pace::AfterValid]);
        let frame = self.frame(length, flow(number), gaps);
        self.steps
            .extend([Step::Sink(pace), Step::Probe(frame), Step::Drain]);
        1
    }

    /// A frame that was stuck shows when these push it out, and so does a flow that has died.
    fn probe_flows(&mut self, numbers: impl Iterator<Item = u32>) {
        self.steps.push(Step::Drain);
        for number in numbers {
            let frame = self.frame(Headers::Udp6.shortest(), flow(number), 0);
            self.steps.push(Step::Probe(frame));
        }
    }

    fn phase_lengths(&mut self) -> (u32, u32) {
        let Lengths { shortest, longest } = self.lengths;
        let words = 2 * self.design.bus.input_bytes.max(8) as u32;
        let any = self.random.random_range(shortest..=longest);
        self.pick(&[
            (shortest, shortest),
            (shortest, shortest + words),
            (shortest, shortest + words),
            (shortest, shortest + 200),
            (shortest, shortest + 200),
            (shortest, longest),
            (shortest, longest),
            (any, any),
            (longest.saturating_sub(words), longest),
        ])
    }

    fn stress_phase(&mut self, sent: u64, total: u64) -> u64 {
        let mut pace = self.pick(&PACES);
        let mut lengths = self.phase_lengths();
        let mut count = 2f64.powf(self.random.random_range(0.0..9.5)) as u64;
        // Of 100 frames sent to a held sink, it takes this many.
        let mut taken = self.pick(&[0, 0, 50, 90]);
        // Twice, whatever the seed, the queue is filled: with long frames, then with short ones.
        let flood = [
            (total / 8, self.lengths.longest, 20),
            (total / 2, self.lengths.shortest, 8),
        ];
        if let Some((start, length, share)) = flood.into_iter().find(|flood| flood.0 >= sent) {
            count = count.min(start - sent);
            if start == sent {
                (pace, taken) = (Pace::Held, 0);
                lengths = (length.saturating_sub(16), length + 16);
                count = total.div_ceil(share);
            }
        }
        let count = count.min(total - sent).min(USUAL_FRAMES);
        let (flows, gaps) = (self.pick(&[1, 2, 8, FLOWS]), self.pick(&GAPS));
        let first_flow = self.random.random_range(0..=FLOWS - flows);
        let transfers = lengths.1.div_ceil(self.design.bus.input_bytes as u32);
        let longest_pause = self.pick(&[0, 0, 3, 12, 2 * transfers]);

        self.steps.push(Step::Sink(pace));
        for _ in 0..count {
            let length = self.random.random_range(lengths.0..=lengths.1);
            let number = first_flow + self.random.random_range(0..flows);
            let frame = self.frame(length, flow(number), gaps);
            self.steps.push(Step::Send(frame));
            if pace == Pace::Held && self.random.random_ratio(taken, 100) {
                self.steps.push(Step::Take);
            }
            let pause = self.random.random_range(0..=longest_pause);
            self.steps.extend((pause > 0).then_some(Step::Wait(pause)));
        }
        match self.random.random_range(0..8) {
            0 => self
                .steps
                .extend([Step::Sink(Pace::Held), Step::Wait(5000)]),
            1 => self.probe_flows(first_flow..first_flow + flows.min(8)),
            2..=4 => self.steps.push(Step::Drain),
            _ => {}
        }
        count
    }

    /// One frame leaves in each millisecond, and two come.
    fn standing_millisecond(&mut self, is_first: bool) -> u64 {
        if is_first {
            self.steps.push(Step::Sink(Pace::Held));
        }
        for _ in 0..if is_first { 100 } else { 2 } {
            let length = self.lengths.shortest + self.random.random_range(0..200);
            // ECT(0) over IPv4, for the most part; then ECT(1), IPv6 and not ECT.
            let number = self.pick(&[0, 0, 0, 4, 4, 3, 16, 2]);
            let frame = self.frame(length, flow(number), 0);
            self.steps.push(Step::Send(frame));
        }
        let clocks = self.design.clock.mhz() * 1000.0;
        self.steps.extend([Step::Take, Step::Wait(clocks as u32)]);
        1
    }
}
