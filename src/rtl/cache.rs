//! Build products, kept under a hash of everything that went into them.
//!
//! An entry is built in a scratch folder under a lock and appears by one rename, so parallel and
//! interrupted runs never see half of one. Each use checks the product against its checksum.

use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::hash_parts;
use crate::{Error, Result};

/// The cache folder: `AQM_COSIM_CACHE`, or `aqm-cosim` in the user's cache folder.
pub fn folder() -> Result<PathBuf> {
    let variable = |name: &str| {
        env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    variable("AQM_COSIM_CACHE")
        .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("aqm-cosim")))
        .or_else(|| Some(variable("HOME")?.join(".cache/aqm-cosim")))
        .and_then(|path| std::path::absolute(path).ok())
        .ok_or_else(|| Error::tool("no cache folder: set AQM_COSIM_CACHE or HOME"))
}

fn checksum(product: &Path) -> Option<String> {
    Some(hash_parts([fs::read(product).ok()?.as_slice()]))
}

fn is_intact(entry: &Path, product: &str) -> bool {
    let recorded = fs::read_to_string(entry.join("checksum")).ok();
    recorded.is_some() && recorded == checksum(&entry.join(product))
}

/// The file `product` for `inputs`. If the cache lacks it, `build` must write it into the empty
/// folder that it is given. `label` only makes the entry recognisable.
pub fn product(
    label: &str,
    inputs: &[&[u8]],
    product: &str,
    build: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let builds = folder()?.join("builds");
    let label: String = label
        .chars()
        .filter(|c| c.is_ascii_alphanumeric() || *c == '_')
        .take(40)
        .collect();
    let key = hash_parts(inputs.iter().copied());
    let entry = builds.join(format!("{label}-{}", &key[..32]));
    if is_intact(&entry, product) {
        return Ok(entry.join(product));
    }
    let unusable = |cause: std::io::Error| {
        Error::tool(format!(
            "cannot write to the cache {}: {cause}. AQM_COSIM_CACHE chooses another folder",
            builds.display()
        ))
    };
    fs::create_dir_all(&builds).map_err(unusable)?;
    let lock = File::create(entry.with_extension("lock")).map_err(unusable)?;
    lock.lock().map_err(unusable)?;
    if is_intact(&entry, product) {
        return Ok(entry.join(product));
    }
    if entry.exists() {
        crate::output::note(format!(
            "warning: the cache entry {} is damaged; building it again",
            entry.display()
        ));
        fs::remove_dir_all(&entry)
            .or_else(|_| fs::remove_file(&entry))
            .map_err(unusable)?;
    }
    // The lock is ours, so any other scratch folder of this entry is from a run that was killed.
    let prefix = format!("scratch-{}-", &key[..32]);
    let leftovers = fs::read_dir(&builds).map_err(unusable)?.flatten();
    for leftover in leftovers.filter(|other| {
        other
            .file_name()
            .as_encoded_bytes()
            .starts_with(prefix.as_bytes())
    }) {
        fs::remove_dir_all(leftover.path()).ok();
    }
    let scratch = tempfile::Builder::new()
        .prefix(&prefix)
        .tempdir_in(&builds)
        .map_err(unusable)?;
    build(scratch.path())?;
    let built = scratch.path().join(product);
    let sum = checksum(&built)
        .ok_or_else(|| Error::tool(format!("the build of {label} left no {product}")))?;
    let finished = scratch.path().join("finished");
    fs::create_dir(&finished)
        .and_then(|()| fs::rename(&built, finished.join(product)))
        .and_then(|()| fs::write(finished.join("checksum"), sum))
        .and_then(|()| fs::rename(&finished, &entry))
        .map_err(unusable)?;
    Ok(entry.join(product))
}
