//! The event loop of a chain of links.

use std::collections::VecDeque;
use std::ops::Range;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::agenda::{Agenda, Due};
use super::description::{Group, Network, Traffic};
use super::dispatch::Dispatcher;
use super::egress::Egress;
use super::event::{Event, ReturningAck};
use super::flow::Tallies;
use super::hasher::FlowHasher;
use super::host::Host;
use super::measured::Measured;
use super::meter::Sampling;
use super::parcel::{Origin, Parcel};
use super::route::Route;
use super::shared::{Period, Shared};
use super::speed::Speed;
use super::throughput::ThroughputMeter;
use super::warnings;
use crate::aqm::Packet;
use crate::aqm::queue::NEVER;
use crate::traffic::{Offered, OpenLoop, Source};
use crate::units::{self, MAX_TIME, Picos};
use crate::{Error, Result};

/// Events between two looks at [`Decide::halted`]. After a gap, which can hold a million timer
/// beats, the next look comes at once.
const EVENTS_PER_POLL: u32 = 4096;
const GAP: Picos = 10 * units::MILLISECOND;
/// Series have steps of whole nanoseconds.
const GRAIN: Picos = 1000;

struct Path {
    links: Range<usize>,
    tcp: Option<Route>,
}

struct OpenFlow {
    period: Period,
    source: Box<dyn Source + Send>,
}

struct Simulation<'a, P> {
    network: &'a Network,
    hasher: FlowHasher,
    shared: Shared,
    ports: Vec<P>,
    /// For each link, the packets that have left its near end and are bound for the next queue.
    propagating: Vec<VecDeque<(Packet, Parcel)>>,
    /// The link that is the next to finish a packet.
    next_free: usize,
    /// One for each group.
    paths: Vec<Path>,
    hosts: Vec<Host>,
    dispatchers: Vec<Dispatcher>,
    open_flows: Vec<OpenFlow>,
    offered: Offered,
    throughput: Option<ThroughputMeter>,
    /// The open-loop flows that have more to send.
    emitting: usize,
}

/// How every link of `network` is measured.
pub(super) fn sampling(network: &Network) -> Sampling {
    Sampling {
        warmup: network.warmup,
        duration: network.duration,
        series_points: network.series_points,
        grain: GRAIN,
    }
}

/// Runs `network` with one of `ports` at each link.
pub(super) fn run(network: &Network, seed: u64, ports: Vec<impl Egress>) -> Result<Measured> {
    let mut simulation = Simulation::new(network, seed, ports);
    let mut seeds = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut first_flow = 0;
    for (index, group) in network.traffic.iter().enumerate() {
        simulation.add_group(
            group,
            periods(group, index as u16, first_flow, seeds.next_u64()),
        )?;
        first_flow += group.flows;
    }
    let end = simulation.until_end()?;
    simulation.report(end)
}

/// Gives each flow of a group its start, its access delay and its seed.
fn periods(
    group: &Group,
    index: u16,
    first_flow: u32,
    seed: u64,
) -> impl Iterator<Item = Period> + '_ {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (first, last) = (group.access_delay.0 as f64, group.access_delay.1 as f64);
    // A flow that restarts keeps its place.
    let drawn = (0..group.flows).filter(|_| group.random_access_delay);
    let drawn: Vec<f64> = drawn.map(|_| random.random()).collect();
    let members = group
        .periods()
        .flat_map(|period| (0..group.flows).map(move |member| (period, member)));
    members.map(move |((start, stop), member)| {
        let jitter = random.random_range(0..=group.start_jitter);
        let start = (start + u64::from(member) * group.start_step)
            .saturating_add(jitter)
            .min(MAX_TIME);
        let place = if let Some(place) = drawn.get(member as usize) {
            *place
        } else if group.flows > 1 {
            f64::from(member) / f64::from(group.flows - 1)
        } else {
            0.5
        };
        Period {
            group: index,
            flow: first_flow + member,
            active: start..stop.unwrap_or(NEVER),
            access_delay: (first + place * (last - first)).round() as Picos,
            seed: random.next_u64(),
        }
    })
}

