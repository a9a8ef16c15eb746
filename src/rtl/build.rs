//! Compiles RTL and a C++ shim into a shared library, through the cache.
//!
//! The compiler is called directly on one file. That is quicker than Verilator's makefiles, which
//! also refuse a path with a space.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Output;

use super::compile::{
    COMPILER_FLAGS, compile, compile_for_speed, compiler, runtime, tool_versions, write,
};
use super::parameter::Parameter;
use super::preprocess::is_verilators_own;
use super::shim::{Library, Shim, size_flags};
use super::tool::{COMPILER, VERILATOR};
use super::{Sources, cache, verilog, warnings};
use crate::{Error, Result, embedded};

const VERILATOR_FLAGS: &[&str] = &[
    "--cc",
    "--prefix",
    "Vtop",
    "--Mdir",
    "model",
    "-O3",
    "--assert",
    "--no-timing",
    "--x-assign",
    "unique",
    "--x-initial",
    "unique",
    "--timescale",
    "1ps/1ps",
    "-Wno-fatal",
    "-Wno-lint",
    "-Wno-style",
];
/// The flag of a library that is timed. Any other has the RTL's `AQM_ASSERT` blocks.
pub(super) const BENCHMARK: &str = "-DAQM_BENCHMARK";
/// The C++ library is linked in, because the compiler's may be newer than the system's. Files are
/// opened through sim/harness.h.
const LINKER_FLAGS: &[&str] = &[
    "-shared",
    "-pthread",
    "-static-libstdc++",
    "-Wl,--exclude-libs,ALL",
    "-Wl,--wrap=fopen",
];

/// A Verilated model to build, for a shim or for a program.
#[derive(Debug, Clone)]
pub struct Build {
    /// Names the cache entry and the progress message.
    pub label: String,
    /// Exactly the files that Verilator may read.
    pub sources: Sources,
    /// The top module, which the shim knows as `Vtop`.
    pub top: String,
    /// More flags for Verilator. `--trace` and `--coverage…` bring their part of its runtime, and
    /// `-DAQM_…` flags reach the shim too.
    pub flags: Vec<String>,
    /// The compiler's optimisation flag. Large models that run briefly do better with `-O1`.
    pub optimise: &'static str,
}

/// C++ that includes every file of the model in `folder`.
fn model_includes(folder: &Path) -> Result<String> {
    let listing = fs::read_dir(folder.join("model"))
        .map_err(|cause| Error::tool(format!("Verilator wrote no model: {cause}")))?;
    let mut files: Vec<String> = listing
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into_owned())
        .collect();
    files.retain(|name| name.ends_with(".cpp"));
    files.sort();
    Ok(files
        .iter()
        .map(|name| format!("#include \"{name}\"\n"))
        .collect())
}

/// The entries of `kTables` in sim/harness.h.
fn tables_header(sources: &Sources) -> String {
    let literal =
        |bytes: &[u8]| -> String { bytes.iter().map(|byte| format!("\\{byte:o}")).collect() };
    let entry = |(name, text): (&str, &[u8])| {
        format!(
            "{{\"{}\", \"{}\", {}}},\n",
            literal(name.as_bytes()),
            literal(text),
            text.len()
        )
    };
    sources.tables().map(entry).collect()
}

/// Runs Verilator, which writes its model into `folder`.
fn verilate(folder: &Path, sources: &Sources, top: &str, flags: &[String]) -> Result<Output> {
    sources.stage(&folder.join("rtl"))?;
    let mut command = VERILATOR.command()?;
    command.current_dir(folder).args(VERILATOR_FLAGS);
    if sources.from_user {
        command.args(warnings::FLAGS);
        // A real reset acts on its level. In a simulation it needs an edge, even at power-up.
        let is_asynchronous = verilog::has_asynchronous_reset(&verilog::code(&sources.text()));
        command.args(is_asynchronous.then_some("--x-initial-edge"));
    }
    VERILATOR.output(
        command
            .args(["--top-module", top])
            .args(flags)
            .args(sources.verilator_arguments()),
    )
}

