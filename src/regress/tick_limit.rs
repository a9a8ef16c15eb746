//! Bounds the clocks of the regression's short scenarios.
//!
//! Every clock of a slow update is simulated. On the scenarios' slow links, an algorithm's default
//! rate of ticks can cost a hundred clocks a packet, and show nothing that stress does not.

use crate::aqm::{Param, Unit};
use crate::scenario::{Experiment, Overrides, Scenario};

/// The rate of ticks at which slow updates take one clock for each packet that the link can send.
struct TickLimit {
    param: &'static Param,
    hertz: f64,
    /// The experiment's own rate.
    actual: f64,
}

impl TickLimit {
    fn of(experiment: &Experiment) -> Option<Self> {
        let (algorithm, settings) = (experiment.algorithm, &experiment.configs.first()?.settings);
        let param = algorithm
            .params
            .iter()
            .find(|param| param.unit == Unit::Frequency)?;
        let packet_time = settings.link.seconds_for(settings.link.mean_packet.into());
        let hertz = 1.0 / (packet_time * f64::from(algorithm.update_clocks));
        Some(Self {
            param,
            hertz: hertz.max(param.range.0).ceil(),
            actual: settings.get(param),
        })
    }

    fn change(&self) -> String {
        format!(
            "aqm.{}={}",
            self.param.name,
            self.param.show(self.hertz, false)
        )
    }
}

/// `experiment` with its ticks at the limit, if they are over it and the algorithm allows that.
pub(super) fn limited(
    scenario: &Scenario,
    overrides: &Overrides,
    experiment: Experiment,
) -> Experiment {
    let limit = TickLimit::of(&experiment).filter(|limit| limit.actual > limit.hertz);
    let slower = limit.and_then(|limit| {
        let overrides = Overrides {
            aqm: Some(experiment.algorithm.name.to_owned()),
            set: vec![limit.change()],
            ..overrides.clone()
        };
        scenario.expand(&overrides).ok()?.pop()
    });
    slower.unwrap_or(experiment)
}

/// What `--set` needs to repeat an experiment whose ticks are at the limit.
pub(super) fn change_for(experiment: &Experiment) -> Option<String> {
    let limit = TickLimit::of(experiment)?;
    (limit.actual == limit.hertz).then(|| limit.change())
}
