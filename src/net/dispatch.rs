//! Transfers that start for a whole group: open arrivals at a given load, and incast.
//!
//! A flow may then have many connections at once. Each takes a [`Host`] from a pool.

use std::collections::BTreeMap;

use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::check::MAX_FLOWS;
use super::description::{Arrivals, Web};
use super::event::Event;
use super::host::Host;
use super::route::Route;
use super::shared::{Period, Shared};

use crate::units::Picos;
use crate::{Error, Result};

/// The most hosts in a run, pooled or not. An overload would otherwise fill the memory.
const MAX_HOSTS: usize = 2 * MAX_FLOWS as usize;

/// Serves one group from a start to its stop.
pub(super) struct Dispatcher {
    index: u32,
    /// One for each flow, and so at least one.
    members: Vec<Period>,
    incast: bool,
    /// Whether the next start waits for the last transfer's end.
    is_closed_loop: bool,
    /// The mean pause, or the mean time from one start to the next, in picoseconds.
    mean_gap: f64,
    idle_hosts: Vec<u32>,
    /// By the time at which they began, how many transfers an incast's queries still wait for.
    queries: BTreeMap<Picos, usize>,
    random: Xoshiro256PlusPlus,
}

impl Dispatcher {
    pub fn new(
        index: u32,
        members: Vec<Period>,
        web: &Web,
        route: &Route,
        shared: &mut Shared,
    ) -> Self {
        let transfers_at_once = if web.incast { members.len() } else { 1 };
        let packets = transfers_at_once as f64 * web.sizes.mean_packets(route.tcp.payload);
        let mut dispatcher = Self {
            index,
            incast: web.incast,
            is_closed_loop: matches!(web.arrivals, Arrivals::Think(_)),
            mean_gap: match web.arrivals {
                Arrivals::Think(pause) => pause as f64,
                Arrivals::Load(load) => packets * route.bottleneck_time as f64 / load,
            },
            idle_hosts: Vec::new(),
            queries: BTreeMap::new(),
            random: Xoshiro256PlusPlus::seed_from_u64(members[0].seed),
            members,
        };
        let starts = dispatcher.members.iter().map(|member| member.active.start);
        let start = starts.min().unwrap_or(0);
        if dispatcher.is_closed_loop {
            shared
                .agenda
                .add(start, Event::Dispatch { dispatcher: index });
        } else {
            dispatcher.plan_next(start, shared);
        }
        dispatcher
    }

    pub fn group(&self) -> usize {
        usize::from(self.members[0].group)
    }

    fn plan_next(&mut self, now: Picos, shared: &mut Shared) {
        let gap = self.random.sample::<f64, _>(Exp1) * self.mean_gap;
        let time = now.saturating_add(gap.ceil() as Picos);
        if time < self.members[0].active.end {
            shared.agenda.add(
                time,
                Event::Dispatch {
                    dispatcher: self.index,
                },
            );
        }
    }

    /// Starts a transfer for one flow at random, or for all in an incast. A flow that has not
    /// started yet misses its turn.
    pub fn dispatch(
        &mut self,
        route: &Route,
        now: Picos,
        hosts: &mut Vec<Host>,
        shared: &mut Shared,
    ) -> Result<()> {
        let chosen = if self.incast {
            0..self.members.len()
        } else {
            let one = self.random.random_range(0..self.members.len());
            one..one + 1
        };
        for member in chosen {
            if self.members[member].active.contains(&now) {
                let host = self.host_for(member, hosts)?;
                hosts[host].open(route, now, shared);
                if self.incast {
                    *self.queries.entry(now).or_default() += 1;
                }
            }
        }
        if !self.is_closed_loop {
            self.plan_next(now, shared);
        }
        Ok(())
    }

    fn host_for(&mut self, member: usize, hosts: &mut Vec<Host>) -> Result<usize> {
        let period = Period {
            seed: self.random.next_u64(),
            ..self.members[member].clone()
        };
        if let Some(host) = self.idle_hosts.pop() {
            hosts[host as usize].reassign(period);
            return Ok(host as usize);
        }
        if hosts.len() >= MAX_HOSTS {
            return Err(Error::input(format!(
                "traffic.{}.load: {MAX_HOSTS} transfers are under way at once, and no more may be. \
                 Lower it, or shorten the duration",
                self.group()
            )));
        }
        hosts.push(Host::new(hosts.len() as u32, period, Some(self.index)));
        Ok(hosts.len() - 1)
    }

    /// Takes back `host`, whose transfer from the time `opened` has ended.
    pub fn closed(&mut self, host: u32, opened: Picos, now: Picos, shared: &mut Shared) {
        self.idle_hosts.push(host);
        let Some(waiting) = self.queries.get_mut(&opened) else {
            return;
        };
        *waiting -= 1;
        if *waiting == 0 {
            self.queries.remove(&opened);
            if now >= shared.measured.start {
                shared.tallies.groups[self.group()]
                    .completions
                    .answered_query(now - opened);
            }
            if self.is_closed_loop {
                self.plan_next(now, shared);
            }
        }
    }
}