/// Refuses a model that was made from a file that is not hashed with `sources`.
fn check_files_read(folder: &Path, sources: &Sources) -> Result<()> {
    let record = fs::read_to_string(folder.join("model/Vtop__verFiles.dat")).unwrap_or_default();
    let inputs = record.lines().filter(|line| line.starts_with("S "));
    let mut paths = inputs.filter_map(|line| line.rsplit('"').nth(1).map(Path::new));
    let staged = folder.join("rtl").canonicalize().unwrap_or_default();
    let is_unhashed = |path: &&Path| {
        let real = folder.join(path).canonicalize();
        real.is_ok_and(|real| real.is_file() && !real.starts_with(&staged))
            && !sources.covers(path)
            && !is_verilators_own(path)
    };
    paths.find(is_unhashed).map_or(Ok(()), |path| {
        Err(Error::input(
            "only some builds include this file, so a change to it could be missed; include it by \
             a plain name from a folder of the sources",
        )
        .at(path.display()))
    })
}

/// What Verilator makes of a user's top module.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Elaboration {
    /// Its messages.
    pub printed: String,
    /// The C++ header that declares the ports, unless there was an error.
    header: Option<String>,
}

impl Elaboration {
    pub fn of(sources: &Sources, top: &str, parameters: &[Parameter]) -> Result<Self> {
        const PRODUCT: &str = "elaboration.json";
        let set = |each: &Parameter| format!("-G{}={}", each.name, each.literal);
        let flags: Vec<String> = parameters.iter().map(set).collect();
        let fixed = [VERILATOR_FLAGS, warnings::FLAGS].concat().join(" ")
            + &sources.verilator_arguments().join(" ");
        let inputs = [
            PRODUCT,
            tool_versions()?,
            &sources.hash(),
            top,
            &fixed,
            &flags.join(" "),
        ];
        let product = cache::product(top, &inputs.map(str::as_bytes), PRODUCT, |folder| {
            let output = verilate(folder, sources, top, &flags)?;
            if !matches!(output.status.code(), Some(0 | 1)) {
                return Err(Error::tool(VERILATOR.complaint(&output)));
            }
            let header = fs::read_to_string(folder.join("model/Vtop.h")).ok();
            let elaboration = Self {
                printed: String::from_utf8_lossy(&output.stderr).into_owned(),
                header: header.filter(|_| output.status.success()),
            };
            write(folder, PRODUCT, &serde_json::json!(elaboration).to_string())
        })?;
        crate::input::json(&product, |text| serde_json::from_slice(text))
    }

    /// The file in the tree and the line of the first error, if it is one of syntax.
    pub fn first_syntax_error(&self) -> Option<(String, usize)> {
        let messages = warnings::messages(&self.printed);
        let first = messages.iter().find(|message| message.is_error)?;
        let is_syntax = ["syntax error", "reserved word", "Unexpected", "Unsupported"]
            .iter()
            .any(|words| first.text.contains(words));
        is_syntax.then(|| (first.file.to_owned(), first.line))
    }

    /// The header, unless Verilator refused the design or built another than was written.
    pub fn header(&self, sources: &Sources) -> Result<&str> {
        warnings::review(&self.printed, self.header.is_some(), sources)?;
        warnings::show(&self.printed, sources);
        Ok(self.header.as_deref().unwrap_or_default())
    }
}

impl Build {
    /// The library, built now unless the cache has it.
    pub fn library<S: Shim>(&self) -> Result<Library<S>> {
        let (shim, sizes) = (embedded::file(S::SOURCE), size_flags::<S>());
        let driver = format!("{}\n{shim}", sizes.join(" "));
        let mut build = self.clone();
        if !self.has_flag(BENCHMARK) {
            build.flags.push("-DAQM_ASSERT".to_owned());
        }
        build
            .product("model.so", &driver, |folder| {
                build.link(folder, shim, &sizes)
            })
            .map(Library::at)
    }

    /// A whole program, from C++ that has a `main`. Verilator's runtime is optimised with it.
    pub fn program(&self, main: &str) -> Result<PathBuf> {
        self.product("program", main, |folder| {
            let runtime = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n";
            write(
                folder,
                "unit.cpp",
                &(model_includes(folder)? + runtime + main),
            )?;
            let flags = [
                "-std=c++17",
                "-w",
                "-Imodel",
                "-DVL_TIME_CONTEXT",
                "-pthread",
                "-static-libstdc++",
                self.optimise,
            ];
            COMPILER
                .run(
                    compiler(folder)?
                        .args(flags)
                        .args(["unit.cpp", "-o", "program"]),
                )
                .map(drop)
        })
    }

