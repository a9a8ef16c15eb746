//! A running queue's state, in the manner of `tc -s qdisc`.

use serde_json::{Value, json};

use crate::aqm::{Algorithm, MAX_BYTES, MAX_PACKETS, Probe};
use crate::netfpga::{Amount, PortStatus, Ram};
use crate::units::show_number;

/// The version of the JSON.
const SCHEMA: u32 = 1;
const PROBABILITY_ONE: f64 = (1u64 << 31) as f64;

pub struct QueueStatus {
    pub name: String,
    /// None if this program does not know it.
    pub algorithm: Option<&'static Algorithm>,
    pub clock_mhz: f64,
    pub ram: Ram,
    pub ports: Vec<PortStatus>,
}

fn amount(Amount { packets, bytes }: Amount) -> String {
    format!("{packets} ({bytes} B)")
}

fn limit(Amount { packets, bytes }: Amount) -> String {
    match (packets >= MAX_PACKETS, bytes >= MAX_BYTES) {
        (true, _) => format!("{bytes} B"),
        (_, true) => format!("{packets} packets"),
        _ => format!("{packets} packets and {bytes} B"),
    }
}

impl QueueStatus {
    fn average_probe(&self) -> Probe {
        self.algorithm
            .map_or(Probe::whole("average"), |algorithm| algorithm.average)
    }

    fn probes(&self, port: &PortStatus) -> (f64, f64) {
        let average = f64::from(port.average) * self.average_probe().scale;
        (average, f64::from(port.probability) / PROBABILITY_ONE)
    }

    pub fn text(&self) -> String {
        let Ram { bytes, queues, .. } = self.ram;
        let plural = if queues == 1 { "" } else { "s" };
        let mut text = format!(
            "{} at {} MHz, with {queues} queue{plural} in {bytes} B at each port\n",
            self.name, self.clock_mhz
        );
        for port in &self.ports {
            let state = if port.enabled { "set up" } else { "drop-tail" };
            text += &format!("port {}: {state}, limit {}\n", port.port, limit(port.limit));
            let (probe, (average, probability)) = (self.average_probe(), self.probes(port));
            text += &format!("  backlog {}", amount(port.backlog));
            if probe != Probe::UNUSED {
                text +=
                    format!(", {} {} {}", probe.name, show_number(average), probe.unit).trim_end();
            }
            text += &format!(
                ", probability {}\n  stored {}, removed {}, marked {}\n  \
                 dropped {} on arrival and {} at the head, full {}, overruns {}\n",
                show_number(probability),
                amount(port.stored),
                amount(port.removed),
                port.marked,
                amount(port.dropped),
                amount(port.head_dropped),
                port.full,
                port.overruns
            );
            if port.wrapped {
                text += "  a counter has wrapped, and shows too little\n";
            }
        }
        text
    }

    pub fn json(&self) -> Value {
        let port = |port: &PortStatus| {
            let (mut value, (average, probability)) = (json!(port), self.probes(port));
            (value["average"], value["probability"]) = (average.into(), probability.into());
            value
        };
        json!({
            "schema": SCHEMA,
            "aqm": self.name,
            "clock_mhz": self.clock_mhz,
            "queues": self.ram.queues,
            "buffer_bytes": self.ram.bytes,
            "buffer_packets": self.ram.packets,
            "ports": self.ports.iter().map(port).collect::<Value>(),
        })
    }
}
