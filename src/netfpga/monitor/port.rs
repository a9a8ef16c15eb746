//! Follows each frame through one port: announced, asked about, stored, popped, removed and sent.

use std::collections::VecDeque;
use std::rc::Rc;

use super::context::Context;
use super::core::Core;
use super::egress::Egress;
use super::intake::Intake;
use super::leaving::Leaving;
use super::linked::{Linked, existing};
use super::register_file::Settings;
use super::ring::Ring;
use super::stored::{Stored, shift_in};
use super::timers::{Activity, Timers};
use super::violation::{Checked, Complaint, Violation, require};
use crate::aqm::{Beat, Decide, Decision, Packet, Response, Verdict};
use crate::cosim::Symptom;
use crate::netfpga::block::Shape;
use crate::netfpga::frame::Frame;
use crate::netfpga::pins::{Outputs, PortOutputs};
use crate::netfpga::registers as map;

/// The way out has room while it holds fewer frames than this.
const ROOM_AHEAD: usize = 16;
/// Before a ring, a frame may be lost only while this many words wait for their verdicts.
const CROWDED_WORDS: usize = 100;

#[derive(Default, Clone, Copy)]
struct Backlog {
    packets: i64,
    bytes: i64,
}

impl Backlog {
    fn count(&mut self, sign: i64, frame: &Frame) {
        self.packets += sign;
        self.bytes += sign * i64::from(frame.length());
    }
}

struct Arrival {
    frame: Rc<Frame>,
    hash: u16,
    has_room: bool,
    fits: bool,
    obey: bool,
    /// The decision that is carried out, and the queue to join.
    answer: Option<(Decision, u16)>,
}

enum Store {
    Ring(Box<Ring>),
    Linked(Box<Linked>),
}

pub struct Port {
    /// A write that the bus has asked for and the core has not had.
    pub write: Option<Beat>,
    intake: Intake,
    announced: VecDeque<Rc<Frame>>,
    arriving: VecDeque<Arrival>,
    store: Store,
    leaving: Leaving,
    egress: Egress,
    core: Core,
    timers: Timers,
    backlog: Backlog,
    /// A change shows two clocks later. In these arrays, index n is n clocks ago.
    changes: [Backlog; 3],
    settings: [Settings; 3],
    times: [u32; 2],
    /// Bit n: the core held a beat up n clocks ago; and no beat could be made then.
    stalled: u32,
    blocked: u32,
    /// The core has held up a crowd of frames since the way in was last empty.
    was_crowded: bool,
    average: u32,
}

impl Port {
    pub fn new(shape: &Shape, settings: Settings) -> Self {
        Self {
            write: None,
            intake: Intake::default(),
            announced: VecDeque::new(),
            arriving: VecDeque::new(),
            store: match shape.ram.is_linked() {
                true => Store::Linked(Box::default()),
                false => Store::Ring(Box::default()),
            },
            leaving: Leaving::default(),
            egress: Egress::default(),
            core: Core::default(),
            timers: Timers::new(shape.ram.is_linked()),
            backlog: Backlog::default(),
            changes: Default::default(),
            settings: [settings; 3],
            times: [0; 2],
            stalled: 0,
            blocked: 0,
            was_crowded: false,
            average: 0,
        }
    }

    /// A frame's first transfer has entered.
    pub fn start(&mut self, context: &Context<'_>, frame: &Rc<Frame>, is_bad: bool) {
        if context.shape.asks_at_first_transfer() {
            return self.announced.push_back(Rc::clone(frame));
        }
        self.intake.start(context.cycle, frame, is_bad);
        if let Store::Linked(linked) = &mut self.store {
            linked.cells.enter(context, frame);
        }
    }

    /// Its last has.
    pub fn end(&mut self, context: &Context<'_>) {
        self.intake
            .end(context.cycle + context.shape.input_clocks() + 1);
    }

    pub fn restart_timers(&mut self) {
        self.timers.restart = true;
    }

    fn unsettled(&self) -> usize {
        self.intake.frames() + self.announced.len() + self.arriving.len()
    }

