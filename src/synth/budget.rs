//! Limits on resources and timing, so that CI fails on a regression.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Design, Kind, Synthesis, Target};
use crate::aqm::algorithms;
use crate::{Error, Result, input};

/// The most that a design may take, and for `fmax_mhz` the least that it must reach.
#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Limits {
    luts: Option<u32>,
    total_luts: Option<u32>,
    ffs: Option<u32>,
    dsps: Option<u32>,
    brams: Option<u32>,
    logic_delay_ps: Option<u32>,
    fmax_mhz: Option<f64>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Section {
    /// For every core.
    core: Limits,
    /// By algorithm. Each limit replaces the same one in `core`.
    #[serde(deserialize_with = "each_name_once")]
    cores: BTreeMap<String, Limits>,
    block: Limits,
    /// For every AXI-Stream queue, and by algorithm.
    queue: Limits,
    #[serde(deserialize_with = "each_name_once")]
    queues: BTreeMap<String, Limits>,
    #[serde(deserialize_with = "each_name_once")]
    modules: BTreeMap<String, Limits>,
}

/// A plain map would keep the last of two equal names, and lose the first one's limits.
fn each_name_once<'de, D: Deserializer<'de>>(
    source: D,
) -> Result<BTreeMap<String, Limits>, D::Error> {
    struct Entries;

    impl<'de> Visitor<'de> for Entries {
        type Value = BTreeMap<String, Limits>;

        fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
            out.write_str("a map of names to limits")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
            let mut map = BTreeMap::new();
            while let Some((name, limits)) = entries.next_entry::<String, Limits>()? {
                if map.insert(name.clone(), limits).is_some() {
                    return Err(de::Error::custom(format!(
                        "the key `{name}` is given twice"
                    )));
                }
            }
            Ok(map)
        }
    }

    source.deserialize_map(Entries)
}

/// A budget file.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Budget {
    version: u32,
    #[serde(default)]
    sume: Section,
    #[serde(default)]
    plus: Section,
    #[serde(default)]
    ecp5: Section,
}

impl Budget {
    /// Reads and checks the file.
    pub fn load(path: &Path) -> Result<Self> {
        let budget: Self = input::json(path, |text| serde_json::from_slice(text))?;
        budget
            .validate()
            .map_err(|error| error.at(path.display()))?;
        Ok(budget)
    }

    fn section(&self, target: Target) -> &Section {
        match target {
            Target::Sume => &self.sume,
            Target::Plus => &self.plus,
            Target::Ecp5 | Target::Ulx3s => &self.ecp5,
        }
    }

    fn validate(&self) -> Result<()> {
        if self.version != 1 {
            return Err(Error::input(format!(
                "version: is {}; this program reads version 1",
                self.version
            )));
        }
        let known: Vec<&str> = algorithms().map(|algorithm| algorithm.name).collect();
        for target in Target::ALL {
            let Section {
                core,
                cores,
                block,
                queue,
                queues,
                modules,
            } = self.section(target);
            for (key, by_name) in [("cores", cores), ("queues", queues)] {
                if let Some(name) = by_name.keys().find(|name| !known.contains(&name.as_str())) {
                    let place = format!("{}.{key}", target.name());
                    return Err(Error::unknown("algorithm", name, &known).at(place));
                }
            }
            for limits in [core, block, queue]
                .into_iter()
                .chain(cores.values())
                .chain(queues.values())
                .chain(modules.values())
            {
                let fault = match limits {
                    Limits {
                        logic_delay_ps: Some(_),
                        ..
                    } if target != Target::Sume => "logic_delay_ps: only `sume` measures it",
                    Limits {
                        fmax_mhz: Some(_), ..
                    } if target != Target::Ecp5 => "fmax_mhz: only `ecp5` measures it",
                    Limits {
                        fmax_mhz: Some(mhz),
                        ..
                    } if *mhz <= 0.0 => "fmax_mhz: must be above 0",
                    _ => continue,
                };
                return Err(Error::input(fault).at(target.name()));
            }
        }
        Ok(())
    }

    /// The limits on a design. The first of two that limit the same figure wins.
    fn layers(&self, target: Target, kind: Kind, name: &str, top: &str) -> [Option<&Limits>; 2] {
        let section = self.section(target);
        match kind {
            Kind::Core => [section.cores.get(name), Some(&section.core)],
            Kind::Block => [Some(&section.block), None],
            Kind::Queue => [section.queues.get(name), Some(&section.queue)],
            Kind::Tester | Kind::Module => [section.modules.get(top), None],
        }
    }

    /// Whether it has any limit for `design` on `target`.
    pub fn limits(&self, design: &Design, target: Target) -> bool {
        let layers = self.layers(target, design.kind, &design.name, &design.top);
        layers
            .into_iter()
            .flatten()
            .any(|limits| *limits != Limits::default())
    }

    /// The limits that `result` breaks, one line each, or `None` if no limit applies to it.
    pub fn breaches(&self, result: &Synthesis) -> Option<Vec<String>> {
        let layers = self.layers(result.target, result.kind, &result.name, &result.top);
        let layers = || layers.into_iter().flatten();
        let most = |pick: fn(&Limits) -> Option<u32>| layers().find_map(pick).map(f64::from);
        let used = result.resources.as_ref();
        let count = |figure: Option<u64>| figure.map(|figure| figure as f64);
        let rows = [
            (
                "luts",
                most(|limits| limits.luts),
                count(used.map(|used| used.luts)),
            ),
            (
                "total_luts",
                most(|limits| limits.total_luts),
                count(used.map(|used| used.total_luts())),
            ),
            (
                "ffs",
                most(|limits| limits.ffs),
                count(used.map(|used| used.ffs)),
            ),
            (
                "dsps",
                most(|limits| limits.dsps),
                count(used.map(|used| used.dsps)),
            ),
            (
                "brams",
                most(|limits| limits.brams),
                count(used.map(|used| used.brams)),
            ),
            (
                "logic_delay_ps",
                most(|limits| limits.logic_delay_ps),
                count(result.timing.logic_delay_ps),
            ),
            (
                "fmax_mhz",
                layers().find_map(|limits| limits.fmax_mhz),
                result.timing.fmax_mhz,
            ),
        ];
        let breaches = rows.iter().filter_map(|&(name, limit, figure)| {
            let (limit, is_floor) = (limit?, name == "fmax_mhz");
            let bound = if is_floor { "at least" } else { "at most" };
            let Some(figure) = figure else {
                return Some(format!(
                    "{name} was not measured; the budget is {bound} {limit}"
                ));
            };
            let is_breach = if is_floor {
                figure < limit
            } else {
                figure > limit
            };
            is_breach.then(|| format!("{name} is {figure}; the budget is {bound} {limit}"))
        });
        rows.iter()
            .any(|(_, limit, _)| limit.is_some())
            .then(|| breaches.collect())
    }
}
