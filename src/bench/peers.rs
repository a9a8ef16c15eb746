//! The yardsticks of `bench`: a hand-written C++ loop and a cocotb test, on the harness's own
//! beats.
//!
//! Each times only its loop. Making the beats and checking the responses is off its clock.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::benchmark::Benchmark;
use super::timing::Timing;
use crate::aqm::{Beat, Decide, Model, Response};
use crate::cosim::Tally;
use crate::rtl::tool::{Tool, VERILATOR};
use crate::rtl::{Build, Design};
use crate::{Error, Result, embedded};

const COCOTB: Tool = Tool {
    name: "cocotb",
    variable: "COCOTB_CONFIG",
    programs: &["cocotb-config"],
    version_flag: "--version",
};

/// The C++ loop sleeps between batches and is slow just after waking, so short ones would flatter
/// the harness.
const PEER_BATCH: usize = 1 << 16;

/// Takes beats, and returns the nanoseconds of wall and of processor time that it took, followed by
/// the responses.
type Exchange<'a> = &'a mut dyn FnMut(&[u8]) -> Result<Vec<u8>>;

/// Gathers batches for a peer, with the model's answers to hold it to.
struct Feeder<'a> {
    model: Model,
    tally: Tally,
    batch: usize,
    beats: Vec<u8>,
    expected: Vec<Response>,
    /// The bits of a response that count.
    mask: u128,
    exchange: Exchange<'a>,
    timing: Result<Timing>,
}

impl Feeder<'_> {
    fn add_batch(&mut self, so_far: Timing) -> Result<Timing> {
        let reply = (self.exchange)(&self.beats)?;
        let words: Vec<u128> = reply
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(u128::from_le_bytes)
            .collect();
        let agrees =
            |(actual, expected): (&u128, &Response)| (actual ^ expected.bits()) & self.mask == 0;
        match words.split_first() {
            Some((times, responses))
                if responses.len() == self.expected.len()
                    && responses.iter().zip(&self.expected).all(agrees) =>
            {
                Ok(Timing {
                    elapsed: so_far.elapsed + Duration::from_nanos(*times as u64),
                    processor: so_far.processor + Duration::from_nanos((times >> 64) as u64),
                    ..so_far
                })
            }
            _ => Err(Error::tool(
                "a peer's responses differ from the golden model's",
            )),
        }
    }

    fn flush(&mut self) {
        self.timing = self
            .timing
            .clone()
            .and_then(|so_far| self.add_batch(so_far));
        self.beats.clear();
        self.expected.clear();
    }
}

impl Decide for Feeder<'_> {
    fn decide(&mut self, beat: &Beat) -> Response {
        if self.beats.len() / size_of::<Beat>() == self.batch {
            self.flush();
        }
        let response = self.model.decide(beat);
        self.tally.count(beat, &response);
        self.beats
            .extend_from_slice(beat.words().map(u32::to_le_bytes).as_flattened());
        self.expected.push(response);
        response
    }

    fn halted(&self) -> bool {
        self.timing.is_err()
    }
}

fn broken(peer: &str) -> impl Fn(io::Error) -> Error {
    move |cause| Error::tool(format!("cannot run {peer}: {cause}"))
}

fn run_cocotb(design: &Design, folder: &Path, beats: &[u8]) -> Result<Vec<u8>> {
    let staged = fs::write(folder.join("peer.py"), embedded::file("sim/cocotb/peer.py"));
    staged
        .and_then(|()| fs::write(folder.join("beats"), beats))
        .map_err(broken("cocotb"))?;
    let mut python = Command::new(COCOTB.run(COCOTB.command()?.arg("--python-bin"))?.trim());
    python
        .current_dir(folder)
        .args(["peer.py", &design.module, "beats", "responses"]);
    // cocotb looks for Verilator on PATH. Its real folder also has the compiler that conda's
    // makefiles name.
    let verilator = VERILATOR
        .locate()?
        .canonicalize()
        .map_err(broken("cocotb"))?;
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = verilator
        .parent()
        .map(Path::to_owned)
        .into_iter()
        .chain(std::env::split_paths(&path));
    python.env(
        "PATH",
        std::env::join_paths(folders).unwrap_or(path.clone()),
    );
    COCOTB.run(
        python.args(
            design
                .sources
                .compile_order()
                .iter()
                .map(|file| format!("rtl/{file}")),
        ),
    )?;
    fs::read(folder.join("responses")).map_err(broken("cocotb"))
}

impl Benchmark {
    fn feed(&self, batch: usize, exchange: Exchange<'_>) -> Result<Timing> {
        let (model, tally) = (Model::new(self.algorithm), Tally::default());
        let mut feeder = Feeder {
            model,
            tally,
            batch,
            beats: Vec::new(),
            expected: Vec::new(),
            exchange,
            mask: self.checks.compare.mask(),
            timing: Ok(Timing::default()),
        };
        self.drive(&mut feeder)?;
        feeder.flush();
        Ok(feeder.timing?.counting(self.algorithm, &feeder.tally))
    }

    /// Times a hand-written C++ loop around the same core and beats, which checks nothing while it
    /// is timed.
    pub fn cpp_loop(&self) -> Result<Timing> {
        let mut build = Build {
            label: format!("{}_peer", self.design.module),
            ..self.design.build(false)
        };
        build
            .flags
            .extend(["--x-assign", "fast", "--x-initial", "fast"].map(String::from));
        let define = if self.design.takes_one_evaluation() {
            "#define AQM_ONE_EVAL\n"
        } else {
            ""
        };
        let main = format!("{define}{}", embedded::file("sim/peer_loop.cpp"));
        let started = Command::new(build.program(&main)?)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn();
        let mut peer = started.map_err(broken("the C++ loop"))?;
        let timing = peer
            .stdin
            .take()
            .zip(peer.stdout.take())
            .map(|(mut input, mut output)| {
                self.feed(PEER_BATCH, &mut |beats| {
                    let count = beats.len() / size_of::<Beat>();
                    let mut reply = vec![0; 16 + count * size_of::<Response>()];
                    let sent = input
                        .write_all(&(count as u64).to_le_bytes())
                        .and_then(|()| input.write_all(beats));
                    sent.and_then(|()| output.read_exact(&mut reply))
                        .map(|()| reply)
                        .map_err(broken("the C++ loop"))
                })
            });
        peer.wait().map_err(broken("the C++ loop"))?;
        timing.unwrap_or_else(|| Err(Error::tool("the C++ loop has no pipes")))
    }

    /// A function that times sim/cocotb/peer.py, and compiles its model only once. cocotb 2 needs
    /// Verilator 5.036 or later.
    pub(crate) fn cocotb(self) -> Result<impl Fn() -> Result<Timing>> {
        let folder = tempfile::tempdir().map_err(broken("cocotb"))?;
        self.design.sources.stage(&folder.path().join("rtl"))?;
        Ok(move || {
            self.feed(usize::MAX, &mut |beats| {
                run_cocotb(&self.design, folder.path(), beats)
            })
        })
    }
}
