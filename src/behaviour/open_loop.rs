//! The probes of a decision block, at the levels and time scales that a survey found.

use super::comparison::{Place, Quantity, Topic};
use super::held_queue::{Level, Load};
use super::probe::{CHECKPOINTS, Measure, Probe, Reading, Stimulus, Trial, checkpoint};
use super::survey::{Hold, Relapse, Survey, Sweep};
use crate::aqm::{Config, Ecn};

/// A difference in the unevenness of gaps that the rounding of a probability can make.
const UNEVENNESS_RESOLUTION: f64 = 0.02;
/// The gaps between fewer signals than this say little.
const SPACING_SIGNALS: u64 = 60;

pub fn ecn_name(ecn: Ecn) -> &'static str {
    ["Not-ECT", "ECT(1)", "ECT(0)", "CE"][ecn as usize]
}

/// A level in the algorithm's own unit.
pub fn level_value(survey: &Survey, level: f64) -> (Quantity, f64) {
    if survey.steers_delay {
        (Quantity::Milliseconds, survey.milliseconds(level))
    } else {
        (Quantity::Packets, level)
    }
}

/// Tells a sweep from the first one, in a title or a sentence.
pub fn sweep_suffix(sweep: &Sweep) -> String {
    match sweep.ecn {
        Ecn::NotEct => String::new(),
        ecn => format!(" for {}", ecn_name(ecn)),
    }
}

struct Planner<'a> {
    survey: &'a Survey,
    /// The sampling period in slots, or zero.
    period: f64,
}

pub fn probes(survey: &Survey, config: &Config) -> Vec<Probe> {
    let samples = config.settings.algorithm.update_clocks != 0;
    let period = config.tick.filter(|_| samples).unwrap_or(0);
    let planner = Planner {
        survey,
        period: period as f64 / survey.path.slot as f64,
    };
    let mut probes = Vec::new();
    for sweep in &survey.sweeps {
        probes.extend(sweep.holds.iter().map(|hold| planner.step(sweep, hold)));
    }
    let signalling = survey.sweeps.iter().map(Sweep::signalling);
    let signalling = signalling.into_iter().find(|holds| !holds.is_empty());
    let holds = signalling.unwrap_or_else(|| survey.sweeps[0].holds.clone());
    // A light load, the heaviest that is held, and one between: the rules change with the load.
    let heaviest = holds.len().saturating_sub(2);
    let mut chosen = vec![heaviest / 4, heaviest / 2, heaviest];
    chosen.dedup();
    probes.extend(chosen.into_iter().map(|index| planner.ecn(&holds[index])));
    if let Some(memory) = survey.memory {
        let mut relapses = vec![memory.mild, memory.heavy];
        relapses.dedup_by_key(|relapse| relapse.congestion.load);
        for relapse in relapses {
            probes.extend([8, 4, 2, 1].map(|part| planner.decay(relapse, memory.slots / part)));
        }
    }
    probes.push(planner.overflow());
    probes
}

