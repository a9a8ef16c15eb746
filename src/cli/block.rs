//! The part of `verify` that runs real frames through the NetFPGA block.

use std::path::PathBuf;
use std::sync::Arc;

use super::flags;
use super::known;
use crate::aqm::{self, Algorithm};
use crate::netfpga::{self, Block, Board, Workload};
use crate::report::Run;
use crate::rtl::{Options, Sources, Waves, hash_parts};
use crate::traffic::EthernetFrames;
use crate::{Error, Result, output, units};

/// Each build takes a while, so the default is one algorithm for each board. Together they signal
/// at the tail, at the head and on departure.
const SAMPLE: [(Board, &str); 3] = [
    (Board::SUME, "newque"),
    (Board::PLUS_512, "codel"),
    (Board::PLUS, "red"),
];
/// The clocks in the waveform of a run that passed.
const OPENING_CLOCKS: u64 = 5000;
/// The clocks before a failure in its waveform: enough for a jumbo frame.
const LEAD_CLOCKS: u64 = 1000;

#[derive(clap::Args)]
#[group(id = "block-flags")]
#[command(next_help_heading = "The NetFPGA block")]
pub struct Args {
    /// Check only the block, with each algorithm of --aqm on these boards [default: with --aqm all,
    /// a sample as well]
    #[arg(long, value_name = "sume,plus512,plus|all|none")]
    block: Option<String>,
    /// Send this capture's frames through the block, in place of random ones
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// Rounds of 12,000 clocks, each with a new set-up
    #[arg(long, value_name = "N", default_value = "8", value_parser = units::count)]
    block_rounds: u64,
    /// Write a VCD waveform of the first block: around its failure, or else of its start
    #[arg(long, value_name = "FILE")]
    block_waves: Option<PathBuf>,
}

/// One block to check.
pub struct Job {
    board: Board,
    algorithm: &'static Algorithm,
    seed: u64,
    rounds: u64,
    capture: Arc<Vec<Vec<u8>>>,
    waves: Option<PathBuf>,
    /// A command line that repeats it.
    repeat: String,
}

fn is(text: &str, word: &str) -> bool {
    text.trim().eq_ignore_ascii_case(word)
}

impl Args {
    fn selection(&self, names: &str) -> Result<Vec<(Board, &'static Algorithm)>> {
        let boards = match self.block.as_deref() {
            None if is(names, "all") => {
                return SAMPLE
                    .iter()
                    .map(|(board, name)| Ok((*board, aqm::find(name)?)))
                    .collect();
            }
            None if self.is_asked_for() => vec![Board::SUME],
            None => Vec::new(),
            Some(boards) if is(boards, "none") => Vec::new(),
            Some(boards) if is(boards, "all") => Board::ALL.to_vec(),
            Some(boards) => {
                let named: Result<Vec<Board>> = boards.split(',').map(Board::find).collect();
                let named = named.map_err(|error| error.at("--block"))?;
                Board::ALL
                    .into_iter()
                    .filter(|board| named.contains(board))
                    .collect()
            }
        };
        if boards.is_empty() {
            return Ok(Vec::new());
        }
        let mut algorithms = known::several(names)?;
        algorithms.retain(|algorithm| !is(names, "all") || Block::admit(algorithm).is_ok());
        algorithms
            .iter()
            .try_for_each(|algorithm| Block::admit(algorithm))
            .map_err(|error| error.at("--aqm"))?;
        Ok(algorithms
            .into_iter()
            .flat_map(|algorithm| boards.iter().map(move |board| (*board, algorithm)))
            .collect())
    }

    /// Whether a flag asks for the block, so that the cores are not also checked alone.
    pub fn is_asked_for(&self) -> bool {
        self.block
            .as_deref()
            .is_some_and(|boards| !is(boards, "none"))
            || self.pcap.is_some()
            || self.block_waves.is_some()
    }