    pub fn frames(&self) -> usize {
        let stored = match &self.store {
            Store::Ring(ring) => ring.frames(),
            Store::Linked(linked) => linked.frames(),
        };
        self.unsettled() + stored + self.leaving.frames() + self.egress.due.len()
    }

    /// Checks one clock, and tells whether a frame's last transfer left.
    pub fn check(
        &mut self,
        context: &mut Context<'_>,
        model: &mut impl Decide,
        outputs: &Outputs,
        ready: bool,
    ) -> Checked<bool> {
        let pins = &outputs.ports[context.index];
        let fault = |message| (Symptom::Fault(message), None);
        let mut check = || {
            self.take_in(context, pins).map_err(fault)?;
            self.ask(context, pins).map_err(fault)?;
            if pins.has(PortOutputs::ANSWERED) {
                self.blame_the_unanswered(context);
                let beat = self.core.answer(pins.response(), model)?;
                self.answered(context, &beat, &pins.response());
            }
            self.move_frames(context, outputs, ready).map_err(fault)
        };
        check().map_err(|(symptom, event)| Violation {
            port: Some(context.index),
            frame: context.suspect.as_ref().map(|frame| frame.bytes.clone()),
            finding: self.core.finding(context.cycle, symptom, event),
        })
    }

    fn take_in(&mut self, context: &mut Context<'_>, pins: &PortOutputs) -> Complaint {
        let is_lost = pins.has(PortOutputs::OVERRUN);
        let Some(entering) = self.intake.take_due(context.cycle) else {
            require!(!is_lost, "an overrun was counted for no frame");
            return Ok(());
        };
        context.blame(&entering.frame);
        let is_told = !is_lost && !entering.is_bad;
        let was_pressed = match &mut self.store {
            Store::Ring(_) => self.was_crowded,
            Store::Linked(linked) => {
                match is_told {
                    true => linked.cells.tell(context, &entering.frame),
                    false => linked.cells.lose(context, &entering.frame),
                }
                linked.cells.was_pressed_since(entering.started)
            }
        };
        require!(
            !is_lost || (was_pressed && !entering.is_bad),
            "a frame was lost as an overrun, though there was room and time for it"
        );
        context.count(map::PKT_OVERRUN, is_lost.into());
        context.totals.note("overrun", is_lost);
        self.announced.extend(is_told.then_some(entering.frame));
        Ok(())
    }

    fn ask(&mut self, context: &mut Context<'_>, pins: &PortOutputs) -> Complaint {
        shift_in(
            &mut self.settings,
            context.registers.settings(context.index),
        );
        shift_in(&mut self.times, context.registers.time.microseconds as u32);
        shift_in(&mut self.changes, Backlog::default());
        if let Store::Ring(ring) = &mut self.store {
            ring.before_beat(context);
        }
        context.suspect = None;
        let beat = self.core.offered(pins)?;
        if let Some(beat) = &beat {
            self.timers.beat(beat, &self.settings[1])?;
            self.beat(context, beat)?;
        }
        context.suspect = None;

        self.backlog.packets += self.changes[2].packets;
        self.backlog.bytes += self.changes[2].bytes;
        let (Backlog { packets, bytes }, settings) = (self.backlog, self.settings[0]);
        context
            .registers
            .set(map::PKT_IN_QUEUE.at(context.index), packets as u32);
        context
            .registers
            .set(map::BYTES_IN_QUEUE.at(context.index), bytes as u32);
        let (is_over_bytes, unsettled) =
            (bytes > i64::from(settings.limit_bytes), self.unsettled());
        // A core that takes a beat a round may hold each up for the rest of the round.
        let stall_mask = match &mut self.store {
            Store::Ring(ring) => {
                ring.after_beat(is_over_bytes);
                0b1
            }
            Store::Linked(linked) => {
                linked
                    .cells
                    .check(context, pins.has(PortOutputs::SCARCE), unsettled)?;
                linked.check(
                    context,
                    pins,
                    is_over_bytes || packets > i64::from(settings.limit_packets),
                )?;
                0b1111
            }
        };

        self.stalled = self.stalled << 1 | u32::from(self.core.is_stalled());
        let blocked = self.stalled & stall_mask == stall_mask
            || beat.is_some_and(|beat| beat.has(Beat::WRITE));
        self.blocked = self.blocked << 1 | u32::from(blocked);
        self.was_crowded &= unsettled > 0;
        self.was_crowded |= blocked && self.unsettled_words(context) >= CROWDED_WORDS;
        let activity = Activity {
            empty: packets == 0,
            silent: packets == 0 && self.leaving.unread() == 0 && self.egress.due.is_empty(),
            resting: context.shape.is_first_release && self.average == 0,
            blocked,
        };
        self.timers.step(&settings, activity)
    }

