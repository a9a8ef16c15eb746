//! An axis: its span, its scale and its ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use crate::report::names::shorten;
use crate::units::show_number;

/// How many times as high as its curve an axis may be, for the sake of a comparison.
const MOST_HEADROOM: f64 = 5.0;

#[derive(Debug, Clone)]
enum Scale {
    Linear,
    Log,
    /// Name n stands at n.
    Names(Vec<String>),
}

#[derive(Debug, Clone)]
pub struct Axis {
    /// The quantity, with its unit.
    pub title: String,
    low: f64,
    high: f64,
    scale: Scale,
}

fn extremes(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite
        .map(|value| (value, value))
        .reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

impl Axis {
    /// From 0 to a little past the greatest value.
    pub fn from_zero(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let high = extremes(values)
            .map(|(_, high)| high * 1.04)
            .filter(|high| *high > 1e-12);
        Self {
            title: title.to_owned(),
            low: 0.0,
            high: high.unwrap_or(1.0),
            scale: Scale::Linear,
        }
    }

    /// Around the values, but never so close that noise looks like a difference.
    pub fn around(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        match extremes(values).filter(|(_, high)| *high > 1e-12) {
            Some((low, high)) => {
                let margin = (0.08 * (high - low)).max(0.01 * high);
                Self {
                    title: title.to_owned(),
                    low: low - margin,
                    high: high + margin,
                    scale: Scale::Linear,
                }
            }
            None => Self::from_zero(title, []),
        }
    }

    /// From a little below the least value to a little past the greatest, with zero between.
    pub fn signed(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        match extremes(values.into_iter().chain([0.0])).filter(|(low, high)| high - low > 1e-12) {
            Some((low, high)) => Self {
                title: title.to_owned(),
                low: low - 0.04 * (high - low),
                high: high + 0.04 * (high - low),
                scale: Scale::Linear,
            },
            None => Self::from_zero(title, []),
        }
    }

    /// Logarithmic if the values span more than a factor of 12, else from zero. It shows 5 decades
    /// at most.
    pub fn wide(title: &str, values: impl IntoIterator<Item = f64> + Clone) -> Self {
        match extremes(values.clone().into_iter().filter(|value| *value > 0.0)) {
            Some((low, high)) if high > 12.0 * low => {
                let low = low.max(high * 1e-5) / 1.3;
                Self {
                    title: format!("{title}, log scale"),
                    low,
                    high: high * 1.3,
                    scale: Scale::Log,
                }
            }
            _ => Self::from_zero(title, values),
        }
    }

    /// From zero, for one of several panels that stand side by side. It takes the scale of the
    /// highest of `peaks` unless its own `peak` would be lost on that, and it reaches `target`
    /// unless that would flatten the curve.
    pub fn beside(title: &str, peak: f64, peaks: &[f64], target: Option<f64>) -> Self {
        let is_near = |level: &f64| *level <= MOST_HEADROOM * peak || peak == 0.0;
        let highest = extremes(peaks.iter().copied()).map(|(_, high)| high);
        let target = target.filter(is_near).map(|level| 1.2 * level);
        let levels = [Some(peak), highest.filter(is_near), target];
        Self::from_zero(title, levels.into_iter().flatten())
    }

    /// For curves that each rise from zero to one of `ends`. If those lie far apart, it is
    /// logarithmic, and shows a decade and a half below the least.
    pub fn of_distributions(title: &str, ends: impl IntoIterator<Item = f64>) -> Self {
        match extremes(ends.into_iter().filter(|end| *end > 0.0)) {
            Some((low, high)) if high > MOST_HEADROOM * low => {
                Self::wide(title, [low / 30.0, high])
            }
            ends => Self::from_zero(title, ends.map(|(_, high)| high)),
        }
    }

    /// `name`, with what a reader must know about an axis from [`Axis::beside`].
    pub fn remarked(&self, name: &str, peaks: &[f64], target: Option<f64>) -> String {
        let is_own = !peaks.iter().all(|peak| self.reaches(*peak));
        let target = target.map(|level| {
            if self.reaches(level) {
                "target dashed".to_owned()
            } else {
                format!("target of {} not shown", show_number(level))
            }
        });
        let remarks = target
            .into_iter()
            .chain(is_own.then(|| "finer scale".to_owned()));
        match Vec::from_iter(remarks).join(", ") {
            none if none.is_empty() => name.to_owned(),
            remarks => format!("{name} ({remarks})"),
        }
    }

    pub fn reaches(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn names(title: &str, names: Vec<String>) -> Self {
        Self {
            title: title.to_owned(),
            low: -0.5,
            high: names.len() as f64 - 0.5,
            scale: Scale::Names(names),
        }
    }

    pub fn label(&self, value: f64) -> String {
        match &self.scale {
            Scale::Names(names) => names
                .get(value as usize)
                .map_or(String::new(), |name| shorten(name, 14)),
            // Ticks are sums, so the one at zero can be a rounding error from it.
            Scale::Linear if value.abs() < 1e-9 * (self.high - self.low) => "0".to_owned(),
            _ if self.high < 2e5 || value < 1e3 => show_number(value),
            _ if value < 1e6 => show_number(value / 1e3) + "k",
            _ => show_number(value / 1e6) + "M",
        }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        let value = value.clamp(self.low, self.high);
        let share = match self.scale {
            Scale::Log => (value / self.low).ln() / (self.high / self.low).ln(),
            _ => (value - self.low) / (self.high - self.low),
        };
        start + (share * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let most = hint.max_num_points();
        match &self.scale {
            _ if most == 0 => Vec::new(),
            Scale::Linear => RangedCoordf64::from(self.range()).key_points(most),
            Scale::Names(names) => (0..names.len())
                .step_by(names.len().div_ceil(most))
                .map(|at| at as f64)
                .collect(),
            Scale::Log => {
                let decades = self.low.log10().floor() as i32..=self.high.log10().ceil() as i32;
                let steps: &[f64] = if self.high > 400.0 * self.low {
                    &[1.0]
                } else {
                    &[1.0, 2.0, 5.0]
                };
                let ticks = decades
                    .flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)));
                ticks.filter(|tick| self.range().contains(tick)).collect()
            }
        }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.label(*value)
    }
}
