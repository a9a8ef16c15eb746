//! `list`: what is built in.

use crate::aqm::{self, Algorithm};
use crate::report::table;
use crate::{Error, Result, output, scenario};

#[derive(clap::Args)]
pub struct Args {
    /// An algorithm, for its parameters and registers, or a scenario, for its YAML
    name: Option<String>,
}

fn overview() -> String {
    let row = |name: &str, about: &str| vec![format!("  {name}"), about.to_owned()];
    let algorithms: Vec<_> = aqm::algorithms().map(|algorithm| row(algorithm.name, algorithm.about)).collect();
    let scenarios: Vec<_> = scenario::builtins().iter().map(|builtin| row(builtin.name, &builtin.about)).collect();
    format!("Algorithms\n{}\nScenarios\n{}", table(&algorithms, 2), table(&scenarios, 2))
}

fn section<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows: Vec<Vec<String>> = std::iter::once(heading.map(String::from)).chain(rows).map(Vec::from).collect();
    if rows.len() > 1 { format!("\n{}", table(&rows, N)) } else { String::new() }
}

fn describe(algorithm: &Algorithm) -> String {
    let params = algorithm
        .params
        .iter()
        .map(|param| [param.name.to_owned(), param.default_text(), param.allowed(), param.about.to_owned()]);
    let registers = algorithm.registers.iter().map(|register| {
        [register.name, &register.address.to_string(), &register.bits.to_string(), register.format, register.about]
            .map(String::from)
    });
    format!(
        "{}: {}\n{}{}",
        algorithm.name,
        algorithm.about,
        section(["parameter", "default", "allowed", "meaning"], params),
        section(["register", "address", "bits", "format", "holds"], registers)
    )
}

pub fn run(args: &Args) -> Result<bool> {
    let text = match &args.name {
        None => overview(),
        Some(name) => match (aqm::find(name), scenario::builtin(name)) {
            (Ok(algorithm), _) => describe(algorithm),
            (_, Some(builtin)) => builtin.yaml.to_owned(),
            _ => {
                let scenarios = scenario::builtins().into_iter().map(|builtin| builtin.name);
                let names: Vec<&str> = aqm::algorithms().map(|algorithm| algorithm.name).chain(scenarios).collect();
                return Err(Error::unknown("algorithm or scenario", name, &names));
            }
        },
    };
    output::print(text).map(|()| true)
}
