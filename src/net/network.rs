//! The event loop of a chain of links.

use std::ops::Range;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::calendar::Calendar;
use super::flow::Tallies;
use super::meter::Window;
use super::port::{Parcel, Port, Speed};
use super::timers::NEVER;
use super::{Measured, Network, Traffic};
use crate::aqm::{Decide, Packet, seed_for};
use crate::traffic::{Offered, OpenLoop, Source};
use crate::units::{self, MAX_TIME, Picos};
use crate::{Error, Result};

/// Events between two looks at [`Decide::halted`].
const EVENTS_PER_POLL: u32 = 4096;

#[derive(Clone, Copy)]
enum Event {
    /// A packet reaches a link's queue.
    Arrive { hop: u8, packet: Packet, parcel: Parcel },
    /// A link finishes a packet, unless it already has or its rate has changed.
    Finish { hop: u8 },
    /// A link's rate changes.
    Rate { hop: u8, speed: Speed },
    /// An open-loop packet reaches its first queue.
    Emit { sender: u32, packet: Packet },
}

/// One flow from a start to its stop.
struct Sender {
    group: usize,
    flow: u32,
    active: Range<Picos>,
    access_delay: Picos,
    source: Box<dyn Source + Send>,
}

struct Run<'a, D> {
    network: &'a Network,
    cores: &'a mut [D],
    calendar: Calendar<Event>,
    ports: Vec<Port>,
    senders: Vec<Sender>,
    tallies: Tallies,
    offered: Offered,
    /// The measured time, as far as it is known beforehand.
    window: Range<Picos>,
}

pub(super) fn run<D: Decide>(network: &Network, seed: u64, cores: &mut [D]) -> Result<Measured> {
    let mut run = Run::new(network, seed, cores);
    run.add_senders(seed)?;
    let end = run.until_end()?;
    Ok(run.report(end))
}

impl<'a, D: Decide> Run<'a, D> {
    fn new(network: &'a Network, seed: u64, cores: &'a mut [D]) -> Self {
        let Network { warmup, duration, series_points, .. } = *network;
        let window = Window { warmup, duration, series_points, grain: 1000 };
        let mut calendar = Calendar::new();
        let mut ports = Vec::new();
        for (hop, (link, core)) in network.links.iter().zip(cores.iter_mut()).enumerate() {
            ports.push(Port::new(link, window, seed_for(seed, hop), core));
            for &(time, rate) in &link.rate_changes {
                calendar.add(time, Event::Rate { hop: hop as u8, speed: Speed::new(rate) });
            }
        }
        let (tallies, window) = (Tallies::new(network), warmup..duration.unwrap_or(MAX_TIME));
        Self { network, cores, calendar, ports, senders: Vec::new(), tallies, offered: Offered::default(), window }
    }

