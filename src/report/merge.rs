//! How the results of one command's shards join again.

use std::path::PathBuf;

use super::results::Results;
use super::run::Run;
use super::shard::Shard;
use crate::{Error, Result, input};

/// Refuses results that no command can have written, and that would pass if they were reported.
fn intact(results: Results) -> Result<Results> {
    let said_passed = results.passed;
    let results = results.concluded().require_a_decision()?;
    let is_empty = |run: &Run| run.passed() && run.decisions == 0 && run.events == 0;
    if results.runs.iter().any(is_empty) {
        return Err(Error::input(
            "it is damaged: one of its runs holds no event",
        ));
    }
    if results.passed && !said_passed {
        return Err(Error::input(
            "it is damaged: it says that it failed, but holds no failure",
        ));
    }
    Ok(results)
}

/// Joins every shard of one command into the results of that command unsharded. One whole result
/// stands for itself.
pub fn merge(files: &[PathBuf]) -> Result<Results> {
    let mut parts = Vec::new();
    for path in files {
        let read = |json: &[u8]| Results::from_json(json).and_then(intact);
        parts.push((path.display().to_string(), input::json(path, read)?));
    }
    if let [(_, Results { shard: None, .. })] = &parts[..] {
        return Ok(parts.remove(0).1);
    }
    parts.sort_by_key(|(_, results)| results.shard.as_ref().map(|shard| shard.index));
    let whole = check(&parts)?;
    let mut shards: Vec<_> = parts
        .iter_mut()
        .map(|(_, results)| std::mem::take(&mut results.runs).into_iter())
        .collect();
    let runs = (0..whole.runs)
        .filter_map(|run| shards[run % whole.count].next())
        .collect();
    Ok(Results {
        shard: None,
        runs,
        ..parts.remove(0).1
    }
    .concluded())
}

/// Requires that `parts`, in order, are shards 1 to N of the same work.
fn check(parts: &[(String, Results)]) -> Result<Shard> {
    let shard_of = |(name, results): &(String, Results)| {
        results.shard.clone().ok_or_else(|| {
            Error::input("it was not made with --shard, so it cannot be joined").at(name)
        })
    };
    let shards = parts.iter().map(shard_of).collect::<Result<Vec<_>>>()?;
    let (Some((first_name, first)), Some(whole)) = (parts.first(), shards.first()) else {
        return Err(Error::input("give the JSON files of the shards"));
    };
    for (position, ((name, results), shard)) in parts.iter().zip(&shards).enumerate() {
        let in_range = (1..=shard.count).contains(&shard.index) && shard.count <= shard.runs;
        let lost_figures =
            !results.scenarios.is_empty() && results.runs.iter().any(|run| run.measured.is_none());
        let fault = if shard.count != whole.count {
            format!("it is {shard}, but {first_name} is {whole}")
        } else if (&shard.work, shard.runs) != (&whole.work, whole.runs) {
            format!(
                "it and {first_name} come from different commands, scenarios, input files or program versions"
            )
        } else if results.rtl_hash != first.rtl_hash {
            format!("it and {first_name} checked different RTL")
        } else if position > 0 && shards[position - 1].index == shard.index {
            format!(
                "{shard} is repeated; {} holds it too",
                parts[position - 1].0
            )
        } else if !in_range
            || results.runs.len() != (shard.runs - shard.index) / shard.count + 1
            || lost_figures
        {
            format!("it is damaged: it does not hold the runs of {shard}")
        } else {
            continue;
        };
        return Err(Error::input(fault).at(name));
    }
    let missing = (1..=whole.count).filter(|index| {
        shards
            .binary_search_by_key(index, |shard| shard.index)
            .is_err()
    });
    let named: Vec<String> = missing
        .take(20)
        .map(|index| format!("{index}/{}", whole.count))
        .collect();
    match whole.count - shards.len() {
        0 => Ok(whole.clone()),
        count => Err(Error::input(format!(
            "{count} of {} shards are missing: {}",
            whole.count,
            named.join(", ")
        ))),
    }
}