    fn unsettled_words(&self, context: &Context<'_>) -> usize {
        let asked = self.arriving.iter().map(|arrival| &arrival.frame);
        let words = |frame: &Rc<Frame>| context.shape.board.words(frame.bytes.len());
        self.announced.iter().chain(asked).map(words).sum()
    }

    fn beat(&mut self, context: &mut Context<'_>, beat: &Beat) -> Complaint {
        if beat.has(Beat::WRITE) {
            let sent = Beat::write(beat.address, beat.value());
            require!(
                self.write.take() == Some(sent),
                "the core got a write that the bus did not ask for"
            );
            require!(
                beat.flags == Beat::WRITE,
                "a write carries other events, which the core ignores"
            );
            context
                .totals
                .note("core write under load", self.frames() > 0);
            return Ok(());
        }
        let told = (i64::from(beat.packets), i64::from(beat.bytes));
        let real = (self.backlog.packets, self.backlog.bytes);
        require!(
            told == real,
            "the core was told a backlog of {told:?} packets and bytes; it is {real:?}"
        );
        let now = self.times[1];
        require!(
            context.registers.time.is_near(beat.time, now),
            "the core was told the time {}; it is {now}",
            beat.time
        );
        let obey = self.settings[1].mode & map::MODE_ENABLE != 0;
        if beat.has(Beat::DEPARTURE) {
            require!(
                !(beat.has(Beat::TICK) && context.shape.ram.is_linked()),
                "a tick shares a beat with a departure, which need not be the oldest packet"
            );
            self.leaving.asked(context, beat, obey)?;
        } else if beat.has(Beat::TICK) && self.blocked & 0xf == 0 {
            self.tick(context, beat)?;
        }
        if beat.has(Beat::ARRIVAL) {
            self.arrival(context, beat, obey)?;
        }
        context.totals.note(
            "arrival and departure in one beat",
            beat.has(Beat::ARRIVAL) && beat.has(Beat::DEPARTURE),
        );
        Ok(())
    }

    fn tick(&self, context: &Context<'_>, beat: &Beat) -> Complaint {
        let (least, most) = match &self.store {
            Store::Ring(ring) => (ring.oldest_age(), ring.oldest_age()),
            Store::Linked(linked) => linked.oldest_age(context).into_inner(),
        };
        let told = u64::from(beat.sojourn) << 8 | u64::from(beat.sojourn_fraction());
        require!(
            context.registers.time.allows(told, least, most),
            "a tick says the oldest packet waited {} us, not {}",
            beat.sojourn,
            most >> 8
        );
        Ok(())
    }

