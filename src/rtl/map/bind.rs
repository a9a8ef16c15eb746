//! Checks a port map against a module's ports.

use super::connections::{Connection, Connections, Signal};
use super::file::{PortMap, Wire};
use super::names::{find_clock, find_reset, is_active_low, signal_of};
use crate::rtl::parameter::sized_number;
use crate::rtl::ports::{Direction, Port};
use crate::units::MICROSECOND;
use crate::{Error, Result};

/// The port `name` in any case, which must have `direction`.
fn port<'a>(ports: &'a [Port], name: &str, direction: Direction) -> Result<&'a Port> {
    let mut named = ports
        .iter()
        .filter(|port| port.name.eq_ignore_ascii_case(name));
    match (named.next(), named.next()) {
        (Some(one), Some(other)) => Err(Error::input(format!(
            "the module has both `{}` and `{}`, and a map ignores case; rename one",
            one.name, other.name
        ))),
        (Some(port), _) if port.direction == direction => Ok(port),
        (Some(port), _) => Err(Error::input(format!(
            "port `{}` is {}, not an {direction}; it belongs under `{}s`",
            port.name,
            port.shape(),
            port.direction
        ))),
        (None, _) => {
            let alike = ports.iter().filter(|port| port.direction == direction);
            let names: Vec<&str> = alike.map(|port| port.name.as_str()).collect();
            Err(Error::unknown(&format!("{direction} port"), name, &names))
        }
    }
}

impl Wire {
    /// The number that it ties its port to, if it is one.
    fn number(&self) -> Option<u128> {
        match self.signal.as_str() {
            "true" => Some(1),
            "false" => Some(0),
            text => text
                .replace('_', "")
                .parse()
                .ok()
                .or_else(|| Some(sized_number(text)?.1)),
        }
    }

    /// Whether it gives its port a number, the clock or the reset.
    pub fn is_fixed(&self) -> bool {
        self.number().is_some() || ["clock", "reset"].contains(&self.signal.as_str())
    }

    fn connection(&self, port: &Port) -> Result<Connection> {
        let (rows, others, section) = match port.direction {
            Direction::Output => (Signal::OUTPUTS, Signal::INPUTS, "drive"),
            _ => (Signal::INPUTS, Signal::OUTPUTS, "read"),
        };
        let likely = signal_of(port, self.signal.starts_with("departure"));
        let hint = likely.map_or(String::new(), |signal| {
            format!("; its name suggests `{}`", signal.name())
        });
        let refuse = |why: String| Err(Error::input(why));
        let Some(&(signal, name, width)) = rows.iter().find(|row| row.1 == self.signal) else {
            if others.iter().any(|row| row.1 == self.signal) {
                return refuse(format!("a block cannot {section} `{}`{hint}", self.signal));
            }
            let names: Vec<&str> = rows.iter().map(|row| row.1).collect();
            return refuse(format!(
                "{}{hint}",
                Error::unknown("signal", &self.signal, &names)
            ));
        };
        if let Some(width) = width.filter(|width| *width != port.bits) {
            let other = match name.rsplit_once('.') {
                Some((side, "ecn")) if port.bits == 1 => {
                    format!("; `{side}.ect` is the one bit that says ECN-capable")
                }
                Some((side, "ect")) if port.bits == 2 => {
                    format!("; `{side}.ecn` is the whole field")
                }
                _ => hint,
            };
            return refuse(format!(
                "`{name}` is {width} wide, but the port is {}{other}",
                port.shape()
            ));
        }
        if self.unit.is_some() && !matches!(signal, Signal::Now | Signal::Sojourn) {
            return refuse(format!("`{name}` is no time, so it takes no `unit`"));
        }
        if self.active_low && width != Some(1) {
            return refuse(format!("`{name}` is a number, so it takes no `active`"));
        }
        let is_probe = matches!(signal, Signal::Average | Signal::Probability);
        let fraction_bits = match self.format {
            Some((whole, fraction)) if is_probe && whole + fraction == port.bits => fraction,
            Some(_) if !is_probe => return refuse(format!("`{name}` takes no `format`")),
            _ if is_probe => {
                return refuse(format!(
                    "give a format whose bits add up to the port's {}, as in {{ to: {name}, format: Q{}.{} }}",
                    port.bits,
                    port.bits / 2,
                    port.bits - port.bits / 2
                ));
            }
            _ => 0,
        };
        Ok(Connection {
            port: port.name.clone(),
            bits: port.bits,
            signal,
            unit: self.unit.unwrap_or(MICROSECOND),
            fraction_bits,
            active_low: self.active_low,
        })
    }
}

