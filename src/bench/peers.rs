//! The yardsticks of `bench`: a hand-written C++ loop and a cocotb test, on the harness's own
//! beats.
//!
//! Each times only its loop. Making the beats and checking the responses is off its clock.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::benchmark::{Benchmark, Timing};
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

/// Takes beats, and returns the nanoseconds that it took followed by the responses.
type Exchange<'a> = &'a mut dyn FnMut(&[u8]) -> Result<Vec<u8>>;

/// Gathers batches for a peer, with the model's answers to hold it to.
struct Feeder<'a> {
    model: Model,
    tally: Tally,
    batch: usize,
    beats: Vec<u8>,
    expected: Vec<u8>,
    exchange: Exchange<'a>,
    elapsed: Result<Duration>,
}

impl Feeder<'_> {
    fn flush(&mut self) {
        self.elapsed = self.elapsed.clone().and_then(|before| {
            match (self.exchange)(&self.beats)?.split_first_chunk() {
                Some((time, responses)) if responses == self.expected => {
                    Ok(before + Duration::from_nanos(u64::from_le_bytes(*time)))
                }
                _ => Err(Error::tool(
                    "a peer's responses differ from the golden model's",
                )),
            }
        });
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
        self.expected.extend(response.bits().to_le_bytes());
        response
    }

    fn halted(&self) -> bool {
        self.elapsed.is_err()
    }
}

fn broken(peer: &str) -> impl Fn(io::Error) -> Error {
    move |cause| Error::tool(format!("cannot run {peer}: {cause}"))
}

fn run_cocotb(design: &Design, folder: &Path, beats: &[u8]) -> Result<Vec<u8>> {
    design.sources.stage(&folder.join("rtl"))?;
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
            elapsed: Ok(Duration::ZERO),
        };
        self.drive(&mut feeder)?;
        feeder.flush();
        Ok(Timing {
            decisions: feeder.tally.decisions(self.algorithm),
            elapsed: feeder.elapsed?,
        })
    }

    /// Times a hand-written C++ loop around the same core and beats, which checks nothing while it
    /// is timed.
    pub fn cpp_loop(&self) -> Result<Timing> {
        let build = Build {
            label: format!("{}_peer", self.design.module),
            sources: self.design.sources.clone(),
            top: self.design.module.clone(),
            flags: ["--x-assign", "fast", "--x-initial", "fast"]
                .map(String::from)
                .to_vec(),
            optimise: "-O3",
        };
        let started = Command::new(build.program(embedded::file("sim/peer_loop.cpp"))?)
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
                    let mut reply = vec![0; 8 + count * size_of::<Response>()];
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

    /// Times sim/cocotb/peer.py. cocotb 2 needs Verilator 5.036 or later.
    pub(crate) fn cocotb(&self) -> Result<Timing> {
        let folder = tempfile::tempdir().map_err(broken("cocotb"))?;
        self.feed(usize::MAX, &mut |beats| {
            run_cocotb(&self.design, folder.path(), beats)
        })
    }
}
