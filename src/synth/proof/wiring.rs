//! Whether a core can be proved in two halves.

use crate::Result;
use crate::rtl::Design;
use crate::synth::Reading;
use crate::synth::yosys_json::Module;

/// Whether the core has one `aqm_shell`, whose ports are its own with no logic between.
pub fn is_bare_shell(design: &Design) -> Result<bool> {
    let top = &design.module;
    let script = format!(
        "hierarchy -check -top {top}\nproc\nsetattr -set keep_hierarchy 1 t:aqm_shell t:$paramod*aqm_shell*\nflatten\n\
         opt_clean\nwrite_json core.json\n"
    );
    let reading = Reading {
        black_boxes: &["aqm_shell"],
        ..Reading::new(&design.sources, top)
    };
    let core = Module::parse(
        &reading.outputs(&script, &["core.json"])?.take("core.json"),
        top,
    )?;
    // Yosys puts an instance's parameters around the module's name, with backslashes between.
    let is_shell = |kind: &str| kind.split('\\').any(|part| part == "aqm_shell");
    let shells: Vec<_> = core
        .cells
        .values()
        .filter(|cell| is_shell(&cell.kind))
        .collect();
    let [shell] = shells[..] else {
        return Ok(false);
    };
    Ok(core
        .ports
        .iter()
        .all(|(name, port)| shell.connections.get(name) == Some(&port.bits)))
}
