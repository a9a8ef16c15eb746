//! The emulated path: a queue and a link from the client to the server, and a plain delay back.
//!
//! The link keeps its own exact time. If this thread runs late, packets come out late and bunched,
//! but the link's rate over the run is still right.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, ppoll};

use super::CaptureFile;
use super::marking::mark;
use crate::aqm::queue::Queue;
use crate::aqm::{Config, Decide, Packet};
use crate::net::meter::{Meter, Sampling};
use crate::net::speed::Speed;
use crate::net::{DEFAULT_SERIES_POINTS, Measured};
use crate::traffic::{Offered, classify_ip};
use crate::units::{self, MILLISECOND, Picos, SECOND};
use crate::{Error, Result, output};

/// Packets read from one device before the other gets its turn.
const BURST: usize = 32;
/// The longest sleep, and so the longest wait to notice the end.
const MAX_SLEEP: Picos = 20 * MILLISECOND;
/// A packet that is handed over this much after its time counts as late.
const LATE: Picos = 5 * MILLISECOND;

/// A way back that carried less is not worth a warning.
const BULK_BYTES: u64 = 64 << 10;

/// What to emulate, and between which devices.
pub struct EmulatedPath<'a> {
    pub config: &'a Config,
    pub seed: u32,
    /// One way.
    pub delay: Picos,
    pub client: &'a File,
    pub server: &'a File,
    /// Gets both directions as the server sees them.
    pub capture: Option<&'a mut CaptureFile>,
}

#[derive(Default, Clone, Copy)]
struct Counts {
    delivered: u64,
    late: u64,
    bytes: u64,
}

struct Forwarder<'a> {
    path: EmulatedPath<'a>,
    start: Instant,
    queue: Queue<Vec<u8>>,
    meter: Meter,
    speed: Speed,
    /// When the packet on the wire ends.
    free_at: Option<Picos>,
    to_server: VecDeque<(Picos, Vec<u8>)>,
    to_client: VecDeque<(Picos, Vec<u8>)>,
    scratch: Vec<u8>,
    offered: Offered,
    /// What the server has sent.
    bytes_back: u64,
    counts: Counts,
    last_sojourn: Picos,
}

