//! The part of a regression that runs real frames through the NetFPGA block.
//!
//! [`BlockOptions`] choose the boards and algorithms, and each pair is one [`BlockCheck`].

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use super::setup::Setup;
use crate::aqm::{self, Algorithm};
use crate::catalog::{Catalog, means_all};
use crate::netfpga::{self, Block, Board, Outcome, Workload};
use crate::report::{Run, Stimulus};
use crate::rtl::{Options, Sources, Waves, hash_parts, record_waves};
use crate::traffic::EthernetFrames;
use crate::{Error, Result, output};

/// Each build takes a while, so the default is one algorithm on each of these.
const SAMPLED_BOARDS: [Board; 3] = [Board::SUME, Board::PLUS_512, Board::PLUS];
/// The clocks in the waveform of a run that passed.
const OPENING_CLOCKS: u64 = 5000;
/// The clocks before a failure in its waveform: enough for a jumbo frame.
const LEAD_CLOCKS: u64 = 1000;

#[derive(Debug, Clone)]
pub struct BlockOptions {
    /// Names joined by commas, `all` or `none`.
    pub boards: Option<String>,
    /// A capture whose frames take the place of random ones.
    pub capture: Option<PathBuf>,
    pub rounds: u64,
    /// For a waveform of the first block.
    pub waves: Option<PathBuf>,
}

fn means_none(text: &str) -> bool {
    text.trim().eq_ignore_ascii_case("none")
}

impl BlockOptions {
    /// Whether an option asks for the block, so that the cores are not also checked alone.
    pub(super) fn is_asked_for(&self) -> bool {
        let names_boards = self.boards.as_deref().is_some_and(|text| !means_none(text));
        names_boards || self.capture.is_some() || self.waves.is_some()
    }

    fn named_boards(&self) -> Result<Vec<Board>> {
        match self.boards.as_deref() {
            None if self.is_asked_for() => Ok(vec![Board::SUME]),
            None => Ok(Vec::new()),
            Some(text) if means_none(text) => Ok(Vec::new()),
            Some(text) if means_all(text) => Ok(Board::ALL.to_vec()),
            Some(text) => {
                let named: Result<Vec<Board>> = text.split(',').map(Board::find).collect();
                let named = named.map_err(|error| error.at("--block"))?;
                let in_order = Board::named().filter(|board| named.contains(board));
                Ok(in_order.collect())
            }
        }
    }

    fn selection(
        &self,
        catalog: &Catalog,
        tree: &Sources,
        aqm: &str,
    ) -> Result<Vec<(Board, &'static Algorithm)>> {
        if self.boards.is_none() && means_all(aqm) {
            return Ok(SAMPLED_BOARDS.into_iter().zip(aqm::varied_trio()).collect());
        }
        let boards = self.named_boards()?;
        if boards.is_empty() {
            return Ok(Vec::new());
        }
        let mut pairs = Vec::new();
        for algorithm in catalog.several(aqm)? {
            match Block::admit(tree, algorithm) {
                Ok(()) => pairs.extend(boards.iter().map(|board| (*board, algorithm))),
                Err(_) if means_all(aqm) => {}
                Err(error) => return Err(error.at("--aqm")),
            }
        }
        Ok(pairs)
    }

    /// What a regression that has these `checks` leaves out, though these options would have it.
    pub(super) fn left_out(&self, setup: &Setup, aqm: &str, checks: &[BlockCheck]) -> Vec<String> {
        if checks.is_empty() {
            let is_usual = self.boards.is_none() && means_all(aqm);
            let reason = "the NetFPGA block, which this RTL lacks or these flags do not apply to";
            return Vec::from_iter(is_usual.then(|| reason.to_owned()));
        }
        if self.boards.is_none() || !means_all(aqm) {
            return Vec::new();
        }
        let is_checked = |name| checks.iter().any(|check| check.algorithm.name == name);
        let names = setup.catalog.table().0.into_iter().map(|row| row.name);
        names
            .filter(|name| !is_checked(*name))
            .map(|name| format!("the block with {name}, since this tree's has one queue at a port"))
            .collect()
    }

    fn frames(&self) -> Result<Vec<Vec<u8>>> {
        let Some(path) = &self.capture else {
            return Ok(Vec::new());
        };
        let EthernetFrames { frames, warnings } = EthernetFrames::read(path, u16::MAX.into())?;
        for warning in warnings {
            output::note(format!("warning: {warning}"));
        }
        Ok(frames)
    }

