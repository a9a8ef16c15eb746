//! A user's top module: its files, its parameters and its port map.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::files::OwnFiles;
use super::module::OwnModule;
use super::project;
use super::vendor::Vendor;
use crate::rtl::build::Elaboration;
use crate::rtl::map::PortMap;
use crate::rtl::parameter::{Parameter, identifier};
use crate::rtl::sources::Sources;
use crate::rtl::{ports, warnings};
use crate::{Error, Result, embedded};

/// Your own module: a core with the eight ports, or any decision block with a port map. Modules
/// that it uses but lacks, such as `aqm_shell`, are built in.
#[derive(Debug, Clone)]
pub struct OwnCore {
    pub(crate) files: OwnFiles,
    pub(crate) top: String,
    /// Each as `NAME=VALUE`.
    pub(crate) parameters: Vec<String>,
    pub(crate) port_map: Option<PathBuf>,
}

/// Elaborates `top`. Files are read as SystemVerilog, but a `.v` file that is not is read again as
/// Verilog-2005, where `byte` and `priority` are names.
fn elaborate(sources: &mut Sources, top: &str, parameters: &[Parameter]) -> Result<Elaboration> {
    let mut outcome = Elaboration::of(sources, top, parameters)?;
    while let Some((file, line)) = outcome.first_syntax_error() {
        let units = sources.compile_order();
        // An error in a header may be that of any file.
        let is_suspect =
            |unit: &&str| unit.ends_with(".v") && (*unit == file || !units.contains(&&*file));
        let mut retry = sources.clone();
        let suspects: Vec<&str> = units.iter().copied().filter(is_suspect).collect();
        suspects.iter().for_each(|unit| retry.read_as_verilog(unit));
        if suspects.is_empty() {
            break;
        }
        let second = Elaboration::of(&retry, top, parameters)?;
        let is_no_better = second
            .first_syntax_error()
            .is_some_and(|(other, other_line)| {
                retry.origin(&other) == sources.origin(&file) && other_line <= line
            });
        if is_no_better {
            break;
        }
        (*sources, outcome) = (retry, second);
    }
    Ok(outcome)
}

impl OwnCore {
    /// The module `top`, in these files. They are compiled in order, and a `.f` file lists more.
    pub fn new<P: Into<PathBuf>>(top: &str, sources: impl IntoIterator<Item = P>) -> Self {
        let files = OwnFiles {
            sources: sources.into_iter().map(Into::into).collect(),
            ..OwnFiles::default()
        };
        Self {
            files,
            top: top.to_owned(),
            parameters: Vec::new(),
            port_map: None,
        }
    }

    /// Adds a folder to search for `` `include `` files.
    #[must_use]
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.files.includes.push(folder.into());
        self
    }

    /// Defines a macro, given as `NAME` or `NAME=VALUE`.
    #[must_use]
    pub fn define(mut self, definition: &str) -> Self {
        self.files.defines.push(definition.to_owned());
        self
    }

    /// Sets a parameter of the module, given as `NAME=VALUE`.
    #[must_use]
    pub fn param(mut self, assignment: &str) -> Self {
        self.parameters.push(assignment.to_owned());
        self
    }

    /// Connects the module's ports as this port map, a YAML file, says.
    #[must_use]
    pub fn ports(mut self, map: impl Into<PathBuf>) -> Self {
        self.port_map = Some(map.into());
        self
    }

    fn elaborate(&self, library: &Sources) -> Result<(Sources, Vec<Parameter>, Elaboration)> {
        let top = identifier("module", &self.top)?;
        let named = self.files.named()?;
        let assignments = [&named.parameters[..], &self.parameters].concat();
        let mut sources = project::load(&named, library, top, &assignments)?;
        let mut by_name = BTreeMap::new();
        for assignment in &assignments {
            let parameter = Parameter::parse(assignment, &sources, top)?;
            by_name.insert(parameter.name.clone(), parameter);
        }
        let parameters: Vec<Parameter> = by_name.into_values().collect();
        let elaboration = elaborate(&mut sources, top, &parameters)?;
        let messages = warnings::messages(&elaboration.printed);
        if let Some(unknown) = messages
            .iter()
            .find(|message| message.text.starts_with("Parameters from the command line"))
        {
            let (_, names) = unknown.text.split_once(": ").unwrap_or_default();
            return Err(Error::input(format!(
                "module {top} has no parameter {names}"
            )));
        }
        for parameter in &parameters {
            parameter.check_fit(&messages)?;
        }
        Ok((sources, parameters, elaboration))
    }

    /// The files and parameters for Yosys, which may read what Verilator refuses.
    pub(crate) fn for_synthesis(&self, library: &Sources) -> Result<(Sources, Vec<Parameter>)> {
        if self.port_map.is_some() {
            let module = self.read(library)?;
            if !module.is_queue() {
                module.as_core()?;
            }
        }
        let (sources, parameters, _) = self.elaborate(library)?;
        Ok((sources, parameters))
    }

    /// The module as Verilator reads it. What it uses but lacks comes from `library`.
    pub(crate) fn read(&self, library: &Sources) -> Result<OwnModule> {
        let map = self.port_map.as_deref().map(PortMap::load).transpose()?;
        let (sources, parameters, elaboration) = self.elaborate(library)?;
        let header = elaboration.header(&sources)?;
        if let [primitive, ..] = &Vendor::black_boxes(&sources)[..] {
            return Err(Error::input(format!(
                "Yosys has no simulation model of the primitive {primitive}; add the vendor's \
                 model to the sources"
            )));
        }
        OwnModule::new(&self.top, sources, parameters, ports::parse(header), map)
    }
}

/// The text of a small core to start from, as the module `name`.
pub fn starter(name: &str) -> Result<String> {
    Ok(embedded::file("sim/starter_core.sv").replace("starter_core", identifier("module", name)?))
}
