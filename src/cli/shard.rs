//! `--shard I/N`: one machine's share of a command's runs.

use sha2::{Digest, Sha256};

use crate::report::Shard;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Sharding {
    /// Do only the Ith of N equal shares of the runs; `merge` joins their JSON
    #[arg(long, value_name = "I/N", value_parser = fraction)]
    shard: Option<(usize, usize)>,
}

fn fraction(text: &str) -> Result<(usize, usize)> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    let in_range = numbers.filter(|(index, count)| (1..=*count).contains(index));
    in_range.ok_or_else(|| Error::input("give I/N with I from 1 to N, such as 1/4"))
}

impl Sharding {
    /// This shard's runs, and what its results must carry. `work` is any text that differs between
    /// commands whose shards must not be joined.
    pub fn split<T>(&self, runs: Vec<T>, work: &str) -> Result<(Vec<T>, Option<Shard>)> {
        let Some((index, count)) = self.shard else {
            return Ok((runs, None));
        };
        if count > runs.len() {
            let message = format!(
                "some shards would be empty; give an N of at most {}, the number of runs",
                runs.len()
            );
            return Err(Error::input(message).at(format!("--shard {index}/{count}")));
        }
        let digest = Sha256::digest(format!("{} {work}", env!("CARGO_PKG_VERSION")));
        let shard = Shard {
            index,
            count,
            runs: runs.len(),
            work: digest[..8]
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect(),
        };
        Ok((
            runs.into_iter().skip(index - 1).step_by(count).collect(),
            Some(shard),
        ))
    }
}
