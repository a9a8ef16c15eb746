//! The flags that ask for reports.

use std::path::PathBuf;
use std::sync::OnceLock;

use super::flags::Json;
use crate::report::{self, Results, Silicon};
use crate::{Error, Result, input, output};

#[derive(clap::Args)]
pub struct Reports {
    #[command(flatten)]
    json: Json,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write one self-contained page of tables and plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

/// The reports that need a measured network.
#[derive(clap::Args, Default)]
pub struct Views {
    /// Write the main plot: the queue over time, or a sweep's curves
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write the time series of every run and link
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Show sizes and speeds from this output of `synth --json`; give it once for each target
    #[arg(long, value_name = "FILE")]
    synth: Vec<PathBuf>,
    #[arg(skip)]
    silicon: OnceLock<Result<Vec<Silicon>>>,
}

impl Views {
    fn silicon(&self) -> Result<&[Silicon]> {
        let load = || {
            self.synth
                .iter()
                .map(|path| input::json(path, Silicon::from_json))
                .collect()
        };
        self.silicon
            .get_or_init(load)
            .as_deref()
            .map_err(Error::clone)
    }

    /// Writes the time series, if asked to.
    pub fn write_series(&self, results: &Results) -> Result<()> {
        self.csv.as_ref().map_or(Ok(()), |path| {
            output::write(path, report::series_csv(&results.runs)?)
        })
    }
}

impl Reports {
    fn paths<'a>(&'a self, views: &'a Views) -> impl Iterator<Item = &'a PathBuf> {
        [
            &self.json.json,
            &self.junit,
            &self.html,
            &views.svg,
            &views.csv,
        ]
        .into_iter()
        .flatten()
    }

    /// Call it before the work.
    pub fn check(&self) -> Result<()> {
        self.check_with(&Views::default())
    }

    /// [`Reports::check`], for a command that has [`Views`].
    pub fn check_with(&self, views: &Views) -> Result<()> {
        for (index, path) in self.paths(views).enumerate() {
            output::check(path)?;
            if !path.starts_with("/dev")
                && self.paths(views).take(index).any(|earlier| earlier == path)
            {
                return Err(Error::input(format!(
                    "two reports cannot both go to `{}`",
                    path.display()
                )));
            }
        }
        views.silicon().map(drop)
    }

    /// Writes every report that was asked for, and tells whether the runs passed.
    pub fn emit(&self, results: &Results) -> Result<bool> {
        self.emit_with(results, &Views::default())
    }

    /// [`Reports::emit`], for a command that has [`Views`]. A report sent to `-` takes the place of
    /// the text.
    pub fn emit_with(&self, results: &Results, views: &Views) -> Result<bool> {
        let silicon = views.silicon()?;
        for (path, run) in views.synth.iter().zip(silicon) {
            if results
                .rtl_hash
                .as_ref()
                .is_some_and(|hash| run.differs_from(hash))
            {
                output::note(format!(
                    "warning: {} was synthesised from other RTL than these runs checked",
                    path.display()
                ));
            }
        }
        if let Some(path) = &self.junit {
            output::write(path, report::junit(results)?)?;
        }
        if let Some(path) = &self.html {
            output::write(path, report::html(results, silicon)?)?;
        }
        let is_replaced = self.paths(views).any(|path| output::is_stdout(path));
        self.json.emit(
            results,
            &if is_replaced {
                String::new()
            } else {
                report::text(results, silicon)
            },
        )?;
        if let Some(path) = &views.svg {
            output::write(path, report::svg(results, silicon)?)?;
        }
        Ok(results.passed)
    }
}