impl<'a, P: Egress> Simulation<'a, P> {
    fn new(network: &'a Network, seed: u64, ports: Vec<P>) -> Self {
        let mut agenda = Agenda::new();
        for (index, link) in network.links.iter().enumerate() {
            for &(time, bits_per_second) in &link.rate_changes {
                agenda.add(
                    time,
                    Event::Rate {
                        link: index as u8,
                        bits_per_second,
                    },
                );
            }
        }
        let path = |group: &Group| Path {
            links: group.path(network.links.len()),
            tcp: if let Traffic::Tcp(tcp) = &group.traffic {
                Some(Route::new(tcp, group, &network.links))
            } else {
                None
            },
        };
        Self {
            network,
            hasher: FlowHasher::new(network.links[0].aqm.settings.algorithm, seed),
            shared: Shared {
                agenda,
                tallies: Tallies::new(network),
                measured: network.warmup..network.duration.unwrap_or(MAX_TIME),
            },
            propagating: vec![VecDeque::new(); ports.len()],
            ports,
            next_free: 0,
            paths: network.traffic.iter().map(path).collect(),
            hosts: Vec::new(),
            dispatchers: Vec::new(),
            open_flows: Vec::new(),
            offered: Offered::default(),
            throughput: ThroughputMeter::of(network),
            emitting: 0,
        }
    }

    fn add_group(&mut self, group: &Group, periods: impl Iterator<Item = Period>) -> Result<()> {
        let mut members = Vec::new();
        for period in periods {
            let tallies = &mut self.shared.tallies;
            tallies.periods.push((period.flow, period.active.clone()));
            tallies.access_delays[period.flow as usize] = period.access_delay;
            let source = match &group.traffic {
                Traffic::Tcp(tcp) if tcp.is_dispatched() => {
                    members.push(period);
                    if members.len() == group.flows as usize {
                        self.add_dispatcher(std::mem::take(&mut members));
                    }
                    continue;
                }
                Traffic::Tcp(_) => {
                    let host = self.hosts.len() as u32;
                    self.shared
                        .agenda
                        .add(period.active.start, Event::Open { host });
                    self.hosts.push(Host::new(host, period, None));
                    continue;
                }
                Traffic::Open(OpenLoop::Generator(generator)) => {
                    let mut generator = generator.clone();
                    generator.hash = self.hasher.hash(period.flow);
                    OpenLoop::Generator(generator).open(period.seed)?
                }
                Traffic::Open(source) => source.open(period.seed)?,
            };
            self.open_flows.push(OpenFlow { period, source });
            self.next_emission(self.open_flows.len() as u32 - 1)?;
        }
        Ok(())
    }

    fn add_dispatcher(&mut self, members: Vec<Period>) {
        if let Some(route) = &self.paths[usize::from(members[0].group)].tcp
            && let Some(web) = &route.tcp.web
        {
            let index = self.dispatchers.len() as u32;
            self.dispatchers.push(Dispatcher::new(
                index,
                members,
                web,
                route,
                &mut self.shared,
            ));
        }
    }

    /// Runs the events, and returns the time at which the run ended.
    fn until_end(&mut self) -> Result<Picos> {
        let (mut last, mut until_poll) = (0, 0);

        while self.network.duration.is_some() || !self.drained() {
            // As in a beat, a departure comes before an arrival at the same instant.
            let limit = self.ports[self.next_free]
                .free_at()
                .min(self.shared.measured.end);
            let now = match self.shared.agenda.advance(limit) {
                Some((now, Due::Packet)) => {
                    let origin = self.shared.agenda.take_packet();
                    self.enter_tcp(now, origin);
                    now
                }
                Some((now, Due::Ack)) => {
                    let ack = self.shared.agenda.take_ack();
                    self.return_ack(now, ack);
                    now
                }
                Some((now, Due::Other)) => {
                    let event = self.shared.agenda.take_other();
                    self.handle(now, event)?;
                    now
                }
                None if limit < self.shared.measured.end => {
                    self.serve(limit, self.next_free);
                    limit
                }
                None => {
                    let endless = || {
                        Error::input(
                            "duration: it is needed, because the traffic lasts more than 2400h",
                        )
                    };
                    return self.network.duration.ok_or_else(endless);
                }
            };
            if until_poll == 0 || now - last > GAP {
                if self.poll(now) {
                    return Ok(now);
                }
                until_poll = EVENTS_PER_POLL;
            }
            last = now;
            until_poll -= 1;
        }
        let ends = self.ports.iter().map(|port| port.idle_since(last));
        Ok(ends.max().unwrap_or(last))
    }

