//! `--shard I/N`.

use crate::regress::Share;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct ShardFlag {
    /// Do only the Ith of N equal shares of the runs; `merge` joins their JSON
    #[arg(long, value_name = "I/N", value_parser = share)]
    pub shard: Option<Share>,
}

fn share(text: &str) -> Result<Share> {
    let (index, count) = text.split_once('/').unwrap_or_default();
    match (index.parse(), count.parse()) {
        (Ok(index), Ok(count)) if (1..=count).contains(&index) => Ok(Share { index, count }),
        _ => Err(Error::input("give I/N with I from 1 to N, such as 1/4")),
    }
}
