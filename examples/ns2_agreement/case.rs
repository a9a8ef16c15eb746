//! One scenario, in the terms of `tests/data/ns2/README.md`.

use aqm_cosim::{Engine, Testbench, aqm};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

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
    let table = include_bytes!("../../tests/data/ns2/papers.csv");
    csv::Reader::from_reader(&table[..])
        .deserialize()
        .collect::<Result<_, _>>()
        .unwrap()
}

impl Case {
    /// The figures of the watched link in this simulator.
    pub fn run_here(&self, engine: Engine, seed: u64) -> Value {
        let bench = Testbench::new(aqm::find(&self.aqm).unwrap())
            .engine(engine)
            .seed(seed);
        // JSON is YAML.
        let report = bench.scenario(&self.scenario().to_string()).unwrap();
        assert!(report.passed(), "{report}");
        serde_json::from_str::<Value>(&report.json().unwrap()).unwrap()["runs"][0]["links"]
            [self.watched_hop]
            .take()
    }

    /// The network that ns-2 builds for this row.
    fn scenario(&self) -> Value {
        let (seconds, ms) = (
            |value: f64| format!("{value}s"),
            |value: f64| format!("{value}ms"),
        );
        let tcp = self.tcp.split(' ').map(|text| {
            let fields: Vec<f64> = text.split(':').map(|field| field.parse().unwrap()).collect();
            let [flows, from, to, start, stop] = fields[..] else { panic!("{}: bad group {text}", self.id) };
            json!({
                "type": "tcp", "flows": flows, "from": from, "to": to, "start": seconds(start), "stop": seconds(stop),
                "ecn": self.ecn, "max_window": self.max_window,
                "delayed_ack": if self.delayed_ack { "100ms" } else { "false" },
            })
        });
        let cbr = json!({
            "type": "cbr", "flows": self.cbr_flows, "rate": "0.1Mbps", "size": 1000, "start": seconds(self.cbr_start_s),
        });
        let mut traffic: Vec<Value> = tcp.chain((self.cbr_flows > 0).then_some(cbr)).collect();
        for group in &mut traffic {
            group["start_jitter"] = seconds(self.jitter_s).into();
            group["access_delay"] = json!([ms(self.nearest_ms), ms(self.farthest_ms)]);
            group["sink_delay"] = ms(self.sink_ms).into();
        }
        // ns-2's drop-tail and REM hold one packet fewer than their limit.
        let buffer = self.buffer - u32::from(matches!(self.aqm.as_str(), "droptail" | "rem"));
        let link = json!({ "rate": format!("{}Mbps", self.mbps), "delay": ms(self.delay_ms), "buffer": buffer });
        let Self {
            aqm: name,
            min,
            max,
            target,
            ecn,
            ..
        } = self;
        let aqm = match name.as_str() {
            "red" | "gred" | "ared" => {
                json!({ "name": name, "min": min, "max": max, "max_p": 0.1, "weight": 0.002, "rules": "ns2", "ecn": ecn })
            }
            "pi" | "rem" => json!({ "name": name, "target": target, "ecn": ecn }),
            _ => json!(name),
        };
        json!({ "duration": seconds(self.seconds), "aqm": aqm, "links": vec![link; self.hops], "traffic": traffic })
    }
}
