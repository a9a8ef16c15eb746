//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rayon::prelude::*;
use serde::Serialize;

use crate::rtl::Sources;
use crate::{Error, Result, output, units};

/// A command line that a shell reads back as `words`.
pub fn command_line<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let plain = |word: &str| {
        !word.is_empty()
            && word
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_=,./:".contains(c))
    };
    let quote = |word: &str| {
        if plain(word) {
            word.into()
        } else {
            shlex::try_quote(word).unwrap_or_default().into_owned()
        }
    };
    std::iter::once(quote(&super::known::program()))
        .chain(words.into_iter().map(quote))
        .collect::<Vec<_>>()
        .join(" ")
}

#[derive(clap::Args)]
pub struct Rtl {
    /// Use this RTL tree, as `export` writes it, in place of the built-in one
    #[arg(long, value_name = "DIR")]
    pub rtl: Option<PathBuf>,
}

impl Rtl {
    pub fn load(&self) -> Result<Sources> {
        Sources::load(self.rtl.as_deref())
    }

    /// The words that give this choice again.
    pub fn words(&self) -> Vec<String> {
        self.rtl
            .iter()
            .flat_map(|folder| ["--rtl".to_owned(), folder.display().to_string()])
            .collect()
    }
}

#[derive(Default, clap::Args)]
pub struct Jobs {
    /// How many runs to do at once [default: one for each processor]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Jobs {
    /// Works on `items` in parallel. Results, and the error if any, are those of doing it in order.
    pub fn map<I: Sync, O: Send>(
        &self,
        items: &[I],
        work: impl Fn(&I) -> Result<O> + Sync + Send,
    ) -> Result<Vec<O>> {
        let threads = self
            .jobs
            .or(std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.min(items.len().max(1)))
            .build();
        let pool =
            pool.map_err(|cause| Error::tool(format!("cannot start {threads} threads: {cause}")))?;
        let results: Vec<Result<O>> =
            pool.install(|| items.par_iter().with_max_len(1).map(work).collect());
        results.into_iter().collect()
    }
}

#[derive(clap::Args)]
pub struct Json {
    /// Write the results as JSON; `-` prints them in place of the text
    #[arg(long, value_name = "FILE|-")]
    pub json: Option<PathBuf>,
}

impl Json {
    /// Call it before the work.
    pub fn check(&self) -> Result<()> {
        self.json.as_deref().map_or(Ok(()), output::check)
    }

    /// Writes `value` if asked to, and prints `text` unless the JSON takes its place.
    pub fn emit(&self, value: &impl Serialize, text: &str) -> Result<()> {
        if let Some(path) = &self.json {
            let json = serde_json::to_string_pretty(value)
                .map_err(|cause| Error::tool(format!("cannot make the JSON: {cause}")))?;
            output::write(path, json + "\n")?;
        }
        if self.json.as_deref().is_some_and(output::is_stdout) {
            Ok(())
        } else {
            output::print(text)
        }
    }
}

#[derive(clap::Args)]
pub struct Evidence {
    /// Write a VCD waveform here: around the first failure, or else of the first run's start
    #[arg(long, value_name = "FILE")]
    pub waves: Option<PathBuf>,
    /// Where to keep the evidence of failures
    #[arg(long, value_name = "DIR", default_value = "aqm-failures")]
    pub failures: PathBuf,
    /// The most time to spend on shrinking one failure
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = duration)]
    pub shrink_time: Duration,
}

pub fn duration(text: &str) -> Result<Duration> {
    Duration::try_from_secs_f64(units::seconds(text)?)
        .map_err(|_| Error::input("give a time such as 30s"))
}

impl Evidence {
    /// Call it before the work.
    pub fn check(&self) -> Result<()> {
        let is_vcd = |path: &Path| {
            !output::is_stdout(path)
                && !path
                    .extension()
                    .is_some_and(|end| end.eq_ignore_ascii_case("fst"))
        };
        match &self.waves {
            Some(path) if !is_vcd(path) => Err(Error::input(
                "--waves: waveforms are VCD files; give a name such as run.vcd",
            )),
            Some(path) => output::check(path),
            None => Ok(()),
        }
    }
}
