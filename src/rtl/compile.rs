//! Runs the C++ compiler on Verilated code, and caches what all models share.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use super::cache;
use super::tool::{COMPILER, VERILATOR};
use crate::{Error, Result, embedded};

/// GCC reads this in place of hooks.h, if it was made with flags that agree.
const PRECOMPILED: &str = "hooks.h.gch";

pub(super) const COMPILER_FLAGS: &[&str] = &[
    "-std=c++17",
    "-fPIC",
    "-fvisibility=hidden",
    "-w",
    "-DVL_USER_FATAL",
    "-DVL_USER_STOP",
    "-DVL_USER_FINISH",
    "-DVL_USER_WARN",
];

pub(super) fn tool_versions() -> Result<&'static str> {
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

pub(super) fn write(folder: &Path, name: &str, text: &str) -> Result<()> {
    fs::write(folder.join(name), text).map_err(|cause| {
        Error::tool(format!(
            "cannot write {}: {cause}",
            folder.join(name).display()
        ))
    })
}

/// Compiles `text`, in `folder`, into `unit.o`.
pub(super) fn compile(folder: &Path, text: &str, flags: &[&str]) -> Result<()> {
    write(folder, "unit.cpp", text)?;
    write(folder, "hooks.h", embedded::file("sim/hooks.h"))?;
    COMPILER
        .run(
            compiler(folder)?
                .args(COMPILER_FLAGS)
                .args(flags)
                .args(["-include", "hooks.h", "-c", "unit.cpp"]),
        )
        .map(drop)
}

/// The compiler, at work in `folder`, with Verilator's headers in reach.
pub(super) fn compiler(folder: &Path) -> Result<Command> {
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

/// A part of Verilator's runtime. Models barely call it, so a quick compile matters most.
pub(super) fn runtime(files: &[&str]) -> Result<PathBuf> {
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

/// As [`compile`] with `-O3` among the flags. Reading Verilator's headers is half of the work on a
/// core, so they are precompiled. Any trouble with that is left to a plain compile to report.
pub(super) fn compile_for_speed(folder: &Path, text: &str, flags: &[&str]) -> Result<()> {
    static HEADERS: OnceLock<Option<PathBuf>> = OnceLock::new();
    let link = folder.join(PRECOMPILED);
    if !is_first_core()
        && let Some(headers) = HEADERS.get_or_init(|| precompiled_headers().ok().flatten())
        && symlink(headers, &link).is_ok()
    {
        if compile(folder, text, flags).is_ok() {
            return Ok(());
        }
        fs::remove_file(link).ok();
    }
    compile(folder, text, flags)
}

/// Whether the cache has had no core before. For one core alone, precompiling costs more than it
/// saves.
fn is_first_core() -> bool {
    cache::folder().is_ok_and(|cache| fs::File::create_new(cache.join("builds/has-a-core")).is_ok())
}

/// Clang has none, since it refuses one whose source has moved.
fn precompiled_headers() -> Result<Option<PathBuf>> {
    if COMPILER.version()?.contains("clang") {
        return Ok(None);
    }
    let text = format!(
        "{}#include \"verilated.h\"\n",
        embedded::file("sim/hooks.h")
    );
    let as_a_core = ["-O3", "-DVM_TRACE=0", "-DVM_COVERAGE=0", "-x", "c++-header"];
    let flags = [COMPILER_FLAGS, &as_a_core].concat();
    let inputs = [tool_versions()?, &text, &flags.join(" ")];
    let build = |folder: &Path| {
        write(folder, "hooks.h", &text)?;
        COMPILER
            .run(compiler(folder)?.args(&flags).arg("hooks.h"))
            .map(drop)
    };
    cache::product("headers", &inputs.map(str::as_bytes), PRECOMPILED, build).map(Some)
}
