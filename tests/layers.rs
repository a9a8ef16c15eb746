//! Imports point one way: between layers, and between files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A layer may use only those before it.
const LAYERS: &[&str] = &[
    "embedded",
    "input",
    "output",
    "workers",
    "statistics",
    "traffic",
    "net",
    "scenario",
    "catalog",
    "stability",
    "rtl",
    "synth",
    "lanes",
    "cosim",
    "behaviour",
    "mutation",
    "bench",
    "axis",
    "netfpga",
    "board",
    "live",
    "report",
    "export",
    "regress",
    "doctor",
    "testbench",
    "cli",
];

/// The public types of these files hold each other: an algorithm's parameters take their defaults
/// from settings, and settings name their algorithm. The files therefore count as one.
const MUTUAL: &[&str] = &["algorithm", "config", "param", "settings"];

/// A module's or an item's path from the crate's root.
type ItemPath = Vec<String>;

#[derive(Default)]
struct Module {
    /// The paths that its code names.
    uses: Vec<ItemPath>,
    /// What it passes on with `pub use`, by name.
    exports: BTreeMap<String, ItemPath>,
}

/// The paths in a `use` tree such as `a::{b, c::d}`, which starts at `tokens[*at]`.
fn paths_of(tokens: &[&str], at: &mut usize, mut path: ItemPath) -> Vec<ItemPath> {
    while tokens[*at] != "{" {
        path.push(tokens[*at].to_owned());
        *at += 1;
        if tokens[*at] != "::" {
            return vec![path];
        }
        *at += 1;
    }
    let mut paths = Vec::new();
    while tokens[*at] != "}" {
        *at += 1;
        if tokens[*at] != "}" {
            paths.extend(paths_of(tokens, at, path.clone()));
            *at += if tokens[*at] == "as" { 2 } else { 0 };
        }
    }
    *at += 1;
    paths
}

fn parse(here: &ItemPath, text: &str) -> Module {
    let source = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code = source.lines().map(|line| line.split("//").next().unwrap());
    let spaced: String = code
        .flat_map(|line| line.chars().chain([' ']))
        .flat_map(|letter| match letter {
            '_' | ':' => vec![letter],
            _ if letter.is_alphanumeric() => vec![letter],
            _ => vec![' ', letter, ' '],
        })
        .collect();
    let spaced = spaced.replace("::", " :: ") + " ; ;";
    let tokens: Vec<&str> = spaced.split_whitespace().collect();
    let is_child = |name: &str| tokens.windows(3).any(|three| three == ["mod", name, ";"]);
    let (mut module, mut at) = (Module::default(), 0);
    while at + 1 < tokens.len() {
        let word = tokens[at];
        if tokens[at + 1] != "::" || !(matches!(word, "crate" | "super") || is_child(word)) {
            at += 1;
            continue;
        }
        let before = &tokens[..at];
        let is_export = before.ends_with(&["pub", "use"]) || before.ends_with(&[")", "use"]);
        for written in paths_of(&tokens, &mut at, Vec::new()) {
            let mut path = here.clone();
            for step in written {
                match step.as_str() {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    "self" => {}
                    _ => path.push(step),
                }
            }
            // `use super::*` in a module within the file names the file itself.
            if path
                .split_last()
                .is_some_and(|(last, rest)| last == "*" && rest.len() < here.len())
            {
                continue;
            }
            match path.last().filter(|_| is_export) {
                Some(name) => drop(module.exports.insert(name.clone(), path)),
                None => module.uses.push(path),
            }
        }
    }
    module
}

fn read_modules(folder: &Path, here: &ItemPath, modules: &mut BTreeMap<ItemPath, Module>) {
    for entry in fs::read_dir(folder).unwrap() {
        let file = entry.unwrap().path();
        let stem = file.file_stem().unwrap().to_str().unwrap();
        let mut path = here.clone();
        match stem {
            "tests" | "main" => continue,
            "lib" | "mod" => {}
            _ => path.push(stem.to_owned()),
        }
        if file.is_dir() {
            read_modules(&file, &path, modules);
        } else if file.extension().is_some_and(|ending| ending == "rs") {
            let module = parse(&path, &fs::read_to_string(&file).unwrap());
            modules.insert(path, module);
        }
    }
}

/// The module that defines `item`, unless it is in another crate.
fn home(modules: &BTreeMap<ItemPath, Module>, item: &[String]) -> Option<ItemPath> {
    let depth = (0..=item.len()).rfind(|&depth| modules.contains_key(&item[..depth]))?;
    let (module, rest) = item.split_at(depth);
    match rest
        .first()
        .and_then(|name| modules[module].exports.get(name))
    {
        Some(source) if source != &item[..=depth] => home(modules, source),
        _ => (depth > 0).then(|| module.to_vec()),
    }
}

/// For each file of the crate in `folder`, the other files that it uses.
fn imports(folder: &str) -> BTreeMap<String, BTreeSet<String>> {
    let mut modules = BTreeMap::new();
    read_modules(Path::new(folder), &Vec::new(), &mut modules);
    let name = |path: &ItemPath| match path.join("::") {
        name if MUTUAL.contains(&name.as_str()) => MUTUAL[0].to_owned(),
        name => name,
    };
    let mut imports = BTreeMap::<String, BTreeSet<String>>::new();
    for (path, module) in modules.iter().filter(|(path, _)| !path.is_empty()) {
        let homes = module.uses.iter().filter_map(|item| home(&modules, item));
        let others = homes
            .map(|home| name(&home))
            .filter(|home| *home != name(path));
        imports.entry(name(path)).or_default().extend(others);
    }
    imports
}

/// The shortest chain of imports from `start` back to it.
fn circle(imports: &BTreeMap<String, BTreeSet<String>>, start: &str) -> Option<String> {
    let mut chains = std::collections::VecDeque::from([vec![start]]);
    let mut seen = BTreeSet::new();
    while let Some(chain) = chains.pop_front() {
        for next in &imports[*chain.last().unwrap()] {
            if next == start {
                return Some(format!("{} -> {start}", chain.join(" -> ")));
            } else if next.as_str() > start && seen.insert(next) {
                chains.push_back([&chain[..], &[next]].concat());
            }
        }
    }
    None
}

#[test]
fn no_layer_uses_one_above_it() {
    let height = |file: &str| {
        let layer = file.split("::").next().unwrap();
        let height = LAYERS.iter().position(|each| *each == layer);
        height.unwrap_or_else(|| panic!("{layer} has no place in LAYERS of tests/layers.rs"))
    };
    let imports = imports("src");
    assert!(imports.values().flatten().count() > imports.len());
    let mut upward = Vec::new();
    for (file, used) in &imports {
        let above = used.iter().filter(|other| height(other) > height(file));
        upward.extend(above.map(|other| format!("{file} uses {other}")));
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn no_files_use_each_other() {
    let mut circles = Vec::new();
    for folder in ["src", "crates/model/src"] {
        let imports = imports(folder);
        circles.extend(imports.keys().filter_map(|file| circle(&imports, file)));
    }
    assert!(circles.is_empty(), "{circles:#?}");
}
