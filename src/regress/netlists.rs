//! Gates in place of RTL.

use crate::aqm::Algorithm;
use crate::rtl::{Design, Simulator};
use crate::workers::Workers;
use crate::{Error, Result, synth};

/// A simulator of the netlists of `algorithms`.
pub(super) fn netlists(
    rtl: &Simulator,
    algorithms: &[&'static Algorithm],
    workers: Workers,
) -> Result<Simulator> {
    if !rtl.kind.is_verilator() {
        return Err(Error::input(
            "--netlist runs only on Verilator; leave out --simulator lanes",
        ));
    }
    let netlist = |algorithm: &&'static Algorithm| {
        let module = rtl.design(algorithm)?.module;
        let core = if rtl.tree().has_own_core() {
            synth::Design::module(rtl.tree(), &module)?
        } else {
            synth::Design::core(rtl.tree(), algorithm)?
        };
        let sources = synth::gate_level(&core)?;
        Ok((algorithm.name, Design { module, sources }))
    };
    Ok(rtl.with_netlists(workers.map(algorithms, netlist)?))
}