    /// The blocks of `tree` to check, for the algorithms that `aqm` names.
    pub(super) fn checks(
        &self,
        setup: &Setup,
        tree: &Sources,
        aqm: &str,
        seed: u64,
    ) -> Result<Vec<BlockCheck>> {
        if !self.is_asked_for() && tree.needed_by(Block::MODULE).is_err() {
            return Ok(Vec::new());
        }
        let selection = self.selection(&setup.catalog, tree, aqm)?;
        if selection.is_empty() && self.is_asked_for() {
            return Err(Error::input(
                "--pcap and --block-waves need a block; leave out `--block none`",
            ));
        }
        if self.rounds < Workload::FEWEST_ROUNDS {
            return Err(Error::input(format!(
                "--block-rounds: give {} or more",
                Workload::FEWEST_ROUNDS
            )));
        }
        let frames = Arc::new(self.frames()?);
        let mut waves = self.waves.clone();
        let check = |(board, algorithm): (Board, &'static Algorithm)| {
            let mut repeat = setup
                .program
                .with(["verify", "--aqm", algorithm.name, "--block", board.name])
                .flag("--seed", seed)
                .flag("--block-rounds", self.rounds);
            if let Some(path) = &self.capture {
                repeat = repeat.flag("--pcap", path.display());
            }
            BlockCheck {
                board,
                algorithm,
                seed,
                rounds: self.rounds,
                frames: Arc::clone(&frames),
                waves: waves.take(),
                repeat: repeat.with(&setup.rtl.args).to_string(),
            }
        };
        Ok(selection.into_iter().map(check).collect())
    }
}

/// One block to check.
pub(super) struct BlockCheck {
    board: Board,
    algorithm: &'static Algorithm,
    seed: u64,
    rounds: u64,
    /// Those of a capture, or none for random ones.
    frames: Arc<Vec<Vec<u8>>>,
    waves: Option<PathBuf>,
    /// A command line that repeats it.
    repeat: String,
}

impl BlockCheck {
    /// Differs between checks whose shards must not be joined.
    pub fn shard_key(&self) -> Value {
        let frames = hash_parts(self.frames.iter().map(Vec::as_slice));
        json!([self.board.name, self.algorithm.name, self.rounds, frames])
    }

    fn workload(&self) -> Workload<'_> {
        Workload {
            rounds: self.rounds,
            capture: &self.frames,
        }
    }

    fn options(&self, waves: Option<Waves>) -> Options {
        Options {
            seed: self.seed,
            waves,
            ..Options::default()
        }
    }

    fn write_waves(&self, block: &Block, run: &Run, path: &Path) -> Result<()> {
        let cycles = match &run.failure {
            Some(failure) => failure.cycle.saturating_sub(LEAD_CLOCKS)..=failure.cycle,
            None => 0..=OPENING_CLOCKS,
        };
        let text = record_waves(cycles, |waves| {
            netfpga::regress(block, &self.options(Some(waves)), self.workload()).map(drop)
        })?;
        output::write(path, text)
    }

    pub fn run(&self, tree: &Sources) -> Result<Run> {
        let block = Block::new(tree, self.board, self.algorithm)?;
        let Outcome {
            cores,
            totals,
            violation,
        } = netfpga::regress(&block, &self.options(None), self.workload())?;
        let mut run = Run {
            title: self.algorithm.name.to_owned(),
            scenario: format!("{} block", self.board.name),
            seed: self.seed,
            stimulus: if self.frames.is_empty() {
                Stimulus::Generated
            } else {
                Stimulus::Given
            },
            ..Run::new(self.algorithm, &cores)
        };
        for (name, count) in &totals.situations {
            run.bins.insert(format!("block: {name}"), *count);
        }
        let is_written =
            |path: &PathBuf| output::after_verdict(self.write_waves(&block, &run, path)).is_some();
        let waves = self.waves.clone().filter(is_written);
        if let Some(failure) = &mut run.failure {
            failure.repeat.clone_from(&self.repeat);
            failure.waves = waves;
            if let Some(violation) = violation {
                let port = violation.port.map(|port| format!("port {port}"));
                failure.part = Some(port.unwrap_or_else(|| "the block".to_owned()));
                let digits =
                    |bytes: Vec<u8>| bytes.iter().map(|byte| format!("{byte:02x}")).collect();
                failure.frame = violation.frame.map(digits);
            }
        } else {
            let missed = self.workload().missed(&block, &totals).into_iter();
            run.unmet = missed
                .map(|name| format!("never occurred: {name}; give more --block-rounds"))
                .collect();
        }
        Ok(run)
    }
}
