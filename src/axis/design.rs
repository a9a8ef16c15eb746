//! A user's queue, ready to be simulated any number of times.

use std::sync::{Arc, OnceLock};

use super::pins::{Bus, QueueShim};
use super::wrapper::{self, Wrapper};
use crate::rtl::{Build, Library, Options, OwnModule, Verilated};
use crate::units::{self, Picos};
use crate::{Error, Result, output};

const WRAPPER_FILE: &str = ".aqm-cosim/queue.sv";

/// The frequency of a queue's clock.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clock {
    mhz: f64,
    longest_silence: u64,
}

impl Clock {
    /// That of a 64-bit bus at 10 Gb/s.
    pub const USUAL: Self = Self::of(156.25);

    const fn of(mhz: f64) -> Self {
        // 2 ms, in which a shaper of 10 Mb/s sends its longest frame.
        let longest_silence = (mhz * 2000.0).max(100_000.0) as u64;
        Self {
            mhz,
            longest_silence,
        }
    }

    pub fn parse(text: &str) -> Result<Self> {
        let mhz = units::number(text)
            .ok()
            .filter(|mhz| (0.001..=10_000.0).contains(mhz));
        mhz.map(Self::of)
            .ok_or_else(|| Error::input("give the clock in MHz, from 0.001 to 10000"))
    }

    pub fn mhz(self) -> f64 {
        self.mhz
    }

    /// A queue that sends nothing for this many clocks, while it could, must hold nothing.
    #[inline]
    pub(super) fn longest_silence(self) -> u64 {
        self.longest_silence
    }

    /// The clocks that start before `time`.
    pub(super) fn clocks_in(self, time: Picos) -> u64 {
        (time as f64 * self.mhz / 1e6).ceil() as u64
    }

    pub(super) fn time_of(self, clocks: u64) -> Picos {
        (clocks as f64 * 1e6 / self.mhz) as Picos
    }
}

#[derive(Clone)]
pub struct QueueDesign {
    /// The user's module.
    pub name: String,
    pub clock: Clock,
    pub(super) bus: Bus,
    pub(super) reset_clocks: u64,
    build: Build,
    library: Arc<OnceLock<Result<Library<QueueShim>>>>,
}

impl QueueDesign {
    pub fn new(module: &OwnModule, clock: Clock) -> Result<Self> {
        let Wrapper {
            text,
            bus,
            reset_clocks,
            guesses,
        } = Wrapper::around(module)?;
        if !guesses.is_empty() {
            output::note(format!(
                "warning: these inputs of {} are tied off: {}. A port map can give other values",
                module.top,
                guesses.join(", ")
            ));
        }
        let mut sources = module.sources.clone();
        sources.insert(WRAPPER_FILE, text);
        let build = Build {
            label: module.top.clone(),
            sources,
            top: wrapper::MODULE.to_owned(),
            flags: Vec::new(),
            optimise: "-O2",
        };
        Ok(Self {
            name: module.top.clone(),
            clock,
            bus,
            reset_clocks,
            build,
            library: Arc::default(),
        })
    }

    /// The same queue at another frequency.
    pub fn at(&self, clock: Clock) -> Self {
        Self {
            clock,
            ..self.clone()
        }
    }

    pub fn rtl_hash(&self) -> String {
        self.build.sources.hash()
    }

    /// The most bits a second that can pass through it.
    pub fn capacity(&self) -> f64 {
        8e6 * self.clock.mhz * self.bus.input_bytes.min(self.bus.output_bytes) as f64
    }

    /// Builds it if need be, and starts an instance.
    pub(super) fn open(&self, options: &Options) -> Result<Verilated<QueueShim>> {
        let library = if options.waves.is_some() {
            let flags = ["--trace", "--trace-structs"].map(String::from).to_vec();
            Build {
                flags,
                optimise: "-O1",
                ..self.build.clone()
            }
            .library()
        } else {
            self.library.get_or_init(|| self.build.library()).clone()
        };
        Verilated::open(&library?, options)
    }
}
