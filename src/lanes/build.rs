//! Compiles a design into a library of lanes, through the cache.

use std::env;
use std::sync::OnceLock;

use super::emit::emit;
use super::library::{Lanes, layout_flags};
use super::lower::{Refusal, lower};
use crate::rtl::tool::COMPILER;
use crate::rtl::{Design, cache};
use crate::synth::Reading;
use crate::synth::yosys::{STAGE, write};
use crate::synth::yosys_json::Module;
use crate::{Error, Result, embedded, output};

/// Narrows the vectors, to 4 or 8 lanes.
const WIDTH_VARIABLE: &str = "AQM_COSIM_LANES";
const LIBRARY: &str = "lanes.so";
const HEADERS: [(&str, &str); 4] = [
    ("sim", "pacing.h"),
    ("sim/lanes", "vector.h"),
    ("sim/lanes", "lane.h"),
    ("sim/lanes", "streams.h"),
];

/// Without `-keepdc`, Yosys would give a register with no initial value whichever one suits it, and
/// hide a missing reset. Its memory passes would do the same, so none runs.
const PASSES: &str = "proc\nchformal -remove\ndelete t:$print t:$check\n\
    setattr -unset src c:* t:$* %d t:$paramod* %u\nsetattr -mod -unset keep_hierarchy\n\
    setattr -unset keep_hierarchy\nflatten\ndelete t:$scopeinfo\nopt_expr -keepdc\nopt_clean\n\
    opt -keepdc\nwreduce -keepdc\nmemory_collect\nrename -hide w:*\nopt_clean -purge\n\
    setattr -unset src -unset hdlname w:*\nrename -enumerate\n";

const COMPILER_FLAGS: &[&str] = &[
    "-std=c++17",
    "-O2",
    "-fno-tree-vectorize",
    "-shared",
    "-fPIC",
    "-fvisibility=hidden",
    "-fno-exceptions",
    "-w",
];

/// A change to the code that writes the C++ must not find an older library in the cache.
const GENERATOR: &[&str] = &[
    include_str!("arithmetic.rs"),
    include_str!("bits.rs"),
    include_str!("cell.rs"),
    include_str!("emit.rs"),
    include_str!("lower.rs"),
    include_str!("memory.rs"),
    include_str!("operators.rs"),
    include_str!("program.rs"),
    include_str!("slices.rs"),
];

#[cfg(target_arch = "x86_64")]
fn widest() -> usize {
    let has_avx512 = is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl");
    match (has_avx512, is_x86_feature_detected!("avx2")) {
        (true, _) => 16,
        (_, true) => 8,
        _ => 4,
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn widest() -> usize {
    4
}

/// How many lanes a vector has.
pub fn width() -> Result<usize> {
    let Some(text) = env::var_os(WIDTH_VARIABLE).filter(|text| !text.is_empty()) else {
        return Ok(widest());
    };
    match text.to_str().and_then(|text| text.parse().ok()) {
        Some(width @ (4 | 8 | 16)) => Ok(width.min(widest())),
        _ => Err(Error::input("give 4, 8 or 16").at(WIDTH_VARIABLE)),
    }
}

fn instruction_sets(width: usize) -> &'static [&'static str] {
    match width {
        16 => &[
            "-mavx512f",
            "-mavx512dq",
            "-mavx512vl",
            "-mprefer-vector-width=512",
        ],
        8 => &["-mavx2"],
        _ => &[],
    }
}

fn refused(design: &Design, refusal: &Refusal) -> Error {
    let places = refusal.place.iter().flat_map(|places| places.split('|'));
    let mut lines = places.filter_map(|place| {
        let (file, span) = place
            .strip_prefix(STAGE)?
            .trim_start_matches('/')
            .rsplit_once(':')?;
        let line = span.split(['.', '-']).next().filter(|line| *line != "0")?;
        Some(format!("{}:{line}", design.sources.origin(file)))
    });
    let error = Error::input(format!("lanes cannot simulate {}", refusal.what));
    match lines.next() {
        Some(line) => error.at(line),
        None => error,
    }
}

/// The word-level netlist of a core, as Yosys's JSON.
pub(super) fn netlist(design: &Design) -> Result<String> {
    let top = &design.module;
    let commands = format!("hierarchy -check -top {top}\n{PASSES}write_json netlist.json\n");
    let mut outputs = Reading::new(&design.sources, top).outputs(&commands, &["netlist.json"])?;
    Ok(outputs.take("netlist.json"))
}

/// The lanes of a core, as Yosys reads it. What lanes cannot simulate is an [`Error::Input`].
pub fn compile(design: &Design, width: usize) -> Result<Lanes> {
    compile_netlist(design, &netlist(design)?, &design.module, width)
}

/// The lanes of the module `top` in Yosys's `json`, which was made from `design`.
pub fn compile_netlist(design: &Design, json: &str, top: &str, width: usize) -> Result<Lanes> {
    static COMPILER_VERSION: OnceLock<Result<String>> = OnceLock::new();
    let version = COMPILER_VERSION
        .get_or_init(|| COMPILER.version())
        .clone()?;
    let mut flags: Vec<String> = [COMPILER_FLAGS, instruction_sets(width)]
        .concat()
        .into_iter()
        .map(String::from)
        .collect();
    flags.push(format!("-DAQM_LANES={width}"));
    flags.extend(layout_flags());
    let driver = embedded::file("sim/lanes/driver.cpp");
    let headers = HEADERS.map(|(folder, name)| embedded::file(&format!("{folder}/{name}")));

    let all_flags = flags.join(" ");
    let inputs = [json, top, &version, env::consts::ARCH, &all_flags, driver];
    let inputs: Vec<&[u8]> = inputs
        .iter()
        .chain(&headers)
        .chain(GENERATOR)
        .map(|text| text.as_bytes())
        .collect();
    let path = cache::product(&design.module, &inputs, LIBRARY, |folder| {
        let program =
            lower(&Module::parse(json, top)?).map_err(|refusal| refused(design, &refusal))?;
        output::note(format!(
            "Compiling {} for {width} lanes (once)",
            design.module
        ));
        for ((_, name), text) in HEADERS.iter().zip(headers) {
            write(&folder.join(name), text)?;
        }
        let text = format!(
            "#include \"pacing.h\"\n#include \"vector.h\"\n{}{driver}",
            emit(&program)
        );
        write(&folder.join("lanes.cpp"), &text)?;
        let mut command = COMPILER.command()?;
        command
            .current_dir(folder)
            .args(&flags)
            .args(["lanes.cpp", "-o", LIBRARY]);
        COMPILER.run(&mut command).map(drop)
    })?;
    Lanes::load(&path)
}