impl PortMap {
    /// Names the file, and the key, in an error.
    pub fn blame(&self, key: &str, error: Error) -> Error {
        error.at(key).at(self.path.display())
    }

    /// Each line of `inputs` and of `outputs`, with its port.
    pub fn wires<'a>(&'a self, ports: &'a [Port]) -> Result<Vec<(&'a Wire, &'a Port)>> {
        let sections = [
            (&self.inputs, Direction::Input),
            (&self.outputs, Direction::Output),
        ];
        let mut found = Vec::new();
        for (wires, direction) in sections {
            for wire in wires {
                let port = port(ports, &wire.port, direction);
                found.push((
                    wire,
                    port.map_err(|error| self.blame(&format!("{direction}s"), error))?,
                ));
            }
        }
        Ok(found)
    }

    /// The port that `key` names, or else the one `guessed` among those that the map leaves alone.
    fn control(
        &self,
        key: &str,
        named: Option<&String>,
        ports: &[Port],
        guessed: fn(&[Port]) -> Option<&Port>,
    ) -> Result<Option<String>> {
        let is_wired = |port: &Port| {
            self.inputs
                .iter()
                .any(|wire| port.name.eq_ignore_ascii_case(&wire.port))
        };
        let Some(name) = named else {
            let free: Vec<Port> = ports
                .iter()
                .filter(|port| !is_wired(port))
                .cloned()
                .collect();
            return Ok(guessed(&free).map(|port| port.name.clone()));
        };
        let port = port(ports, name, Direction::Input).map_err(|error| self.blame(key, error))?;
        let fault = match port {
            _ if port.bits != 1 => format!(
                "port `{}` is {}; a {key} has 1 bit",
                port.name,
                port.shape()
            ),
            _ if is_wired(port) => {
                format!("port `{}` is also under `inputs`; remove one", port.name)
            }
            _ => return Ok(Some(port.name.clone())),
        };
        Err(self.blame(key, Error::input(fault)))
    }

    /// The clock's port, if the module has one.
    pub fn clock(&self, ports: &[Port]) -> Result<Option<String>> {
        self.control("clock", self.clock.as_ref(), ports, find_clock)
    }

    /// The reset's port and whether it is active low, if the module has one.
    pub fn reset(&self, ports: &[Port]) -> Result<Option<(String, bool)>> {
        let port = self.control("reset", self.reset.as_ref(), ports, find_reset)?;
        if let Some(port) = port
            .as_ref()
            .filter(|_| port == self.clock(ports).unwrap_or_default())
        {
            return Err(self.blame(
                "reset",
                Error::input(format!("port `{port}` is also the clock")),
            ));
        }
        Ok(port.map(|port| {
            let is_low = self
                .reset_active_low
                .unwrap_or_else(|| is_active_low(&port));
            (port, is_low)
        }))
    }

    /// Each input that is tied off, or is a second clock or reset, with its Verilog. `clock` and
    /// `reset` are what the module's own get, the second as an active-high signal.
    pub fn fixed_inputs(
        &self,
        ports: &[Port],
        clock: &str,
        reset: &str,
    ) -> Result<Vec<(String, String)>> {
        let mut fixed = Vec::new();
        for (wire, port) in self.wires(ports)? {
            let value = match (wire.signal.as_str(), wire.number()) {
                _ if port.direction != Direction::Input => continue,
                ("clock", _) => clock.to_owned(),
                ("reset", _) if wire.active_low || is_active_low(&port.name) => {
                    format!("!({reset})")
                }
                ("reset", _) => reset.to_owned(),
                (_, Some(number)) if u128::BITS - number.leading_zeros() <= port.bits => {
                    format!("{}'d{number}", port.bits)
                }
                (_, Some(number)) => {
                    let fault = format!(
                        "{number} does not fit port `{}`, {}",
                        port.name,
                        port.shape()
                    );
                    return Err(self.blame("inputs", Error::input(fault)));
                }
                _ => continue,
            };
            fixed.push((port.name.clone(), value));
        }
        Ok(fixed)
    }

    /// The map as that of a decision block.
    pub fn connections(&self, ports: &[Port]) -> Result<Connections> {
        let mut block = Connections {
            all: Vec::new(),
            latency: self.latency.unwrap_or(0),
            interval: self.interval.unwrap_or(1),
        };
        for (wire, port) in self.wires(ports)? {
            if port.direction == Direction::Input && wire.is_fixed() {
                continue;
            }
            let blame = |error| self.blame(&format!("{}s: {}", port.direction, port.name), error);
            let connection = wire.connection(port).map_err(blame)?;
            let twin = block
                .all
                .iter()
                .find(|other| other.signal == connection.signal);
            if let Some(twin) = twin.filter(|_| port.direction == Direction::Output) {
                let fault = format!(
                    "port `{}` already gives `{}`; remove one",
                    twin.port, wire.signal
                );
                return Err(blame(Error::input(fault)));
            }
            block.all.push(connection);
        }
        self.check_whole(&block, ports)?;
        Ok(block)
    }

    fn check_whole(&self, block: &Connections, ports: &[Port]) -> Result<()> {
        let sides = [
            (Signal::Arrival, [Signal::ArrivalDrop, Signal::ArrivalMark]),
            (
                Signal::Departure,
                [Signal::DepartureDrop, Signal::DepartureMark],
            ),
        ];
        let decides = |verdicts: &[Signal; 2]| verdicts.iter().any(|verdict| block.has(*verdict));
        if !sides.iter().any(|(_, verdicts)| decides(verdicts)) {
            let outputs = ports
                .iter()
                .filter(|port| port.direction == Direction::Output && port.bits == 1);
            let names: Vec<&str> = outputs.map(|port| port.name.as_str()).collect();
            let fault = format!(
                "no port gives a verdict; map one to arrival.drop, arrival.mark, departure.drop or \
                 departure.mark. The outputs of one bit are: {}",
                names.join(", ")
            );
            return Err(self.blame("outputs", Error::input(fault)));
        }
        let valid = block.all.iter().find(|each| each.signal == Signal::Valid);
        if let Some(valid) = valid.filter(|_| block.latency > 0) {
            let fault = format!(
                "port `{}` says when the outputs are valid; remove one of the two",
                valid.port
            );
            return Err(self.blame("latency", Error::input(fault)));
        }
        // A block with no strobe at all may decide from levels alone.
        let needs_strobes = valid.is_some() || sides.iter().any(|(strobe, _)| block.has(*strobe));
        let untold = sides
            .iter()
            .find(|(strobe, verdicts)| needs_strobes && decides(verdicts) && !block.has(*strobe));
        if let Some((strobe, verdicts)) = untold {
            let port = block
                .all
                .iter()
                .find(|each| verdicts.contains(&each.signal));
            let fault = format!(
                "port `{}` decides on each {1}, but no input is `{1}`; map one, or change the verdict's side",
                port.map_or("", |each| &each.port),
                strobe.name()
            );
            return Err(self.blame("outputs", Error::input(fault)));
        }
        Ok(())
    }
}
