//! `board`: the stress of `verify`, on a core in an FPGA.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::flags::{self, Evidence, Jobs, Rtl};
use super::known;
use super::reports::Reports;
use super::runner::Runner;
use crate::aqm::Algorithm;
use crate::board::{
    Bus, MappedRegisters, Serial, SimulatedAxi, SimulatedSerial, Tester, core_hash,
};
use crate::cosim::Engine;
use crate::job::Job;
use crate::rtl::{Device, DeviceFactory, Options, Sources};
use crate::{Error, Result, output, units};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Transport {
    Serial,
    Axi,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("transport").required(true))]
pub struct Args {
    /// The board's serial port
    #[arg(long, value_name = "PORT", group = "transport")]
    serial: Option<PathBuf>,
    /// A file to map the AXI4-Lite window from, such as a PCIe resource file
    #[arg(long, value_name = "FILE", group = "transport")]
    device: Option<PathBuf>,
    /// Simulate the board: behind a pseudo-terminal, or on its AXI4-Lite port
    #[arg(long, value_enum, value_name = "PORT", group = "transport", num_args = 0..=1, default_missing_value = "serial")]
    sim: Option<Transport>,
    /// Only simulate a board: print its serial port's name and wait for other programs to use it
    #[arg(long, group = "transport")]
    serve: bool,
    /// Only print the RtlHash parameter for a test top around this core
    #[arg(long, group = "transport")]
    hash: bool,
    /// Where the window starts in --device, such as 0x30000
    #[arg(long, value_name = "N", default_value = "0", value_parser = offset)]
    offset: u64,
    /// The serial port's speed
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    baud: u32,
    /// The silence after which the serial link counts as lost
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = flags::duration)]
    timeout: Duration,
    /// The core that the bitstream must hold
    #[arg(long, value_name = "NAME", default_value = "red")]
    aqm: String,
    /// Random events
    #[arg(long, value_name = "N", default_value = "20000", value_parser = units::count)]
    events: u64,
    /// Their seed
    #[arg(long, value_name = "N", default_value = "1", value_parser = units::count)]
    seed: u64,
    /// Run this event file in place of random events
    #[arg(long, value_name = "FILE", conflicts_with_all = ["events", "seed"])]
    replay: Option<PathBuf>,
    #[command(flatten)]
    rtl: Rtl,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    evidence: Evidence,
}

fn offset(text: &str) -> Result<u64> {
    match text.to_lowercase().strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16)
            .map_err(|_| Error::input(format!("`{text}` is not a hexadecimal number"))),
        None => units::count(text),
    }
}

type Connect<'a> = Box<dyn Fn() -> Result<Box<dyn Bus>> + Sync + 'a>;

struct Board<'a> {
    connect: Connect<'a>,
    tree: Sources,
    /// Whether the bitstream says that it was built from `tree`.
    is_of_tree: bool,
}

impl Board<'_> {
    fn tester(&self, algorithm: &Algorithm) -> Result<Tester> {
        Tester::open(
            (self.connect)()?,
            algorithm,
            core_hash(&self.tree, algorithm)?,
        )
    }
}

impl DeviceFactory for Board<'_> {
    fn open(&self, algorithm: &Algorithm, _: &Options) -> Result<Box<dyn Device>> {
        Ok(Box::new(self.tester(algorithm)?))
    }

    fn rtl_hash(&self) -> Option<String> {
        self.is_of_tree.then(|| self.tree.hash())
    }
}

impl Args {
    /// The way to the board, and the words that choose it again.
    fn connection(
        &self,
        tree: &Sources,
        algorithm: &Algorithm,
    ) -> Result<(Connect<'_>, Vec<String>)> {
        let serial = |port: &Path| -> Result<Box<dyn Bus>> {
            Ok(Box::new(Serial::open(port, self.baud, self.timeout)?))
        };
        let words =
            |words: &[&dyn std::fmt::Display]| words.iter().map(ToString::to_string).collect();
        Ok(match (&self.serial, &self.device, self.sim) {
            (Some(port), ..) => (
                Box::new(move || serial(port)),
                words(&[&"--serial", &port.display(), &"--baud", &self.baud]),
            ),
            (_, Some(file), _) => {
                let connect: Connect<'_> =
                    Box::new(|| Ok(Box::new(MappedRegisters::open(file, self.offset)?)));
                (
                    connect,
                    words(&[
                        &"--device",
                        &file.display(),
                        &"--offset",
                        &format!("{:#x}", self.offset),
                    ]),
                )
            }
            (_, _, Some(Transport::Axi)) => {
                let library = SimulatedAxi::build(tree, algorithm)?;
                (
                    Box::new(move || Ok(Box::new(SimulatedAxi::open(&library)?))),
                    words(&[&"--sim", &"axi"]),
                )
            }
            _ => {
                let board = SimulatedSerial::start(tree, algorithm)?;
                (
                    Box::new(move || serial(board.port())),
                    words(&[&"--sim", &"serial"]),
                )
            }
        })
    }
}

pub fn run(args: &Args) -> Result<bool> {
    let (algorithm, tree) = (known::one(&args.aqm)?, args.rtl.load()?);
    if args.hash {
        return output::print(format!("32'h{:08x}\n", core_hash(&tree, algorithm)?)).map(|()| true);
    }
    if args.serve {
        let board = SimulatedSerial::start(&tree, algorithm)?;
        output::print(format!("{}\n", board.port().display()))?;
        loop {
            std::thread::park();
        }
    }
    args.reports.check()?;
    let (connect, transport) = args.connection(&tree, algorithm)?;
    let words = [
        vec!["board".to_owned()],
        transport,
        vec!["--aqm".to_owned(), algorithm.name.to_owned()],
        args.rtl.words(),
    ]
    .concat();
    let replay = [words.clone(), vec!["--replay".to_owned()]].concat();
    let (seed, events) = (args.seed, args.events);
    let job = match &args.replay {
        Some(file) => super::replay::job(file.clone(), &replay)?.0,
        None => {
            let name = if args.sim.is_some() {
                "simulated board"
            } else {
                "board"
            };
            let choice = ["--events", &events.to_string(), "--seed", &seed.to_string()];
            let repeat = flags::command_line(words.iter().map(String::as_str).chain(choice));
            // A board sets its own pace.
            Job {
                repeat,
                options: Options {
                    seed,
                    ..Options::default()
                },
                ..Job::stress(algorithm, name, seed, events)
            }
        }
    };
    let mut board = Board {
        connect,
        tree,
        is_of_tree: false,
    };
    board.is_of_tree = board.tester(job.algorithm)?.knows_its_rtl;
    if !board.is_of_tree {
        output::note(
            "warning: the bitstream has no RtlHash, so the version of its RTL cannot be checked",
        );
    }
    let runner = Runner {
        factory: &board,
        engine: Engine::Cosim,
        jobs: &Jobs::default(),
        evidence: &args.evidence,
        replay,
    };
    args.reports.emit(&runner.run_all(&[job])?)
}
