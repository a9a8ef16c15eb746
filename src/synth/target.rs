//! The FPGA families that a design can be mapped to.

use std::fmt;

use serde::Serialize;

/// A board or chip family.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    /// NetFPGA SUME: Xilinx 7 series. Gives resources and logic delay.
    Sume,
    /// NetFPGA PLUS: Xilinx UltraScale+. Gives resources.
    Plus,
    /// Lattice ECP5-5G, speed grade 8. Gives resources and a routed Fmax.
    Ecp5,
    /// The ULX3S board's ECP5, with its pins. Gives a bitstream too.
    Ulx3s,
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Target {
    /// The targets that take any design.
    pub const ALL: [Self; 3] = [Self::Sume, Self::Plus, Self::Ecp5];

    /// Its name in flags and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sume => "sume",
            Self::Plus => "plus",
            Self::Ecp5 => "ecp5",
            Self::Ulx3s => "ulx3s",
        }
    }

    /// The target with this name.
    pub fn find(name: &str) -> crate::Result<Self> {
        let found = Self::ALL
            .into_iter()
            .find(|target| target.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| crate::Error::unknown("target", name, &Self::ALL.map(Self::name)))
    }

    /// Whether nextpnr places and routes for it.
    pub fn is_routed(self) -> bool {
        matches!(self, Self::Ecp5 | Self::Ulx3s)
    }

    /// What its figures are, and what they are not.
    pub fn about(self) -> &'static str {
        match self {
            Self::Sume => {
                "Xilinx 7 series; estimates, not placed or routed; logic delay leaves out wires"
            }
            Self::Plus => {
                "Xilinx UltraScale+; estimates, not placed or routed; Yosys has no delays for it"
            }
            Self::Ecp5 => "Lattice ECP5-5G speed 8, placed and routed; not a NetFPGA part",
            Self::Ulx3s => "Lattice LFE5U-85F speed 6, placed and routed with the board's pins",
        }
    }

    /// The Yosys commands that map `top` to the family's cells.
    pub(super) fn mapping(self, top: &str) -> String {
        // Flattening would add each instance's place in the source to every cell inside it.
        // Yosys renames a top with parameters if it has to elaborate it again.
        let elaborate = format!("hierarchy -top {top}\nrename -top {top}\nsetattr -unset src * %C");
        let xilinx = format!("synth_xilinx -top {top} -flatten -noiopad -noclkbuf");
        let mapping = match self {
            // The `begin` step would also read a library of hard blocks, a third of the run time,
            // and the `check` step would strip the cells of the delays that `sta` needs.
            Self::Sume => {
                format!(
                    "read_verilog -lib -specify +/xilinx/cells_sim.v\n{xilinx} -family xc7 -run prepare:check"
                )
            }
            Self::Plus => format!("{xilinx} -family xcup -run :check"),
            // The `check` step would rename every net after its neighbours, hiding the source
            // names.
            Self::Ecp5 | Self::Ulx3s => format!("synth_ecp5 -top {top} -abc9 -run :check"),
        };
        // Xilinx mapping leaves copies, such as one inverter of the reset for each flip-flop. Equal
        // LUTs stay, because a wide multiplexer needs LUTs of its own.
        format!(
            "{elaborate}\n{mapping}\nrename -top {top}\nopt_merge -share_all t:INV t:RAM32M* t:RAM64M*\nopt_clean"
        )
    }
}