    fn arrival(&mut self, context: &mut Context<'_>, beat: &Beat, obey: bool) -> Complaint {
        let frame = self.announced.pop_front();
        let frame = frame.ok_or("the core was told of an arrival that did not happen")?;
        context.blame(&frame);
        let seed = context.registers.get(map::HASH_SEED.address);
        let real = Packet {
            length: frame.length(),
            hash: if context.shape.is_hashed {
                frame.flow_hash(seed)
            } else {
                0
            },
            ecn: frame.ecn(),
            // That byte holds the sojourn's fraction.
            queue: beat.arrival.queue,
        };
        require!(
            beat.arrival == real,
            "the core was told of the arrival of {:?}; it is {real:?}",
            beat.arrival
        );

        let (Backlog { packets, bytes }, length) = (self.backlog, i64::from(frame.length()));
        let limit_bytes = i64::from(self.settings[2].limit_bytes);
        let (ram_has_room, has_room) = match &mut self.store {
            Store::Ring(ring) => {
                let has_space = ring.has_space(context, &frame);
                let has_room = has_space && length <= limit_bytes;
                if has_room {
                    ring.reserve(context, &frame);
                }
                (has_space, has_room)
            }
            Store::Linked(linked) => (!linked.cells.were_scarce(), true),
        };
        let fits = ram_has_room
            && packets < i64::from(self.settings[1].limit_packets)
            && bytes + length.max(self.settings[2].headroom.into()) <= limit_bytes;
        require!(
            beat.has(Beat::FULL) != fits,
            "the full flag is {fits} for {length} B at a backlog of {packets}"
        );
        if fits {
            self.backlog.count(1, &frame);
        }
        context.totals.arrivals += 1;
        context.totals.backlog_sum += u64::from(beat.packets);
        context.totals.note("RAM full", !ram_has_room);
        context.totals.note("limit reached", ram_has_room && !fits);
        self.arriving.push_back(Arrival {
            frame,
            hash: real.hash,
            has_room,
            fits,
            obey,
            answer: None,
        });
        Ok(())
    }

    /// Names the frame that the next response is about.
    fn blame_the_unanswered(&self, context: &mut Context<'_>) {
        let is_about = |flag| {
            self.core
                .next_to_answer()
                .is_some_and(|beat| beat.has(flag))
        };
        let arrival = self
            .arriving
            .iter()
            .find(|arrival| arrival.answer.is_none());
        let arrival = arrival
            .map(|arrival| &arrival.frame)
            .filter(|_| is_about(Beat::ARRIVAL));
        let departure = || {
            self.leaving
                .unanswered()
                .filter(|_| is_about(Beat::DEPARTURE))
        };
        context.suspect = arrival.or_else(departure).cloned();
    }

    fn answered(&mut self, context: &mut Context<'_>, beat: &Beat, response: &Response) {
        if beat.has(Beat::WRITE) {
            return;
        }
        self.average = response.average;
        context
            .registers
            .set(map::AVERAGE.at(context.index), response.average);
        context
            .registers
            .set(map::PROBABILITY.at(context.index), response.probability);
        let unanswered = self
            .arriving
            .iter_mut()
            .find(|arrival| arrival.answer.is_none());
        if let Some(arrival) = unanswered.filter(|_| beat.has(Beat::ARRIVAL)) {
            let evicts = context.shape.ram.is_linked() && response.arrival.evicts();
            let decision = if arrival.obey || evicts {
                response.arrival
            } else {
                Decision::PASS
            };
            arrival.answer = Some((decision, existing(context, response.queue_to_join())));
        }
        if beat.has(Beat::DEPARTURE) && !beat.discards() {
            self.leaving.answered(response.departure.verdict());
        }
        if let Store::Linked(linked) = &mut self.store {
            linked.answered(context, beat, response);
        }
    }

