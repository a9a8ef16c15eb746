//! The user's server and client commands.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use super::{Namespace, SERVER};
use crate::{Error, Result};

/// How long a server has to start listening, and a command to end when asked.
const GRACE: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// A shell command in a process group of its own, which ends when this is dropped.
struct ProcessGroup(Child);

impl ProcessGroup {
    fn start(host: &Namespace, line: &str) -> Result<Self> {
        host.inside(|| {
            let mut shell = Command::new("sh");
            shell
                .args(["-c", line])
                .env("AQM_SERVER", SERVER.v4)
                .env("AQM_SERVER6", SERVER.v6);
            // Standard output is for our results.
            shell
                .stdin(Stdio::null())
                .stdout(std::io::stderr())
                .process_group(0);
            shell
                .spawn()
                .map(Self)
                .map_err(|cause| Error::tool(format!("cannot start `{line}`: {cause}")))
        })
    }

    fn status(&mut self) -> Option<ExitStatus> {
        self.0.try_wait().ok().flatten()
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        let (group, asked) = (Pid::from_raw(self.0.id() as i32), Instant::now());
        killpg(group, Signal::SIGTERM).ok();
        while self.status().is_none() && asked.elapsed() < GRACE {
            std::thread::sleep(POLL_INTERVAL);
        }
        killpg(group, Signal::SIGKILL).ok();
        self.0.wait().ok();
    }
}

/// The commands of one run.
pub struct Endpoints {
    client: Option<ProcessGroup>,
    _server: Option<ProcessGroup>,
}

impl Endpoints {
    /// Starts the server's command, waits for it to listen, and starts the client's.
    pub fn start(
        (server, server_line): (&Namespace, Option<&str>),
        (client, client_line): (&Namespace, Option<&str>),
    ) -> Result<Self> {
        let mut serving = server_line
            .map(|line| ProcessGroup::start(server, line))
            .transpose()?;
        let started = Instant::now();
        while let Some(process) = &mut serving
            && started.elapsed() < 5 * GRACE
            && !server.is_listening()?
        {
            if let Some(status) = process.status().filter(|status| !status.success()) {
                return Err(Error::input(format!(
                    "--server: the command failed ({status})"
                )));
            }
            std::thread::sleep(POLL_INTERVAL);
        }
        Ok(Self {
            client: client_line
                .map(|line| ProcessGroup::start(client, line))
                .transpose()?,
            _server: serving,
        })
    }

    /// How the client's command ended, once it has.
    pub fn client_status(&mut self) -> Option<ExitStatus> {
        self.client.as_mut()?.status()
    }
}
