//! One configuration of `aqm_output_queues`, and its build for simulation.

use super::pins::BlockShim;
use crate::aqm::Algorithm;
use crate::rtl::{Build, Options, Sources, Verilated};
use crate::{Error, Result, embedded};

/// The shape that a NetFPGA board gives the block.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Board {
    /// Its name in flags and files.
    pub name: &'static str,
    /// Bytes in a transfer.
    pub word: usize,
    /// Queues. The last is DMA.
    pub queues: usize,
    /// The core clock of its reference designs.
    pub clock_mhz: u32,
}

impl Board {
    /// NetFPGA SUME.
    pub const SUME: Self = Self {
        name: "sume",
        word: 32,
        queues: 5,
        clock_mhz: 200,
    };
    /// NetFPGA PLUS, with the width that its HDL has by default.
    pub const PLUS_512: Self = Self {
        name: "plus512",
        word: 64,
        queues: 3,
        clock_mhz: 250,
    };
    /// NetFPGA PLUS, as its reference switch and router set it.
    pub const PLUS: Self = Self {
        name: "plus",
        word: 128,
        queues: 3,
        clock_mhz: 340,
    };
    /// Every board.
    pub const ALL: [Self; 3] = [Self::SUME, Self::PLUS_512, Self::PLUS];

    /// The board with this name, in any case.
    pub fn find(name: &str) -> Result<Self> {
        let found = Self::ALL
            .into_iter()
            .find(|board| board.name.eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| Error::unknown("board", name, &Self::ALL.map(|board| board.name)))
    }

    /// The bits of tuser's destination byte that lead to `queue`.
    pub fn ports_of(&self, queue: usize) -> u8 {
        if queue + 1 == self.queues {
            0xaa
        } else {
            1 << (2 * queue)
        }
    }

    pub(super) fn words(&self, bytes: usize) -> usize {
        bytes.div_ceil(self.word)
    }
}

/// The block for one board and algorithm, with buffers small enough to fill quickly.
#[derive(Debug, Clone)]
pub struct Block {
    /// The board.
    pub board: Board,
    /// The algorithm at every port.
    pub algorithm: &'static Algorithm,
    sources: Sources,
}

impl Block {
    /// The top module.
    pub const MODULE: &str = "aqm_output_queues";
    /// `BUFFER_BYTES` in simulation.
    pub const BUFFER_BYTES: u32 = 65_536;
    /// `BUFFER_PACKETS` in simulation.
    pub const BUFFER_PACKETS: u32 = 256;

    /// Refuses an algorithm that the RTL would refuse.
    pub fn admit(algorithm: &Algorithm) -> Result<()> {
        if algorithm.queues > 1 {
            let message = format!(
                "{} needs several queues at a port, and the NetFPGA block has one",
                algorithm.name
            );
            return Err(Error::input(message));
        }
        Ok(())
    }

    /// The block in `tree`.
    pub fn new(tree: &Sources, board: Board, algorithm: &'static Algorithm) -> Result<Self> {
        Self::admit(algorithm)?;
        // Without the other cores, a change to one of them does not cost a build of this block.
        let others: Vec<String> = crate::aqm::algorithms()
            .filter(|other| other.name != algorithm.name)
            .map(|other| format!("/{}.sv", other.module()))
            .collect();
        let mut kept = Sources::default();
        kept.from_user = tree.from_user;
        for (path, text) in tree
            .files()
            .filter(|(path, _)| !others.iter().any(|other| path.ends_with(other)))
        {
            kept.insert(path, text);
        }
        Ok(Self {
            board,
            algorithm,
            sources: kept.needed_by(Self::MODULE)?,
        })
    }

    /// Builds the block if need be, and starts it.
    pub(super) fn open(&self, options: &Options) -> Result<Verilated<BlockShim>> {
        let mut sources = self.sources.clone();
        sources.insert("netfpga_top.sv", embedded::file("sim/netfpga_top.sv"));
        let mut flags = vec![
            // Verilator 5.006 writes a loop with no index where an assertion samples a wide signal.
            "-fno-reloop".to_owned(),
            format!("-GAlgorithm=\"{}\"", self.algorithm.name),
            format!("-GDataWidth={}", self.board.word * 8),
            format!("-GQueues={}", self.board.queues),
            format!("-GClockMhz={}", self.board.clock_mhz),
            format!("-GBufferBytes={}", Self::BUFFER_BYTES),
            format!("-GBufferPackets={}", Self::BUFFER_PACKETS),
        ];
        if options.waves.is_some() {
            flags.extend(["--trace", "--trace-structs"].map(String::from));
        }
        let build = Build {
            label: format!("{}_block_{}", self.board.name, self.algorithm.name),
            sources,
            top: "netfpga_top".to_owned(),
            flags,
            optimise: "-O1",
        };
        Verilated::open(&build.library()?, options)
    }
}
