//! The flags that ask for reports.

use std::path::PathBuf;

use serde::Serialize;

use crate::report::{self, Results, Run, Silicon};
use crate::{Error, Result, input, output};

#[derive(clap::Args)]
pub struct JsonFlag {
    /// Write the results as JSON; `-` prints them in place of the text
    #[arg(long, value_name = "FILE|-")]
    pub json: Option<PathBuf>,
}

impl JsonFlag {
    /// Call it before the work.
    pub fn check(&self) -> Result<()> {
        self.json.as_deref().map_or(Ok(()), output::check)
    }

    /// Writes `value` if asked to, and prints `text` unless the JSON takes its place.
    pub fn emit(&self, value: &impl Serialize, text: &str) -> Result<()> {
        if let Some(path) = &self.json {
            output::write(path, report::json(value)? + "\n")?;
        }
        if self.json.as_deref().is_some_and(output::is_stdout) {
            Ok(())
        } else {
            output::print(text)
        }
    }
}

#[derive(clap::Args)]
pub struct ReportFlags {
    #[command(flatten)]
    json: JsonFlag,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write one self-contained page of tables and plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

/// The reports that need a measured network.
#[derive(clap::Args, Default)]
pub struct ViewFlags {
    /// Write the main plot: the queue over time, or a sweep's curves
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write the time series of every run and link
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Show sizes and speeds from this output of `synth --json`; give it once for each target
    #[arg(long, value_name = "FILE")]
    synth: Vec<PathBuf>,
}

impl ViewFlags {
    /// Reads the files of `--synth`.
    pub fn silicon(&self) -> Result<Vec<Silicon>> {
        let read = |path: &PathBuf| input::json(path, Silicon::from_json);
        self.synth.iter().map(read).collect()
    }

    /// Writes the time series, if asked to.
    pub fn write_series(&self, runs: &[Run]) -> Result<()> {
        match &self.csv {
            Some(path) => output::write(path, report::series_csv(runs)?),
            None => Ok(()),
        }
    }
}

impl ReportFlags {
    fn paths<'a>(&'a self, views: &'a ViewFlags) -> impl Iterator<Item = &'a PathBuf> {
        let json = &self.json.json;
        [json, &self.junit, &self.html, &views.svg, &views.csv]
            .into_iter()
            .flatten()
    }

    /// Call it before the work.
    pub fn check(&self) -> Result<()> {
        self.check_with(&ViewFlags::default())
    }

    /// [`ReportFlags::check`], for a command that has [`ViewFlags`].
    pub fn check_with(&self, views: &ViewFlags) -> Result<()> {
        for (index, path) in self.paths(views).enumerate() {
            output::check(path)?;
            let is_repeated = self.paths(views).take(index).any(|earlier| earlier == path);
            if is_repeated && !path.starts_with("/dev") {
                return Err(Error::input(format!(
                    "two reports cannot both go to `{}`",
                    path.display()
                )));
            }
        }
        Ok(())
    }

    /// Writes every report that was asked for, and tells whether the runs passed.
    pub fn emit(&self, results: &Results) -> Result<bool> {
        self.emit_with(results, &ViewFlags::default(), &[])
    }

    /// [`ReportFlags::emit`], for a command that has [`ViewFlags`]. A report sent to `-` takes the
    /// place of the text.
    pub fn emit_with(
        &self,
        results: &Results,
        views: &ViewFlags,
        silicon: &[Silicon],
    ) -> Result<bool> {
        for (path, synthesised) in views.synth.iter().zip(silicon) {
            let hash = results.rtl_hash.as_deref();
            if hash.is_some_and(|hash| synthesised.differs_from(hash)) {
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
        let text = if self.paths(views).any(|path| output::is_stdout(path)) {
            String::new()
        } else {
            report::text(results, silicon)
        };
        self.json.emit(results, &text)?;
        if let Some(path) = &views.svg {
            output::write(path, report::svg(results, silicon)?)?;
        }
        Ok(results.passed)
    }
}