impl Planner<'_> {
    fn probe(
        &self,
        lead_in: Option<(Hold, u64)>,
        load: Load,
        slots: u64,
        figures: Vec<(Reading, Measure)>,
    ) -> Probe {
        let trial = Trial {
            path: self.survey.path.clone(),
            rest: self.survey.rest(),
            lead_in,
            load,
            slots,
        };
        let (readings, measures) = figures.into_iter().unzip();
        Probe {
            stimulus: Stimulus::Open(trial, readings),
            measures,
        }
    }

    /// Such as "a backlog of 40 packets".
    fn name(&self, level: Level) -> String {
        match level {
            Level::Flood => "twice the link's rate".to_owned(),
            Level::Burst(arrivals) => format!("a burst of {arrivals} packets"),
            Level::Held(level) => {
                let (quantity, value) = level_value(self.survey, level);
                format!("a {} of {}", self.axis_name(), quantity.show(value))
            }
        }
    }

    fn axis_name(&self) -> &'static str {
        if self.survey.steers_delay {
            "delay"
        } else {
            "backlog"
        }
    }

    /// A point of a curve against the level. The flood has no level, so it gets a row of its own.
    fn by_level(&self, topic: Topic, curve: &str, level: Level) -> Place {
        let Level::Held(level) = level else {
            let curve = format!("{curve} at {}", self.name(level));
            return Place {
                topic,
                curve,
                at: None,
            };
        };
        let (quantity, value) = level_value(self.survey, level);
        let axis = format!("{}, {}", self.axis_name(), quantity.unit());
        Place {
            topic,
            curve: curve.to_owned(),
            at: Some((axis, value)),
        }
    }

    /// A count that grows with the square of the time moves twice as much as the time does.
    fn lag(&self, slots: u64) -> f64 {
        2.0 * self.period / slots.max(1) as f64
    }

    /// A step from rest to a level.
    fn step(&self, sweep: &Sweep, hold: &Hold) -> Probe {
        let (level, suffix) = (hold.load.level, sweep_suffix(sweep));
        let name = self.name(level) + &suffix;
        let on_curve =
            |topic, curve: &str| self.by_level(topic, &format!("{curve}{suffix}"), level);
        let rate = Measure {
            place: on_curve(Topic::SignalRate, "signal rate"),
            phrase: format!("at {name}, the signal rate"),
            quantity: Quantity::Percent,
            resolution: 100.0 / (hold.slots / 2).max(1) as f64,
            lag: self.lag(2 * hold.slots),
        };
        let mut figures = vec![(Reading::SignalRate, rate)];
        if hold.signals >= SPACING_SIGNALS {
            let spacing = Measure {
                place: on_curve(Topic::Spacing, "unevenness of the gaps"),
                phrase: format!(
                    "at {name}, the unevenness of the gaps between signals (0 for even gaps, up \
                     to 0.5 for independent draws)"
                ),
                quantity: Quantity::Ratio,
                resolution: UNEVENNESS_RESOLUTION,
                lag: 0.0,
            };
            figures.push((Reading::Unevenness, spacing));
        }
        if hold.signals > 0 {
            let first = Measure {
                place: on_curve(Topic::Step, "time before any signal"),
                phrase: format!("after a step to {name}, the time with no signal"),
                quantity: Quantity::Milliseconds,
                resolution: self.survey.milliseconds(1.0 + self.period),
                lag: 0.0,
            };
            figures.push((Reading::FirstSignal(self.survey.milliseconds(1.0)), first));
        }
        // With no signal to expect, the count at the end says it all.
        let checkpoints = if hold.signals > 0 { CHECKPOINTS } else { 1 };
        for index in (0..checkpoints).rev() {
            let slots = checkpoint(hold.slots, index);
            let time = self.survey.milliseconds(slots as f64);
            let span = Quantity::Milliseconds.show(time);
            let count = Measure {
                place: Place {
                    topic: Topic::Step,
                    curve: format!("step to {name}"),
                    at: (checkpoints > 1).then(|| ("time since the step, ms".to_owned(), time)),
                },
                phrase: format!("after a step to {name}, the number of signals in {span}"),
                quantity: Quantity::Signals,
                resolution: 1.0,
                lag: self.lag(slots),
            };
            figures.push((Reading::SignalsBy(index), count));
        }
        self.probe(None, hold.load, hold.slots, figures)
    }

    /// One burst that overfills the buffer, with every value of the ECN field.
    fn overflow(&self) -> Probe {
        let level = self.survey.overfill();
        let missed = Measure {
            place: self.by_level(Topic::Overflow, "overflows not dropped", level),
            phrase: "the number of arrivals that do not fit and are not dropped".to_owned(),
            quantity: Quantity::Packets,
            resolution: 0.01,
            lag: 0.0,
        };
        let figures = vec![(Reading::MissedOverflows, missed)];
        self.probe(None, Load { level, ecn: None }, 1, figures)
    }

    /// A step with every value of the ECN field.
    fn ecn(&self, hold: &Hold) -> Probe {
        let (level, slots) = (hold.load.level, 2 * hold.slots);
        let share = |ecn: Ecn, fate: &str| {
            let (packets, name) = (ecn_name(ecn), self.name(level));
            Measure {
                place: self.by_level(Topic::Ecn, &format!("{packets} {fate}"), level),
                phrase: format!("at {name}, the share of {packets} packets that are {fate}"),
                quantity: Quantity::Percent,
                resolution: 100.0 / slots.max(1) as f64,
                lag: self.lag(slots),
            }
        };
        // To mark a CE packet and to pass it come to the same.
        let marked = [Ecn::NotEct, Ecn::Ect0, Ecn::Ect1];
        let marked = marked.map(|ecn| (Reading::Marked(ecn), share(ecn, "marked")));
        let dropped = [Ecn::NotEct, Ecn::Ect0, Ecn::Ect1, Ecn::Ce];
        let dropped = dropped.map(|ecn| (Reading::Dropped(ecn), share(ecn, "dropped")));
        let figures = marked.into_iter().chain(dropped).collect();
        self.probe(None, Load { level, ecn: None }, slots, figures)
    }

    /// Congestion, an idle link, and the same congestion again.
    fn decay(&self, relapse: Relapse, idle: u64) -> Probe {
        let [time, window] = [idle, relapse.window].map(|it| self.survey.milliseconds(it as f64));
        let [span, window] = [time, window].map(|it| Quantity::Milliseconds.show(it));
        let load = relapse.congestion.load;
        let name = self.name(load.level);
        let count = Measure {
            place: Place {
                topic: Topic::Idle,
                curve: format!("signals in {window}, back at {name}"),
                at: Some(("idle time, ms".to_owned(), time)),
            },
            phrase: format!(
                "back at {name} after an idle time of {span}, the number of signals in {window}"
            ),
            quantity: Quantity::Signals,
            resolution: 1.0,
            lag: self.lag(relapse.window),
        };
        let figures = vec![(Reading::SignalsBy(0), count)];
        let lead_in = Some((relapse.congestion, idle));
        self.probe(lead_in, load, relapse.window, figures)
    }
}