    /// The blocks to check, given the text of `--aqm` and the flags that chose the RTL.
    pub fn jobs(&self, tree: &Sources, names: &str, seed: u64, rtl: &[String]) -> Result<Vec<Job>> {
        if !self.is_asked_for() && tree.needed_by(Block::MODULE).is_err() {
            return Ok(Vec::new());
        }
        let selection = self.selection(names)?;
        if selection.is_empty() && self.is_asked_for() {
            return Err(Error::input(
                "--pcap and --block-waves need a block; leave out `--block none`",
            ));
        }
        if self.block_rounds < Workload::FEWEST_ROUNDS {
            return Err(Error::input(format!(
                "--block-rounds: give {} or more",
                Workload::FEWEST_ROUNDS
            )));
        }
        self.block_waves
            .as_deref()
            .map_or(Ok(()), |path| output::draft(path).map(drop))?;
        let capture = self
            .pcap
            .as_deref()
            .map(|path| EthernetFrames::read(path, u16::MAX.into()))
            .transpose()?;
        let EthernetFrames { frames, warnings } = capture.unwrap_or_default();
        warnings
            .iter()
            .for_each(|warning| output::note(format!("warning: {warning}")));

        let mut words = vec![
            "--seed".to_owned(),
            seed.to_string(),
            "--block-rounds".to_owned(),
            self.block_rounds.to_string(),
        ];
        words.extend(
            self.pcap
                .iter()
                .flat_map(|path| ["--pcap".to_owned(), path.display().to_string()]),
        );
        words.extend_from_slice(rtl);
        let (capture, mut waves) = (Arc::new(frames), self.block_waves.clone());
        let job = |(board, algorithm): (Board, &'static Algorithm)| {
            let command = ["verify", "--aqm", algorithm.name, "--block", board.name];
            let repeat =
                flags::command_line(command.into_iter().chain(words.iter().map(String::as_str)));
            let (capture, waves) = (Arc::clone(&capture), waves.take());
            Job {
                board,
                algorithm,
                seed,
                rounds: self.block_rounds,
                capture,
                waves,
                repeat,
            }
        };
        Ok(selection.into_iter().map(job).collect())
    }
}

impl Job {
    /// Text that differs between jobs whose shards must not be joined.
    pub fn work(&self) -> String {
        let frames = hash_parts(self.capture.iter().map(Vec::as_slice));
        format!(
            " {} {} {} {frames}",
            self.board.name, self.algorithm.name, self.rounds
        )
    }

    pub fn run(&self, tree: &Sources) -> Result<Run> {
        let block = Block::new(tree, self.board, self.algorithm)?;
        let options = Options {
            seed: self.seed,
            ..Options::default()
        };
        let workload = Workload {
            rounds: self.rounds,
            capture: &self.capture,
        };
        let (cores, totals) = netfpga::regress(&block, &options, workload)?;
        let mut run = Run {
            title: self.algorithm.name.to_owned(),
            scenario: format!("{} block", self.board.name),
            seed: self.seed,
            ..Run::new(self.algorithm, &cores)
        };
        run.bins.extend(
            totals
                .situations
                .iter()
                .map(|(name, count)| (format!("block: {name}"), *count)),
        );
        if let Some(path) = &self.waves {
            let cycles = run.failure.as_ref().map_or(0..=OPENING_CLOCKS, |failure| {
                failure.cycle.saturating_sub(LEAD_CLOCKS)..=failure.cycle
            });
            let draft = output::draft(path)?;
            let waves = Some(Waves {
                path: draft.path().to_owned(),
                cycles,
            });
            netfpga::regress(&block, &Options { waves, ..options }, workload)?;
            output::publish(draft, path)?;
        }
        if let Some(failure) = &mut run.failure {
            (failure.repeat, failure.waves) = (self.repeat.clone(), self.waves.clone());
        } else {
            let missed = workload.missed(&totals).into_iter();
            run.unmet = missed
                .map(|name| format!("never occurred: {name}; give more --block-rounds"))
                .collect();
        }
        Ok(run)
    }
}