    fn move_frames(
        &mut self,
        context: &mut Context<'_>,
        outputs: &Outputs,
        ready: bool,
    ) -> Complaint<bool> {
        let pins = &outputs.ports[context.index];
        context.suspect = None;
        if pins.has(PortOutputs::POP) {
            self.pop(context, pins.has(PortOutputs::POP_DROPS))?;
        } else if let Store::Ring(ring) = &mut self.store {
            ring.check_trimming(self.leaving.unread() < ROOM_AHEAD)?;
        }
        // The ports share these outputs, and the lowest port's length shows.
        let bytes = |flag, bytes: u32| {
            let is_hidden = outputs.ports[..context.index]
                .iter()
                .any(|port| port.has(flag));
            pins.has(flag).then_some((!is_hidden).then_some(bytes))
        };
        let stored = bytes(PortOutputs::STORED, outputs.bytes_stored);
        match (stored, bytes(PortOutputs::DROPPED, outputs.bytes_dropped)) {
            (Some(_), Some(_)) => return Err("a frame was both stored and dropped".to_owned()),
            (Some(bytes), _) => self.settle(context, true, bytes)?,
            (_, Some(bytes)) => self.settle(context, false, bytes)?,
            _ => {}
        }
        if pins.has(PortOutputs::FINISHED) {
            self.egress.due.extend(self.leaving.finish(context)?);
            if let Store::Linked(linked) = &mut self.store {
                linked.finished();
            }
        }
        if pins.has(PortOutputs::REMOVED) {
            let frame = self.leaving.remove(context, pins)?;
            match &mut self.store {
                Store::Ring(ring) => ring.release(context, &frame),
                Store::Linked(linked) => linked.cells.release(context, &frame),
            }
        }
        if self.egress.due.is_empty() && pins.has(PortOutputs::TVALID) {
            self.egress.due.extend(self.leaving.begin_sending());
        }
        context.suspect = self.egress.due.front().cloned();
        let sent = self.egress.check(context, pins, ready)?;
        self.timers.sent |= sent;
        Ok(sent)
    }

    fn settle(&mut self, context: &mut Context<'_>, stored: bool, bytes: Option<u32>) -> Complaint {
        let arrival = self.arriving.pop_front();
        let Some((arrival, (decision, queue))) =
            arrival.and_then(|arrival| arrival.answer.map(|answer| (arrival, answer)))
        else {
            return Err("a frame was stored or dropped before the core had decided on it".into());
        };
        let Arrival {
            frame,
            hash,
            has_room,
            fits,
            ..
        } = arrival;
        context.blame(&frame);
        let (verdict, length) = (decision.verdict(), frame.length());
        let at_head = if context.shape.ram.is_linked() {
            decision.evicts()
        } else {
            decision.hits_head()
        };
        let joins = !context.shape.is_bad(&frame)
            && match verdict {
                Verdict::Pass => fits,
                Verdict::Mark => fits && (at_head || frame.ecn().capable()),
                Verdict::Drop => has_room && at_head,
            };
        require!(
            stored == joins,
            "a frame was {} after `{decision}`",
            if stored { "stored" } else { "dropped" }
        );
        let bytes = bytes.unwrap_or(length);
        require!(
            bytes == length,
            "a frame of {length} B was stored or dropped as {bytes} B"
        );
        let counters = match joins {
            true => [map::PKT_STORED, map::BYTES_STORED],
            false => [map::PKT_DROPPED, map::BYTES_DROPPED],
        };
        context.count(counters[0], 1);
        context.count(counters[1], length);
        context.count(map::PKT_FULL, u32::from(!fits));
        context.totals.note("drop on arrival", !joins);
        self.changes[0].count(i64::from(joins) - i64::from(fits), &frame);

        let stored = Stored {
            frame,
            queue,
            hash,
            since: context.registers.time.fine(),
            marked: verdict == Verdict::Mark && !at_head,
        };
        match &mut self.store {
            Store::Ring(ring) if joins => ring.join(context, stored, decision),
            Store::Ring(ring) if has_room => ring.unreserve(context, &stored.frame),
            Store::Ring(_) => {}
            Store::Linked(linked) if joins => linked.join(context, stored),
            Store::Linked(linked) => linked.cells.release(context, &stored.frame),
        }
        Ok(())
    }

    fn pop(&mut self, context: &mut Context<'_>, drops: bool) -> Complaint {
        let stored = match &mut self.store {
            Store::Ring(ring) => ring.pop(context, drops)?,
            Store::Linked(linked) => linked.pop(context, drops)?,
        };
        self.changes[0].count(-1, &stored.frame);
        let asks = self.settings[0].mode & map::MODE_DEPARTURES != 0;
        self.leaving.push(context, stored, drops, asks)
    }
}
