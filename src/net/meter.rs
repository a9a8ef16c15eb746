//! Measures one link.

use super::histogram::{Histogram, Jitter, milliseconds, ratio};
use super::measured::{LinkMetrics, Series};
use super::totals::{History, Totals};

use crate::aqm::queue::{NEVER, Observer, Queued};
use crate::aqm::{Cause, Config, Ecn, Response, Target};
use crate::units::{self, Picos, SECOND};

/// The part of a run that is measured, and how finely.
#[derive(Clone, Copy)]
pub struct Sampling {
    pub warmup: Picos,
    pub duration: Option<Picos>,
    pub series_points: usize,
    /// Every step of a series is a multiple of this.
    pub grain: Picos,
}

/// The values that hold until the next change.
///
/// The two probes lie apart. Side by side they are copied as one word from a response that was
/// just written in two, which stalls the processor.
#[derive(Default)]
#[repr(C)]
pub struct Gauges {
    pub average: u32,
    pub queue: u32,
    pub probability: u32,
    /// Bits per second.
    pub sending: u64,
}

pub struct Meter {
    pub gauges: Gauges,
    pub totals: Totals,
    pub delays: Histogram,
    pub jitter: Jitter,
    pub queue_max: u32,
    warmup: Picos,
    at_warmup: Option<Totals>,
    series: History,
    settling: History,
    /// When the totals are next copied.
    edge: Picos,
}

impl Meter {
    pub fn new(sampling: Sampling) -> Self {
        let Sampling {
            warmup,
            duration,
            series_points,
            grain,
        } = sampling;
        let whole = |step: Picos| step.max(1).next_multiple_of(grain);
        let (series, settling) = match duration {
            Some(duration) => (
                History::new(
                    whole(duration.div_ceil(series_points.max(1) as u64)),
                    series_points,
                ),
                History::new(
                    whole(SECOND.clamp(duration.div_ceil(1000), duration.div_ceil(20))),
                    1000,
                ),
            ),
            None => (History::new(grain, series_points), History::new(grain, 128)),
        };
        let mut meter = Self {
            gauges: Gauges::default(),
            totals: Totals::default(),
            delays: Histogram::default(),
            jitter: Jitter::default(),
            queue_max: 0,
            warmup,
            at_warmup: None,
            series,
            settling,
            edge: 0,
        };
        meter.pass_edge();
        meter
    }

    /// Whether the warm-up is over.
    #[inline]
    pub fn measuring(&self) -> bool {
        self.at_warmup.is_some()
    }

    /// Lets time pass. Call it before a gauge changes or anything is counted at `now`.
    #[inline]
    pub fn advance(&mut self, now: Picos) {
        if now > self.totals.time {
            while self.edge < now {
                self.integrate(self.edge);
                self.pass_edge();
            }
            self.integrate(now);
        }
    }

    /// As [`Meter::advance`], for the start of an instant that the run goes on from.
    #[inline]
    pub fn begin(&mut self, now: Picos) {
        self.advance(now);
        if self.edge == now {
            self.pass_edge();
        }
    }

    /// When the totals are next copied. Whoever adds to them directly must stop there and call
    /// `begin`.
    pub fn edge(&self) -> Picos {
        self.edge
    }

    #[inline]
    fn integrate(&mut self, until: Picos) {
        let (gauges, totals) = (&self.gauges, &mut self.totals);
        let span = u128::from(until - totals.time);
        totals.time = until;
        totals.queue += u128::from(gauges.queue) * span;
        totals.queue_squared += u128::from(gauges.queue * gauges.queue) * span;
        totals.average += u128::from(gauges.average) * span;
        totals.probability += u128::from(gauges.probability) * span;
        totals.sending += u128::from(gauges.sending) * span;
        self.queue_max = self.queue_max.max(gauges.queue);
    }

    #[cold]
    fn pass_edge(&mut self) {
        if self.totals.time == self.warmup {
            self.at_warmup = Some(self.totals);
            self.queue_max = 0;
        }
        self.series.offer(&self.totals);
        self.settling.offer(&self.totals);
        let warmup = if self.measuring() { NEVER } else { self.warmup };
        self.edge = self.series.due().min(self.settling.due()).min(warmup);
    }

    /// Counts a packet that is offered to the queue at the current time.
    #[inline]
    pub fn arrived(&mut self, bytes: u32) {
        self.totals.arrivals += 1;
        self.totals.offered_bytes += u64::from(bytes);
    }

    /// The time that each point of the series stands for, so far.
    pub fn series_step(&self) -> Picos {
        self.series.step
    }

    /// Counts a packet that leaves the queue at the current time.
    #[inline]
    pub fn departed<T>(&mut self, queued: &Queued<T>) {
        let delay = self.totals.time - queued.since;
        self.totals.departures += 1;
        self.totals.delay += u128::from(delay);
        self.totals.ce += u64::from(queued.packet.ecn == Ecn::Ce);
        if self.measuring() {
            self.delays.add(delay, 1);
            self.jitter.add(delay);
        }
    }

    /// The totals since the warm-up.
    pub fn measured(&self) -> Totals {
        self.totals
            .since(self.at_warmup.as_ref().unwrap_or(&self.totals))
    }

