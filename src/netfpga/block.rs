//! One configuration of `aqm_output_queues` or `aqm_axis_queue`, and its build for simulation.

use super::frame::Frame;
use super::pins::BlockShim;
use super::ram::Ram;
use super::registers::{self as map, Write};
use crate::aqm::{Algorithm, SEED};
use crate::rtl::{Build, Options, Sources, Verilated};
use crate::{Error, Result, embedded};

/// The two top modules, which are built from the same parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Top {
    NetFpga,
    Axis,
}

impl Top {
    pub const fn module(self) -> &'static str {
        match self {
            Self::NetFpga => "aqm_output_queues",
            Self::Axis => "aqm_axis_queue",
        }
    }
}

/// A top module with its width and ports: as a NetFPGA board has the block, or a queue alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Board {
    /// Its name in flags and files.
    pub name: &'static str,
    pub top: Top,
    /// Bytes in a transfer.
    pub word: usize,
    /// Ports. On NetFPGA the last is DMA.
    pub queues: usize,
    /// The core clock of its reference designs.
    pub clock_mhz: u32,
}

impl Board {
    /// NetFPGA SUME.
    pub const SUME: Self = Self {
        name: "sume",
        top: Top::NetFpga,
        word: 32,
        queues: 5,
        clock_mhz: 200,
    };
    /// NetFPGA PLUS, with the width that its HDL has by default.
    pub const PLUS_512: Self = Self {
        name: "plus512",
        top: Top::NetFpga,
        word: 64,
        queues: 3,
        clock_mhz: 250,
    };
    /// NetFPGA PLUS, as its reference switch and router set it.
    pub const PLUS: Self = Self {
        name: "plus",
        top: Top::NetFpga,
        word: 128,
        queues: 3,
        clock_mhz: 340,
    };
    /// NetFPGA PLUS, as its reference NIC sets it.
    pub const PLUS_NIC: Self = Self {
        name: "plusnic",
        clock_mhz: 250,
        ..Self::PLUS
    };
    /// A NetFPGA board of each width.
    pub const ALL: [Self; 3] = [Self::SUME, Self::PLUS_512, Self::PLUS];
    /// The queue alone, at each width.
    pub const AXIS: [Self; 8] = [
        Self::axis("axis8", 1),
        Self::axis("axis16", 2),
        Self::axis("axis32", 4),
        Self::axis("axis64", 8),
        Self::axis("axis128", 16),
        Self::axis("axis256", 32),
        Self::axis("axis512", 64),
        Self::axis("axis1024", 128),
    ];

    const fn axis(name: &'static str, word: usize) -> Self {
        Self {
            name,
            top: Top::Axis,
            word,
            queues: 1,
            clock_mhz: 156,
        }
    }

    /// Those that have a name, NetFPGA's first.
    pub fn named() -> impl Iterator<Item = Self> + Clone {
        Self::ALL
            .into_iter()
            .chain([Self::PLUS_NIC])
            .chain(Self::AXIS)
    }

    fn find_among(name: &str, boards: impl Iterator<Item = Self> + Clone) -> Result<Self> {
        let found = boards
            .clone()
            .find(|board| board.name.eq_ignore_ascii_case(name.trim()));
        let names: Vec<&str> = boards.map(|board| board.name).collect();
        found.ok_or_else(|| Error::unknown("board", name, &names))
    }

    /// The one with this name, in any case.
    pub fn find(name: &str) -> Result<Self> {
        Self::find_among(name, Self::named())
    }

    /// The same among NetFPGA's boards.
    pub fn find_netfpga(name: &str) -> Result<Self> {
        Self::find_among(
            name,
            Self::named().filter(|board| board.top == Top::NetFpga),
        )
    }

    /// The bits of tuser's destination byte that lead to `queue`.
    pub fn ports_of(&self, queue: usize) -> u8 {
        if self.top == Top::Axis {
            0xff
        } else if queue + 1 == self.queues {
            0xaa
        } else {
            1 << (2 * queue)
        }
    }

    pub(super) fn words(&self, bytes: usize) -> usize {
        bytes.div_ceil(self.word)
    }

    /// The `tuser` that leaves with transfer number `position`. NetFPGA has one for a frame; the
    /// queue alone carries one for each transfer.
    pub(super) fn user_out(&self, frame: &Frame, position: usize) -> u128 {
        match self.top {
            Top::NetFpga => frame.user,
            Top::Axis => ((frame.user >> 32) as u16)
                .wrapping_add(position as u16)
                .into(),
        }
    }

    /// The `tuser` that enters with it, if that is read.
    pub(super) fn user_in(&self, frame: &Frame, position: usize) -> Option<u128> {
        (position == 0 || self.top == Top::Axis).then(|| self.user_out(frame, position))
    }
}

/// `MaxFrameBytes` in simulation. Some jumbo frames are longer.
const MAX_FRAME_BYTES: usize = 9100;
/// What the queue alone loads after reset in simulation.
const SETUP: [Write; 4] = [
    map::DEBUG.write(0, 0x1234_5678),
    map::VALUE_LOW.write(0, 7),
    map::CORE_WRITE.write(0, SEED.address as u32),
    map::FLIP.write(0, 1),
];

/// What the monitor must know of a build.
#[derive(Debug, Clone, Copy)]
pub struct Shape {
    pub board: Board,
    pub ram: Ram,
    /// Whether it finds each frame's flow.
    pub is_hashed: bool,
    /// It is from a tree that version 0.1.0 exported: it has one clock, fewer registers, and an
    /// idle timer that rests.
    pub is_first_release: bool,
}

