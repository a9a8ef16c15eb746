//! The stress, or an event file, on a core in an FPGA.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::command_line::CommandLine;
use super::evidence::Evidence;
use super::job::Job;
use super::replay::event_job;
use super::runner::Runner;
use super::setup::Setup;
use crate::aqm::Algorithm;
use crate::board::{
    Bus, MappedRegisters, Serial, SimulatedAxi, SimulatedSerial, Tester, core_hash,
};
use crate::cosim::Engine;
use crate::report::Results;
use crate::rtl::{Device, DeviceFactory, Options, Sources};
use crate::{Result, output};

/// The way to a board.
#[derive(Debug, Clone)]
pub enum Transport {
    Serial(PathBuf),
    /// An AXI4-Lite window, mapped from a file.
    Mapped {
        file: PathBuf,
        offset: u64,
    },
    SimulatedSerial,
    SimulatedAxi,
}

#[derive(Debug, Clone)]
pub struct BoardCheck {
    /// The core that the bitstream must hold.
    pub algorithm: &'static Algorithm,
    pub transport: Transport,
    /// Of a serial port.
    pub baud: u32,
    /// The silence after which a serial link counts as lost.
    pub timeout: Duration,
    pub events: u64,
    pub seed: u64,
    /// An event file to run in place of the stress.
    pub replay: Option<PathBuf>,
    pub evidence: Evidence,
}

type Connect<'a> = Box<dyn Fn() -> Result<Box<dyn Bus>> + Sync + 'a>;

struct AttachedBoard<'a> {
    connect: Connect<'a>,
    tree: Sources,
    /// Whether the bitstream says that it was built from `tree`.
    is_of_tree: bool,
}

impl AttachedBoard<'_> {
    fn tester(&self, algorithm: &Algorithm) -> Result<Tester> {
        let bus = (self.connect)()?;
        Tester::open(bus, algorithm, core_hash(&self.tree, algorithm)?)
    }
}

impl DeviceFactory for AttachedBoard<'_> {
    fn open(&self, algorithm: &Algorithm, _: &Options) -> Result<Box<dyn Device>> {
        Ok(Box::new(self.tester(algorithm)?))
    }

    fn rtl_hash(&self) -> Option<String> {
        self.is_of_tree.then(|| self.tree.hash())
    }
}

impl BoardCheck {
    pub fn run(&self, setup: &Setup) -> Result<Results> {
        let tree = setup.rtl.load_tree()?;
        let connect = self.connection(&tree)?;
        let command = self.command(setup);
        let replay = command.with(["--replay"]);
        let job = match &self.replay {
            Some(file) => event_job(&setup.catalog, file.clone(), &replay)?.0,
            None => self.stress(&command),
        };
        let mut board = AttachedBoard {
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
            workers: setup.workers,
            evidence: Some(&self.evidence),
            replay,
        };
        runner.run_all(&[job])?.require_a_decision()
    }

    fn stress(&self, command: &CommandLine) -> Job<'static> {
        let name = match self.transport {
            Transport::SimulatedSerial | Transport::SimulatedAxi => "simulated board",
            Transport::Serial(_) | Transport::Mapped { .. } => "board",
        };
        let repeat = command
            .flag("--events", self.events)
            .flag("--seed", self.seed);
        Job {
            repeat: repeat.to_string(),
            // A board sets its own pace.
            options: Options {
                seed: self.seed,
                ..Options::default()
            },
            ..Job::stress(self.algorithm, name, self.seed, self.events)
        }
    }

    /// The command that reaches the same core on the same board.
    fn command(&self, setup: &Setup) -> CommandLine {
        let start = setup.program.with(["board"]);
        let reached = match &self.transport {
            Transport::Serial(port) => start
                .flag("--serial", port.display())
                .flag("--baud", self.baud),
            Transport::Mapped { file, offset } => start
                .flag("--device", file.display())
                .flag("--offset", format!("{offset:#x}")),
            Transport::SimulatedSerial => start.flag("--sim", "serial"),
            Transport::SimulatedAxi => start.flag("--sim", "axi"),
        };
        reached
            .flag("--aqm", self.algorithm.name)
            .with(&setup.rtl.args)
    }

    fn serial(&self, port: &Path) -> Result<Box<dyn Bus>> {
        Ok(Box::new(Serial::open(port, self.baud, self.timeout)?))
    }

    fn connection(&self, tree: &Sources) -> Result<Connect<'_>> {
        Ok(match &self.transport {
            Transport::Serial(port) => Box::new(|| self.serial(port)),
            Transport::Mapped { file, offset } => {
                Box::new(|| Ok(Box::new(MappedRegisters::open(file, *offset)?)))
            }
            Transport::SimulatedAxi => {
                let library = SimulatedAxi::build(tree, self.algorithm)?;
                Box::new(move || Ok(Box::new(SimulatedAxi::open(&library)?)))
            }
            Transport::SimulatedSerial => {
                let board = SimulatedSerial::start(tree, self.algorithm)?;
                Box::new(move || self.serial(board.port()))
            }
        })
    }
}
