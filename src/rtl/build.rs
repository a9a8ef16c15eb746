//! Compiles RTL and a C++ shim into a shared library, through the cache.
//!
//! The compiler is called directly on one file. That is quicker than Verilator's makefiles, which
//! also refuse a path with a space.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use super::shim::{Library, Shim, size_flags};
use super::tool::{COMPILER, VERILATOR};
use super::{Sources, cache};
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
const COMPILER_FLAGS: &[&str] = &[
    "-std=c++17",
    "-fPIC",
    "-fvisibility=hidden",
    "-w",
    "-DVL_USER_FATAL",
    "-DVL_USER_STOP",
    "-DVL_USER_FINISH",
    "-include",
    "hooks.h",
];
/// The C++ library is linked in, because the compiler's may be newer than the system's.
const LINKER_FLAGS: &[&str] = &[
    "-shared",
    "-pthread",
    "-static-libstdc++",
    "-Wl,--exclude-libs,ALL",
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

fn tool_versions() -> Result<&'static str> {
    static VERSIONS: OnceLock<Result<String>> = OnceLock::new();
    let versions = VERSIONS.get_or_init(|| {
        Ok(format!(
            "{} {} {}",
            VERILATOR.version()?,
            COMPILER.version()?,
            std::env::consts::ARCH
        ))
    });
    versions.as_deref().map_err(Clone::clone)
}

fn write(folder: &Path, name: &str, text: &str) -> Result<()> {
    fs::write(folder.join(name), text).map_err(|cause| {
        Error::tool(format!(
            "cannot write {}: {cause}",
            folder.join(name).display()
        ))
    })
}

/// Compiles `text`, in `folder`, into `unit.o`.
fn compile(folder: &Path, text: &str, flags: &[&str]) -> Result<()> {
    write(folder, "unit.cpp", text)?;
    write(folder, "hooks.h", embedded::file("sim/hooks.h"))?;
    COMPILER
        .run(
            compiler(folder)?
                .args(COMPILER_FLAGS)
                .args(flags)
                .args(["-c", "unit.cpp"]),
        )
        .map(drop)
}

/// The compiler, at work in `folder`, with Verilator's headers in reach.
fn compiler(folder: &Path) -> Result<Command> {
    let root = VERILATOR.run(VERILATOR.command()?.args(["--getenv", "VERILATOR_ROOT"]))?;
    let include = Path::new(root.trim()).join("include");
    let mut command = COMPILER.command()?;
    command
        .current_dir(folder)
        .arg("-I")
        .arg(&include)
        .arg("-I")
        .arg(include.join("vltstd"));
    Ok(command)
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

/// A part of Verilator's runtime. Models barely call it, so a quick compile matters most.
fn runtime(files: &[&str]) -> Result<PathBuf> {
    let text: String = files
        .iter()
        .map(|file| format!("#include \"{file}.cpp\"\n"))
        .collect();
    let flags = COMPILER_FLAGS.join(" ");
    let inputs = [
        tool_versions()?,
        &text,
        &flags,
        embedded::file("sim/hooks.h"),
    ];
    cache::product(files[0], &inputs.map(str::as_bytes), "unit.o", |folder| {
        compile(folder, &text, &["-O1"])
    })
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
        let flags = [VERILATOR_FLAGS, COMPILER_FLAGS, LINKER_FLAGS]
            .concat()
            .join(" ");
        let sources = self.sources.hash();
        let headers = [
            embedded::file("sim/hooks.h"),
            embedded::file("sim/harness.h"),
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

    /// The C++ header of the model, which declares the top module's ports.
    pub(super) fn header(&self) -> Result<String> {
        let (sources, flags) = (self.sources.hash(), self.flags.join(" "));
        let inputs = [tool_versions()?, &sources, &self.top, &flags];
        let header = cache::product(
            &self.label,
            &inputs.map(str::as_bytes),
            "Vtop.h",
            |folder| {
                self.verilate(folder)?;
                fs::rename(folder.join("model/Vtop.h"), folder.join("Vtop.h"))
                    .map_err(|cause| Error::tool(format!("Verilator wrote no model: {cause}")))
            },
        )?;
        fs::read_to_string(&header)
            .map_err(|cause| Error::tool(cause.to_string()).at(header.display()))
    }

    fn has_flag(&self, prefix: &str) -> bool {
        self.flags.iter().any(|flag| flag.starts_with(prefix))
    }

    fn verilate(&self, folder: &Path) -> Result<()> {
        self.sources.stage(&folder.join("rtl"))?;
        let mut command = VERILATOR.command()?;
        command
            .current_dir(folder)
            .args(VERILATOR_FLAGS)
            .args(["--top-module", &self.top])
            .args(&self.flags);
        command
            .args(
                self.sources
                    .include_folders()
                    .iter()
                    .map(|path| format!("-Irtl/{path}")),
            )
            .arg("-Irtl");
        command.args(
            self.sources
                .compile_order()
                .iter()
                .map(|path| format!("rtl/{path}")),
        );
        let output = VERILATOR.output(&mut command)?;
        match output.status.code() {
            Some(0) => Ok(()),
            Some(1) if self.sources.from_user => Err(Error::input(
                self.sources.with_origins(&VERILATOR.complaint(&output)),
            )),
            _ => Err(Error::tool(VERILATOR.complaint(&output))),
        }
    }

    fn compile_model(&self, folder: &Path, shim: &str, sizes: &[String]) -> Result<()> {
        write(folder, "harness.h", embedded::file("sim/harness.h"))?;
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
        compile(folder, &(model_includes(folder)? + shim), &flags)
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
