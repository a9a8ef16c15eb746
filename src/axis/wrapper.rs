//! Finds a queue's ports by name, and writes the module that gives them the shim's names.

use super::pins::{Bus, MOST_DATA_BYTES, MOST_SIDEBAND_BYTES, Sideband};
use crate::rtl::ports::{Direction, Port};
use crate::rtl::{OwnModule, map};
use crate::{Error, Result};

pub const MODULE: &str = "aqm_cosim_queue";
const SIDEBANDS: [&str; 3] = ["tuser", "tid", "tdest"];
/// Inputs that stop a design while they are low.
const ENABLES: [&str; 6] = ["aclken", "clken", "clk_en", "ce", "en", "enable"];

pub struct Wrapper {
    pub text: String,
    pub bus: Bus,
    pub reset_clocks: u64,
    /// Each input that was given a constant by a guess, as `name = value`.
    pub guesses: Vec<String>,
}

/// The connections so far, and what is wrong with the module's ports.
struct Wiring<'a> {
    module: &'a OwnModule,
    connections: Vec<(String, String)>,
    faults: Vec<String>,
}

impl<'a> Wiring<'a> {
    /// The port that plays the part `name`, unless the port map ties it off.
    fn find(&mut self, name: &str) -> Option<&'a Port> {
        let port = self
            .module
            .stream_port(name)
            .filter(|port| !self.module.is_tied(&port.name))?;
        let is_input = name.starts_with('s') != name.ends_with("tready");
        if port.direction
            != if is_input {
                Direction::Input
            } else {
                Direction::Output
            }
        {
            let wanted = if is_input { "an input" } else { "an output" };
            self.faults
                .push(format!("port `{}` must be {wanted}", port.name));
        }
        Some(port)
    }

    fn missing(&mut self, name: &str) {
        self.faults.push(format!(
            "port `{name}` is missing; a port map can name another for it"
        ));
    }

    /// Joins the port for `name`, which must have `bits`, to `signal`. Returns whether it exists.
    fn join(&mut self, name: &str, bits: usize, signal: &str) -> bool {
        let Some(port) = self.find(name) else {
            return false;
        };
        if port.bits as usize != bits {
            self.faults.push(format!(
                "port `{}` has {} bits; it must have {bits}",
                port.name, port.bits
            ));
        }
        self.connections
            .push((port.name.clone(), signal.to_owned()));
        true
    }

    fn require(&mut self, name: &str, signal: &str) {
        if !self.join(name, 1, signal) {
            self.missing(name);
        }
    }

    /// Joins the `tdata` of one side to `signal`, and returns its bytes.
    fn data(&mut self, name: &str, signal: &str) -> usize {
        let Some(port) = self.find(name) else {
            self.missing(name);
            return 1;
        };
        let bits = port.bits as usize;
        if !bits.is_multiple_of(8) || bits > 8 * MOST_DATA_BYTES {
            self.faults.push(format!(
                "port `{}` has {bits} bits; frames need whole bytes, from 1 to {MOST_DATA_BYTES}",
                port.name
            ));
        }
        self.connections
            .push((port.name.clone(), format!("{signal}[{}:0]", bits - 1)));
        bits.div_ceil(8)
    }

    fn sidebands(&mut self) -> Vec<Sideband> {
        let mut sidebands: Vec<Sideband> = Vec::new();
        for name in SIDEBANDS {
            let Some(input) = self.find(&format!("s_axis_{name}")) else {
                continue;
            };
            let output = self
                .find(&format!("m_axis_{name}"))
                .filter(|port| port.bits == input.bits);
            let first_byte = sidebands.last().map_or(0, |before| before.bytes().end);
            let bits = input.bits as usize;
            let sideband = Sideband {
                name,
                first_byte,
                bits,
                is_output: output.is_some(),
            };
            // One that is too wide to drive is tied off, like any other spare input.
            if sideband.bytes().end <= MOST_SIDEBAND_BYTES {
                let part = format!("[{} +: {bits}]", 8 * first_byte);
                self.connections
                    .push((input.name.clone(), format!("s_sidebands_i{part}")));
                let output = output.map(|port| (port.name.clone(), format!("m_sidebands{part}")));
                self.connections.extend(output);
                sidebands.push(sideband);
            }
        }
        sidebands
    }

    /// Drives the inputs that are left. Returns those for which it had to guess a constant.
    fn spare_inputs(&mut self) -> Vec<String> {
        let mut guesses = Vec::new();
        for port in &self.module.ports {
            let is_joined = self.connections.iter().any(|(name, _)| *name == port.name);
            if port.direction != Direction::Input || is_joined || self.module.is_tied(&port.name) {
                continue;
            }
            let signal = spare_input(port);
            if let Some(value) = signal.strip_prefix('\'') {
                guesses.push(format!("{} = {value}", port.name));
            }
            self.connections
                .push((port.name.clone(), signal.to_owned()));
        }
        guesses
    }
}

