//! `synth`: resources and timing.

use std::collections::BTreeSet;
use std::path::PathBuf;

use indicatif::ProgressBar;

use super::flags::{Jobs, Json, Rtl};
use super::known;
use crate::aqm::Algorithm;
use crate::rtl::Sources;
use crate::synth::{Budget, Design, NEXTPNR, Report, Synthesis, Target, Verified, synthesise};
use crate::{Error, Result, board, output};

#[derive(clap::Args)]
pub struct Args {
    /// sume (Xilinx 7 series), plus (UltraScale+), ecp5 (placed and routed), a list of them, or all
    /// [default: sume]
    #[arg(long, value_name = "TARGETS", value_delimiter = ',')]
    target: Vec<String>,
    /// The algorithms [default: all, or red with --block, --tester or --bitstream]
    #[arg(long, value_name = "a,b|all")]
    aqm: Option<String>,
    /// Synthesise the NetFPGA output queues around each algorithm, not its core alone
    #[arg(long)]
    block: bool,
    /// Synthesise the AXI4-Lite test top that `board` drives, around each algorithm
    #[arg(long, conflicts_with = "block")]
    tester: bool,
    /// Build the serial test top for a ULX3S board into a bitstream [default: aqm_NAME_ulx3s.bit]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["block", "tester"])]
    bitstream: Option<Option<PathBuf>>,
    /// Synthesise this module of the RTL tree
    #[arg(long, value_name = "MODULE", conflicts_with_all = ["aqm", "block", "tester", "bitstream"])]
    top: Option<String>,
    /// Set a parameter of the top module
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
    /// Print every cell of each critical path, with source names
    #[arg(long)]
    path: bool,
    /// The placement seed for ecp5
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..1 << 31))]
    seed: u32,
    /// Fail if a design breaks a limit in this file
    #[arg(long, value_name = "FILE")]
    budget: Option<PathBuf>,
    /// Refuse to run unless this result of `verify --json` passed, for the same RTL
    #[arg(long, value_name = "FILE", conflicts_with_all = ["top", "param"])]
    verified: Option<PathBuf>,
    /// Write each netlist into this folder, as Verilog
    #[arg(long, value_name = "DIR")]
    netlists: Option<PathBuf>,
    /// Write the results as one Markdown table; `-` prints it in place of the text
    #[arg(long, value_name = "FILE|-")]
    markdown: Option<PathBuf>,
    #[command(flatten)]
    json: Json,
    #[command(flatten)]
    rtl: Rtl,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    files: super::own::Files,
}

impl Args {
    fn targets(&self) -> Result<Vec<Target>> {
        if self.bitstream.is_some() {
            let on_ecp5 = self
                .target
                .iter()
                .all(|name| name.eq_ignore_ascii_case(Target::Ecp5.name()));
            return on_ecp5
                .then(|| vec![Target::Ulx3s])
                .ok_or(Error::input("--bitstream: the target must be ecp5"));
        }
        if self.target.is_empty() {
            return Ok(vec![Target::Sume]);
        }
        if self
            .target
            .iter()
            .any(|name| name.eq_ignore_ascii_case("all"))
        {
            return Ok(Target::ALL.to_vec());
        }
        let targets = self
            .target
            .iter()
            .map(|name| Target::find(name.trim()).map_err(|error| error.at("--target")));
        Ok(targets
            .collect::<Result<BTreeSet<_>>>()?
            .into_iter()
            .collect())
    }

    fn is_tester(&self) -> bool {
        self.tester || self.bitstream.is_some()
    }

    fn bitstream_path(&self) -> Result<Option<PathBuf>> {
        let Some(chosen) = &self.bitstream else {
            return Ok(None);
        };
        let [algorithm] = self.algorithms()?[..] else {
            return Err(Error::input(
                "--bitstream: a bitstream holds one algorithm; name it with --aqm",
            ));
        };
        match chosen {
            Some(path) if output::is_stdout(path) => Err(Error::input("--bitstream: name a file")),
            Some(path) => Ok(Some(path.clone())),
            None => Ok(Some(format!("aqm_{}_ulx3s.bit", algorithm.name).into())),
        }
    }

