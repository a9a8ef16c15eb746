//! The user's server and client commands.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use super::{Host, SERVER};
use crate::{Error, Result};

/// How long a server has to start listening, and a command to end when asked.
const GRACE: Duration = Duration::from_secs(2);
const PAUSE: Duration = Duration::from_millis(10);

/// A shell command in a process group of its own, which ends when this is dropped.
struct Guest(Child);

impl Guest {
    fn start(host: &Host, line: &str) -> Result<Self> {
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

impl Drop for Guest {
    fn drop(&mut self) {
        let (group, asked) = (Pid::from_raw(self.0.id() as i32), Instant::now());
        killpg(group, Signal::SIGTERM).ok();
        while self.status().is_none() && asked.elapsed() < GRACE {
            std::thread::sleep(PAUSE);
        }
        killpg(group, Signal::SIGKILL).ok();
        self.0.wait().ok();
    }
}

/// The commands of one run.
pub struct Guests {
    client: Option<Guest>,
    _server: Option<Guest>,
}

impl Guests {
    /// Starts the server's command, waits for it to listen, and starts the client's.
    pub fn start(server: (&Host, Option<&str>), client: (&Host, Option<&str>)) -> Result<Self> {
        let mut serving = server
            .1
            .map(|line| Guest::start(server.0, line))
            .transpose()?;
        let started = Instant::now();
        while let Some(guest) = &mut serving
            && started.elapsed() < 5 * GRACE
            && !server.0.is_listening()?
        {
            if let Some(status) = guest.status().filter(|status| !status.success()) {
                return Err(Error::input(format!(
                    "--server: the command failed ({status})"
                )));
            }
            std::thread::sleep(PAUSE);
        }
        Ok(Self {
            client: client
                .1
                .map(|line| Guest::start(client.0, line))
                .transpose()?,
            _server: serving,
        })
    }

    /// How the client's command ended, once it has.
    pub fn client_status(&mut self) -> Option<ExitStatus> {
        self.client.as_mut()?.status()
    }
}
