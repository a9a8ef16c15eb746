//! `list`: what is built in.

use super::context::Context;
use crate::aqm::{self, Algorithm, Table};
use crate::report::table;
use crate::scenario::{self, Builtin};
use crate::{Error, Result, output};

#[derive(clap::Args)]
pub struct Args {
    /// An algorithm, for its parameters and registers, a scenario, for its YAML, or a suite
    name: Option<String>,
}

fn row(name: &str, about: &str) -> Vec<String> {
    vec![format!("  {name}"), about.to_owned()]
}

fn overview(known: &Table) -> String {
    let algorithms: Vec<_> = known
        .0
        .iter()
        .map(|algorithm| row(algorithm.name, algorithm.about))
        .collect();
    let forms = Vec::from_iter(aqm::forms().map(|form| row(form.name, form.about)));
    format!(
        "Algorithms\n{}\nModels with no core, for `run`\n{}{}",
        table(&algorithms, 2),
        table(&forms, 2),
        scenarios(&scenario::builtins())
    )
}

fn scenarios(builtins: &[Builtin]) -> String {
    let suites = builtins.chunk_by(|a, b| a.suite == b.suite).map(|members| {
        let rows: Vec<_> = members
            .iter()
            .map(|builtin| row(builtin.name, &builtin.about))
            .collect();
        let heading = members[0].suite.map_or("Scenarios".to_owned(), |suite| {
            format!("Scenarios of `run {suite}`")
        });
        format!("\n{heading}\n{}", table(&rows, 2))
    });
    suites.collect()
}

fn section<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows: Vec<Vec<String>> = std::iter::once(heading.map(String::from))
        .chain(rows)
        .map(Vec::from)
        .collect();
    if rows.len() > 1 {
        format!("\n{}", table(&rows, N))
    } else {
        String::new()
    }
}

fn describe(algorithm: &Algorithm) -> String {
    let params = algorithm.params.iter().map(|param| {
        [
            param.name.to_owned(),
            param.default_text(),
            param.allowed(),
            param.about.to_owned(),
        ]
    });
    let registers = algorithm.registers.iter();
    let registers = registers
        .filter(|_| !algorithm.is_model_only())
        .map(|register| {
            [
                register.name,
                &register.address.to_string(),
                &register.bits.to_string(),
                register.format,
                register.about,
            ]
            .map(String::from)
        });
    format!(
        "{}: {}\n{}{}",
        algorithm.name,
        algorithm.about,
        section(["parameter", "default", "allowed", "meaning"], params),
        section(
            ["register", "address", "bits", "format", "holds"],
            registers
        )
    )
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let known = context.catalog.table();
    let text = match &args.name {
        None => overview(&known),
        Some(name) => match (known.find_model(name), scenario::builtin(name)) {
            (Ok(algorithm), _) => describe(algorithm),
            (_, Some(builtin)) => builtin.yaml.to_owned(),
            _ if !scenario::suite(name).is_empty() => {
                scenarios(&scenario::suite(name)).trim_start().to_owned()
            }
            _ => {
                let scenarios = scenario::builtins().into_iter().map(|builtin| builtin.name);
                let names: Vec<&str> = known.names().into_iter().chain(scenarios).collect();
                return Err(Error::unknown("algorithm or scenario", name, &names));
            }
        },
    };
    output::print(text).map(|()| true)
}
