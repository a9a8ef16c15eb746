//! `--jobs`, and the progress bar.

use std::num::NonZeroUsize;

use indicatif::{ProgressBar, ProgressStyle};

use crate::workers::Workers;

#[derive(Default, clap::Args)]
pub struct JobsFlag {
    /// How many runs to do at once [default: one for each processor]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// The bar clears itself when it is dropped.
fn progress_bar(steps: u64) -> Box<dyn Fn(u64) + Sync> {
    let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {elapsed}, about {eta} left");
    let bar = ProgressBar::new(steps).with_style(style.unwrap_or(ProgressStyle::default_bar()));
    Box::new(move |steps| bar.inc(steps))
}

impl JobsFlag {
    pub fn workers(&self) -> Workers {
        Workers {
            threads: self.jobs,
            progress: Some(progress_bar),
        }
    }
}
