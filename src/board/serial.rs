//! The test top over a serial port.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::termios::{self, BaudRate, ControlFlags, FlushArg, SetArg};

use super::Bus;
use crate::{Error, Result};

const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);
const MAX_WORDS: usize = 255;
const BAUD_RATES: [(u32, BaudRate); 7] = [
    (115_200, BaudRate::B115200),
    (230_400, BaudRate::B230400),
    (460_800, BaudRate::B460800),
    (921_600, BaudRate::B921600),
    (1_000_000, BaudRate::B1000000),
    (2_000_000, BaudRate::B2000000),
    (3_000_000, BaudRate::B3000000),
];

/// An open serial port.
pub struct Serial {
    port: File,
    name: String,
    timeout: Duration,
}

impl Serial {
    /// Opens `path` for this program alone. The link counts as lost after `timeout` with no byte.
    pub fn open(path: &Path, baud: u32, timeout: Duration) -> Result<Self> {
        let name = path.display().to_string();
        let Some((_, speed)) = BAUD_RATES.into_iter().find(|(rate, _)| *rate == baud) else {
            let allowed = BAUD_RATES.map(|(rate, _)| rate.to_string()).join(", ");
            return Err(Error::input(format!(
                "--baud: {baud} is not allowed; give one of {allowed}"
            )));
        };
        let port = OpenOptions::new()
            .read(true)
            .write(true)
            .custom_flags(libc::O_NOCTTY | libc::O_NONBLOCK)
            .open(path);
        let port =
            port.map_err(|cause| Error::input(format!("cannot open {name}: {}", cause.kind())))?;
        let set_up = termios::tcgetattr(&port).and_then(|mut settings| {
            termios::cfmakeraw(&mut settings);
            termios::cfsetspeed(&mut settings, speed)?;
            settings.control_flags |= ControlFlags::CLOCAL | ControlFlags::CREAD;
            settings.control_flags -= ControlFlags::CRTSCTS | ControlFlags::CSTOPB;
            termios::tcsetattr(&port, SetArg::TCSANOW, &settings)
        });
        set_up.map_err(|cause| {
            Error::input(format!(
                "{name} is not a serial port that runs at {baud} baud: {}",
                cause.desc()
            ))
        })?;
        port.try_lock()
            .map_err(|_| Error::input(format!("another program is using {name}")))?;
        termios::tcflush(&port, FlushArg::TCIOFLUSH).ok();
        Ok(Self {
            port,
            name,
            timeout,
        })
    }

    fn lost(&self, why: impl std::fmt::Display) -> Error {
        Error::tool(format!("the serial link is lost: {} {why}", self.name))
    }

    fn corrupted(&self, what: &str) -> Error {
        Error::tool(format!(
            "a byte was corrupted on the serial link {}: {what}. The core is not at fault",
            self.name
        ))
    }

    /// Moves `length` bytes by calling `step` with how many have moved so far.
    fn transfer(
        &self,
        ready: PollFlags,
        length: usize,
        mut step: impl FnMut(&File, usize) -> io::Result<usize>,
    ) -> Result<()> {
        let mut moved = 0;
        while moved < length {
            let timeout = PollTimeout::try_from(self.timeout).unwrap_or(PollTimeout::MAX);
            if poll(&mut [PollFd::new(self.port.as_fd(), ready)], timeout) == Ok(0) {
                return Err(self.lost(format!(
                    "was silent for {:?}. Check the cable, the bitstream and --baud",
                    self.timeout
                )));
            }
            match step(&self.port, moved) {
                Ok(0) => return Err(self.lost("was closed")),
                Ok(count) => moved += count,
                Err(cause)
                    if matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Err(cause) => return Err(self.lost(format!("failed: {cause}"))),
            }
        }
        Ok(())
    }

    fn receive(&self, bytes: &mut [u8]) -> Result<()> {
        self.transfer(PollFlags::POLLIN, bytes.len(), |mut port, done| {
            port.read(&mut bytes[done..])
        })
    }

    /// Sends one request, and returns the `length` bytes of its reply.
    fn exchange(&self, mut request: Vec<u8>, length: usize) -> Result<Vec<u8>> {
        request.extend(CRC.checksum(&request).to_be_bytes());
        self.transfer(PollFlags::POLLOUT, request.len(), |mut port, done| {
            port.write(&request[done..])
        })?;
        let mut reply = vec![0; 1 + length + 2];
        self.receive(&mut reply[..1])?;
        match reply[0] {
            b'K' => self.receive(&mut reply[1..])?,
            b'E' => {
                return Err(
                    self.corrupted("the board found a wrong checksum or length in a request")
                );
            }
            _ => return Err(self.corrupted("a reply starts with an unknown byte (check --baud)")),
        }
        if CRC.checksum(&reply) != 0 {
            return Err(self.corrupted("a reply has a wrong checksum"));
        }
        Ok(reply[1..=length].to_vec())
    }
}

impl Bus for Serial {
    fn write(&mut self, address: u8, words: &[u32]) -> Result<()> {
        words.chunks(MAX_WORDS).try_for_each(|words| {
            let payload = words.iter().flat_map(|word| word.to_le_bytes());
            self.exchange(
                [b'W', address, words.len() as u8]
                    .into_iter()
                    .chain(payload)
                    .collect(),
                0,
            )
            .map(drop)
        })
    }

    fn read(&mut self, address: u8, words: &mut [u32]) -> Result<()> {
        for words in words.chunks_mut(MAX_WORDS) {
            let reply = self.exchange(vec![b'R', address, words.len() as u8], 4 * words.len())?;
            words
                .iter_mut()
                .zip(reply.as_chunks().0)
                .for_each(|(word, bytes)| *word = u32::from_le_bytes(*bytes));
        }
        Ok(())
    }
}
