//! The commands of the README, the tutorial and the page on users' RTL run as printed.

use std::path::Path;

use assert_cmd::Command;

use crate::common::{Finished, Workspace, tool};

/// Runs each `sh` block of `page` in turn. One that ends in `# exits with 1` must do so.
fn run_blocks(page: &str, workspace: &Workspace) -> usize {
    let program = Path::new(env!("CARGO_BIN_EXE_aqm-cosim"));
    let others = std::env::var_os("PATH").unwrap();
    let folders = program.parent().map(Into::into).into_iter();
    let path = std::env::join_paths(folders.chain(std::env::split_paths(&others))).unwrap();
    let blocks = page.split("```sh\n").skip(1);
    let blocks = blocks.map(|rest| rest.split("```").next().unwrap());
    // `make test` is what runs this, and it has built Cargo's examples for tests of their own.
    let scripts = blocks.filter(|it| !it.starts_with("make ") && !it.starts_with("cargo "));
    let run = |script: &&str| {
        let mut shell = Command::new(tool("BASH", "bash"));
        shell.current_dir(workspace.path("")).env("PATH", &path);
        let status = i32::from(script.ends_with("# exits with 1\n"));
        let finished = Finished::of(shell.args(["-exc", script])).exits(status);
        assert_eq!(finished.stdout.contains("FAILED"), status == 1, "{script}");
    };
    scripts.inspect(run).count()
}

fn beside_the_examples() -> Workspace {
    let workspace = Workspace::new();
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
    std::os::unix::fs::symlink(examples, workspace.path("examples")).unwrap();
    workspace
}

#[test]
fn the_readme() {
    let page = include_str!("../README.md");
    assert_eq!(run_blocks(page, &beside_the_examples()), 3);
}

#[test]
fn the_page_on_users_rtl() {
    let page = include_str!("../docs/own-rtl.md");
    assert_eq!(run_blocks(page, &beside_the_examples()), 6);
}

#[test]
fn the_tutorial() {
    let workspace = Workspace::new();
    let page = include_str!("../docs/tutorial.md");
    assert_eq!(run_blocks(page, &workspace), 8);
    assert!(workspace.read("bug.vcd").contains(" mismatch "));
    assert!(workspace.read("out/my_queue.v").contains("module my_queue"));
}

#[test]
fn every_link_between_pages_leads_to_a_file() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["", "docs", "docs/algorithms"].map(|folder| root.join(folder));
    let entries = folders.iter().flat_map(|folder| folder.read_dir().unwrap());
    let files = entries.map(|entry| entry.unwrap().path());
    let mut broken = Vec::new();
    for page in files.filter(|file| file.extension().is_some_and(|ending| ending == "md")) {
        for rest in std::fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = rest.split([')', '#']).next().unwrap();
            if !target.contains("://") && !page.with_file_name(target).exists() {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
