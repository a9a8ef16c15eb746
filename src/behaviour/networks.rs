//! The probes that run a network: the scenario itself, and loads that do not react.

use super::comparison::{Place, Quantity, Topic};
use super::open_loop::ecn_name;
use super::probe::{Measure, Metric, Probe, Stimulus};
use super::survey::Survey;
use crate::Result;
use crate::aqm::{Config, Ecn};
use crate::net::{Description, Group, LinkMetrics, Measured, Network, Traffic};
use crate::traffic::{Generator, OpenLoop, Pattern, Sizes};

/// Loss and marks that differ by less than this many points are the same to a sender.
const PERCENT_RESOLUTION: f64 = 0.02;

/// One figure of a link, with the least difference that means anything.
type Figure = (&'static str, Quantity, f64, fn(&LinkMetrics) -> f64);

/// `is_whole_queue`: it is seen from outside, where a frame in a pipeline counts as waiting.
fn figures(config: &Config, is_whole_queue: bool) -> Vec<Figure> {
    use Quantity::{Milliseconds, Packets, Percent, Ratio};
    let (algorithm, link) = (config.settings.algorithm, config.settings.link);
    let packets = if is_whole_queue { 1.5 } else { 0.25 };
    let delay = packets * link.seconds_for(link.mean_packet.into()) * 1e3;
    let mut figures: Vec<Figure> = vec![
        ("mean delay", Milliseconds, delay, |it| it.delay_mean_ms),
        ("loss", Percent, PERCENT_RESOLUTION, |it| it.loss_pct),
        ("share marked", Percent, PERCENT_RESOLUTION, |it| {
            it.mark_pct
        }),
        ("utilisation", Percent, PERCENT_RESOLUTION, |it| it.util_pct),
    ];
    // From outside, a frame that is dropped at the head seems never to have joined.
    let drops_at_head = !algorithm.on_departure.is_empty()
        || algorithm.on_arrival.iter().any(|each| each.hits_head());
    if !(is_whole_queue && drops_at_head) {
        figures.insert(0, ("mean queue", Packets, packets, |it| it.queue_mean));
    }
    if algorithm.queues > 1 {
        figures.push(("fairness", Ratio, 0.01, |it| it.fairness.unwrap_or(1.0)));
    }
    figures
}

fn measure(figure: Figure, link: usize, place: Place, setting: &str) -> (Metric, Measure) {
    let (name, quantity, resolution, read) = figure;
    let measure = Measure {
        place,
        phrase: format!("{setting}, the {name}"),
        quantity,
        resolution,
        lag: 0.0,
    };
    let metric = move |measured: &Measured| read(&measured.links[link]);
    (Box::new(metric), measure)
}

fn probe(description: Description, figures: impl Iterator<Item = (Metric, Measure)>) -> Probe {
    let (metrics, measures) = figures.unzip();
    Probe {
        stimulus: Stimulus::Network(Box::new(description), metrics),
        measures,
    }
}

/// The scenario as it is.
pub fn closed_loop(description: &Description, is_whole_queue: bool) -> Probe {
    let configs = description.configs();
    let mut all = Vec::new();
    for (link, config) in configs.iter().enumerate() {
        let suffix = match configs.len() {
            1 => String::new(),
            _ => format!(" at link {link}"),
        };
        for figure in figures(config, is_whole_queue) {
            let place = Place {
                topic: Topic::ClosedLoop,
                curve: format!("{}{suffix}", figure.0),
                at: None,
            };
            all.push(measure(
                figure,
                link,
                place,
                &format!("in the scenario{suffix}"),
            ));
        }
    }
    probe(description.clone(), all.into_iter())
}

/// The open loop of a whole queue, whose backlog cannot be held from outside: steady loads for the
/// signal rate and the ECN rules, and bursts for the response to steps and the decay between them.
pub fn loads(survey: &Survey, scenario: &Network) -> Result<Vec<Probe>> {
    let horizon = survey.sweeps[0].horizon;
    let time = |slots: u64| slots.saturating_mul(survey.path.slot);
    let duration = time(2 * horizon).min(scenario.duration.unwrap_or(u64::MAX));
    let config = &scenario.links[0].aqm;
    let link = config.settings.link;

    let network = |pattern, load: f64, ecn| {
        let generator = Generator {
            pattern,
            rate: load * link.rate,
            sizes: Sizes::fixed(link.mean_packet)?,
            ecn,
            hash: 0,
        };
        let mut network = scenario.clone();
        network.links.truncate(1);
        network.links[0].rate_changes.clear();
        (network.duration, network.warmup) = (Some(duration), duration / 8);
        network.traffic = vec![Group::new(Traffic::Open(OpenLoop::Generator(generator)))];
        Ok::<_, crate::Error>(Description::Network(network))
    };
    let of = |description, topic, setting: String, load: Option<f64>| {
        let all = figures(config, true).into_iter().map(|figure| {
            let curve = match load {
                Some(_) => figure.0.to_owned(),
                None => format!("{} {setting}", figure.0),
            };
            let at = load.map(|load| ("load, times the link's rate".to_owned(), load));
            measure(figure, 0, Place { topic, curve, at }, &setting)
        });
        probe(description, all)
    };

    let mut probes = Vec::new();
    for load in [1.05, 1.15, 1.3, 1.6] {
        let description = network(Pattern::Poisson, load, Ecn::NotEct)?;
        let setting = format!("at a load of {load}");
        probes.push(of(description, Topic::Load, setting, Some(load)));
    }
    for ecn in [Ecn::Ect0, Ecn::Ect1] {
        let description = network(Pattern::Poisson, 1.05, ecn)?;
        let setting = format!("with {} at a load of 1.05", ecn_name(ecn));
        probes.push(of(description, Topic::Ecn, setting, None));
    }
    if let Some(memory) = survey.memory {
        let bursts = Pattern::OnOff {
            on: time(memory.mild.window.max(16)),
            off: time(memory.slots / 2 + memory.mild.window),
            shape: 20.0,
        };
        let description = network(bursts, 1.3, Ecn::NotEct)?;
        let setting = "with bursts at a load of 1.3".to_owned();
        probes.push(of(description, Topic::Step, setting, None));
    }
    Ok(probes)
}
