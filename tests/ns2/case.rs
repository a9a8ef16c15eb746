//! One scenario, in the terms of `tests/data/ns2/README.md`.

use aqm_cosim::aqm::{self, Buffer, Config, Ecn, Settings};
use aqm_cosim::net::{self, Description, Group, Link, Network, Tcp, Traffic};
use aqm_cosim::traffic::{Generator, OpenLoop, Pattern, Sizes};
use aqm_cosim::units::{MILLISECOND, Picos, to_picos};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Case {
    pub id: String,
    pub aqm: String,
    pub seconds: f64,
    pub hops: usize,
    pub watched_hop: usize,
    pub mbps: f64,
    pub delay_ms: f64,
    pub buffer: u32,
    pub nearest_ms: f64,
    pub farthest_ms: f64,
    pub sink_ms: f64,
    pub tcp: String,
    pub jitter_s: f64,
    pub ecn: bool,
    pub max_window: u32,
    pub delayed_ack: bool,
    pub cbr_flows: u32,
    pub cbr_start_s: f64,
    pub min: u32,
    pub max: u32,
    pub byte_mode: bool,
    pub target: u32,
}

/// Each row of the stored results, as whatever takes some of its columns.
pub fn stored<T: DeserializeOwned>() -> Vec<T> {
    let table = include_bytes!("../data/ns2/papers.csv");
    csv::Reader::from_reader(&table[..]).deserialize().collect::<Result<_, _>>().unwrap()
}

fn from_ms(milliseconds: f64) -> Picos {
    to_picos(milliseconds / 1e3)
}

impl Case {
    /// The network that ns-2 builds for this row.
    pub fn description(&self) -> Description {
        let group = |traffic, flows, start| Group {
            flows,
            start: to_picos(start),
            start_jitter: to_picos(self.jitter_s),
            access_delay: (from_ms(self.nearest_ms), from_ms(self.farthest_ms)),
            sink_delay: from_ms(self.sink_ms),
            ..Group::new(traffic)
        };
        let delayed_ack = self.delayed_ack.then_some(100 * MILLISECOND);
        let tcp = Tcp { ecn: self.ecn, max_window: Some(self.max_window), delayed_ack, ..Tcp::default() };
        let tcp_group = |text: &str| {
            let fields: Vec<f64> = text.split(':').map(|field| field.parse().unwrap()).collect();
            let [flows, from, to, start, stop] = fields[..] else { panic!("{}: bad group {text}", self.id) };
            let (from, to, stop) = (from as usize, Some(to as usize), Some(to_picos(stop)));
            Group { from, to, stop, ..group(Traffic::Tcp(tcp), flows as u32, start) }
        };
        let mut traffic: Vec<Group> = self.tcp.split(' ').map(tcp_group).collect();
        if self.cbr_flows > 0 {
            let sizes = Sizes::fixed(1000).unwrap();
            let cbr = Generator { pattern: Pattern::Cbr, rate: 0.1e6, sizes, ecn: Ecn::NotEct, hash: 0 };
            traffic.push(group(Traffic::Open(OpenLoop::Generator(cbr)), self.cbr_flows, self.cbr_start_s));
        }
        let links = vec![Link::new(self.config(), from_ms(self.delay_ms)); self.hops];
        let duration = Some(to_picos(self.seconds));
        Description::Network(Network { duration, warmup: 0, links, traffic, series_points: net::DEFAULT_SERIES_POINTS })
    }

    fn config(&self) -> Config {
        // ns-2's drop-tail and REM hold one packet fewer than their limit.
        let buffer = self.buffer - u32::from(matches!(self.aqm.as_str(), "droptail" | "rem"));
        let link = aqm::Link { rate: self.mbps * 1e6, buffer: Buffer::Packets(buffer), mean_packet: 1040 };
        let mut settings = Settings::new(aqm::find(&self.aqm).unwrap(), link);
        let Self { min, max, target, ecn, .. } = self;
        let params = match self.aqm.as_str() {
            "red" | "gred" | "ared" => format!("min={min} max={max} max_p=0.1 weight=0.002 rules=ns2 ecn={ecn}"),
            "pi" | "rem" => format!("target={target} ecn={ecn}"),
            _ => String::new(),
        };
        for (name, value) in params.split(' ').filter_map(|param| param.split_once('=')) {
            settings.set(name, value).unwrap();
        }
        settings.configure().unwrap()
    }
}
