//! The `traffic` key: from each item to a group of flows.

use std::path::{Path, PathBuf};

use super::fields::Fields;
use super::key::Key;
use super::keys::{generator, group, onoff, replay, tcp, web};
use super::node::Node;
use crate::aqm::{Ecn, MAX_LENGTH};
use crate::net::{Arrivals, Cc, Group, Stack, Tcp, Traffic, Web};
use crate::traffic::{Generator, OpenLoop, Pattern, Recording, Replay, Sizes, TransferSizes};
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
    /// What `open` makes of the file that `key` names.
    pub fn open<T>(&self, fields: &Fields, key: &Key, open: fn(&Path) -> Result<T>) -> Result<T> {
        open(&self.locate(fields.text(key)?)).map_err(|error| match self {
            Self::Under(_) => error.at(fields.path_of(key)),
            Self::Only(_) => error,
        })
    }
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
        "web" => Traffic::Tcp(sender(&fields, Some(transfers(&fields, files)?))?),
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
        random_access_delay: fields.choice(&group::ACCESS_SPREAD)? == "random",
        sink_delay: fields
            .optional(&group::SINK_DELAY, Fields::time)?
            .unwrap_or(usual.sink_delay),
        traffic: usual.traffic,
    })
}

fn sender(fields: &Fields, web: Option<Web>) -> Result<Tcp> {
    let cc = fields
        .optional(&tcp::CC, Fields::choice)?
        .map(Cc::from_name)
        .transpose()?;
    let stack = match fields.optional(&tcp::STACK, Fields::choice)? {
        Some("linux") => Stack::Linux,
        None if cc.is_some_and(Cc::needs_linux) => Stack::Linux,
        _ => Stack::Ns2,
    };
    match stack {
        Stack::Ns2 => fields.forbid(&[tcp::PACING], "without `stack: linux`")?,
        // `tick` stays allowed, so that one word moves a data centre's scenario to Linux.
        Stack::Linux => fields.forbid(
            &[tcp::LIMITED_TRANSMIT, tcp::ECN_WINDOW_FLOOR],
            "with Linux's stack",
        )?,
    }
    let usual = Tcp::of(stack);
    let cc = cc.unwrap_or(usual.cc);
    let delayed_ack = |fields: &Fields, key: &Key| match units::switch(fields.text(key)?) {
        Ok(on) => Ok(on.then_some(usual.delayed_ack.unwrap_or(100 * units::MILLISECOND))),
        Err(_) => fields.time(key).map(Some),
    };
    let max_window = |fields: &Fields, key: &Key| fields.optional(key, Fields::whole);
    Ok(Tcp {
        stack,
        cc,
        ecn: fields.or(&tcp::ECN, Fields::switch, cc.is_scalable())?,
        ecn_window_floor: fields.switch(&tcp::ECN_WINDOW_FLOOR)?,
        max_window: fields.or(&tcp::MAX_WINDOW, max_window, usual.max_window)?,
        initial_window: fields.or(&tcp::INITIAL_WINDOW, Fields::whole, usual.initial_window)?,
        payload: fields.or(&tcp::PAYLOAD, Fields::whole, usual.payload)?,
        initial_rto: fields.or(&tcp::INITIAL_RTO, Fields::time, usual.initial_rto)?,
        min_rto: fields.time(&tcp::MIN_RTO)?,
        tick: fields.time(&tcp::TICK)?,
        limited_transmit: fields.switch(&tcp::LIMITED_TRANSMIT)?,
        pacing: fields.or(&tcp::PACING, Fields::switch, usual.pacing)?,
        delayed_ack: fields.or(&tcp::DELAYED_ACK, delayed_ack, usual.delayed_ack)?,
        web,
    })
}

fn transfers(fields: &Fields, files: &Files) -> Result<Web> {
    let arrivals = match fields.optional(&web::LOAD, Fields::real)? {
        Some(load) => {
            fields.forbid(
                &[web::THINK],
                "beside `load`, which says when transfers start",
            )?;
            Arrivals::Load(load)
        }
        None => Arrivals::Think(fields.time(&web::THINK)?),
    };
    Ok(Web {
        sizes: transfer_sizes(fields, files)?,
        arrivals,
        incast: fields.switch(&web::INCAST)?,
    })
}

fn transfer_sizes(fields: &Fields, files: &Files) -> Result<TransferSizes> {
    let key = &web::SIZE;
    let size = |text: &str| whole_bytes(text, TransferSizes::MAX_BYTES, &key.allowed());
    if fields.given(&web::SIZE_CDF).is_some() {
        fields.forbid(
            &[web::SIZE, web::SHAPE],
            "beside `size_cdf`, which gives the sizes",
        )?;
        return files.open(fields, &web::SIZE_CDF, TransferSizes::read_cdf);
    }
    if let Some(Node::Map(mix)) = fields.given(key) {
        fields.forbid(&[web::SHAPE], "beside a map of sizes")?;
        let sizes = weights(mix, size).and_then(|mix| TransferSizes::mix(&mix));
        return sizes.map_err(|error| error.at(fields.path_of(key)));
    }
    let mean = size(fields.text(key)?).map_err(|error| error.at(fields.path_of(key)))? as f64;
    Ok(match fields.optional(&web::SHAPE, Fields::real)? {
        Some(shape) => TransferSizes::Pareto { mean, shape },
        None => TransferSizes::Fixed(mean),
    })
}

fn whole_bytes(text: &str, most: u64, allowed: &str) -> Result<u64> {
    let bytes = units::bytes(text)
        .ok()
        .and_then(|bytes| whole_within(bytes, 1, most));
    bytes.ok_or_else(|| Error::input(format!("`{text}` is not allowed; give {allowed}")))
}

/// Reads a map from sizes to their weights.
fn weights<T>(mix: &[(String, Node)], size: impl Fn(&str) -> Result<T>) -> Result<Vec<(T, f64)>> {
    // Keys are held in lower case, where `1500B` would no longer be bytes.
    let entry = |(bytes, weight): &(String, Node)| {
        Ok((
            size(&bytes.to_uppercase())?,
            units::number(&weight.to_string())?,
        ))
    };
    mix.iter().map(entry).collect()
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
    let allowed = format!("1 to {MAX_LENGTH} {}", key.allowed());
    let length =
        |text: &str| whole_bytes(text, MAX_LENGTH.into(), &allowed).map(|bytes| bytes as u32);
    let sizes = match fields.given(key) {
        Some(Node::Map(mix)) => weights(mix, length).and_then(|mix| Sizes::mix(&mix)),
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
    let recording = files.open(fields, &replay::FILE, open)?;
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

/// The length of a group's longest packet. For a file, finding it takes a pass.
pub fn longest_length(group: &Group) -> u32 {
    match &group.traffic {
        Traffic::Tcp(_) => typical_length(group),
        Traffic::Open(source) => source.longest_length(),
    }
}