    /// The file `name`, which `finish` makes from the Verilated model and the C++ `driver`.
    fn product(
        &self,
        name: &str,
        driver: &str,
        finish: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        let flags = [
            VERILATOR_FLAGS,
            warnings::FLAGS,
            COMPILER_FLAGS,
            LINKER_FLAGS,
        ]
        .concat()
        .join(" ");
        let sources = self.sources.hash();
        let headers = [
            embedded::file("sim/hooks.h"),
            embedded::file("sim/harness.h"),
            embedded::file("sim/pacing.h"),
        ];
        let fixed = [
            tool_versions()?,
            &flags,
            &sources,
            &self.top,
            driver,
            self.optimise,
        ];
        let inputs = fixed
            .into_iter()
            .chain(headers)
            .chain(self.flags.iter().map(String::as_str));
        cache::product(
            &self.label,
            &inputs.map(str::as_bytes).collect::<Vec<_>>(),
            name,
            |folder| {
                crate::output::note(format!("Compiling {} with Verilator (once)", self.label));
                self.verilate(folder)?;
                finish(folder)
            },
        )
    }

    fn has_flag(&self, prefix: &str) -> bool {
        self.flags.iter().any(|flag| flag.starts_with(prefix))
    }

    fn verilate(&self, folder: &Path) -> Result<()> {
        let output = verilate(folder, &self.sources, &self.top, &self.flags)?;
        if output.status.code() != Some(0)
            && (output.status.code() != Some(1) || !self.sources.from_user)
        {
            return Err(Error::tool(VERILATOR.complaint(&output)));
        }
        if !self.sources.from_user {
            return Ok(());
        }
        let printed = String::from_utf8_lossy(&output.stderr);
        if !self.sources.is_netlist || !output.status.success() {
            warnings::review(&printed, output.status.success(), &self.sources)?;
        }
        // A user's own module had its warnings shown when it was read.
        if self.sources.listing.is_none() && !self.sources.is_netlist {
            warnings::show(&printed, &self.sources);
        }
        check_files_read(folder, &self.sources)
    }

    fn compile_model(&self, folder: &Path, shim: &str, sizes: &[String]) -> Result<()> {
        write(folder, "harness.h", embedded::file("sim/harness.h"))?;
        write(folder, "pacing.h", embedded::file("sim/pacing.h"))?;
        let trace = format!("-DVM_TRACE={}", u8::from(self.has_flag("--trace")));
        let coverage = format!("-DVM_COVERAGE={}", u8::from(self.has_flag("--coverage")));
        let mut flags = vec![self.optimise, "-Imodel", &trace, &coverage];
        flags.extend(
            self.flags
                .iter()
                .map(String::as_str)
                .filter(|flag| flag.starts_with("-DAQM_")),
        );
        flags.extend(sizes.iter().map(String::as_str));
        write(folder, "tables.h", &tables_header(&self.sources))?;
        let text = format!("#include \"harness.h\"\n{}{shim}", model_includes(folder)?);
        if self.optimise == "-O3" {
            compile_for_speed(folder, &text, &flags)
        } else {
            compile(folder, &text, &flags)
        }
    }

    fn link(&self, folder: &Path, shim: &str, sizes: &[String]) -> Result<()> {
        let mut parts: Vec<&[&str]> = vec![&["verilated", "verilated_threads"]];
        parts.extend(self.has_flag("--trace").then_some(&["verilated_vcd_c"][..]));
        parts.extend(
            self.has_flag("--coverage")
                .then_some(&["verilated_cov"][..]),
        );
        let objects = std::thread::scope(|scope| {
            let runtime = scope.spawn(|| {
                parts
                    .iter()
                    .map(|files| runtime(files))
                    .collect::<Result<Vec<_>>>()
            });
            self.compile_model(folder, shim, sizes)?;
            runtime
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;
        let mut command = COMPILER.command()?;
        command
            .current_dir(folder)
            .args(LINKER_FLAGS)
            .arg("unit.o")
            .args(objects)
            .args(["-o", "model.so"]);
        COMPILER.run(&mut command).map(drop)
    }
}
