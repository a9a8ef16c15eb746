//! What a command knows beside its flags.

use std::sync::Arc;

use super::interrupt::Interrupts;
use crate::aqm::Algorithm;
use crate::catalog::Catalog;
use crate::regress::{CommandLine, RtlChoice, Setup};
use crate::workers::Workers;

pub struct Context {
    pub catalog: Catalog,
    pub interrupts: Arc<Interrupts>,
    /// The start of a command that knows the same algorithms.
    program: CommandLine,
    /// What was typed after the command's name.
    args: Vec<String>,
}

impl Context {
    /// Takes over the signals too.
    pub fn of_process(own: &[&'static Algorithm]) -> Self {
        let mut words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
        let started_as = words.next().filter(|_| !own.is_empty());
        Self {
            catalog: Catalog {
                own: own.to_vec(),
                ..Catalog::default()
            },
            interrupts: Interrupts::catch(),
            program: CommandLine::new(started_as.as_deref().unwrap_or(env!("CARGO_PKG_NAME"))),
            args: words.skip(1).collect(),
        }
    }

    pub fn setup(&self, rtl: RtlChoice, workers: Workers) -> Setup {
        Setup {
            catalog: rtl.narrow(&self.catalog),
            rtl,
            workers,
            program: self.program.clone(),
        }
    }

    /// What was typed after the command's name, but for `flags` and their values.
    pub fn args_without(&self, flags: &[&str]) -> Vec<String> {
        let mut kept = Vec::new();
        let mut words = self.args.iter();
        while let Some(word) = words.next() {
            match word.split_once('=') {
                Some((flag, _)) if flags.contains(&flag) => {}
                None if flags.contains(&word.as_str()) => {
                    words.next();
                }
                _ => kept.push(word.clone()),
            }
        }
        kept
    }
}
