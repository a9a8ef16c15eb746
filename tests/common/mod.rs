//! What the integration tests share.

mod tail;

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

pub use tail::tail;

/// A finished command.
#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Bad input, with a message that holds each of `parts`.
    #[track_caller]
    pub fn refused(self, parts: &[&str]) {
        let finished = self.exits(2);
        for part in parts {
            assert!(
                finished.stderr.contains(part),
                "no `{part}` in: {}",
                finished.stderr
            );
        }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// An empty working folder. Its name has a space, so every test that uses it checks that too.
pub struct Workspace(TempDir);

impl Workspace {
    pub fn new() -> Self {
        Self(
            tempfile::Builder::new()
                .prefix("my project ")
                .tempdir()
                .unwrap(),
        )
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program, with `line` split as a shell would.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aqm-cosim"));
        command
            .current_dir(self.0.path())
            .args(shlex::split(line).unwrap());
        command
    }

    pub fn run(&self, line: &str) -> Finished {
        Finished::of(&mut self.command(line))
    }

    /// Replaces the one `from` in a file.
    #[track_caller]
    pub fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert_eq!(text.matches(from).count(), 1, "`{from}` in {name}");
        self.write(name, text.replace(from, to));
    }

    /// Exports the RTL to `tree`, and plants a bug in `file` below its `rtl` folder.
    #[track_caller]
    pub fn with_bug(file: &str, from: &str, to: &str) -> Self {
        let workspace = Self::new();
        workspace.run("export tree").exits(0);
        workspace.edit(Path::new("tree/rtl").join(file).to_str().unwrap(), from, to);
        workspace
    }
}

/// The folder in which `make` installs the tools that the system lacks.
pub fn installed_tools() -> PathBuf {
    let mut installer = Command::new(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/scripts/install-tools.sh"
    ));
    Finished::of(installer.arg("--bin"))
        .exits(0)
        .stdout
        .trim_end()
        .into()
}

/// The tool that `variable` names, or else `name` on `PATH` or among the installed tools.
pub fn tool(variable: &str, name: &str) -> PathBuf {
    let name = std::env::var_os(variable).unwrap_or(name.into());
    let path = std::env::var_os("PATH").unwrap();
    let mut places = std::env::split_paths(&path)
        .chain([installed_tools()])
        .map(|folder| folder.join(&name));
    places
        .find(|place| place.is_file())
        .unwrap_or_else(|| panic!("{name:?} is missing; `make test` installs it"))
}
