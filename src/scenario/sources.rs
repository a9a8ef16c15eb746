//! The `traffic` key: from each item to a group of flows.

use std::path::{Path, PathBuf};

use super::fields::Fields;
use super::keys::{generator, group, onoff, replay, tcp, web};
use super::node::Node;
use crate::aqm::{Ecn, MAX_LENGTH};
use crate::net::{Cc, Group, Tcp, Traffic, Web};
use crate::traffic::{Generator, OpenLoop, Pattern, Recording, Replay, Sizes};
use crate::units::whole_within;
use crate::{Error, Result, units};

/// Where a scenario's files are.
#[derive(Debug, Clone)]
pub enum Files {
    /// Relative to this folder.
    Under(PathBuf),
    /// The one file of a scenario made from flags. Its name need not be text.
    Only(PathBuf),
}

impl Files {
    fn locate(&self, name: &str) -> PathBuf {
        match self {
            Self::Only(file) if file.to_string_lossy().trim() == name => file.clone(),
            Self::Under(folder) if name != "-" => folder.join(name),
            _ => Path::new(name).to_owned(),
        }
    }
}

/// Reads one item of `traffic`.
pub fn group(node: &Node, path: String, files: &Files) -> Result<Group> {
    if node.get(group::TYPE.name).is_none() {
        // A misspelt `type` deserves its suggestion before it is reported missing.
        let mut keys = ["web", "onoff", "pcap"].map(group::keys_of).concat();
        keys.sort_by_key(|key| key.name);
        keys.dedup_by_key(|key| key.name);
        Fields::new(node, path.clone(), &keys)?;
    }
    let source = Fields::unchecked(node, path.clone()).choice(&group::TYPE)?;
    let fields = Fields::new(node, path, &group::keys_of(source))?;
    let usual = Group::new(match source {
        "tcp" => Traffic::Tcp(sender(&fields, None)?),
        "web" => Traffic::Tcp(sender(&fields, Some(transfers(&fields)?))?),
        "cbr" => generated(&fields, Pattern::Cbr)?,
        "poisson" => generated(&fields, Pattern::Poisson)?,
        "onoff" => generated(&fields, bursts(&fields)?)?,
        "pcap" => replayed(&fields, files, Recording::capture)?,
        _ => replayed(&fields, files, Recording::trace)?,
    });
    let period = |node, path| {
        let period = Fields::new(node, path, group::PERIOD)?;
        Ok((
            period.time(&group::PERIOD[0])?,
            period.optional(&group::STOP, Fields::time)?,
        ))
    };
    Ok(Group {
        name: fields
            .optional(&group::NAME, Fields::text)?
            .unwrap_or(source)
            .to_owned(),
        flows: fields.whole(&group::FLOWS)?,
        from: fields.whole(&group::FROM)?,
        to: fields.optional(&group::TO, Fields::whole)?,
        start: fields.time(&group::START)?,
        start_step: fields.time(&group::START_STEP)?,
        start_jitter: fields
            .optional(&group::START_JITTER, Fields::time)?
            .unwrap_or(usual.start_jitter),
        stop: fields.optional(&group::STOP, Fields::time)?,
        restarts: fields.each(&group::RESTARTS, period)?,
        access_rate: fields.optional(&tcp::ACCESS_RATE, Fields::real)?,
        access_delay: fields
            .optional(&group::ACCESS_DELAY, Fields::time_span)?
            .unwrap_or(usual.access_delay),
        sink_delay: fields
            .optional(&group::SINK_DELAY, Fields::time)?
            .unwrap_or(usual.sink_delay),
        traffic: usual.traffic,
    })
}

