//! A core of random expressions and of every kind of state, whose beats choose which to show.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::answers;
use crate::aqm::directive::PowerUp;
use crate::aqm::{Beat, Packet};
use crate::lanes::build::netlist;
use crate::lanes::{Episodes, compile, width};
use crate::rtl::{CoreChecks, Design, Options, Sources, ports};
use crate::synth::yosys_json::Module;

const EXPRESSIONS: [&str; 31] = [
    "~A",
    "-A",
    "&A",
    "|A",
    "^A",
    "~^A",
    "!A",
    "A & B",
    "A | B",
    "A ^ B",
    "A ~^ B",
    "A && B",
    "A || B",
    "A == B",
    "A != B",
    "A === B",
    "A !== B",
    "A < B",
    "A <= B",
    "A > B",
    "A >= B",
    "A + B",
    "A - B",
    "A * B",
    "A << S",
    "A <<< S",
    "A >> S",
    "A >>> S",
    "B ? A : ~A",
    "A / (B | 2'sd1)",
    "A % (B | 2'sd1)",
];

/// Logic on `a`, `b` and `s`, each with the signal that shows it.
const STATE: [(&str, &str); 14] = [
    ("logic [40:0] plain; always_ff @(posedge clk_i) plain <= a[40:0];", "plain"),
    ("logic [69:0] enabled = 70'h25_0000_0001_8000_0003; always_ff @(posedge clk_i) if (s[3:0] == 0) enabled <= a[69:0];", "enabled"),
    ("logic [8:0] cleared; always_ff @(posedge clk_i) cleared <= s[1] ? 9'h155 : b[8:0];", "cleared"),
    ("logic [33:0] both; always_ff @(posedge clk_i) if (!s[2]) both <= 34'h2_0000_0005; else if (s[0]) both <= b[33:0];", "both"),
    ("logic inner; always_ff @(posedge clk_i) if (s[1]) inner <= s[2] ? 1'b1 : a[3];", "inner"),
    (
        "logic kill; logic [5:0] at_once, held; always_ff @(posedge clk_i) kill <= rst_ni && s[2:0] == 0;
         always_ff @(posedge clk_i or posedge kill) if (kill) at_once <= 6'h29; else at_once <= at_once + a[5:0];
         always_ff @(posedge clk_i or negedge rst_ni) if (!rst_ni) held <= 6'h12; else if (s[0]) held <= a[5:0];",
        "{at_once, held}",
    ),
    (
        "logic [149:0] wide [3:7]; always_ff @(posedge clk_i) begin
           if (s[0]) wide[3 + 3'(a[1:0])][99:0] <= a[99:0];
           if (s[1]) wide[4 + 3'(b[1:0])][149:60] <= b[89:0];
         end",
        "wide[3 + 3'(s[3:2])][149:22]",
    ),
    ("logic flags [20]; always_ff @(posedge clk_i) if (s[0]) flags[5'(a[3:0]) + 5'(b[1:0])] <= s[1];", "flags[5'(s[7:4])]"),
    ("logic [11:0] rom [8]; initial for (int i = 0; i < 8; i++) rom[i] = 12'(i * 613);", "{rom[a[2:0]], rom[b[2:0]]}"),
    ("", "a[7'(s[5:0]) +: 35]"),
    ("wire [100:-20] offset = {a[99:0], b[20:0]}; wire signed [31:0] index = $signed(s[4:0]);", "offset[index +: 40]"),
    ("logic [99:0] poked; always_comb begin poked = a; poked[7'(s[5:0]) +: 9] = b[8:0]; end", "poked"),
    ("wire [7:0] ripple = {ripple[6:0] & a[6:0] ^ b[6:0], s[0]};", "ripple"),
    ("", "{a[3:0] == {4{b[0]}}, {a[0], a[0], b[7:5]} == 5'b10110, {s[0], s[1] & s[2]} != 2'b01}"),
];

const CELLS: &str = "add adff adffe and dff dffe div eq eqx ge gt le logic_and logic_not logic_or lt mem_v2 mod mul mux ne neg nex not \
                     or pmux reduce_and reduce_bool reduce_or reduce_xnor reduce_xor sdff sdffce sdffe shift shiftx shl shr sshl sshr sub xnor xor";

/// A declaration of `name`, with random widths and the given sign.
fn expression(name: &str, form: &str, is_signed: bool, random: &mut Xoshiro256PlusPlus) -> String {
    let most = if form.contains("sd1") { 40 } else { 100 };
    let mut width = |most: u32| match random.random_range(0..4) {
        0 => [1, 31, 32, 33, 64, 65][random.random_range(0..6)].min(most),
        _ => random.random_range(2..=most),
    };
    let operand = |signal: &str, bits: u32| {
        let cast = if is_signed { "$signed" } else { "$unsigned" };
        format!("{cast}({signal}[{}:0])", bits - 1)
    };
    let text = form
        .replace('A', &operand("a", width(most)))
        .replace('B', &operand("b", width(most)))
        .replace('S', &format!("s[{}:0]", width(40) % 9));
    format!("wire [{}:0] {name} = {text};", width(most) - 1)
}

/// The core, and the logic that each of its addresses shows.
fn core() -> (Design, Vec<(String, String)>) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut shown: Vec<(String, String)> = STATE
        .iter()
        .map(|(logic, signal)| (logic.to_string(), signal.to_string()))
        .collect();
    for (form, turn) in EXPRESSIONS
        .iter()
        .flat_map(|form| (0..6).map(move |turn| (form, turn)))
    {
        if turn < 2 || !form.contains("sd1") {
            let name = format!("y{}", shown.len());
            shown.push((expression(&name, form, turn % 2 == 1, &mut random), name));
        }
    }
    let logic: String = shown
        .iter()
        .map(|(logic, _)| format!("{logic}\n"))
        .collect();
    let arm = |(at, (_, signal)): (usize, &(String, String))| {
        format!("{at}: response_q <= 128'({signal});\n")
    };
    let arms: String = shown.iter().enumerate().map(arm).collect();
    // The operands leave out the bits that a beat's ECN fields cannot hold.
    let text = format!(
        "module cells ({});
           wire [99:0] a = {{in_beat_i[171:168], in_beat_i[127:32]}};
           wire [99:0] b = {{in_beat_i[175:172], in_beat_i[239:224], in_beat_i[167:160], in_beat_i[255:248], in_beat_i[223:192], in_beat_i[159:128]}};
           wire [15:0] s = in_beat_i[31:16];
           logic valid_q;
           logic [127:0] response_q;
           assign {{in_ready_o, out_valid_o, out_response_o}} = {{1'b1, valid_q, response_q}};
           {logic}
           always_ff @(posedge clk_i) begin
             valid_q <= rst_ni && in_valid_i;
             case (in_beat_i[15:8])
               {arms}
               default: response_q <= 0;
             endcase
           end
         endmodule\n",
        ports::declarations()
    );
    let mut sources = Sources::default();
    sources.insert("cells.sv", text);
    (
        Design {
            module: "cells".to_owned(),
            sources,
        },
        shown,
    )
}

/// Words at the ends of the range are common, so that carries and equalities are too.
fn beat(address: u8, random: &mut Xoshiro256PlusPlus) -> Beat {
    let [shared, packets, tail, other_tail] = random.random::<[u32; 4]>();
    let mut word = || match random.random_range(0..8) {
        0 | 1 => 0,
        2 | 3 => u32::MAX,
        4 => 1 << random.random_range(0..32),
        5 => shared,
        _ => random.random(),
    };
    let packet = |length, tail: u32| Packet {
        length,
        hash: tail as u16,
        queue: (tail >> 16) as u8,
        ..Packet::default()
    };
    Beat {
        flags: 0,
        address,
        packets: packets as u16,
        bytes: word(),
        time: word(),
        sojourn: word(),
        arrival: packet(word(), tail),
        departure: packet(word(), other_tail),
    }
}

#[test]
fn every_kind_of_cell_agrees_with_verilator() {
    let (design, shown) = core();
    let module = Module::parse(&netlist(&design).unwrap(), &design.module).unwrap();
    let kinds: BTreeSet<&str> = module.cells.values().map(|cell| &cell.kind[1..]).collect();
    let missing: Vec<&str> = CELLS
        .split_whitespace()
        .filter(|kind| !kinds.contains(kind))
        .collect();
    assert!(missing.is_empty(), "{missing:?}");

    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut beats = Vec::new();
    for turn in 0..20 {
        beats.push([PowerUp::Zeros, PowerUp::Ones][turn % 2].into());
        beats.extend((0..20 * shown.len()).map(|at| beat((at % shown.len()) as u8, &mut random)));
    }
    let options = Options::default();
    let (expected, _) = answers(design.open(&options).unwrap(), &beats);
    let lanes = compile(&design, width().unwrap()).unwrap();
    let (responses, _) = answers(
        Episodes::open(&lanes, &options, CoreChecks::default()).unwrap(),
        &beats,
    );
    let differing = (0..beats.len()).filter(|at| responses[*at] != expected[*at]);
    let wrong: BTreeSet<_> = differing
        .map(|at| &shown[usize::from(beats[at].address)])
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
