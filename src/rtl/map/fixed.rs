//! Stress for a decision block, whose parameters are built in and whose ports may be narrow.

use std::sync::Arc;

use super::connections::{Connections, Signal};
use crate::aqm::stress::stress_fixed;
use crate::aqm::{Beat, Config, Decide, Idle, Response, SEED};

/// A decision block, and the one setting of its model that it must match.
#[derive(Debug, Clone)]
pub struct FixedBlock {
    pub config: Config,
    pub connections: Arc<Connections>,
}

impl FixedBlock {
    /// Sends `core` those of `events` random beats that such a block can follow.
    pub fn stress(&self, seed: u64, events: u64, core: &mut impl Decide) {
        let mut absent = 0;
        if self.config.tick.is_none() {
            absent |= Beat::TICK | Beat::COMMIT;
        }
        if self.config.idle == Idle::Never {
            absent |= Beat::IDLE;
        }
        if !self.connections.has(Signal::Full) {
            absent |= Beat::FULL;
        }
        let mut filter = Filter {
            block: self,
            absent,
            core,
        };
        filter.set_up();
        stress_fixed(&self.config, seed, events, &mut filter);
    }
}

/// Keeps the model's registers at the block's settings, and each beat within the block's ports.
struct Filter<'a, D> {
    block: &'a FixedBlock,
    /// The flags that the block is never given.
    absent: u8,
    core: &'a mut D,
}

impl<D: Decide> Filter<'_, D> {
    fn set_up(&mut self) {
        for write in self.block.config.writes(1) {
            self.core.decide(&write);
        }
    }
}

impl<D: Decide> Decide for Filter<'_, D> {
    fn decide(&mut self, beat: &Beat) -> Response {
        let mut beat = *beat;
        if beat.has(Beat::RESET) {
            self.core.decide(&beat);
            self.set_up();
            return Response::default();
        }
        if beat.has(Beat::WRITE) && beat.address != SEED.address && beat.pauses().is_none() {
            return Response::default();
        }
        beat.flags &= !self.absent;
        self.block.connections.clamp(&mut beat);
        self.core.decide(&beat)
    }

    fn halted(&self) -> bool {
        self.core.halted()
    }

    fn progress(&mut self, done: f64) {
        self.core.progress(done);
    }
}