fn sender(fields: &Fields, web: Option<Web>) -> Result<Tcp> {
    let cc = Cc::from_name(fields.choice(&tcp::CC)?)?;
    Ok(Tcp {
        cc,
        ecn: fields
            .optional(&tcp::ECN, Fields::switch)?
            .unwrap_or(cc == Cc::Dctcp),
        max_window: fields.optional(&tcp::MAX_WINDOW, Fields::whole)?,
        initial_window: fields.whole(&tcp::INITIAL_WINDOW)?,
        payload: fields.whole(&tcp::PAYLOAD)?,
        min_rto: fields.time(&tcp::MIN_RTO)?,
        tick: fields.time(&tcp::TICK)?,
        limited_transmit: fields.switch(&tcp::LIMITED_TRANSMIT)?,
        delayed_ack: match units::switch(fields.text(&tcp::DELAYED_ACK)?) {
            Ok(on) => on.then_some(100 * units::MILLISECOND),
            Err(_) => Some(fields.time(&tcp::DELAYED_ACK)?),
        },
        web,
    })
}

fn transfers(fields: &Fields) -> Result<Web> {
    Ok(Web {
        mean_bytes: fields.whole::<u64>(&web::SIZE)? as f64,
        shape: fields.optional(&web::SHAPE, Fields::real)?,
        think: fields.time(&web::THINK)?,
    })
}

fn bursts(fields: &Fields) -> Result<Pattern> {
    Ok(Pattern::OnOff {
        on: fields.time(&onoff::ON)?,
        off: fields.time(&onoff::OFF)?,
        shape: fields.real(&onoff::SHAPE)?,
    })
}

fn generated(fields: &Fields, pattern: Pattern) -> Result<Traffic> {
    let ecn = match fields.choice(&generator::ECN)? {
        "false" => Ecn::NotEct,
        "ect1" => Ecn::Ect1,
        "ce" => Ecn::Ce,
        _ => Ecn::Ect0,
    };
    let (rate, sizes) = (fields.real(&generator::RATE)?, sizes(fields)?);
    Ok(Traffic::Open(OpenLoop::Generator(Generator {
        pattern,
        rate,
        sizes,
        ecn,
        hash: 0,
    })))
}

fn sizes(fields: &Fields) -> Result<Sizes> {
    let key = &generator::SIZE;
    let length = |text: &str| {
        let bytes = units::bytes(text)
            .ok()
            .and_then(|bytes| whole_within(bytes, 1, MAX_LENGTH.into()));
        let allowed = || {
            format!(
                "`{text}` is not allowed; give 1 to {MAX_LENGTH} {}",
                key.allowed()
            )
        };
        bytes
            .map(|bytes| bytes as u32)
            .ok_or_else(|| Error::input(allowed()))
    };
    let sizes = match fields.given(key) {
        Some(Node::Map(mix)) => {
            // Keys are held in lower case, where `1500B` would no longer be bytes.
            let share = |(bytes, weight): &(String, Node)| {
                Ok((
                    length(&bytes.to_uppercase())?,
                    units::number(&weight.to_string())?,
                ))
            };
            mix.iter()
                .map(share)
                .collect::<Result<Vec<_>>>()
                .and_then(|mix| Sizes::mix(&mix))
        }
        _ => match fields.text(key)? {
            imix if imix.eq_ignore_ascii_case("imix") => Ok(Sizes::imix()),
            text => length(text).and_then(Sizes::fixed),
        },
    };
    sizes.map_err(|error| error.at(fields.path_of(key)))
}

fn replayed(
    fields: &Fields,
    files: &Files,
    open: fn(&Path) -> Result<Recording>,
) -> Result<Traffic> {
    let loops = fields.optional(&replay::LOOPS, Fields::whole)?;
    let speed = fields.real(&replay::SPEEDUP)?;
    let recording =
        open(&files.locate(fields.text(&replay::FILE)?)).map_err(|error| match files {
            Files::Under(_) => error.at(fields.path_of(&replay::FILE)),
            Files::Only(_) => error,
        })?;
    Ok(Traffic::Open(OpenLoop::Replay(Replay {
        recording,
        loops,
        speed,
    })))
}

/// The mean length of a group's packets on the wire.
pub fn typical_length(group: &Group) -> u32 {
    match &group.traffic {
        Traffic::Tcp(tcp) => tcp.payload + Tcp::HEADER,
        Traffic::Open(source) => source.typical_length(),
    }
}
