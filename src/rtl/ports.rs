//! A module's ports as Verilator read them, and the eight that a core must have.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Inout,
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Input => "input",
            Self::Output => "output",
            Self::Inout => "inout",
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Port {
    /// As in the Verilog, with no escape.
    pub name: String,
    pub direction: Direction,
    pub bits: u32,
}

/// A port that a module must have.
type Wanted = (&'static str, Direction, u32);

const CLOCKING: [Wanted; 2] = [
    ("clk_i", Direction::Input, 1),
    ("rst_ni", Direction::Input, 1),
];
pub(super) const HANDSHAKES: [Wanted; 6] = [
    ("in_valid_i", Direction::Input, 1),
    ("in_ready_o", Direction::Output, 1),
    ("in_beat_i", Direction::Input, 256),
    ("out_valid_o", Direction::Output, 1),
    ("out_ready_i", Direction::Input, 1),
    ("out_response_o", Direction::Output, 128),
];

/// The eight ports of a core.
pub(super) fn core() -> impl Iterator<Item = Wanted> {
    CLOCKING.into_iter().chain(HANDSHAKES)
}

/// The Verilog name behind a C++ one. Verilator writes `__0` and two hexadecimal digits for a
/// character that C++ lacks, and `__SYM__` before a keyword.
fn verilog_name(mangled: &str) -> String {
    let (mut name, mut rest) = (String::new(), mangled.trim_start_matches("__SYM__"));
    while let Some((before, after)) = rest.split_once("__0") {
        let code = after
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok());
        name += before;
        name += &code.map_or("__0".to_owned(), |code| char::from(code).to_string());
        rest = &after[code.map_or(0, |_| 2)..];
    }
    name + rest
}

fn shape(direction: Direction, bits: u32) -> String {
    format!(
        "an {direction} of {bits} bit{}",
        if bits == 1 { "" } else { "s" }
    )
}

impl Port {
    /// Reads a line of Verilator's header, such as `VL_INW(&in_beat_i,255,0,8);`.
    fn parse(line: &str) -> Option<Self> {
        let (kind, rest) = line.trim().strip_prefix("VL_")?.split_once("(&")?;
        let directions = [
            ("INOUT", Direction::Inout),
            ("IN", Direction::Input),
            ("OUT", Direction::Output),
        ];
        let (_, direction) = directions
            .into_iter()
            .find(|(start, _)| kind.starts_with(start))?;
        let mut parts = rest.split([',', ')']);
        let name = verilog_name(parts.next()?);
        let mut bound = || parts.next()?.parse::<i32>().ok();
        Some(Self {
            name,
            direction,
            bits: bound()?.abs_diff(bound()?) + 1,
        })
    }

    /// Such as "an input of 8 bits".
    pub fn shape(&self) -> String {
        shape(self.direction, self.bits)
    }
}

/// The ports in the C++ header of a Verilated model, in the order of their sizes. Arrays and real
/// numbers are left out.
pub(super) fn parse(header: &str) -> Vec<Port> {
    header.lines().filter_map(Port::parse).collect()
}

/// A core's ports, each joined to the signal of its name.
pub fn connections() -> String {
    let pins: Vec<String> = core()
        .map(|(name, ..)| format!(".{name}({name})"))
        .collect();
    pins.join(", ")
}

/// A core's ports, as a module declares them.
pub fn declarations() -> String {
    let declare =
        |(name, direction, bits): Wanted| format!("{direction} wire [{}:0] {name}", bits - 1);
    core().map(declare).collect::<Vec<_>>().join(", ")
}

/// Each of the `wanted` ports that `found` lacks or has in another shape.
pub(super) fn faults(found: &[Port], wanted: &[Wanted]) -> Vec<String> {
    let fault = |&(name, direction, bits): &Wanted| {
        let actual = match found.iter().find(|port| port.name == name) {
            Some(port) if (port.direction, port.bits) == (direction, bits) => return None,
            Some(port) => port.shape(),
            None => "missing".to_owned(),
        };
        Some(format!(
            "port `{name}` is {actual}; it must be {}",
            shape(direction, bits)
        ))
    };
    wanted.iter().filter_map(fault).collect()
}

/// Why `found` are not the ports of a core: one is wrong, or nothing would drive an input.
pub(super) fn core_faults(found: &[Port]) -> Vec<String> {
    let mut faults = faults(found, &core().collect::<Vec<_>>());
    let extra = found.iter().filter(|port| {
        port.direction != Direction::Output && core().all(|(name, ..)| name != port.name)
    });
    faults.extend(extra.map(|port| format!("nothing would drive port `{}`", port.name)));
    faults
}
