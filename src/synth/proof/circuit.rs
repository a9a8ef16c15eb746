//! A subject as one flat circuit, whose outputs are its claims and covers.

use std::path::Path;

use tempfile::TempDir;

use super::abc::CIRCUIT;
use super::{Shape, Subject};
use crate::rtl::Sources;
use crate::synth::yosys::{Script, read};
use crate::synth::yosys_json::Module;
use crate::synth::{Reading, clocks};
use crate::{Error, Result};

pub struct Circuit {
    folder: TempDir,
    outputs: Vec<Output>,
}

pub struct Output {
    pub name: String,
    /// `None` if Yosys found it constant. That constant is 0, as every output is in the first
    /// clock.
    pub number: Option<usize>,
}

fn leaf(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

impl Circuit {
    /// Products, large tables, undriven bits, `x` and the state before reset all become free
    /// inputs, so a proof holds whatever their values are. An asynchronous reset acts within its
    /// clock. Any clock but the rising edge of `clk_i` is refused.
    pub fn of(subject: &Subject) -> Result<Self> {
        let top = subject.top;
        let spared: String = subject
            .kept_modules
            .iter()
            .map(|module| format!(" t:*{module}* %d"))
            .collect();
        let cuts = if spared.is_empty() {
            spared
        } else {
            format!("cutpoint * %C{spared}\nhierarchy -top {top}")
        };
        let script = format!(
            "hierarchy -check -top {top}\n{cuts}\nproc\nflatten\ntee -q -o shape.txt dump w:*shell_shape\n\
             expose w:*violates_* w:*strays_* w:*reaches_*\ntee -q -o names.txt select -list o:*\n\
             opt_expr -keepdc\nopt_clean\n\
             json -o state.json {top}\nasync2sync\nmemory_collect\ncutpoint t:$mem* a:aqm_unproved %i\nmemory_map\n\
             cutpoint t:$mul t:$shift* r:A_WIDTH>1024 %i t:$div a:src=*.aqm-cosim/* %i\n\
             setundef -undriven -anyseq\n\
             opt -fast -keepdc -nodffe -nosdff\nwrite_rtlil circuit.il\n\
             techmap\ndffunmap\naigmap\nopt_clean\nsetundef -anyseq\nwrite_aiger -zinit -map outputs.txt {CIRCUIT}\n"
        );
        let folder = tempfile::tempdir()
            .map_err(|cause| Error::tool(format!("cannot make a scratch folder: {cause}")))?;
        let reading = Reading {
            defines: &subject.defines,
            ..Reading::new(&subject.sources, top)
        };
        let outcome = reading.run_in(folder.path(), &script);
        // What the clocks are explains any later failure.
        if let Ok(json) = read(&folder.path().join("state.json"))
            && let Some(objection) = clocks::objection(&Module::parse(&json, top)?)
        {
            return Err(Error::input(format!(
                "{objection}, but the proofs model only the rising edge of one clock; use a clock \
                 enable in its place"
            )));
        }
        outcome?;
        let numbers = read(&folder.path().join("outputs.txt"))?;
        let number = |wanted: &str| {
            numbers
                .lines()
                .find_map(|line| match line.split(' ').collect::<Vec<_>>()[..] {
                    ["output", number, _, name] if name == wanted => number.parse().ok(),
                    _ => None,
                })
        };
        let names = read(&folder.path().join("names.txt"))?;
        let names = names
            .lines()
            .filter_map(|line| line.strip_prefix(subject.top)?.strip_prefix('/'));
        let outputs = names
            .map(|name| Output {
                name: name.to_owned(),
                number: number(name),
            })
            .collect();
        Ok(Self { folder, outputs })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The outputs whose own name starts with `start`.
    pub fn outputs(&self, start: &str) -> Vec<&Output> {
        self.outputs
            .iter()
            .filter(|output| leaf(&output.name).starts_with(start))
            .collect()
    }

    /// The shape of the shell that the stand-in replaced.
    pub fn shape(&self) -> Result<Shape> {
        let dump = read(&self.folder().join("shape.txt"))?;
        let attribute = |name: &str| {
            dump.split_once(&format!("attribute \\{name} "))?
                .1
                .lines()
                .next()?
                .parse()
                .ok()
        };
        let values = ["latency", "update_clocks", "beat_clocks"].map(attribute);
        let [Some(latency), Some(update_clocks), Some(beat_clocks)] = values else {
            return Err(Error::tool("cannot read the shell's parameters from Yosys"));
        };
        Ok(Shape {
            latency,
            update_clocks,
            beat_clocks,
        })
    }

    /// A VCD of a trace that makes `output` 1 in `clock`. Yosys's own solver finds it again.
    pub fn waveform(&self, output: &Output, clock: u32) -> Result<String> {
        let (name, steps) = (&output.name, clock + 1);
        let script = format!(
            "read_rtlil circuit.il\nsat -seq {steps} -set-at {steps} {name} 1 -show-public -dump_vcd trace.vcd\n"
        );
        Script {
            label: "trace",
            sources: &Sources::default(),
            flags: "",
            commands: &script,
        }
        .run_in(self.folder())?;
        read(&self.folder().join("trace.vcd"))
    }
}
