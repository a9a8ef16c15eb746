//! What the event loop needs of a link's sending end, whoever holds the packets.

use std::ops::Range;

use super::description::Link;
use super::flow::FlowTally;
use super::measured::LinkMetrics;
use super::parcel::Parcel;
use super::speed::Speed;
use crate::Result;
use crate::aqm::Packet;
use crate::units::Picos;

/// A queue with its transmitter and its meter. The times that it is given never fall.
pub(super) trait Egress {
    /// When it must next be served, or `NEVER` if only an arrival gives it work.
    fn free_at(&self) -> Picos;

    fn arrive(&mut self, now: Picos, packet: Packet, parcel: Parcel, flows: &mut [FlowTally]);

    /// Goes on sending, and returns the packet whose last bit has just left.
    fn serve(&mut self, now: Picos, flows: &mut [FlowTally]) -> Option<(Packet, Parcel)>;

    /// Changes the rate, also for the rest of the packet on the wire. A rate of 0 is an outage.
    fn change_speed(&mut self, now: Picos, speed: Speed);

    /// Hears how much of the run is done, from 0 to 1, and returns whether it must stop.
    fn poll(&mut self, done: f64) -> bool;

    /// When it last had a packet to take or to send, given that it has none at `now`.
    fn idle_since(&self, now: Picos) -> Picos {
        now
    }

    /// Runs to the end of `span`, and reports.
    fn finish(&mut self, link: &Link, span: Range<Picos>, flows: &mut [FlowTally]) -> LinkMetrics;

    /// Fails if something that it reads has failed during the run.
    fn health(&self) -> Result<()> {
        Ok(())
    }
}
