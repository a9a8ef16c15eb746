//! Lists of a tree's files, for other tools to read.

use crate::netfpga::Block;
use crate::rtl::Sources;

/// A `.f` file, in the order of compiling.
pub fn file_list(tree: &Sources) -> String {
    tree.compile_order()
        .iter()
        .map(|path| format!("rtl/{path}\n"))
        .collect()
}

/// A FuseSoC core file, in CAPI 2. JSON's quoting is YAML's too, so any file name stays a name.
pub fn core_file(tree: &Sources) -> String {
    let quoted = |path: &str| serde_json::Value::from(format!("rtl/{path}")).to_string();
    let units = tree.compile_order();
    let headers = tree
        .files()
        .map(|(path, _)| path)
        .filter(|path| !units.contains(path));
    let mut files: String = headers
        .map(|path| format!("      - {}: {{is_include_file: true}}\n", quoted(path)))
        .collect();
    files.extend(
        units
            .iter()
            .map(|path| format!("      - {}\n", quoted(path))),
    );
    let numbers = [
        "C_S_AXIS_DATA_WIDTH",
        "C_M_AXIS_DATA_WIDTH",
        "NUM_QUEUES",
        "BUFFER_BYTES",
        "BUFFER_PACKETS",
        "CLOCK_MHZ",
    ];
    let declared = numbers
        .map(|name| format!("  {name}: {{datatype: int, paramtype: vlogparam}}\n"))
        .concat();
    format!(
        "CAPI=2:\n\
         # RTL hash {hash}\n\
         name: ::aqm_cosim:{version}\n\
         description: Active queue management cores, and output queues for NetFPGA\n\n\
         filesets:\n  rtl:\n    file_type: systemVerilogSource\n    files:\n{files}\n\
         parameters:\n  ALGORITHM: {{datatype: str, paramtype: vlogparam}}\n{declared}\n\
         targets:\n  default:\n    filesets: [rtl]\n\
         \x20 lint:\n    filesets: [rtl]\n    toplevel: {top}\n    parameters: [ALGORITHM, {numbers}]\n\
         \x20   flow: lint\n    flow_options: {{tool: verilator, verilator_options: [-Wall]}}\n",
        hash = tree.hash(),
        version = env!("CARGO_PKG_VERSION"),
        top = Block::MODULE,
        numbers = numbers.join(", "),
    )
}