    fn add_senders(&mut self, seed: u64) -> Result<()> {
        let mut seeds = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut first_flow = 0;
        for (index, group) in self.network.traffic.iter().enumerate() {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seeds.next_u64());
            let Traffic::Open(source) = &group.traffic else {
                return Err(Error::input(format!("traffic.{index}: TCP is not supported")));
            };
            for ((start, stop), member) in group.periods().flat_map(|period| (0..group.flows).map(move |i| (period, i)))
            {
                let flow = first_flow + member;
                let start = (start + u64::from(member) * group.start_step)
                    .saturating_add(random.random_range(0..=group.start_jitter))
                    .min(MAX_TIME);
                let place = if group.flows > 1 { f64::from(member) / f64::from(group.flows - 1) } else { 0.5 };
                let (first, last) = (group.access_delay.0 as f64, group.access_delay.1 as f64);
                let mut source = source.clone();
                if let OpenLoop::Generator(generator) = &mut source {
                    generator.hash = crate::traffic::flow_hash(u64::from(flow));
                }
                let active = start..stop.unwrap_or(NEVER);
                self.tallies.periods.push((flow, active.clone()));
                self.senders.push(Sender {
                    group: index,
                    flow,
                    active,
                    access_delay: (first + place * (last - first)).round() as Picos,
                    source: source.open(random.next_u64())?,
                });
                self.next_emission(self.senders.len() as u32 - 1)?;
            }
            first_flow += group.flows;
        }
        Ok(())
    }

    /// Runs the events, and returns the time at which the run ended.
    fn until_end(&mut self) -> Result<Picos> {
        let (mut last, mut events) = (0, 0u32);
        while let Some((now, event)) = self.calendar.take() {
            if now >= self.window.end {
                break;
            }
            if events % EVENTS_PER_POLL == 0 && self.poll(now) {
                return Ok(now);
            }
            events = events.wrapping_add(1);
            match event {
                Event::Arrive { hop, packet, parcel } => self.arrive(now, hop, packet, parcel),
                Event::Finish { hop } if self.ports[usize::from(hop)].free_at == now => self.serve(now, hop),
                Event::Finish { .. } => continue,
                Event::Rate { hop, speed } => {
                    self.change_speed(now, hop, speed);
                    continue;
                }
                Event::Emit { sender, packet } => self.emit(now, sender, packet)?,
            }
            last = now;
        }
        Ok(self.network.duration.unwrap_or(last))
    }

    /// Reports progress, and returns whether a core has halted.
    fn poll(&mut self, now: Picos) -> bool {
        let done = match self.network.duration {
            Some(duration) => now as f64 / duration as f64,
            None => self.senders[0].source.progress().unwrap_or(0.0),
        };
        self.cores.iter_mut().for_each(|core| core.progress(done));
        self.cores.iter().any(Decide::halted)
    }

    fn next_emission(&mut self, index: u32) -> Result<()> {
        let sender = &mut self.senders[index as usize];
        if let Some(emission) = sender.source.emit()?
            && let time = sender.active.start + emission.time
            && time < sender.active.end
        {
            self.calendar.add(time + sender.access_delay, Event::Emit { sender: index, packet: emission.packet });
        }
        Ok(())
    }

    fn emit(&mut self, now: Picos, index: u32, packet: Packet) -> Result<()> {
        let Sender { group, flow, .. } = self.senders[index as usize];
        self.offered.count(&packet);
        self.tallies.flows[flow as usize].sent += u64::from(now >= self.window.start);
        self.arrive(now, self.network.traffic[group].from as u8, packet, Parcel { sender: index, flow, waited: 0 });
        self.next_emission(index)
    }

    fn arrive(&mut self, now: Picos, hop: u8, packet: Packet, parcel: Parcel) {
        let index = usize::from(hop);
        // As in a beat, a departure comes before an arrival at the same instant.
        if self.ports[index].free_at == now {
            self.serve(now, hop);
        }
        self.ports[index].arrive(now, packet, parcel, &mut self.cores[index], &mut self.tallies.flows);
        if self.ports[index].free_at == NEVER {
            self.serve(now, hop);
        }
    }

    fn serve(&mut self, now: Picos, hop: u8) {
        let port = &mut self.ports[usize::from(hop)];
        let finished = port.serve(now, &mut self.cores[usize::from(hop)], &mut self.tallies.flows);
        if port.free_at != NEVER {
            self.calendar.add(port.free_at, Event::Finish { hop });
        }
        let Some((packet, parcel)) = finished else { return };
        let (at_router, group) = (now + port.delay, self.senders[parcel.sender as usize].group);
        if self.network.traffic[group].path(self.ports.len()).contains(&(usize::from(hop) + 1)) {
            self.calendar.add(at_router, Event::Arrive { hop: hop + 1, packet, parcel });
        } else if now >= self.window.start {
            self.tallies.delivered(group, parcel.flow, packet.length, packet.length, parcel.waited);
        }
    }

    fn change_speed(&mut self, now: Picos, hop: u8, speed: Speed) {
        let port = &mut self.ports[usize::from(hop)];
        port.change_speed(now, speed, &mut self.cores[usize::from(hop)]);
        if port.free_at != NEVER {
            self.calendar.add(port.free_at, Event::Finish { hop });
        }
    }

    fn report(mut self, end: Picos) -> Measured {
        let window = self.window.start..end;
        let seconds = units::to_seconds(end.saturating_sub(window.start));
        let mut measured = Measured { offered: self.offered, seconds, ..Measured::default() };
        for ((port, link), core) in self.ports.iter_mut().zip(&self.network.links).zip(self.cores) {
            measured.links.push(port.finish(link, window.clone(), core));
        }
        self.tallies.report(self.network, window, &mut measured);
        for warning in self.senders.iter().flat_map(|sender| sender.source.warnings()) {
            if !measured.warnings.contains(&warning) {
                measured.warnings.push(warning);
            }
        }
        measured
    }
}