/// Further clocks and resets, such as a control port's, follow the queue's own. All else rests.
fn spare_input(port: &Port) -> &'static str {
    let name = port.name.to_ascii_lowercase();
    let is_enable = ENABLES.contains(&name.trim_start_matches("i_").trim_end_matches("_i"));
    let (alone, is_inverted) = (std::slice::from_ref(port), map::is_active_low(&port.name));
    if map::find_clock(alone).is_some() {
        "clk_i"
    } else if map::find_reset(alone).is_some() {
        if is_inverted { "!reset_i" } else { "reset_i" }
    } else if port.bits == 1 && (is_enable || name.ends_with("_n") || name.ends_with("_ni")) {
        "'1"
    } else {
        "'0"
    }
}

/// A range of whole 32-bit words, so that the shim's copies leave no stray bit in a port.
fn words(bits: usize) -> String {
    format!("[{}:0]", bits.max(1).next_multiple_of(32) - 1)
}

impl Wrapper {
    pub fn around(module: &OwnModule) -> Result<Self> {
        let clocking = module.clocking()?;
        let reset = if clocking.active_low {
            "!reset_i"
        } else {
            "reset_i"
        };
        let mut wiring = Wiring {
            module,
            connections: vec![
                (clocking.clock, "clk_i".into()),
                (clocking.reset, reset.into()),
            ],
            faults: Vec::new(),
        };
        let input_bytes = wiring.data("s_axis_tdata", "s_data_i");
        let output_bytes = wiring.data("m_axis_tdata", "m_data");
        wiring.require("s_axis_tvalid", "s_valid_i");
        wiring.require("s_axis_tlast", "s_last_i");
        wiring.require("m_axis_tvalid", "m_valid_o");
        wiring.require("m_axis_tready", "m_ready_i");
        wiring.require("m_axis_tlast", "m_last_o");
        let keep = format!("s_keep_i[{}:0]", input_bytes - 1);
        let has_input_keep = wiring.join("s_axis_tkeep", input_bytes, &keep);
        let has_input_strobe = wiring.join("s_axis_tstrb", input_bytes, &keep);
        // Designs with no tkeep often use tstrb in its place.
        let has_output_keep = wiring.join("m_axis_tkeep", output_bytes, "m_keep")
            || wiring.join("m_axis_tstrb", output_bytes, "m_keep");
        let mut defaults = String::new();
        if !wiring.join("s_axis_tready", 1, "s_ready_o") {
            defaults += "  assign s_ready_o = 1'b1;\n";
        }
        if !has_output_keep {
            defaults += "  assign m_keep = '1;\n";
        }
        let sidebands = wiring.sidebands();
        let guesses = wiring.spare_inputs();
        if !wiring.faults.is_empty() {
            let (top, faults) = (&module.top, wiring.faults.join("\n  "));
            return Err(Error::input(format!(
                "module {top} does not have the ports of a queue:\n  {faults}"
            )));
        }

        let granule_of = |has_keep, bytes| if has_keep { 1 } else { bytes };
        let input_granule = granule_of(has_input_keep || has_input_strobe, input_bytes);
        let mut granule = input_granule;
        while granule % granule_of(has_output_keep, output_bytes) != 0 {
            granule += input_granule;
        }
        let bus = Bus {
            input_bytes,
            output_bytes,
            granule: granule as u32,
            sidebands,
        };
        let body = defaults + &module.instance(&wiring.connections)?;
        let reset_clocks = clocking.reset_clocks.into();
        Ok(Self {
            text: text(&bus, &body),
            bus,
            reset_clocks,
            guesses,
        })
    }
}

fn text(bus: &Bus, body: &str) -> String {
    let Bus {
        input_bytes,
        output_bytes,
        ..
    } = *bus;
    let (s_data, s_keep) = (words(8 * input_bytes), words(input_bytes));
    let (m_data, m_keep) = (words(8 * output_bytes), words(output_bytes));
    let sidebands = words(bus.sidebands.last().map_or(0, |last| 8 * last.bytes().end));
    let carried: String = (bus.sidebands.iter().filter(|sideband| sideband.is_output))
        .map(|sideband| format!("[{} +: {}]", 8 * sideband.first_byte, sideband.bits))
        .map(|part| format!("    m_sidebands_o{part} = m_sidebands{part};\n"))
        .collect();
    format!(
        "`default_nettype wire
module {MODULE} (
  input wire clk_i, reset_i, s_valid_i, s_last_i, m_ready_i,
  input wire {s_data} s_data_i,
  input wire {s_keep} s_keep_i,
  input wire {sidebands} s_sidebands_i,
  output wire s_ready_o, m_valid_o, m_last_o,
  output wire {m_data} m_data_o,
  output wire {m_keep} m_keep_o,
  output logic {sidebands} m_sidebands_o
);
  wire [8*{output_bytes}-1:0] m_data;
  wire [{output_bytes}-1:0] m_keep;
  wire {sidebands} m_sidebands;
  assign m_data_o = m_data;
  assign m_keep_o = m_keep;
  always_comb begin
    m_sidebands_o = '0;
{carried}  end
{body}
endmodule
"
    )
}