    #[inline(always)]
    fn enter_tcp(&mut self, now: Picos, origin: Origin) {
        if let Some(route) = &self.paths[usize::from(origin.group)].tcp {
            self.enter(now, route.packet(&origin, self.hasher), origin);
        }
    }

    #[inline(always)]
    fn return_ack(&mut self, now: Picos, ack: ReturningAck) {
        let host = &mut self.hosts[ack.host as usize];
        if let Some(route) = &self.paths[host.group()].tcp {
            host.take_ack(route, now, ack, &mut self.shared);
        }
    }

    #[inline(never)]
    fn handle(&mut self, now: Picos, event: Event) -> Result<()> {
        match event {
            Event::Enter(origin) => self.enter_tcp(now, origin),
            Event::Emit { source, packet } => return self.emit(now, source, packet),
            Event::Cross { link } => {
                if let Some((packet, parcel)) = self.propagating[usize::from(link)].pop_front() {
                    self.arrive(now, usize::from(link) + 1, packet, parcel);
                }
            }
            Event::Rate {
                link,
                bits_per_second,
            } => {
                let link = usize::from(link);
                self.ports[link].change_speed(now, Speed::new(bits_per_second));
                self.find_next_free();
            }
            Event::Open { host } => {
                self.at_host(host, |host, route, shared| host.open(route, now, shared))
            }
            Event::Dispatch { dispatcher } => {
                let dispatcher = &mut self.dispatchers[dispatcher as usize];
                if let Some(route) = &self.paths[dispatcher.group()].tcp {
                    return dispatcher.dispatch(route, now, &mut self.hosts, &mut self.shared);
                }
            }
            Event::Closed { dispatcher, host } => {
                let opened = self.hosts[host as usize].opened();
                self.dispatchers[dispatcher as usize].closed(host, opened, now, &mut self.shared);
            }
            Event::Ack(ack) => self.return_ack(now, ack),
            Event::PacingTimer { host } => self.at_host(host, |host, route, shared| {
                host.pacing_timer(route, now, shared)
            }),
            Event::LossTimer { host } => self.at_host(host, |host, route, shared| {
                host.loss_timer(route, now, shared)
            }),
            Event::ReceiverTimer { host } => self.at_host(host, |host, route, shared| {
                host.receiver_timer(route, now, shared)
            }),
        }
        Ok(())
    }

    /// Whether no open-loop packet is still to come, and none is left in the network.
    fn drained(&self) -> bool {
        self.emitting == 0
            && self.ports.iter().all(|port| port.free_at() == NEVER)
            && self.propagating.iter().all(VecDeque::is_empty)
    }

    /// Reports progress, and returns whether a core has halted.
    fn poll(&mut self, now: Picos) -> bool {
        let done = match self.network.duration {
            Some(duration) => now as f64 / duration as f64,
            None => self
                .open_flows
                .first()
                .and_then(|flow| flow.source.progress())
                .unwrap_or(0.0),
        };
        self.ports.iter_mut().any(|port| port.poll(done))
    }

    #[inline]
    fn at_host(&mut self, index: u32, act: impl FnOnce(&mut Host, &Route, &mut Shared)) {
        let host = &mut self.hosts[index as usize];
        if let Some(route) = &self.paths[host.group()].tcp {
            act(host, route, &mut self.shared);
        }
    }

