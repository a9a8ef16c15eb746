//! `aqm_axis_queue`, sized and set up for one link, as one file of Verilog-2005.
//!
//! A [`QueueShape`] and a link make a [`SizedQueue`]: a top module with no parameters around the
//! queue. Yosys elaborates that and writes it out flat, with its memories still arrays.

use crate::aqm::{Algorithm, Buffer, Decision, Link, Settings};
use crate::netfpga::registers::setup_literal;
use crate::netfpga::{Clock, LinkSetup, Ram, Top, with_one_core};
use crate::rtl::{Design, OwnCore, Sources, identifier};
use crate::synth::Reading;
use crate::units::show_rate;
use crate::{Error, Result, output};

const CORE_CHOICE: &str = "aqm_core";
/// What Verilator may say of any netlist.
const NETLIST_WARNINGS: [&str; 7] = [
    "WIDTH",
    "UNOPTFLAT",
    "UNUSED",
    "UNDRIVEN",
    "CASEINCOMPLETE",
    "BLKSEQ",
    "SYNCASYNCNET",
];
/// The attributes that a vendor's tool acts on.
const KEPT_ATTRIBUTES: [&str; 3] = ["(* ram_style ", "(* no_rw_check ", "(* async_reg "];

/// The ports of AXI4-Lite: direction, bits and name.
const CONTROL_PORTS: [(&str, usize, &str); 19] = [
    ("input", 1, "aclk"),
    ("input", 1, "aresetn"),
    ("input", 12, "awaddr"),
    ("input", 1, "awvalid"),
    ("output", 1, "awready"),
    ("input", 32, "wdata"),
    ("input", 4, "wstrb"),
    ("input", 1, "wvalid"),
    ("output", 1, "wready"),
    ("output", 2, "bresp"),
    ("output", 1, "bvalid"),
    ("input", 1, "bready"),
    ("input", 12, "araddr"),
    ("input", 1, "arvalid"),
    ("output", 1, "arready"),
    ("output", 32, "rdata"),
    ("output", 2, "rresp"),
    ("output", 1, "rvalid"),
    ("input", 1, "rready"),
];

/// What a design asks of its queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct QueueShape {
    /// Of `tdata`.
    pub width: usize,
    /// Of `tuser`, or 0 for none.
    pub user_width: usize,
    pub clock: Clock,
    /// Whether it has an AXI4-Lite port.
    pub control: bool,
    pub max_frame: u32,
}

/// A queue's RTL under the module [`SizedQueue::TOP`].
pub struct SizedQueue {
    pub sources: Sources,
    /// What it is, in lines.
    notes: Vec<String>,
}

/// The tree around a user's core, which takes the place of the built-in ones.
fn around_own_core(tree: &Sources, core: &OwnCore) -> Result<Sources> {
    let own = Design::from_tree(&crate::synth::read_checked(core, tree)?.as_core()?, "")?;
    let mut library = tree.without(|path| path.ends_with(&format!("/{CORE_CHOICE}.sv")));
    let choice = format!(
        "module {CORE_CHOICE} #(parameter logic [127:0] Algorithm = 0, parameter int Queues = 1) (\n\
         input logic clk_i, rst_ni, in_valid_i, out_ready_i, input logic [255:0] in_beat_i,\n\
         output logic in_ready_o, out_valid_o, output logic [127:0] out_response_o);\n\
         {} u_core (.*);\nendmodule\n",
        own.module
    );
    library.insert(&format!("{CORE_CHOICE}.sv"), choice);
    let (library, mut sources) = (library.needed_by(Top::Axis.module())?, own.sources);
    for unit in library.compile_order() {
        let name = unit
            .rsplit('/')
            .next()
            .unwrap_or(unit)
            .trim_end_matches(".sv");
        let text = library.files().find(|(path, _)| *path == unit);
        if let Some((_, text)) = text.filter(|_| !sources.declares(name)) {
            sources.insert(unit, text);
        }
    }
    Ok(sources)
}

