//! Finding and running Verilator, Yosys and the C++ compiler.

use std::collections::BTreeMap;
use std::env;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::{Mutex, PoisonError};

use super::cache;
use super::installer::{Package, version_in};
use crate::{Error, Result};

/// An outside program.
#[derive(Debug, Clone, Copy)]
pub struct Tool {
    /// Its name in messages.
    pub name: &'static str,
    /// The environment variable that names another program to use.
    pub variable: &'static str,
    /// The programs to look for, best first.
    pub programs: &'static [&'static str],
    /// The flag that makes it print its version.
    pub version_flag: &'static str,
}

/// Turns RTL into C++.
pub const VERILATOR: Tool = Tool {
    name: "Verilator",
    variable: "VERILATOR",
    programs: &["verilator"],
    version_flag: "--version",
};
/// Compiles what Verilator writes.
pub const COMPILER: Tool = Tool {
    name: "C++ compiler",
    variable: "CXX",
    programs: &["g++", "c++", "clang++"],
    version_flag: "--version",
};
/// Synthesises, mutates and proves.
pub const YOSYS: Tool = Tool {
    name: "Yosys",
    variable: "YOSYS",
    programs: &["yosys"],
    version_flag: "-V",
};

fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata()
        .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

/// YoWASP's programs compile themselves into a cache when they first run. Two that do so at once
/// overwrite the file that the other has mapped, and crash.
fn compiles_itself(program: &Path) -> bool {
    let real = program.canonicalize().unwrap_or_default();
    let name = real.file_name().unwrap_or_default();
    name.as_encoded_bytes().starts_with(b"yowasp-")
}

impl Tool {
    /// The program: the one that its variable names, or else the first that is recent enough on
    /// `PATH` or in the `tools/bin` folder of the cache, where the installer puts what it fetches.
    pub fn locate(&self) -> Result<PathBuf> {
        let chosen = env::var_os(self.variable)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from);
        let is_chosen = chosen.is_some();
        let names = chosen.map_or_else(
            || self.programs.iter().map(PathBuf::from).collect(),
            |name| vec![name],
        );
        let mut folders: Vec<PathBuf> =
            env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        folders.extend(cache::folder().map(|cache| cache.join("tools/bin")));
        let places = |name: &PathBuf| match name.components().count() {
            1 => folders.iter().map(|folder| folder.join(name)).collect(),
            _ => vec![name.clone()],
        };
        let found = names
            .iter()
            .flat_map(places)
            .filter(|path| is_executable(path));
        let mut fault = format!("missing: found no `{}`", names[0].display());
        for path in found.filter_map(|path| std::path::absolute(path).ok()) {
            match self.too_old(&path) {
                None => return Ok(path),
                Some(lack) => fault = format!("too old: {lack}"),
            }
        }
        let advice = Package::with(self.programs).map_or("Install it".to_owned(), |it| it.advice());
        let (name, variable) = (self.name, self.variable);
        Err(Error::tool(if is_chosen {
            format!("{name} is {fault}. {advice} and unset {variable}, or correct {variable}")
        } else {
            format!("{name} is {fault}. {advice}, or set {variable} to its path")
        }))
    }

    /// How the program at `path` falls short of the oldest version that works, if it does.
    fn too_old(&self, path: &Path) -> Option<String> {
        let oldest = Package::named(self.programs)?.oldest?;
        let line = self.version_of(path).ok()?;
        (version_in(&line)? < version_in(oldest)?).then(|| {
            format!(
                "{} is `{line}`, and {oldest} or later is needed",
                path.display()
            )
        })
    }

    /// Each program is asked only once, since Verilator's wrapper is slow to start.
    fn version_of(&self, path: &Path) -> Result<String> {
        static ASKED: Mutex<BTreeMap<PathBuf, Result<String>>> = Mutex::new(BTreeMap::new());
        let ask = || {
            let _lock = compiles_itself(path)
                .then(|| File::open(path).and_then(|file| file.lock().map(|()| file)));
            let text = self.run(
                Command::new(path)
                    .stdin(Stdio::null())
                    .arg(self.version_flag),
            )?;
            Ok(text.lines().next().unwrap_or_default().trim().to_owned())
        };
        let mut asked = ASKED.lock().unwrap_or_else(PoisonError::into_inner);
        asked.entry(path.to_owned()).or_insert_with(ask).clone()
    }

    /// A command for the program, with no input.
    pub fn command(&self) -> Result<Command> {
        Ok(self.command_at(&self.locate()?))
    }

    /// The same for the copy at `path`.
    pub fn command_at(&self, path: &Path) -> Command {
        if compiles_itself(path) {
            // Its first run is then over. Any fault will show again in the command.
            self.version_of(path).ok();
        }
        let mut command = Command::new(path);
        command.stdin(Stdio::null());
        command
    }

    /// The first line of its version text.
    pub fn version(&self) -> Result<String> {
        self.version_of(&self.locate()?)
    }

    /// Runs `command` to its end, whatever its exit status.
    pub fn output(&self, command: &mut Command) -> Result<Output> {
        command
            .output()
            .map_err(|cause| Error::tool(format!("cannot start {}: {cause}", self.name)))
    }

    /// Runs `command` and returns its standard output. Any failure is an error.
    pub fn run(&self, command: &mut Command) -> Result<String> {
        let output = self.output(command)?;
        if !output.status.success() {
            return Err(Error::tool(self.complaint(&output)));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }

    /// Describes a failed run, with the first of what it printed.
    pub fn complaint(&self, output: &Output) -> String {
        let printed = String::from_utf8_lossy(if output.stderr.is_empty() {
            &output.stdout
        } else {
            &output.stderr
        });
        let excerpt: String = printed
            .lines()
            .take(30)
            .map(|line| format!("\n  {line}"))
            .collect();
        format!("{} failed ({}){excerpt}", self.name, output.status)
    }
}

/// A file of Yosys's own, such as `xilinx/cells_sim.v`, from where Yosys looks for its data.
pub fn yosys_data(name: &str) -> Result<PathBuf> {
    let program = YOSYS.locate()?;
    let program = program.canonicalize().unwrap_or(program);
    let places = ["share", "../share/yosys"].map(|data| program.with_file_name(data).join(name));
    let found = places.iter().find(|path| path.is_file()).cloned();
    found.ok_or_else(|| {
        Error::tool(format!(
            "Yosys's cell models are missing: no {}",
            places[1].display()
        ))
    })
}