impl Forwarder<'_> {
    fn now(&self) -> Picos {
        self.start.elapsed().as_nanos() as Picos * 1000
    }

    fn begin(&mut self, now: Picos, core: &mut impl Decide) {
        self.queue.advance(now, core, &mut self.meter);
        self.meter.begin(now);
    }

    /// Puts the next packet on the wire, if one waits.
    fn serve(&mut self, now: Picos, core: &mut impl Decide) {
        self.begin(now, core);
        (self.free_at, self.meter.gauges.sending) = (None, 0);
        if let Some(mut next) = self.queue.depart(now, core, &mut self.meter) {
            self.meter.departed(&next);
            if next.marked {
                mark(&mut next.payload);
            }
            let end = now + self.speed.time_for(next.packet.length);
            (self.free_at, self.meter.gauges.sending) = (Some(end), self.speed.bits_per_second);
            self.last_sojourn = now - next.since;
            self.counts.bytes += u64::from(next.packet.length);
            self.to_server
                .push_back((end + self.path.delay, next.payload));
        }
        self.meter.gauges.queue = self.queue.packets();
    }

    fn catch_up(&mut self, now: Picos, core: &mut impl Decide) {
        while let Some(end) = self.free_at.filter(|end| *end <= now) {
            self.serve(end, core);
        }
        self.begin(now, core);
    }

    fn read(&mut self, mut device: &File) -> Result<Option<Vec<u8>>> {
        match device.read(&mut self.scratch) {
            Ok(length) => Ok(Some(self.scratch[..length].to_vec())),
            Err(cause)
                if matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                Ok(None)
            }
            Err(cause) => Err(Error::tool(format!(
                "cannot read from a TUN device: {cause}"
            ))),
        }
    }

    /// Returns whether more may be waiting.
    fn take_from_client(&mut self, core: &mut impl Decide) -> Result<bool> {
        for _ in 0..BURST {
            let Some(bytes) = self.read(self.path.client)? else {
                return Ok(false);
            };
            let now = self.now();
            self.catch_up(now, core);
            let (ecn, hash) = classify_ip(&bytes).unwrap_or_default();
            let packet = Packet {
                length: bytes.len() as u32,
                hash,
                ecn,
                queue: 0,
            };
            self.offered.count(&packet);
            self.meter.arrived(packet.length);
            self.queue.arrive(now, packet, bytes, core, &mut self.meter);
            self.meter.gauges.queue = self.queue.packets();
            if self.free_at.is_none() {
                self.serve(now, core);
            }
        }
        Ok(true)
    }

    /// Returns whether more may be waiting.
    fn take_from_server(&mut self, now: Picos) -> Result<bool> {
        for _ in 0..BURST {
            let Some(bytes) = self.read(self.path.server)? else {
                return Ok(false);
            };
            self.path
                .capture
                .as_mut()
                .map_or(Ok(()), |file| file.add(now, &bytes))?;
            self.bytes_back += bytes.len() as u64;
            self.to_client.push_back((now + self.path.delay, bytes));
        }
        Ok(true)
    }

    /// A host that has taken its device down loses the packet, as it would on a wire.
    fn deliver(&mut self, now: Picos) -> Result<()> {
        while let Some((due, bytes)) = self.to_server.pop_front_if(|(due, _)| *due <= now) {
            self.path
                .capture
                .as_mut()
                .map_or(Ok(()), |file| file.add(now, &bytes))?;
            self.counts.delivered += 1;
            self.counts.late += u64::from(now - due > LATE);
            self.path.server.write_all(&bytes).ok();
        }
        while let Some((_, bytes)) = self.to_client.pop_front_if(|(due, _)| *due <= now) {
            self.path.client.write_all(&bytes).ok();
        }
        Ok(())
    }

    fn sleep(&self) {
        let now = self.now();
        let due = [&self.to_server, &self.to_client].map(|line| line.front().map(|(due, _)| *due));
        let until = due
            .into_iter()
            .chain([self.free_at])
            .flatten()
            .fold(now + MAX_SLEEP, Picos::min);
        let mut devices = [self.path.client, self.path.server]
            .map(|device| PollFd::new(device.as_fd(), PollFlags::POLLIN));
        ppoll(
            &mut devices,
            Some(Duration::from_nanos(until.saturating_sub(now) / 1000).into()),
            None,
        )
        .ok();
    }

    fn show(&self, now: Picos, before: Counts) {
        let totals = &self.meter.totals;
        let late = self.counts.late - before.late;
        let warning = if late > 0 {
            format!("  cannot keep up: {late} packets late")
        } else {
            String::new()
        };
        output::note(format!(
            "{:4} s {:8.2} Mb/s  queue {:5}  delay {:7.2} ms  drops {:6}  marks {:6}{warning}",
            now / SECOND,
            (self.counts.bytes - before.bytes) as f64 * 8e-6,
            self.queue.packets(),
            units::to_seconds(self.last_sojourn) * 1e3,
            totals.early_drops + totals.overflow_drops,
            totals.marks,
        ));
    }

    fn report(&self, end: Picos) -> Measured {
        let Counts {
            delivered, late, ..
        } = self.counts;
        let mut warnings = Vec::new();
        if late * 100 > delivered {
            warnings.push(format!(
                "the emulator could not keep up: {late} of {delivered} packets came out over \
                 5 ms late. Lower --rate, or free a processor"
            ));
        }
        if self.bytes_back > BULK_BYTES.max(2 * self.offered.bytes) {
            warnings.push(format!(
                "the bulk of the traffic, {} of {} bytes, went from the server to the client, and \
                 that way has no rate limit and no queue. Let --client send the data (for iperf3, \
                 leave out -R)",
                self.bytes_back,
                self.bytes_back + self.offered.bytes
            ));
        }
        Measured {
            offered: self.offered,
            seconds: units::to_seconds(end),
            links: vec![
                self.meter
                    .report(self.path.config, self.path.config.settings.link.rate),
            ],
            warnings,
            ..Measured::default()
        }
    }
}

/// Carries packets until `is_over` says so or the core halts, and shows a line of status each
/// second.
pub fn forward(
    path: EmulatedPath<'_>,
    core: &mut impl Decide,
    mut is_over: impl FnMut(Picos) -> bool,
) -> Result<Measured> {
    let mut forwarder = Forwarder {
        queue: Queue::new(path.config, path.seed, core),
        meter: Meter::new(Sampling {
            warmup: 0,
            duration: None,
            series_points: DEFAULT_SERIES_POINTS,
            grain: MILLISECOND,
        }),
        speed: Speed::new(path.config.settings.link.rate),
        free_at: None,
        to_server: VecDeque::new(),
        to_client: VecDeque::new(),
        scratch: vec![0; 1 << 16],
        offered: Offered::default(),
        bytes_back: 0,
        counts: Counts::default(),
        last_sojourn: 0,
        start: Instant::now(),
        path,
    };
    let (mut next_end_check, mut next_line, mut shown) = (0, SECOND, Counts::default());
    loop {
        let now = forwarder.now();
        forwarder.catch_up(now, core);
        forwarder.deliver(now)?;
        if now >= next_line {
            forwarder.show(now, shown);
            (next_line, shown) = (now - now % SECOND + SECOND, forwarder.counts);
        }
        if now >= next_end_check {
            if is_over(now) || core.halted() || now >= units::MAX_TIME {
                return Ok(forwarder.report(now));
            }
            next_end_check = now + MAX_SLEEP;
        }
        if !(forwarder.take_from_server(now)? | forwarder.take_from_client(core)?) {
            forwarder.sleep();
        }
    }
}
