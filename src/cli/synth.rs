//! `synth`: resources and timing.

use std::path::PathBuf;

use super::context::Context;
use super::flags::{JobsFlag, JsonFlag, OutputFile, SourceFlags, TreeFlag, path_of, save};
use crate::Result;
use crate::export::QueueShape;
use crate::netfpga::Clock;
use crate::regress::{Around, Syntheses};

#[derive(clap::Args)]
pub struct Args {
    /// sume (Xilinx 7 series), plus (UltraScale+), ecp5 (placed and routed), a list of them, or all
    /// [default: sume]
    #[arg(long, value_name = "TARGETS", value_delimiter = ',')]
    target: Vec<String>,
    /// The algorithms [default: all, or red with --block, --queue, --tester or --bitstream]
    #[arg(long, value_name = "a,b|all")]
    aqm: Option<String>,
    /// Synthesise the NetFPGA output queues around each algorithm, not its core alone
    #[arg(long)]
    block: bool,
    /// Synthesise the AXI-Stream queue around each algorithm, as `export --queue` sets it up
    #[arg(long, conflicts_with_all = ["block", "tester", "bitstream", "top", "param", "verified"])]
    queue: bool,
    /// The bits of that queue's tdata
    #[arg(long, value_name = "N", default_value = "64", requires = "queue")]
    #[arg(value_parser = QueueShape::parse_width)]
    width: usize,
    /// Give that queue its AXI4-Lite port, and so its counters
    #[arg(long, requires = "queue")]
    control: bool,
    /// Synthesise the AXI4-Lite test top that `board` drives, around each algorithm
    #[arg(long, conflicts_with = "block")]
    tester: bool,
    /// Build the serial test top for a ULX3S board into a bitstream [default: aqm_NAME_ulx3s.bit]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["block", "tester"])]
    bitstream: Option<Option<OutputFile>>,
    /// Synthesise this module of the RTL tree
    #[arg(long, value_name = "MODULE")]
    #[arg(conflicts_with_all = ["aqm", "block", "tester", "bitstream"])]
    top: Option<String>,
    /// Set a parameter of the top module
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
    /// Print every cell of each critical path, with source names
    #[arg(long)]
    path: bool,
    /// The placement seed for ecp5
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..1 << 31))]
    seed: u32,
    /// Fail if a design breaks a limit in this file
    #[arg(long, value_name = "FILE")]
    budget: Option<PathBuf>,
    /// Refuse to run unless this result of `verify --json` passed, for the same RTL
    #[arg(long, value_name = "FILE", conflicts_with_all = ["top", "param"])]
    verified: Option<PathBuf>,
    /// Write each netlist into this folder, as Verilog
    #[arg(long, value_name = "DIR")]
    netlists: Option<PathBuf>,
    /// Write the results as one Markdown table; `-` prints it in place of the text
    #[arg(long, value_name = "FILE|-")]
    markdown: Option<OutputFile>,
    #[command(flatten)]
    json: JsonFlag,
    #[command(flatten)]
    rtl: TreeFlag,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    files: SourceFlags,
    /// Check this port map too; only the module itself is synthesised
    #[arg(long, value_name = "MAP", requires = "source")]
    ports: Option<PathBuf>,
}

impl Args {
    fn around(&self) -> Around {
        match &self.bitstream {
            Some(path) => Around::Bitstream(path_of(path)),
            None if self.block => Around::Block,
            None if self.queue => Around::Queue(QueueShape {
                width: self.width,
                user_width: 0,
                clock: Clock::TEN_GIGABIT,
                control: self.control,
                max_frame: QueueShape::MAX_FRAME,
            }),
            None if self.tester => Around::Tester,
            None => Around::Nothing,
        }
    }
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let syntheses = Syntheses {
        targets: args.target.clone(),
        aqm: args.aqm.clone(),
        around: args.around(),
        top: args.top.clone(),
        parameters: args.param.clone(),
        seed: args.seed,
        budget: args.budget.clone(),
        verified: args.verified.clone(),
        netlists: args.netlists.clone(),
    };
    let mut rtl = args.rtl.choice();
    rtl.core = args.files.core(args.top.as_ref(), &args.param);
    if let Some(core) = &mut rtl.core {
        core.port_map.clone_from(&args.ports);
    }
    let setup = context.setup(rtl, args.jobs.workers());
    let Some(report) = syntheses.run(&setup)? else {
        return Ok(false);
    };
    args.json.emit(&report.json(), &report.text(args.path));
    save(&args.markdown, || Ok(report.markdown()));
    Ok(report.passed())
}
