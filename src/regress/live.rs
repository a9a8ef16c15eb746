//! Real Linux traffic through a core, from setting up the two hosts to the results.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::setup::Setup;
use crate::aqm::{Algorithm, Buffer, Config, Link, Settings, seed_for};
use crate::live::{
    CLIENT, CaptureFile, CheckedCore, EmulatedPath, Endpoints, Namespace, SERVER, forward,
    with_congestion_controls,
};
use crate::net::{Measured, warnings};
use crate::report::{Results, Run};
use crate::rtl::DeviceFactory;
use crate::units::Picos;
use crate::{Error, Result, output};

const MTU: u32 = 1500;

#[derive(Debug, Clone)]
pub struct LiveCheck {
    pub algorithm: &'static Algorithm,
    /// Changes to its parameters, as `aqm.NAME=VALUE`.
    pub set: Vec<String>,
    /// Bits a second, from the client to the server.
    pub rate: f64,
    /// In each direction.
    pub delay: Picos,
    pub buffer: Buffer,
    /// Whether both hosts' TCP and the algorithm use ECN.
    pub ecn: bool,
    /// A shell command.
    pub server: Option<String>,
    /// A shell command, with which the run ends.
    pub client: Option<String>,
    pub duration: Option<Picos>,
    pub seed: u64,
    pub save_capture: Option<PathBuf>,
    pub save_events: Option<PathBuf>,
    /// The arguments after `live` that do the same again.
    pub args: Vec<String>,
}

impl LiveCheck {
    /// `catch_interrupts` is called when the hosts are ready. Its flag ends the run in order.
    pub fn run(
        &self,
        setup: &Setup,
        catch_interrupts: impl FnOnce() -> Arc<AtomicBool>,
    ) -> Result<Results> {
        let config = self.configure()?;
        let (client, server) = (
            Namespace::new(&CLIENT, self.ecn)?,
            Namespace::new(&SERVER, self.ecn)?,
        );
        let rtl = setup.rtl.load([self.algorithm])?;
        let mut core =
            CheckedCore::new(&rtl, self.algorithm, self.seed, self.save_events.as_deref())?;
        let capture = self.save_capture.as_deref().map(CaptureFile::create);
        let mut capture = capture.transpose()?;
        let interrupted = catch_interrupts();
        for (name, host, addresses) in [("client", &client, CLIENT), ("server", &server, SERVER)] {
            output::note(format!(
                "{name} {} and {}: {} COMMAND",
                addresses.v4,
                addresses.v6,
                host.nsenter_prefix()
            ));
        }

        let mut endpoints = Endpoints::start(
            (&server, self.server.as_deref()),
            (&client, self.client.as_deref()),
        )?;
        let path = EmulatedPath {
            config: &config,
            seed: seed_for(self.seed, 0),
            delay: self.delay,
            client: &client.device,
            server: &server.device,
            capture: capture.as_mut(),
        };
        let (measured, congestion_controls) = with_congestion_controls([&client, &server], || {
            forward(path, &mut core, |now| {
                interrupted.load(Ordering::Relaxed)
                    || self.duration.is_some_and(|end| now >= end)
                    || endpoints.client_status().is_some()
            })
        });
        let mut measured = Measured {
            congestion_controls,
            ..measured?
        };
        measured
            .warnings
            .extend(warnings::beyond_buffer(&config, "--buffer"));
        let doubts = config.warnings().iter();
        measured
            .warnings
            .extend(doubts.map(|doubt| format!("{}: {doubt}", self.algorithm.name)));
        let client_failure = endpoints
            .client_status()
            .filter(|status| !status.success())
            .map(|status| format!("the client's command failed ({status})"));
        drop((endpoints, client, server));

        output::after_verdict(capture.map_or(Ok(()), CaptureFile::finish));
        if !measured.congestion_controls.is_empty() {
            let names = measured.congestion_controls.join(", ");
            output::note(format!("TCP's congestion control: {names}"));
        }
        for warning in &measured.warnings {
            output::note(format!("warning: {warning}"));
        }
        let mut run = Run {
            title: self.algorithm.name.to_owned(),
            scenario: "live".to_owned(),
            seed: self.seed,
            parameters: config.applied(),
            unmet: client_failure.into_iter().collect(),
            measured: Some(measured),
            ..Run::new(self.algorithm, &[core.finish()?])
        };
        if let Some(failure) = &mut run.failure {
            failure.repeat = self.repeat(setup);
        } else if run.decisions == 0 {
            let cause = run.unmet.first();
            let cause = cause.map_or("no packet crossed the link", String::as_str);
            return Err(Error::input(format!(
                "{cause}, so there is nothing to compare"
            )));
        }
        Ok(Results::new(rtl.rtl_hash(), vec![run]))
    }

    fn configure(&self) -> Result<Config> {
        let link = Link {
            rate: self.rate,
            buffer: self.buffer,
            mean_packet: MTU,
        };
        let mut settings = Settings::new(self.algorithm, link);
        if let Some(switch) = self.algorithm.ecn_switch().filter(|_| self.ecn) {
            settings.set(switch.name, "true")?;
        }
        for change in &self.set {
            let assignment = change.strip_prefix("aqm.");
            let Some((name, value)) = assignment.and_then(|text| text.split_once('=')) else {
                return Err(Error::input(format!(
                    "--set: `{change}` is not of the form aqm.NAME=VALUE"
                )));
            };
            settings
                .set(name, value)
                .map_err(|error| error.at("--set"))?;
        }
        settings.configure()
    }

    /// Real traffic never repeats, so only saved events can.
    fn repeat(&self, setup: &Setup) -> String {
        let command = match &self.save_events {
            Some(file) => setup.replay_command(false).with([file.display()]),
            None => {
                let again = setup.program.with(["live"]).with(&self.args);
                again.flag("--save-events", "live.events")
            }
        };
        command.to_string()
    }
}