    /// The link's figures, but for those that need its flows. `capacity` is its mean rate.
    pub fn report(&self, config: &Config, capacity: f64) -> LinkMetrics {
        let sums = self.measured();
        let percent = |count: u64| 100.0 * ratio(count as f64, sums.arrivals as f64);
        let queue_mean = sums.mean(sums.queue);
        let queue_std = (sums.mean(sums.queue_squared) - queue_mean * queue_mean)
            .max(0.0)
            .sqrt();
        let average_scale = config.settings.algorithm.average.scale;
        let series = self.series(average_scale);
        let sending_time = ratio(sums.sending as f64, capacity * sums.departures as f64);
        LinkMetrics {
            arrivals: sums.arrivals,
            departures: sums.departures,
            early_drops: sums.early_drops,
            overflow_drops: sums.overflow_drops,
            marks: sums.marks,
            queue_mean,
            queue_std,
            queue_max: if self.measuring() {
                u64::from(self.queue_max)
            } else {
                0
            },
            target: config.target,
            queue_error: match config.target {
                Some(Target::Packets(target)) => Some(queue_std.hypot(queue_mean - target)),
                _ => None,
            },
            average_mean: sums.mean(sums.average) * average_scale,
            probability_mean: sums.mean(sums.probability) * PROBABILITY_SCALE,
            delay_mean_ms: self.delays.mean_ms(),
            delay_p50_ms: self.delays.percentile_ms(50),
            delay_p90_ms: self.delays.percentile_ms(90),
            delay_p99_ms: self.delays.percentile_ms(99),
            delay_max_ms: self.delays.max_ms(),
            transit_mean_ms: Some(self.delays.mean_ms() + milliseconds(sending_time)),
            jitter_ms: self.jitter.mean_ms(),
            loss_pct: percent(sums.early_drops + sums.overflow_drops),
            early_loss_pct: percent(sums.early_drops),
            overflow_loss_pct: percent(sums.overflow_drops),
            mark_pct: percent(sums.marks),
            ce_pct: percent(sums.ce),
            util_pct: (100.0 * ratio(sums.mean(sums.sending), capacity)).min(100.0),
            throughput_mbps: sums.mean(sums.sending) / 1e6,
            offered_mbps: Some(ratio(
                sums.offered_bytes as f64 * 8e-6,
                units::to_seconds(sums.time),
            )),
            goodput_mbps: 0.0,
            fairness: None,
            settling_s: self.settling_time(config.target),
            delay_distribution: if series.queue.is_empty() {
                Vec::new()
            } else {
                self.delays.distribution()
            },
            series,
        }
    }

    fn series(&self, average_scale: f64) -> Series {
        let steps = self.series.steps(&self.totals);
        if steps.is_empty() {
            return Series::default();
        }
        // Seven digits are plenty for a plot, and halve the size of a report.
        let short = |value: f64| format!("{value:.6e}").parse().unwrap_or(value);
        let column = |value: &dyn Fn(&Totals) -> f64| steps.iter().map(value).map(short).collect();
        Series {
            step_s: units::to_seconds(self.series.step),
            queue: column(&|step| step.mean(step.queue)),
            average: column(&|step| step.mean(step.average) * average_scale),
            probability: column(&|step| step.mean(step.probability) * PROBABILITY_SCALE),
            delay_ms: column(&|step| milliseconds(step.mean_delay())),
            throughput_mbps: column(&|step| step.mean(step.sending) / 1e6),
            ..Series::default()
        }
    }

    /// When the step means enter the band about the target for good, if that is before the last
    /// tenth.
    fn settling_time(&self, target: Option<Target>) -> Option<f64> {
        let steps = self.settling.steps(&self.totals);
        let level = |step: &Totals| match target {
            Some(Target::Seconds(_)) => step.mean_delay() / SECOND as f64,
            _ => step.mean(step.queue),
        };
        let (goal, least_band) = match target {
            Some(Target::Seconds(seconds)) => (seconds, 0.0),
            Some(Target::Packets(packets)) => (packets, 1.0),
            _ => {
                let second_half = &steps[steps.len() / 2..];
                (
                    ratio(
                        second_half.iter().map(level).sum(),
                        second_half.len() as f64,
                    ),
                    1.0,
                )
            }
        };
        let outside = |step: &Totals| (level(step) - goal).abs() > (0.1 * goal).max(least_band);
        let unsettled = steps.iter().rposition(outside).map_or(0, |last| last + 1);
        (!steps.is_empty() && unsettled * 10 <= steps.len() * 9)
            .then(|| unsettled as f64 * units::to_seconds(self.settling.step))
    }
}

/// The probability probe is Q1.31.
const PROBABILITY_SCALE: f64 = 1.0 / (1u64 << 31) as f64;

impl<T> Observer<T> for Meter {
    #[inline]
    fn answered(&mut self, time: Picos, response: &Response) {
        self.advance(time);
        (self.gauges.average, self.gauges.probability) = (response.average, response.probability);
    }

    #[inline]
    fn marked(&mut self, _: &Queued<T>) {
        self.totals.marks += 1;
    }

    #[inline]
    fn dropped(&mut self, _: Queued<T>, cause: Cause) {
        self.totals.overflow_drops += u64::from(cause == Cause::Overflow);
        self.totals.early_drops += u64::from(cause != Cause::Overflow);
    }
}