impl Shape {
    /// Clocks from a transfer at the input until its frame is known so far.
    pub(super) fn input_clocks(&self) -> u64 {
        let counting = if self.board.top == Top::Axis { 4 } else { 0 };
        counting + if self.is_hashed { 11 } else { 2 }
    }

    /// Whether the core hears of a frame before its end.
    pub(super) fn asks_at_first_transfer(&self) -> bool {
        self.board.top == Top::NetFpga && !self.ram.is_linked()
    }

    /// Whether `frame` must be dropped for its length.
    pub(super) fn is_bad(&self, frame: &Frame) -> bool {
        let words = self.board.words(frame.bytes.len());
        match self.board.top {
            Top::NetFpga => words != self.board.words(frame.length() as usize),
            Top::Axis => words > self.board.words(MAX_FRAME_BYTES),
        }
    }

    pub(super) fn setup(&self) -> &'static [Write] {
        match self.board.top {
            Top::NetFpga => &[],
            Top::Axis => &SETUP,
        }
    }
}

/// A top module around one algorithm, with buffers small enough to fill quickly.
#[derive(Debug, Clone)]
pub struct Block {
    pub shape: Shape,
    /// The algorithm at every port.
    pub algorithm: &'static Algorithm,
    sources: Sources,
}

/// The files of `top` with no core but that of `algorithm`, so that the others cost no time, and a
/// change to them no build. The default core stays, since Yosys also elaborates default parameters.
pub fn with_one_core(tree: &Sources, top: Top, algorithm: &Algorithm) -> Result<Sources> {
    let others: Vec<String> = crate::aqm::algorithms()
        .filter(|other| ![algorithm.name, crate::aqm::DEFAULT_NAME].contains(&other.name))
        .map(|other| format!("/{}.sv", other.module()))
        .collect();
    let kept = tree.without(|path| others.iter().any(|other| path.ends_with(other)));
    kept.needed_by(top.module())
}

fn is_first_release(tree: &Sources) -> bool {
    !tree
        .files()
        .any(|(path, _)| path.ends_with("aqm_oq_bus.sv"))
}

impl Block {
    /// NetFPGA's top module.
    pub const MODULE: &str = Top::NetFpga.module();
    /// `BUFFER_BYTES` in simulation.
    pub const BUFFER_BYTES: u32 = 65_536;
    /// `BUFFER_PACKETS` in simulation.
    pub const BUFFER_PACKETS: u32 = 256;

    /// Refuses an algorithm that the RTL of `tree` would refuse.
    pub fn admit(tree: &Sources, algorithm: &Algorithm) -> Result<()> {
        if algorithm.queues > 1 && is_first_release(tree) {
            return Err(Error::input(format!(
                "{} needs several queues at a port, and the NetFPGA block of this tree has one",
                algorithm.name
            )));
        }
        Ok(())
    }

    /// The block in `tree`.
    pub fn new(tree: &Sources, board: Board, algorithm: &'static Algorithm) -> Result<Self> {
        Self::admit(tree, algorithm)?;
        let queues = algorithm.queue_count();
        let shape = Shape {
            board,
            ram: Ram::new(Self::BUFFER_BYTES, Self::BUFFER_PACKETS, queues, board.word),
            is_hashed: queues > 1,
            is_first_release: is_first_release(tree),
        };
        Ok(Self {
            shape,
            algorithm,
            sources: with_one_core(tree, board.top, algorithm)?,
        })
    }

    fn flags(&self) -> Vec<String> {
        let Shape { board, ram, .. } = self.shape;
        let mut flags = vec![
            // Verilator 5.006 writes a loop with no index where an assertion samples a wide signal.
            "-fno-reloop".to_owned(),
            format!("-GAlgorithm=\"{}\"", self.algorithm.name),
            format!("-GDataWidth={}", board.word * 8),
            format!("-GPorts={}", board.queues),
            format!("-GQueues={}", ram.queues),
            format!("-GClockMhz={}", board.clock_mhz),
            format!("-GBufferBytes={}", ram.bytes),
            format!("-GBufferPackets={}", ram.packets),
        ];
        if board.top == Top::Axis {
            flags.extend([
                "-DAQM_AXIS".to_owned(),
                format!("-GFlowHash=1'b{}", u8::from(self.shape.is_hashed)),
                format!("-GMaxFrameBytes={MAX_FRAME_BYTES}"),
                format!("-GSetupWrites={}", SETUP.len()),
                format!("-GSetup={}", map::setup_literal(&SETUP)),
            ]);
        }
        if self.shape.is_first_release {
            flags.push("-DAQM_FIRST_RELEASE".to_owned());
        }
        flags
    }

    /// Builds the block if need be, and starts it.
    pub(super) fn open(&self, options: &Options) -> Result<Verilated<BlockShim>> {
        let mut sources = self.sources.clone();
        sources.insert("netfpga_top.sv", embedded::file("sim/netfpga_top.sv"));
        let mut flags = self.flags();
        if options.waves.is_some() {
            flags.extend(["--trace", "--trace-structs"].map(String::from));
        }
        let build = Build {
            label: format!("{}_block_{}", self.shape.board.name, self.algorithm.name),
            sources,
            top: "netfpga_top".to_owned(),
            flags,
            optimise: "-O1",
        };
        Verilated::open(&build.library()?, options)
    }
}
