//! The Verilated `aqm_serial_tester`, UART and all, behind a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::path::{Path, PathBuf};

use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::termios::{self, SetArg};

use super::pins::{Pins, PinsIn, RST_N};
use crate::aqm::Algorithm;
use crate::rtl::Sources;
use crate::{Error, Result, output};

const CLOCKS_PER_BIT: usize = 4;
const FRAME_CLOCKS: usize = 10 * CLOCKS_PER_BIT;
const TIMEOUT_WIDTH: usize = 12;
/// The simulated clock runs only while bytes move. After this many silent milliseconds it runs on
/// until the board's own time-out has passed.
const SILENCE_MS: u16 = 1000;

/// A board that runs until this is dropped.
pub struct SimulatedSerial {
    path: PathBuf,
    /// The board's thread ends when the last descriptor of the port closes.
    _port: OwnedFd,
}

/// The wire between the terminal and the board.
struct Uart {
    pins: Pins,
    /// The board's output on each clock that is not yet decoded.
    tx_levels: Vec<bool>,
}

impl Uart {
    /// Holds the board's input at each level for a bit's time, and returns the whole bytes that it
    /// sent.
    fn drive(&mut self, levels: impl Iterator<Item = bool>) -> Result<Vec<u8>> {
        let pins = |level| {
            [PinsIn {
                flags: RST_N | u32::from(level) << 1,
                ..PinsIn::default()
            }; CLOCKS_PER_BIT]
        };
        let outputs = self
            .pins
            .clock(&levels.flat_map(pins).collect::<Vec<_>>())?;
        self.tx_levels
            .extend(outputs.iter().map(|pins| pins.flags != 0));
        let (mut bytes, mut at) = (Vec::new(), 0);
        loop {
            at += self.tx_levels[at..]
                .iter()
                .take_while(|level| **level)
                .count();
            let Some(frame) = self.tx_levels.get(at..at + FRAME_CLOCKS) else {
                break;
            };
            bytes.push(
                (0..8)
                    .map(|bit| {
                        u8::from(frame[(bit + 1) * CLOCKS_PER_BIT + CLOCKS_PER_BIT / 2]) << bit
                    })
                    .sum(),
            );
            at += FRAME_CLOCKS;
        }
        self.tx_levels.drain(..at);
        Ok(bytes)
    }

    /// Sends `bytes`, rests for `idle_bits`, and listens until the board is quiet.
    fn exchange(&mut self, bytes: &[u8], idle_bits: usize) -> Result<Vec<u8>> {
        let frame = |byte: &u8| {
            let bits = 1 << 9 | u16::from(*byte) << 1;
            (0..10).map(move |bit| bits >> bit & 1 != 0)
        };
        let mut reply = self.drive(
            bytes
                .iter()
                .flat_map(frame)
                .chain(std::iter::repeat_n(true, idle_bits)),
        )?;
        loop {
            match self.drive(std::iter::repeat_n(true, 30))? {
                more if more.is_empty() => return Ok(reply),
                more => reply.extend(more),
            }
        }
    }

    fn serve(&mut self, mut terminal: File) -> Result<()> {
        let mut request = [0; 4096];
        loop {
            let reply = match poll(
                &mut [PollFd::new(terminal.as_fd(), PollFlags::POLLIN)],
                SILENCE_MS,
            ) {
                Ok(0) => self.exchange(&[], (1 << TIMEOUT_WIDTH) / CLOCKS_PER_BIT)?,
                _ => match terminal.read(&mut request) {
                    Ok(count @ 1..) => self.exchange(&request[..count], 0)?,
                    _ => return Ok(()),
                },
            };
            if terminal.write_all(&reply).is_err() {
                return Ok(());
            }
        }
    }
}

impl SimulatedSerial {
    /// The serial port that a host opens.
    pub fn port(&self) -> &Path {
        &self.path
    }

    /// For the build of any top with a serial port.
    pub(super) fn flags() -> Vec<String> {
        vec![
            "-DAQM_SERIAL".to_owned(),
            format!("-GClocksPerBit={CLOCKS_PER_BIT}"),
            format!("-GTimeoutWidth={TIMEOUT_WIDTH}"),
        ]
    }

    pub fn start(tree: &Sources, algorithm: &Algorithm) -> Result<Self> {
        let library = Pins::build(tree, algorithm, "aqm_serial_tester", &Self::flags())?;
        Self::around(Pins::open(&library)?)
    }

    pub(super) fn around(pins: Pins) -> Result<Self> {
        let terminal = nix::pty::openpty(None, None).and_then(|ends| {
            let mut settings = termios::tcgetattr(&ends.slave)?;
            termios::cfmakeraw(&mut settings);
            termios::tcsetattr(&ends.slave, SetArg::TCSANOW, &settings)?;
            Ok((nix::unistd::ttyname(&ends.slave)?, ends))
        });
        let (path, ends) = terminal.map_err(|cause| {
            Error::tool(format!("cannot make a pseudo-terminal: {}", cause.desc()))
        })?;
        std::thread::spawn(move || {
            let served = Uart {
                pins,
                tx_levels: Vec::new(),
            }
            .serve(ends.master.into());
            served.unwrap_or_else(|error| output::note(format!("error: {error}")));
        });
        Ok(Self {
            path,
            _port: ends.slave,
        })
    }
}
