//! Proves that a user's core suits the wrapper that takes one evaluation a clock.
//!
//! That wrapper changes the core's inputs at the rising edge, where two evaluations change them at
//! the falling one. It also takes each edge a clock late, when a reset may have turned assertions
//! off. Yosys finds any state that could tell the two apart. It sees neither checks nor lists of
//! sensitivity, so those are looked for in the text.

use std::fs;

use serde_json::Value;

use super::yosys_json::{Cell, Module};
use super::{Design, Reading, clocks, divergence, yosys};
use crate::rtl::verilog::{self, Token};
use crate::rtl::{self, cache};
use crate::{Result, embedded};

const VERDICT: &str = "single-clock-2";
/// What can fail a run from inside the RTL.
const CHECKS: &str = "assert assume expect unique unique0 priority $error $fatal $stop $finish \
                      AQM_ASSERT";

/// `text` without the built-in blocks of assertions, which are written for either clocking.
fn without_our_assertions(text: String) -> String {
    let blocks = embedded::under("rtl/").flat_map(|(_, file)| {
        let block = |(start, _)| file[start..].split_inclusive("`endif").next();
        file.match_indices("`ifdef AQM_ASSERT").filter_map(block)
    });
    blocks.fold(text, |text, block| text.replace(block, ""))
}

