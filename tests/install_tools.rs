//! `scripts/install-tools.sh` on a made-up machine, whose package managers only write stand-ins.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use tempfile::TempDir;

const SHELL_TOOLS: [&str; 14] = [
    "bash", "env", "awk", "sed", "grep", "sort", "cut", "xargs", "tr", "cat", "mkdir", "ln", "rm",
    "echo",
];

struct Machine(TempDir);

impl Machine {
    fn new() -> Self {
        let machine = Self(
            tempfile::Builder::new()
                .prefix("my machine")
                .tempdir()
                .unwrap(),
        );
        let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap()).collect();
        for tool in SHELL_TOOLS {
            let real = folders
                .iter()
                .map(|folder| folder.join(tool))
                .find(|path| path.is_file())
                .expect(tool);
            symlink(real, machine.0.path().join(tool)).unwrap();
        }
        machine.program("sudo", r#"exec "$@""#);
        machine.program("new-yosys", "echo 'Yosys 0.69+ (git sha1 9f09efcdb)'");
        machine
    }

    fn program(&self, name: &str, body: &str) {
        let path = self.0.path().join(name);
        fs::write(&path, format!("#!/bin/sh\n{body}\n")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn with_apt(self, version: &str) -> Self {
        self.program("apt-cache", &format!("echo '  Candidate: {version}'"));
        self.program(
            "apt-get",
            r#"case "$*" in *install*) echo "apt $*"; ln -sf new-yosys "$HOME/yosys";; esac"#,
        );
        self
    }

    fn with_conda(self) -> Self {
        self.program(
            "micromamba",
            r#"echo "conda $*"; mkdir -p "$5/bin"; ln -s "$HOME/new-yosys" "$5/bin/yosys""#,
        );
        self
    }

    /// The exit status and the messages.
    fn install(&self, arguments: &[&str]) -> (Option<i32>, String) {
        let mut script = Command::new(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/scripts/install-tools.sh"
        ));
        let output = script
            .args(arguments)
            .env_clear()
            .env("PATH", self.0.path())
            .env("HOME", self.0.path())
            .output();
        let output = output.unwrap();
        (
            output.status.code(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }
}

// One test, since a program cannot be run while another thread's child still holds it open for
// writing.
#[test]
fn installs_only_what_is_missing_from_the_right_place() {
    let debian = Machine::new().with_apt("0.23-6").with_conda();
    assert_eq!(
        debian.install(&["--check", "yosys"]),
        (Some(1), "install-tools: missing or too old: yosys\n".into())
    );
    let (status, said) = debian.install(&["yosys"]);
    assert!(status == Some(0) && !said.contains("conda"), "{said}");
    assert!(
        said.find("installing with apt-get").unwrap() < said.find("apt -qq -y").unwrap(),
        "{said}"
    );
    assert_eq!(debian.install(&["yosys"]), (Some(0), String::new()));
    assert_eq!(debian.install(&["yosis"]).0, Some(2));

    for machine in [
        Machine::new().with_conda(),
        Machine::new().with_apt("0.9-2").with_conda(),
    ] {
        machine.program("yosys", "echo 'Yosys 0.9 (git sha1 1979e0b)'");
        let (status, said) = machine.install(&["yosys"]);
        assert!(
            status == Some(0)
                && said.contains("-c conda-forge yosys>=0.23")
                && !said.contains("apt -qq"),
            "{said}"
        );
        assert!(
            machine
                .0
                .path()
                .join(".cache/aqm-cosim/tools/bin/yosys")
                .is_file()
        );
        assert_eq!(machine.install(&["yosys"]), (Some(0), String::new()));
    }

    for (candidate, is_taken) in [
        ("20221122+ds-2", true),
        ("3:20221126-1+deb12u1", true),
        ("(none)", false),
    ] {
        let (_, said) = Machine::new().with_apt(candidate).install(&["parallel"]);
        assert_eq!(said.contains("apt -qq"), is_taken, "{said}");
    }

    let (status, said) = Machine::new().install(&["run"]);
    assert!(
        status == Some(3)
            && said.contains("micromamba")
            && said.contains("not install: verilator yosys"),
        "{said}"
    );
}