    fn next_emission(&mut self, index: u32) -> Result<()> {
        let OpenFlow { period, source } = &mut self.open_flows[index as usize];
        if let Some(emission) = source.emit()?
            && let time = period.active.start + emission.time
            && time < period.active.end
        {
            self.emitting += 1;
            self.shared.agenda.add(
                time + period.access_delay,
                Event::Emit {
                    source: index,
                    packet: emission.packet,
                },
            );
        }
        Ok(())
    }

    fn emit(&mut self, now: Picos, index: u32, packet: Packet) -> Result<()> {
        let Period { group, flow, .. } = self.open_flows[index as usize].period;
        self.emitting -= 1;
        self.shared.tallies.flows[flow as usize].sent +=
            u64::from(now >= self.shared.measured.start);
        self.enter(
            now,
            packet,
            Origin {
                flow,
                group,
                ..Origin::default()
            },
        );
        self.next_emission(index)
    }

    #[inline(always)]
    fn enter(&mut self, now: Picos, packet: Packet, origin: Origin) {
        self.offered.count(&packet);
        self.arrive(
            now,
            self.paths[usize::from(origin.group)].links.start,
            packet,
            Parcel { origin, waited: 0 },
        );
    }

    #[inline(always)]
    fn arrive(&mut self, now: Picos, link: usize, packet: Packet, parcel: Parcel) {
        self.ports[link].arrive(now, packet, parcel, &mut self.shared.tallies.flows);
        if self.ports[link].free_at() == NEVER {
            self.serve(now, link);
        }
    }

    fn serve(&mut self, now: Picos, link: usize) {
        let finished = self.ports[link].serve(now, &mut self.shared.tallies.flows);
        self.find_next_free();
        let Some((packet, parcel)) = finished else {
            return;
        };
        let path = &self.paths[usize::from(parcel.origin.group)];
        let at_router = now + self.network.links[link].delay;
        if link + 1 < path.links.end {
            self.propagating[link].push_back((packet, parcel));
            self.shared
                .agenda
                .add(at_router, Event::Cross { link: link as u8 });
            return;
        }
        if let Some(throughput) = &mut self.throughput {
            throughput.count(now, &parcel.origin, packet.length);
        }
        if let Some(route) = &path.tcp {
            self.hosts[parcel.origin.host as usize].deliver(
                route,
                at_router,
                packet,
                parcel,
                &mut self.shared,
            );
        } else if now >= self.shared.measured.start {
            self.shared
                .tallies
                .delivered(&parcel, packet.length, packet.length);
        }
    }

    #[inline]
    fn find_next_free(&mut self) {
        if self.ports.len() > 1 {
            self.next_free = (0..self.ports.len())
                .min_by_key(|&link| self.ports[link].free_at())
                .unwrap_or(0);
        }
    }

    fn report(mut self, end: Picos) -> Result<Measured> {
        let span = self.shared.measured.start..end;
        let seconds = units::to_seconds(end.saturating_sub(span.start));
        let mut measured = Measured {
            offered: self.offered,
            seconds,
            throughput_series: self.throughput.map(|meter| meter.report(end)),
            ..Measured::default()
        };
        for (port, link) in self.ports.iter_mut().zip(&self.network.links) {
            measured
                .links
                .push(port.finish(link, span.clone(), &mut self.shared.tallies.flows));
            port.health()?;
        }
        for host in &self.hosts {
            if let Some(route) = &self.paths[host.group()].tcp {
                host.count_unfinished(route, end, &mut self.shared);
            }
        }
        self.shared
            .tallies
            .report(self.network, span, &mut measured);
        for warning in self
            .open_flows
            .iter()
            .flat_map(|flow| flow.source.warnings())
        {
            if !measured.warnings.contains(&warning) {
                measured.warnings.push(warning);
            }
        }
        if end <= self.network.warmup && self.offered.packets > 0 && self.network.warmup > 0 {
            measured
                .warnings
                .push("the run ended within its warm-up, so nothing was measured".to_owned());
        }
        measured
            .warnings
            .extend(warnings::of(self.network, &measured));
        Ok(measured)
    }
}