fn refuse_unfit(algorithm: &Algorithm) -> Result<()> {
    let hits_head = |decision: &Decision| decision.hits_head() && !decision.evicts();
    if algorithm.queue_count() > 1 && algorithm.on_arrival.iter().any(hits_head) {
        return Err(Error::input(format!(
            "{} has several queues and signals at their heads, where the queue can only evict",
            algorithm.name
        )));
    }
    Ok(())
}

impl QueueShape {
    pub const MAX_FRAME: u32 = 9216;

    /// A `--width`.
    pub fn parse_width(text: &str) -> Result<usize> {
        let width = text.trim().parse().ok();
        let is_allowed = |bits: &usize| bits.is_power_of_two() && (8..=1024).contains(bits);
        width.filter(is_allowed).ok_or_else(|| {
            Error::input(format!(
                "`{text}` is not 8, 16, 32, 64, 128, 256, 512 or 1024"
            ))
        })
    }

    /// Each port of the queue as its direction, bits and name, and whether the top has it too.
    fn ports(&self) -> Vec<(&'static str, usize, String, bool)> {
        let mut ports = Vec::new();
        for (side, forward, back) in [("s", "input", "output"), ("m", "output", "input")] {
            let signals = [
                (forward, self.width, "tdata"),
                (forward, self.width / 8, "tkeep"),
                (forward, self.user_width, "tuser"),
                (forward, 1, "tvalid"),
                (back, 1, "tready"),
                (forward, 1, "tlast"),
            ];
            ports.extend(signals.map(|(way, bits, name)| {
                (way, bits.max(1), format!("{side}_axis_{name}"), bits > 0)
            }));
        }
        let control = |(way, bits, name)| (way, bits, format!("s_axil_{name}"), self.control);
        ports.extend(CONTROL_PORTS.map(control));
        ports
    }

    fn top(&self, parameters: &[(&str, String)]) -> String {
        let (mut declared, mut joined) = (String::new(), String::new());
        for (way, bits, name, is_present) in self.ports() {
            if is_present {
                declared += &format!(",\n  {way} logic [{}:0] {name}", bits - 1);
                joined += &format!(",\n    .{name}({name})");
            } else if way == "input" {
                joined += &format!(",\n    .{name}({bits}'d0)");
            }
        }
        let values: Vec<String> = parameters
            .iter()
            .map(|(name, value)| format!(".{name}({value})"))
            .collect();
        format!(
            "module {} (\n  input logic clk,\n  input logic rst{declared}\n);\n  \
             {} #({}) queue (\n    .clk_i(clk),\n    .rst_ni(!rst){joined}\n  );\nendmodule\n",
            SizedQueue::TOP,
            Top::Axis.module(),
            values.join(", ")
        )
    }

    /// The queue that `synth` measures: the algorithm's defaults, and a RAM of 64 KiB.
    pub fn typical(&self, algorithm: &'static Algorithm, tree: &Sources) -> Result<SizedQueue> {
        let link = Link {
            rate: 1e9,
            buffer: Buffer::Packets(30),
            mean_packet: 1000,
        };
        let config = Settings::new(algorithm, link).configure()?;
        self.sized(&LinkSetup { config, seed: 1 }, tree, None)
    }

