//! The flags that ask for reports.

use std::path::PathBuf;

use serde::Serialize;

use super::output_file::{OutputFile, save};
use crate::report::{self, Limit, Ranking, Results, Run, Silicon, SortKey};
use crate::{Result, input, output};

#[derive(clap::Args)]
pub struct JsonFlag {
    /// Write the results as JSON; `-` prints them in place of the text
    #[arg(long, value_name = "FILE|-")]
    json: Option<OutputFile>,
}

impl JsonFlag {
    /// Prints `text` unless a report takes its place, and writes `value` if asked to.
    pub fn emit(&self, value: &impl Serialize, text: &str) {
        output::print_results(text);
        save(&self.json, || Ok(report::json(value)? + "\n"));
    }
}

#[derive(clap::Args)]
pub struct ReportFlags {
    #[command(flatten)]
    json: JsonFlag,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<OutputFile>,
    /// Write one self-contained page of tables and plots
    #[arg(long, value_name = "FILE")]
    html: Option<OutputFile>,
}

/// The reports that need a measured network.
#[derive(clap::Args, Default)]
pub struct ViewFlags {
    /// Write the main plot: the queue over time, or a sweep's curves
    #[arg(long, value_name = "FILE")]
    svg: Option<OutputFile>,
    /// Write the time series of every run and link
    #[arg(long, value_name = "FILE")]
    pub csv: Option<OutputFile>,
    /// Show sizes and speeds from this output of `synth --json`; give it once for each target
    #[arg(long, value_name = "FILE")]
    synth: Vec<PathBuf>,
    /// Sort the cases by a metric: loss_pct puts the lowest first, and -util_pct the highest
    #[arg(long, value_name = "[-]METRIC", allow_hyphen_values = true)]
    sort: Option<SortKey>,
    /// Show only the cases whose mean meets a limit, such as 'delay_mean_ms<5'; give it once for each
    #[arg(long = "where", value_name = "LIMIT")]
    limits: Vec<Limit>,
}

impl ViewFlags {
    /// Reads the files of `--synth`.
    pub fn silicon(&self) -> Result<Vec<Silicon>> {
        let read = |path: &PathBuf| input::json(path, Silicon::from_json);
        self.synth.iter().map(read).collect()
    }

    /// Ranks the cases, if asked to. A shard has none, and leaves the ranking to `merge`.
    pub fn ranked(&self, mut results: Results) -> Results {
        let Some(ranking) = Ranking::new(self.sort.clone(), self.limits.clone()) else {
            return results;
        };
        if results.shard.is_some() || output::after_verdict(ranking.check(&results.cases)).is_some()
        {
            results.ranking = Some(ranking);
        }
        results.concluded()
    }

    /// Writes the time series, if asked to.
    pub fn write_series(&self, runs: &[Run]) {
        save(&self.csv, || report::series_csv(runs));
    }
}

impl ReportFlags {
    /// Prints the text, writes every report that was asked for, and tells whether the runs passed.
    pub fn emit(&self, results: &Results) -> bool {
        self.emit_with(results, &ViewFlags::default(), &[])
    }

    /// [`ReportFlags::emit`], for a command that has [`ViewFlags`].
    pub fn emit_with(&self, results: &Results, views: &ViewFlags, silicon: &[Silicon]) -> bool {
        for (path, synthesised) in views.synth.iter().zip(silicon) {
            let hash = results.rtl_hash.as_deref();
            if hash.is_some_and(|hash| synthesised.differs_from(hash)) {
                output::note(format!(
                    "warning: {} was synthesised from other RTL than these runs checked",
                    path.display()
                ));
            }
        }
        self.json.emit(results, &report::text(results, silicon));
        save(&self.junit, || report::junit(results));
        save(&self.html, || report::html(results, silicon));
        save(&views.svg, || report::svg(results, silicon));
        results.passed
    }
}