/// Whether the `@` at `at` waits for edges alone, or for all that its process reads. With any other
/// list, a simulation depends on the order in which state and inputs change.
fn waits_plainly(code: &[Token<'_>], at: usize) -> bool {
    let Some(end) = verilog::closing(code, at + 1) else {
        return verilog::text_at(code, at + 1) == "*";
    };
    let mut events = code[at + 2..end].split(|token| ["or", ","].contains(&token.text));
    events.all(|event| ["*", "posedge", "negedge"].contains(&verilog::text_at(event, 0)))
}

/// Whether a simulator reads no more into `text` than Yosys does.
fn is_only_a_circuit(text: String) -> bool {
    let text = without_our_assertions(text);
    let code = verilog::code(&text);
    code.iter().enumerate().all(|(at, token)| match token.text {
        "@" => waits_plainly(&code, at),
        word => !CHECKS.split(' ').any(|check| check == word),
    })
}

/// Whether `net` changes only with the reset input or a flip-flop, and so has no glitch.
fn is_steady(module: &Module, net: &Value) -> bool {
    let drives = |cell: &&Cell, port: &str| {
        cell.connections
            .get(port)
            .is_some_and(|bits| bits.contains(net))
    };
    let is_input = module
        .ports
        .get("rst_ni")
        .is_some_and(|port| port.bits.contains(net));
    let mut inverters = module
        .cells
        .values()
        .filter(|cell| ["$not", "$logic_not"].contains(&cell.kind.as_str()));
    is_input
        || module.cells.values().any(|cell| drives(&cell, "Q"))
        || inverters.find(|cell| drives(cell, "Y")).is_some_and(
            |cell| matches!(&cell.connections["A"][..], [net] if is_steady(module, net)),
        )
}

fn has_one_clock(module: &Module) -> bool {
    let clock = module
        .ports
        .get("clk_i")
        .map(|port| &port.bits[..])
        .unwrap_or_default();
    let is_clock = |net: &Value| clock.contains(net);
    let is_plain = |cell: &Cell| {
        cell.kind.starts_with('$')
            && cell
                .connections
                .iter()
                .all(|(port, nets)| match port.as_str() {
                    "CLK" | "WR_CLK" | "RD_CLK" => true,
                    "ARST" => nets
                        .iter()
                        .all(|net| !net.is_u64() || is_steady(module, net)),
                    "SET" | "CLR" | "ALOAD" => false,
                    _ => !nets.iter().any(is_clock),
                })
    };
    let mut other_ports = module.ports.iter().filter(|(name, _)| *name != "clk_i");
    clocks::objection(module).is_none()
        && module.cells.values().all(is_plain)
        && !other_ports.any(|(_, port)| port.bits.iter().any(is_clock))
}

/// Only the plain reader is tried, since the gain is not worth a wait for the other.
fn prove(core: &rtl::Design) -> Result<bool> {
    if !is_only_a_circuit(core.sources.text()) {
        return Ok(false);
    }
    let commands = format!(
        "hierarchy -check -top {}\nproc\nchformal -remove\ndelete t:$print t:$check\nflatten\n\
         delete t:$scopeinfo\nopt_clean\nscc -expect 0\nwrite_json netlist.json\n",
        core.module
    );
    let mut outputs =
        Reading::new(&core.sources, &core.module).plain_outputs(&commands, &["netlist.json"])?;
    let json = outputs.take("netlist.json");
    let module = Module::parse(&json, &core.module)?;
    if !has_one_clock(&module) {
        return Ok(false);
    }
    let difference = divergence(&Design::module(&core.sources, &core.module)?)?;
    Ok(difference.is_none_or(|difference| difference.is_harmless))
}

/// Whether all of `core`'s state is shown to change only at the rising edge of its clock, or by an
/// asynchronous reset, and it has no checks of its own. Without Yosys, or where it cannot read the
/// core, nothing is shown.
pub fn is_single_clock(core: &rtl::Design) -> bool {
    let cached = || {
        let inputs = [
            VERDICT,
            &yosys::version()?,
            &core.sources.hash(),
            &core.module,
        ];
        cache::product(
            &core.module,
            &inputs.map(str::as_bytes),
            VERDICT,
            |folder| {
                yosys::write(
                    &folder.join(VERDICT),
                    &prove(core).unwrap_or(false).to_string(),
                )
            },
        )
    };
    cached().is_ok_and(|path| fs::read(path).is_ok_and(|verdict| verdict == b"true"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rtl::{Sources, ports};

    fn is_proved(logic: &str) -> bool {
        let text = format!(
            "module core ({});\nlogic a, b;\n{logic}\nassign in_ready_o = a && out_ready_i;\nendmodule\n",
            ports::declarations()
        );
        let mut sources = Sources::default();
        sources.insert("core.sv", text);
        is_single_clock(&rtl::Design {
            module: "core".to_owned(),
            sources,
        })
    }

    #[test]
    fn only_state_on_the_rising_edge_is_proved() {
        let plain = "always_ff @(posedge clk_i) a <= in_valid_i;";
        assert!(is_proved(plain));
        assert!(is_proved(
            "always_ff @(posedge clk_i or negedge rst_ni) if (!rst_ni) a <= 0; else a <= in_valid_i;"
        ));
        for logic in [
            "always_ff @(negedge clk_i) a <= in_valid_i;",
            "always_ff @(posedge clk_i) b <= !b; always_ff @(posedge b) a <= in_valid_i;",
            "always_latch if (in_valid_i) a = in_beat_i[0];",
            "assign a = clk_i;",
            "assign a = in_valid_i ? in_beat_i[0] : a;",
            "assign b = in_beat_i[1] && in_valid_i; always_ff @(posedge clk_i or posedge b) if (b) a <= 0; else a <= 1;",
            &format!(
                "`ifdef SYNTHESIS\n{plain}\n`else\nalways_ff @(negedge clk_i) a <= in_valid_i;\n`endif"
            ),
        ] {
            assert!(!is_proved(logic), "{logic}");
        }
    }

    #[test]
    fn what_only_a_simulator_reads_is_not_proved() {
        let plain = "always_ff @(posedge clk_i) a <= b;";
        assert!(is_proved(&format!("{plain} always @(*) b = in_valid_i;")));
        for logic in [
            "always @(a) b = a ^ in_valid_i;",
            "always @(posedge clk_i) assert (a != in_valid_i);",
            "\n`ifndef SYNTHESIS\nalways @(negedge clk_i) if (a) $fatal;\n`endif",
            "\n`ifdef AQM_ASSERT\nalways @(negedge clk_i) b <= in_valid_i;\n`endif",
        ] {
            assert!(!is_proved(&format!("{plain} {logic}")), "{logic}");
        }
    }

    #[test]
    fn an_exported_core_keeps_its_assertions_and_is_proved() {
        let mut red = rtl::Design::from_tree(&Sources::built_in(), "aqm_red").unwrap();
        red.sources.from_user = true;
        assert!(red.sources.text().contains("assert property") && is_single_clock(&red));
    }
}