    /// The queue for `setup`, around the algorithm's core in `tree` or else a user's own.
    pub fn sized(
        &self,
        setup: &LinkSetup,
        tree: &Sources,
        core: Option<&OwnCore>,
    ) -> Result<SizedQueue> {
        let (config, algorithm) = (&setup.config, setup.config.settings.algorithm);
        refuse_unfit(algorithm)?;
        let queues = if algorithm.queue_count() > 1 {
            config.queues.max(2)
        } else {
            1
        };
        let ram = Ram::sized_for(config, queues, self.width / 8);
        if let Some(shortfall) = ram.shortfall(config) {
            output::note(format!("warning: {shortfall}, and there is no larger one"));
        }
        let bus_rate = self.width as f64 * self.clock.mhz() * 1e6;
        if config.settings.link.rate > bus_rate {
            output::note(format!(
                "warning: {} bits at {} MHz carry {}, less than the link's {}",
                self.width,
                self.clock,
                show_rate(bus_rate),
                show_rate(config.settings.link.rate)
            ));
        }
        let hashes = ram.is_linked() || core.is_some();
        let writes = setup.writes(&[0], self.clock, hashes)?;
        let name_bits = algorithm
            .name
            .bytes()
            .fold(0u128, |bits, byte| bits << 8 | u128::from(byte));
        let parameters = [
            ("Algorithm", format!("128'h{name_bits:x}")),
            ("DataWidth", self.width.to_string()),
            ("UserWidth", self.user_width.max(1).to_string()),
            ("Queues", queues.to_string()),
            ("FlowHash", u8::from(hashes).to_string()),
            ("BufferBytes", ram.bytes.to_string()),
            ("BufferPackets", ram.packets.to_string()),
            ("MaxFrameBytes", self.max_frame.to_string()),
            ("ClockMhz", self.clock.whole_mhz().to_string()),
            ("Control", u8::from(self.control).to_string()),
            ("SetupWrites", writes.len().to_string()),
            ("Setup", setup_literal(&writes)),
        ];
        let mut sources = match core {
            Some(core) => around_own_core(tree, core)?,
            None => {
                tree.needed_by(&tree.core_of(algorithm)?)?;
                with_one_core(tree, Top::Axis, algorithm)?
            }
        };
        sources.insert(&format!("{}.sv", SizedQueue::TOP), self.top(&parameters));
        let heading = [
            format!(
                "{} on {} bits at {} MHz, for {}",
                algorithm.name,
                self.width,
                self.clock,
                setup.link()
            ),
            format!(
                "Its RAM has {} bytes for {queues} queue{}, and frames may have up to {} bytes",
                ram.bytes,
                if queues == 1 { "" } else { "s" },
                self.max_frame
            ),
        ];
        let notes = heading.into_iter().chain(setup.parameters()).collect();
        Ok(SizedQueue { sources, notes })
    }
}

impl SizedQueue {
    pub const TOP: &str = "aqm_cosim_queue";

    /// What it is, in two lines.
    pub fn summary(&self) -> String {
        self.notes[..2].join("\n")
    }

    /// The module `name`. `rtl_hash` is that of the tree that it came from.
    pub fn verilog(&self, name: &str, rtl_hash: &str) -> Result<String> {
        let (top, name) = (Self::TOP, identifier("module", name)?);
        // Without a whole `opt` first, each bit of a memory would have its own write enable.
        let commands = format!(
            "hierarchy -check -top {top}\nproc\nflatten\nhierarchy -top {top}\nopt -mux_undef\n\
             memory -nomap\nopt -fast\npmuxtree\nopt_clean -purge\nsetattr -unset src\n\
             write_verilog queue.v\n"
        );
        let netlist = Reading::new(&self.sources, top)
            .outputs(&commands, &["queue.v"])?
            .take("queue.v");

        let mut text = format!(
            "// Written by aqm-cosim {}, from RTL {rtl_hash}.\n",
            env!("CARGO_PKG_VERSION")
        );
        text.extend(
            self.notes
                .iter()
                .map(|note| format!("// {}\n", note.replace(char::is_control, " "))),
        );
        text += "`timescale 1ns / 1ps\n/* verilator lint_save */\n";
        text.extend(
            NETLIST_WARNINGS.map(|warning| format!("/* verilator lint_off {warning} */\n")),
        );
        let is_kept = |line: &&str| {
            let line = line.trim_start();
            !line.starts_with("(* ") || KEPT_ATTRIBUTES.iter().any(|kept| line.starts_with(kept))
        };
        for line in netlist.lines().filter(is_kept) {
            match line.strip_prefix(&format!("module {top}")) {
                Some(ports) => text += &format!("module {name}{ports}\n"),
                None => text += &format!("{line}\n"),
            }
        }
        Ok(text + "/* verilator lint_restore */\n")
    }
}
