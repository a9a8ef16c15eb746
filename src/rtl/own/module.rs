//! A user's module as Verilator read it, and the ways to put it inside one of ours.

use std::sync::Arc;

use crate::rtl::map::{self, Body, PortMap};
use crate::rtl::parameter::Parameter;
use crate::rtl::ports::{self, Direction, Port};
use crate::rtl::sources::{OWN_CORE, OWN_CORE_FILE, Sources};
use crate::rtl::verilog;
use crate::{Error, Result, embedded};

/// How long a reset is held, unless a map says otherwise.
const RESET_CLOCKS: u32 = 16;
const STREAM_SIGNALS: [&str; 9] = [
    "tdata", "tkeep", "tvalid", "tready", "tlast", "tuser", "tstrb", "tid", "tdest",
];

/// A module's clock and reset.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Clocking {
    pub clock: String,
    pub reset: String,
    pub active_low: bool,
    pub reset_clocks: u32,
}

/// A top module with its files, its parameters, its ports and its port map.
#[derive(Debug, Clone)]
pub struct OwnModule {
    pub top: String,
    pub sources: Sources,
    pub ports: Vec<Port>,
    pub parameters: Vec<Parameter>,
    map: Option<PortMap>,
}

impl OwnModule {
    pub(super) fn new(
        top: &str,
        sources: Sources,
        parameters: Vec<Parameter>,
        ports: Vec<Port>,
        map: Option<PortMap>,
    ) -> Result<Self> {
        map.iter().try_for_each(|map| map.wires(&ports).map(drop))?;
        Ok(Self {
            top: top.to_owned(),
            sources,
            ports,
            parameters,
            map,
        })
    }

    pub fn has_map(&self) -> bool {
        self.map.is_some()
    }

    /// The same with a map that says nothing, and so gives the usual long reset.
    pub fn with_default_map(self) -> Self {
        Self {
            map: Some(PortMap::default()),
            ..self
        }
    }

    fn map(&self) -> PortMap {
        self.map.clone().unwrap_or_default()
    }

    /// The port that the map gives the name `name`, such as `s_axis_tdata`. Or else the one that has
    /// that name in any case, perhaps with `_i` or `_o`, or the only one like `s00_axis_rx_tdata`.
    pub fn stream_port(&self, name: &str) -> Option<&Port> {
        let wires = self
            .map
            .iter()
            .flat_map(|map| map.wires(&self.ports))
            .flatten();
        let (renamed, others): (Vec<_>, Vec<_>) = wires.partition(|(wire, _)| wire.signal == name);
        if let Some((_, port)) = renamed.first() {
            return Some(port);
        }
        let (side, signal) = name.split_once("_axis_")?;
        let bare = |port: &Port| {
            let own = port.name.to_lowercase();
            own.strip_suffix("_i")
                .or(own.strip_suffix("_o"))
                .unwrap_or(&own)
                .to_owned()
        };
        let is_alike = |port: &&Port| {
            let own = bare(port);
            let rest = own.strip_prefix(side).unwrap_or_default();
            rest.trim_start_matches(|c: char| c.is_ascii_digit())
                .starts_with("_axis")
                && rest.ends_with(&format!("_{signal}"))
                && others.iter().all(|(_, other)| other != port)
        };
        match self.ports.iter().filter(is_alike).collect::<Vec<_>>()[..] {
            [only] => Some(only),
            ref several => several.iter().copied().find(|port| bare(port) == name),
        }
    }

    /// Whether the map gives this input a number, the clock or the reset.
    pub fn is_tied(&self, port: &str) -> bool {
        let mut inputs = self.map.iter().flat_map(|map| &map.inputs);
        inputs.any(|wire| wire.port.eq_ignore_ascii_case(port) && wire.is_fixed())
    }

    /// Its AXI-Stream ports on one side, `s` or `m`.
    fn stream_ports(&self, side: &str) -> Vec<&Port> {
        let port = |signal: &&str| self.stream_port(&format!("{side}_axis_{signal}"));
        STREAM_SIGNALS.iter().filter_map(port).collect()
    }

    /// Whether it is a whole queue, with an AXI-Stream port on each side.
    pub fn is_queue(&self) -> bool {
        !self.stream_ports("s").is_empty() && !self.stream_ports("m").is_empty()
    }

    /// Its ports among the six of a core's handshakes.
    fn handshake_ports(&self) -> Vec<&Port> {
        let is_one = |port: &&Port| {
            ports::HANDSHAKES
                .iter()
                .any(|(name, ..)| *name == port.name)
        };
        self.ports.iter().filter(is_one).collect()
    }

    /// Whether it is meant as a core.
    pub fn takes_beats(&self) -> bool {
        self.ports.iter().any(|port| port.name == "in_beat_i")
    }

    /// Its clock and reset, from the map or else by their names.
    pub fn clocking(&self) -> Result<Clocking> {
        let map = self.map();
        let lacking = |what: &str, line: &str| {
            Error::input(format!(
                "no port of {} is named like a {what}; name it in a port map, as in `{line}`",
                self.top
            ))
        };
        let clock = map
            .clock(&self.ports)?
            .ok_or_else(|| lacking("clock", "clock: ck"))?;
        let reset = map.reset(&self.ports)?;
        let (reset, active_low) =
            reset.ok_or_else(|| lacking("reset", "reset: { port: clear, active: high }"))?;
        Ok(Clocking {
            clock,
            reset,
            active_low,
            reset_clocks: map.reset_clocks.unwrap_or(RESET_CLOCKS),
        })
    }

