//! The body of a core that holds a user's module.
//!
//! Each function gives the logic around the module, and the Verilog for each port that it drives or
//! reads. Both kinds of body hold a reset stretcher, whose output is [`Body::RESET`].

use super::connections::{Connection, Connections, Signal};
use crate::rtl::ports;
use crate::units::MICROSECOND;

/// The files of `sim/` that a body needs.
const RESET_STRETCHER: &str = "sim/reset_stretcher.sv";
const ADAPTER: &str = "sim/block_adapter.sv";

pub struct Body {
    pub files: Vec<&'static str>,
    pub logic: String,
    pub connections: Vec<(String, String)>,
}

impl Body {
    /// The module's reset, active high.
    pub const RESET: &str = "reset";
}

fn stretcher(clocks: u32) -> String {
    format!(
        "  wire reset, awake;\n  aqm_cosim_reset_stretcher #(.HoldClocks({clocks})) u_reset \
         (.clk_i(clk_i), .rst_ni(rst_ni), .reset_o(reset), .awake_o(awake));\n"
    )
}

/// A core that has the six ports of the handshakes, and whose reset is held for `reset_clocks`.
pub fn wrap_core(reset_clocks: u32) -> Body {
    let logic = "  wire core_ready, core_valid;\n  assign in_ready_o = awake && core_ready;\n  \
                 assign out_valid_o = awake && core_valid;\n";
    let connections = ports::HANDSHAKES.iter().map(|(name, ..)| {
        let value = match *name {
            "in_valid_i" => "awake && in_valid_i",
            "in_ready_o" => "core_ready",
            "out_valid_o" => "core_valid",
            same => same,
        };
        ((*name).to_owned(), value.to_owned())
    });
    Body {
        files: vec![RESET_STRETCHER],
        logic: stretcher(reset_clocks) + logic,
        connections: connections.collect(),
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}

impl Connection {
    fn level(&self, value: &str) -> String {
        format!("{}{value}", if self.active_low { "!" } else { "" })
    }

    /// What drives an input. The bits of `beat` are those of docs/core-contract.md.
    fn input(&self) -> Option<String> {
        let bits = self.bits;
        let in_unit = |micros: &str| {
            let common = greatest_common_divisor(MICROSECOND, self.unit);
            // A factor of 1 is left out, since a proof would build a multiplier or divider for it.
            let by = |operator: &str, factor: u64| match factor {
                1 => String::new(),
                _ => format!(" {operator} 64'd{factor}"),
            };
            format!(
                "{micros}{}{}",
                by("*", MICROSECOND / common),
                by("/", self.unit / common)
            )
        };
        let value = match self.signal {
            Signal::Tick => "strobe[0]".into(),
            Signal::Idle => "strobe[1]".into(),
            Signal::Departure => "strobe[2]".into(),
            Signal::Arrival => "strobe[3]".into(),
            Signal::Full => "beat[5]".into(),
            Signal::Packets => "beat[31:16]".into(),
            Signal::Bytes => "beat[58:32]".into(),
            Signal::Now => in_unit("now"),
            Signal::Sojourn => in_unit("beat[127:96]"),
            Signal::ArrivalLength => "beat[147:128]".into(),
            Signal::ArrivalHash => "beat[175:160]".into(),
            Signal::ArrivalEcn => "beat[177:176]".into(),
            Signal::ArrivalEct => "(|beat[177:176])".into(),
            Signal::DepartureLength => "beat[211:192]".into(),
            Signal::DepartureHash => "beat[239:224]".into(),
            Signal::DepartureEcn => "beat[241:240]".into(),
            Signal::DepartureEct => "(|beat[241:240])".into(),
            // A fraction keeps its top bits.
            Signal::Random => format!("{{draw, {bits}'d0}} >> 16"),
            _ => return None,
        };
        Some(format!("{bits}'({})", self.level(&value)))
    }

    /// The wire of an output.
    fn wire(&self) -> String {
        format!("block_{}", self.signal.name().replace('.', "_"))
    }
}

/// A decision block behind sim/block_adapter.sv.
pub fn wrap_block(block: &Connections, reset_clocks: u32) -> Body {
    let mut logic = stretcher(reset_clocks);
    logic +=
        "  wire [3:0] strobe;\n  wire [255:0] beat;\n  wire [63:0] now;\n  wire [15:0] draw;\n";
    let mut connections = Vec::new();
    for each in &block.all {
        let value = each.input().unwrap_or_else(|| {
            logic += &format!("  wire [{}:0] {};\n", each.bits - 1, each.wire());
            each.wire()
        });
        connections.push((each.port.clone(), value));
    }
    let find = |signal| block.all.iter().find(|each| each.signal == signal);
    let flag = |signal, absent: u8| {
        find(signal).map_or(format!("1'b{absent}"), |each| each.level(&each.wire()))
    };
    let probe = |signal, fraction_bits: u32| {
        find(signal).map_or("32'd0".to_owned(), |each| {
            format!(
                "32'({{{}, {fraction_bits}'d0}} >> {})",
                each.wire(),
                each.fraction_bits
            )
        })
    };
    let has = |signals: &[Signal]| u8::from(signals.iter().any(|signal| block.has(*signal)));
    let strobes = [
        Signal::Arrival,
        Signal::Departure,
        Signal::Idle,
        Signal::Tick,
    ];
    let strobes: String = strobes
        .iter()
        .map(|strobe| has(&[*strobe]).to_string())
        .collect();
    logic += &format!(
        "  aqm_cosim_block_adapter #(
    .Latency({}), .Interval({}), .HasValid(1'b{}), .HasFull(1'b{}), .Strobes(4'b{strobes}),
    .Decides(2'b{}{}), .SeesEcn(2'b{}{})
  ) u_adapter (
    .clk_i(clk_i), .rst_ni(awake), {},
    .strobe_o(strobe), .beat_o(beat), .now_o(now), .random_o(draw),
    .ready_i({}), .valid_i({}), .drop_i({{{}, {}}}), .mark_i({{{}, {}}}),
    .average_i({}), .probability_i({})
  );\n",
        block.latency,
        block.interval,
        has(&[Signal::Valid]),
        has(&[Signal::Full]),
        has(&[Signal::ArrivalDrop, Signal::ArrivalMark]),
        has(&[Signal::DepartureDrop, Signal::DepartureMark]),
        has(&[Signal::ArrivalEcn, Signal::ArrivalEct]),
        has(&[Signal::DepartureEcn, Signal::DepartureEct]),
        ports::HANDSHAKES
            .map(|(name, ..)| format!(".{name}({name})"))
            .join(", "),
        flag(Signal::Ready, 1),
        flag(Signal::Valid, 0),
        flag(Signal::ArrivalDrop, 0),
        flag(Signal::DepartureDrop, 0),
        flag(Signal::ArrivalMark, 0),
        flag(Signal::DepartureMark, 0),
        probe(Signal::Average, 16),
        probe(Signal::Probability, 31),
    );
    Body {
        files: vec![RESET_STRETCHER, ADAPTER],
        logic,
        connections,
    }
}
