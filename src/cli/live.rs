//! `live`: real Linux traffic through a core.

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use super::flags;
use super::known;
use super::own::Subject;
use super::reports::Reports;
use crate::aqm::{Buffer, Config, Link, Settings, seed_for};
use crate::live::{
    CLIENT, CaptureFile, CheckedCore, EmulatedPath, Endpoints, Namespace, SERVER, forward,
};
use crate::report::{Results, Run};
use crate::rtl::DeviceFactory;
use crate::units::{self, Picos};
use crate::{Error, Result, output};

const MTU: u32 = 1500;

#[derive(clap::Args)]
pub struct Args {
    /// The algorithm
    #[arg(long, value_name = "NAME", default_value = "red")]
    aqm: String,
    /// Change one of its parameters, such as aqm.min=5
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The link's rate from the client to the server
    #[arg(long, value_name = "R", default_value = "50Mbps", value_parser = rate)]
    rate: f64,
    /// The delay in each direction
    #[arg(long, value_name = "TIME", default_value = "10ms", value_parser = units::time)]
    delay: Picos,
    /// The buffer, in packets or as 64KiB
    #[arg(long, value_name = "N", default_value = "250", value_parser = buffer)]
    buffer: Buffer,
    /// Turn ECN on in both hosts' TCP and in the algorithm
    #[arg(long)]
    ecn: bool,
    /// A shell command to run on the server
    #[arg(long, value_name = "COMMAND")]
    server: Option<String>,
    /// A shell command to run on the client, where $AQM_SERVER is the server's address. The run
    /// ends with it
    #[arg(long, value_name = "COMMAND")]
    client: Option<String>,
    /// End the run after this long [default: with the client, or on Ctrl-C]
    #[arg(long, value_name = "TIME", value_parser = units::time)]
    duration: Option<Picos>,
    /// The seed of the core's random source
    #[arg(long, value_name = "N", default_value = "1", value_parser = units::count)]
    seed: u64,
    /// Save the packets' headers, as the server sees them, to a pcap file
    #[arg(long, value_name = "FILE")]
    save_capture: Option<PathBuf>,
    /// Save the core's events to a file that `replay` repeats exactly
    #[arg(long, value_name = "FILE")]
    save_events: Option<PathBuf>,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    subject: Subject,
}

fn rate(text: &str) -> Result<f64> {
    Some(units::rate(text)?)
        .filter(|rate| (1e3..=4e11).contains(rate))
        .ok_or_else(|| Error::input("give 1kbps to 400Gbps"))
}

fn buffer(text: &str) -> Result<Buffer> {
    Buffer::of_size(units::size(text)?)
        .ok_or_else(|| Error::input("give 1 to 65535 whole packets, or 1B to 64MiB"))
}

fn configure(args: &Args) -> Result<Config> {
    let algorithm = known::one(&args.aqm)?;
    let mut settings = Settings::new(
        algorithm,
        Link {
            rate: args.rate,
            buffer: args.buffer,
            mean_packet: MTU,
        },
    );
    if args.ecn && algorithm.param("ecn").is_ok() {
        settings.set("ecn", "true")?;
    }
    for change in &args.set {
        let parts = change
            .strip_prefix("aqm.")
            .and_then(|change| change.split_once('='));
        let (name, value) = parts.ok_or_else(|| {
            Error::input(format!(
                "--set: `{change}` is not of the form aqm.NAME=VALUE"
            ))
        })?;
        settings
            .set(name, value)
            .map_err(|error| error.at("--set"))?;
    }
    settings.configure()
}

fn repeat(args: &Args) -> String {
    let words = match &args.save_events {
        Some(file) => [
            args.subject.replay_words(),
            vec![file.display().to_string()],
        ]
        .concat(),
        None => {
            let given = std::env::args_os()
                .skip(1)
                .map(|word| word.to_string_lossy().into_owned());
            given
                .chain(["--save-events", "live.events"].map(String::from))
                .collect()
        }
    };
    flags::command_line(words.iter().map(String::as_str))
}

pub fn run(args: &Args) -> Result<bool> {
    let config = configure(args)?;
    let algorithm = config.settings.algorithm;
    args.reports.check()?;
    [&args.save_capture, &args.save_events]
        .into_iter()
        .flatten()
        .try_for_each(|path| output::draft(path).map(drop))?;
    let (client, server) = (
        Namespace::new(&CLIENT, args.ecn)?,
        Namespace::new(&SERVER, args.ecn)?,
    );
    let factory = args.subject.load([algorithm])?;
    let mut core = CheckedCore::new(&factory, algorithm, args.seed, args.save_events.as_deref())?;
    let mut capture = args
        .save_capture
        .as_deref()
        .map(CaptureFile::create)
        .transpose()?;
    let interrupted = super::interrupt::flag()?;
    for (name, host, addresses) in [("client", &client, CLIENT), ("server", &server, SERVER)] {
        output::note(format!(
            "{name} {} and {}: {} COMMAND",
            addresses.v4,
            addresses.v6,
            host.nsenter_prefix()
        ));
    }

    let mut endpoints = Endpoints::start(
        (&server, args.server.as_deref()),
        (&client, args.client.as_deref()),
    )?;
    let (seed, delay) = (seed_for(args.seed, 0), args.delay);
    let path = EmulatedPath {
        config: &config,
        seed,
        delay,
        client: &client.device,
        server: &server.device,
        capture: capture.as_mut(),
    };
    let measured = forward(path, &mut core, |now| {
        interrupted.load(Ordering::Relaxed)
            || args.duration.is_some_and(|end| now >= end)
            || endpoints.client_status().is_some()
    })?;
    let client_failure = endpoints
        .client_status()
        .filter(|status| !status.success())
        .map(|status| format!("the client's command failed ({status})"));
    drop((endpoints, client, server));

    capture.map_or(Ok(()), CaptureFile::finish)?;
    measured
        .warnings
        .iter()
        .for_each(|warning| output::note(format!("warning: {warning}")));
    let mut run = Run {
        title: algorithm.name.to_owned(),
        scenario: "live".to_owned(),
        seed: args.seed,
        parameters: config.applied(),
        unmet: client_failure.into_iter().collect(),
        measured: Some(measured),
        ..Run::new(algorithm, &[core.finish()?])
    };
    match &mut run.failure {
        Some(failure) => failure.repeat = repeat(args),
        None if run.decisions == 0 => {
            let cause = run
                .unmet
                .first()
                .map_or("no packet crossed the link", String::as_str);
            return Err(Error::input(format!(
                "{cause}, so there is nothing to compare"
            )));
        }
        None => {}
    }
    args.reports
        .emit(&Results::new(factory.rtl_hash(), vec![run]))
}