    /// An instance of it, with each port of `connections` joined to the Verilog beside it. The map
    /// ties off further inputs, and further outputs are left open.
    pub fn instance<P: AsRef<str>, V: AsRef<str>>(&self, connections: &[(P, V)]) -> Result<String> {
        let mut joined: Vec<(String, String)> = connections
            .iter()
            .map(|(port, value)| (port.as_ref().to_owned(), value.as_ref().to_owned()))
            .collect();
        let map = self.map();
        let value_of = |port: Option<&String>| {
            let found = joined.iter().find(|(name, _)| Some(name) == port);
            found.map_or("1'b0", |(_, value)| value).to_owned()
        };
        let (reset, active_low) = map.reset(&self.ports)?.unzip();
        let inverter = if active_low == Some(true) { "!" } else { "" };
        let reset = format!("{inverter}({})", value_of(reset.as_ref()));
        let clock = value_of(map.clock(&self.ports)?.as_ref());
        joined.extend(map.fixed_inputs(&self.ports, &clock, &reset)?);

        let is_open = |port: &&Port| joined.iter().all(|(name, _)| *name != port.name);
        if let Some((wire, port)) = map
            .wires(&self.ports)?
            .into_iter()
            .find(|(_, port)| is_open(port))
        {
            let fault = Error::input(format!(
                "`{}` is no signal of this kind of module",
                wire.signal
            ));
            return Err(map.blame(&format!("{}s: {}", port.direction, port.name), fault));
        }
        let undriven = self
            .ports
            .iter()
            .filter(is_open)
            .filter(|port| port.direction != Direction::Output);
        let faults: Vec<String> = undriven
            .map(|port| format!("nothing would drive port `{}`; under `inputs` in a port map, add a line such as `{}`", port.name, map::suggestion(port)))
            .collect();
        if !faults.is_empty() {
            let place = self
                .map
                .as_ref()
                .map_or(format!("module {}", self.top), |map| {
                    map.path.display().to_string()
                });
            return Err(Error::input(faults.join("\n  ")).at(place));
        }

        let values = self
            .parameters
            .iter()
            .map(|each| format!(".{}({})", each.name, each.literal));
        let values = match values.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => none,
            values => format!("#({values}) "),
        };
        // Escaped, since a name in plain Verilog may be a keyword here.
        let pins: Vec<String> = joined
            .iter()
            .map(|(port, value)| format!(".\\{port} ({value})"))
            .collect();
        Ok(format!("{0} {values}{0} ({1});", self.top, pins.join(", ")))
    }

    /// The logic around it in a core, as `map` describes it.
    fn body(&self, map: &PortMap, sources: &mut Sources) -> Result<Body> {
        let reset_clocks = map.reset_clocks.unwrap_or(RESET_CLOCKS);
        let mut body = if self.takes_beats() {
            self.refuse(&ports::faults(&self.ports, &ports::HANDSHAKES))?;
            map::wrap_core(reset_clocks)
        } else {
            let block = map.connections(&self.ports)?;
            let body = map::wrap_block(&block, reset_clocks);
            sources.connections = Some(Arc::new(block));
            body
        };
        body.connections.extend(
            map.clock(&self.ports)?
                .map(|port| (port, "clk_i".to_owned())),
        );
        if let Some((port, active_low)) = map.reset(&self.ports)? {
            let inverter = if active_low { "!" } else { "" };
            body.connections
                .push((port, format!("{inverter}{}", Body::RESET)));
        }
        Ok(body)
    }

    fn refuse(&self, faults: &[String]) -> Result<()> {
        if faults.is_empty() {
            return Ok(());
        }
        let advice = if self.is_queue() {
            "It is a whole queue, which only `verify`, `run` and `replay` take"
        } else {
            "A port map connects other ports: `aqm-cosim ports` writes a first guess, and --ports takes it"
        };
        Err(Error::input(format!(
            "module {} does not have the ports of a core:\n  {}\n{advice}",
            self.top,
            faults.join("\n  ")
        )))
    }

    /// The tree in which it stands in for any algorithm's core.
    pub fn as_core(&self) -> Result<Sources> {
        let mut sources = self.sources.clone();
        let body = match &self.map {
            Some(map) if !self.is_queue() => self.body(map, &mut sources)?,
            _ => {
                self.refuse(&ports::core_faults(&self.ports))?;
                Body {
                    files: Vec::new(),
                    logic: String::new(),
                    connections: ports::core()
                        .map(|(name, ..)| (name.to_owned(), name.to_owned()))
                        .collect(),
                }
            }
        };
        // A user's last file may have left another default.
        let mut text = String::from("`default_nettype wire\n// verilator coverage_off\n");
        text.extend(body.files.iter().map(|file| embedded::file(file)));
        let (declared, instance) = (ports::declarations(), self.instance(&body.connections)?);
        text += &format!(
            "module {OWN_CORE} ({declared});\n{}  {instance}\nendmodule\n",
            body.logic
        );
        sources.insert(OWN_CORE_FILE, text);
        Ok(sources)
    }

    /// A port map to start from.
    pub fn guess_map(&self) -> String {
        let by_name = if self.takes_beats() {
            self.handshake_ports()
        } else if self.is_queue() {
            [self.stream_ports("s"), self.stream_ports("m")].concat()
        } else {
            Vec::new()
        };
        let text = self.sources.text();
        let code = verilog::code(&text);
        let module = verilog::module(&code, &self.top).unwrap_or_default();
        map::guess(&self.top, &self.ports, module, &by_name)
    }
}
