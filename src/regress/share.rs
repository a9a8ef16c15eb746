//! One machine's share of a command's runs.

use crate::report::Shard;
use crate::rtl::hash_parts;
use crate::{Error, Result, input, traffic};

/// Share `index` of `count`, from 1.
#[derive(Debug, Clone, Copy)]
pub struct Share {
    pub index: usize,
    pub count: usize,
}

/// Does `plan`. For a share, also gives a digest of each file that it read, for [`split`]'s key.
pub(super) fn with_digests<T>(
    share: Option<Share>,
    plan: impl FnOnce() -> Result<T>,
) -> Result<(T, Vec<Vec<u8>>)> {
    let (planned, files) = input::declared_by(plan);
    let planned = planned?;
    let files = files.iter().filter(|_| share.is_some());
    let digests = files.map(|path| traffic::digest(path));
    Ok((planned, digests.collect::<Result<_>>()?))
}

/// The runs that fall to `share`, and what their results must carry. With no share, all do.
///
/// `key` must differ between commands whose shards may not be joined.
pub(super) fn split<T>(
    share: Option<Share>,
    runs: Vec<T>,
    key: &serde_json::Value,
) -> Result<(Vec<T>, Option<Shard>)> {
    let Some(Share { index, count }) = share else {
        return Ok((runs, None));
    };
    if count > runs.len() {
        let message = format!(
            "some shards would be empty; give an N of at most {}, the number of runs",
            runs.len()
        );
        return Err(Error::input(message).at(format!("--shard {index}/{count}")));
    }
    let digest = hash_parts([env!("CARGO_PKG_VERSION"), &key.to_string()].map(str::as_bytes));
    let shard = Shard {
        index,
        count,
        runs: runs.len(),
        work: digest[..16].to_owned(),
    };
    let own = runs.into_iter().skip(index - 1).step_by(count);
    Ok((own.collect(), Some(shard)))
}