    fn algorithms(&self) -> Result<Vec<&'static Algorithm>> {
        let names = self
            .aqm
            .as_deref()
            .unwrap_or(if self.block || self.is_tester() {
                "red"
            } else {
                "all"
            });
        let mut algorithms = known::several(names)?;
        if self.block {
            if names.trim().eq_ignore_ascii_case("all") {
                algorithms.retain(|algorithm| algorithm.queues == 1);
            } else if let Some(unfit) = algorithms.iter().find(|algorithm| algorithm.queues > 1) {
                return Err(Error::input(format!(
                    "--block: {} needs several queues a port; it has one",
                    unfit.name
                )));
            }
        }
        Ok(algorithms)
    }

    fn designs(&self, tree: &Sources, target: Target) -> Result<Vec<Design>> {
        let around = |algorithm| {
            if self.block {
                Design::block(tree, algorithm, target)
            } else if self.is_tester() {
                Design::tester(tree, algorithm, target, board::core_hash(tree, algorithm)?)
            } else {
                Design::core(tree, algorithm)
            }
        };
        let designs = match &self.top {
            Some(top) => vec![Design::module(tree, top).map_err(|error| error.at("--top"))?],
            None => self
                .algorithms()?
                .into_iter()
                .map(around)
                .collect::<Result<_>>()?,
        };
        let set = |design: Design, text: &String| {
            let (name, value) = text
                .split_once('=')
                .ok_or_else(|| Error::input(format!("`{text}` is not NAME=VALUE")))?;
            design.with(name, value)
        };
        let designs = designs
            .into_iter()
            .map(|design| self.param.iter().try_fold(design, set));
        designs
            .collect::<Result<_>>()
            .map_err(|error| error.at("--param"))
    }

    fn prints_markdown(&self) -> bool {
        self.markdown.as_deref().is_some_and(output::is_stdout)
    }

    fn check_outputs(&self) -> Result<()> {
        if self.markdown.is_some() && self.markdown == self.json.json {
            return Err(Error::input("--json and --markdown name the same output"));
        }
        self.json.check()?;
        self.bitstream_path()?
            .as_deref()
            .map_or(Ok(()), output::check)?;
        self.markdown.as_deref().map_or(Ok(()), output::check)?;
        self.netlists.as_deref().map_or(Ok(()), output::make_folder)
    }

    fn work_on(
        &self,
        design: &Design,
        target: Target,
        budget: Option<&Budget>,
    ) -> Result<Synthesis> {
        let mut result = synthesise(design, target, self.seed)?;
        if let Some(budget) = budget.filter(|_| result.resources.is_some()) {
            match budget.breaches(&result) {
                Some(breaches) => result.failures.extend(breaches),
                None => output::note(format!(
                    "warning: the budget has no limit for {} on {target}",
                    result.label()
                )),
            }
        }
        if let (Some(verilog), Some(folder)) = (result.verilog.take(), &self.netlists) {
            output::write(
                &folder.join(format!("{}.{target}.v", result.label().replace(' ', "_"))),
                verilog,
            )?;
        }
        if let (Some(bitstream), Some(path), []) = (
            result.bitstream.take(),
            self.bitstream_path()?,
            &result.failures[..],
        ) {
            output::write(&path, bitstream)?;
            output::note(format!("Wrote {}", path.display()));
        }
        Ok(result)
    }
}

pub fn run(args: &Args) -> Result<bool> {
    let tree = args.files.load(args.rtl.load()?)?;
    let mut work = Vec::new();
    for target in args.targets()? {
        work.extend(
            args.designs(&tree, target)?
                .into_iter()
                .map(|design| (design, target)),
        );
    }
    let budget = args.budget.as_deref().map(Budget::load).transpose()?;
    let verified = args.verified.as_deref().map(Verified::load).transpose()?;
    if let (Some(verified), Some(path)) = (&verified, &args.verified) {
        let names: Vec<&str> = args
            .algorithms()?
            .iter()
            .map(|algorithm| algorithm.name)
            .collect();
        if let Some(objection) = verified.objection(&tree, &names) {
            output::note(format!("refused: {}: {objection}", path.display()));
            return Ok(false);
        }
    }
    args.check_outputs()?;
    if work.iter().any(|(_, target)| target.is_routed()) {
        NEXTPNR.locate()?;
    }
    let bar = ProgressBar::new(work.len() as u64);
    let results = args.jobs.map(&work, |(design, target)| {
        args.work_on(design, *target, budget.as_ref())
            .inspect(|_| bar.inc(1))
    });
    bar.finish_and_clear();
    let report = Report::new(results?, &tree, args.seed, verified)?;
    if let Some(path) = &args.markdown {
        output::write(path, report.markdown())?;
    }
    args.json.emit(
        &report.json(),
        &if args.prints_markdown() {
            String::new()
        } else {
            report.text(args.path)
        },
    )?;
    Ok(report.passed())
}
