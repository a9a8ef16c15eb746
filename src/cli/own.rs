//! The flags that choose the RTL to check: a tree of built-in cores, or a user's own core.

use std::path::PathBuf;

use clap::ValueEnum;

use super::flags::Rtl;
use crate::aqm::Algorithm;
use crate::rtl::{Compare, OwnCore, OwnFiles, Simulator, Sources};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Your own RTL")]
pub struct Files {
    /// A Verilog or SystemVerilog file of your core, or a .f list of them; repeat it for more
    #[arg(long, value_name = "FILE", requires = "top")]
    source: Vec<PathBuf>,
    /// A folder to search for `include files
    #[arg(long, short = 'I', value_name = "DIR", requires = "source")]
    include: Vec<PathBuf>,
    /// Define a macro
    #[arg(long, short = 'D', value_name = "NAME[=VALUE]", requires = "source")]
    define: Vec<String>,
}

impl Files {
    fn own(&self) -> OwnFiles {
        OwnFiles {
            sources: self.source.clone(),
            includes: self.include.clone(),
            defines: self.define.clone(),
        }
    }

    /// The user's files with what they need of `tree`, or all of `tree` if there are none.
    pub fn load(&self, tree: Sources) -> Result<Sources> {
        if self.source.is_empty() {
            Ok(tree)
        } else {
            self.own().load(&tree)
        }
    }
}

/// Flatten it last, since its heading also covers the flags after it.
#[derive(clap::Args)]
pub struct Subject {
    #[command(flatten)]
    rtl: Rtl,
    #[command(flatten)]
    files: Files,
    /// Your core's module
    #[arg(long, value_name = "MODULE", requires = "source")]
    pub top: Option<String>,
    /// Set a parameter of that module
    #[arg(long, value_name = "NAME=VALUE", requires = "top")]
    param: Vec<String>,
    /// What must equal the golden model's answer
    #[arg(long, value_enum, value_name = "WHAT", default_value_t)]
    pub compare: Compare,
}

impl Subject {
    /// Whether the user gave a core of their own.
    pub fn is_own(&self) -> bool {
        self.top.is_some()
    }

    /// The RTL, to be run as each of `algorithms`.
    pub fn load<'a>(
        &self,
        algorithms: impl IntoIterator<Item = &'a Algorithm>,
    ) -> Result<Simulator> {
        let mut tree = self.rtl.load()?;
        if let Some(top) = &self.top {
            let mut names = algorithms.into_iter().map(|algorithm| algorithm.name);
            if names
                .next()
                .is_some_and(|first| names.any(|name| name != first))
            {
                return Err(Error::input(format!(
                    "{top} can be held to only one golden model; name it with --aqm"
                )));
            }
            tree = OwnCore {
                files: self.files.own(),
                top: top.clone(),
                parameters: self.param.clone(),
            }
            .load(&tree)?;
        }
        Ok(Simulator::new(tree, self.compare))
    }

    /// The words that give this choice again.
    pub fn words(&self) -> Vec<String> {
        let shown = |paths: &[PathBuf]| {
            paths
                .iter()
                .map(|path| path.display().to_string())
                .collect::<Vec<_>>()
        };
        let compare = self
            .compare
            .to_possible_value()
            .filter(|_| self.compare != Compare::All);
        let flags = [
            ("--source", shown(&self.files.source)),
            ("--include", shown(&self.files.include)),
            ("--define", self.files.define.clone()),
            ("--top", self.top.iter().cloned().collect()),
            ("--param", self.param.clone()),
            (
                "--compare",
                compare
                    .iter()
                    .map(|value| value.get_name().to_owned())
                    .collect(),
            ),
        ];
        let words = flags.into_iter().flat_map(|(flag, values)| {
            values
                .into_iter()
                .flat_map(move |value| [flag.to_owned(), value])
        });
        self.rtl.words().into_iter().chain(words).collect()
    }

    /// The words of a command that runs an event file on this RTL.
    pub fn replay_words(&self) -> Vec<String> {
        [vec!["replay".to_owned()], self.words()].concat()
    }
}
