//! Imports point one way.

use std::fs;
use std::path::Path;

/// A module may use only those before it.
const LAYERS: &str = "embedded input output workers traffic net scenario catalog rtl synth cosim \
                      mutation bench netfpga board live report export regress doctor testbench cli";

fn text_below(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .map(|entry| text_below(&entry.unwrap().path()))
            .collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

/// The words of each path that starts at the crate's root, up to its first `::`, or of the list
/// that stands there.
fn imports(text: &str) -> impl Iterator<Item = &str> {
    let code = text
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    paths.flat_map(|path| match path.strip_prefix('{') {
        Some(list) => list.split([',', ' ', '}']).collect(),
        None => vec![path.split([':', ';']).next().unwrap()],
    })
}

#[test]
fn no_module_uses_one_above_it() {
    let layers: Vec<&str> = LAYERS.split(' ').collect();
    let mut upward = Vec::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if !["lib", "main"].contains(&name) {
            let place = layers
                .iter()
                .position(|layer| *layer == name)
                .unwrap_or_else(|| panic!("{name} has no layer"));
            let text = text_below(&path);
            let above = imports(&text).filter(|import| layers[place + 1..].contains(import));
            upward.extend(above.map(|import| format!("{name} uses {import}")));
        }
    }
    assert!(upward.is_empty(), "{upward:?}");
}
