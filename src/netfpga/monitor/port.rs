//! Follows each frame through one port: announced, asked about, stored, popped, removed and sent.

use std::collections::VecDeque;
use std::rc::Rc;

use super::context::Context;
use super::core::Core;
use super::egress::Egress;
use super::register_file::Settings;
use super::timers::{Activity, Timers};
use super::violation::{Checked, Complaint, Violation, require};
use crate::aqm::{Beat, Decide, Decision, Ecn, Packet, Response, Verdict};
use crate::cosim::Symptom;
use crate::netfpga::block::Block;
use crate::netfpga::frame::Frame;
use crate::netfpga::pins::{Outputs, PortOutputs};
use crate::netfpga::registers as map;

/// The age in a tick is that of this many clocks before the beat.
const AGE_LAG: usize = 3;
/// Clocks that a backlog over its byte limit may stand, while the way out has room.
const TRIM_GRACE: u32 = 8;
const ROOM_AHEAD: usize = 16;

/// The backlog, and what it and the frames around it take of the RAMs.
#[derive(Default, Clone, Copy)]
struct Occupancy {
    packets: i64,
    bytes: i64,
    slots: i64,
    words: i64,
}

impl Occupancy {
    fn count(&mut self, sign: i64, frame: &Frame) {
        self.packets += sign;
        self.bytes += sign * i64::from(frame.length());
    }
}

fn words(context: &Context<'_>, frame: &Frame) -> i64 {
    context.board.words(frame.length() as usize) as i64
}

struct Arrival {
    frame: Rc<Frame>,
    has_room: bool,
    fits: bool,
    obey: bool,
    decision: Option<Decision>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Unasked {
        sojourn: u32,
    },
    Asked {
        obey: bool,
    },
    Send,
    /// Its first transfers have left, and the rest is still in the buffer.
    Sending,
    Drop,
}

struct Stored {
    frame: Rc<Frame>,
    since: u64,
    marked: bool,
}

impl Stored {
    fn ecn(&self) -> Ecn {
        if self.marked {
            Ecn::Ce
        } else {
            self.frame.ecn()
        }
    }

    fn as_sent(&self) -> Rc<Frame> {
        if self.marked {
            Rc::new(self.frame.marked())
        } else {
            Rc::clone(&self.frame)
        }
    }

    fn age(&self, now: u64) -> u32 {
        u32::try_from(now.wrapping_sub(self.since)).unwrap_or(u32::MAX)
    }
}

pub struct Port {
    /// A write that the bus has asked for and the core has not had.
    pub write: Option<Beat>,
    announced: VecDeque<Rc<Frame>>,
    arriving: VecDeque<Arrival>,
    waiting: VecDeque<Stored>,
    leaving: VecDeque<(Stored, Fate)>,
    egress: Egress,
    core: Core,
    timers: Timers,
    held: Occupancy,
    /// A change shows two clocks later. In these arrays, index n is n clocks ago.
    changes: [Occupancy; 3],
    settings: [Settings; 3],
    times: [u32; 2],
    ages: [u32; AGE_LAG + 1],
    /// Bit n: the backlog was over its byte limit n clocks ago.
    excess: u32,
    /// The same for clocks in which no beat could be made.
    blocked: u32,
    untrimmed: u32,
    owed_drops: usize,
    resting: bool,
}

fn shift_in<T>(history: &mut [T], latest: T) {
    history.rotate_right(1);
    history[0] = latest;
}

impl Port {
    pub fn new(settings: Settings) -> Self {
        let (write, announced, arriving, waiting, leaving, egress, core, timers, held, changes) =
            Default::default();
        Self {
            write,
            announced,
            arriving,
            waiting,
            leaving,
            egress,
            core,
            timers,
            held,
            changes,
            settings: [settings; 3],
            times: [0; 2],
            ages: [0; AGE_LAG + 1],
            excess: 0,
            blocked: 0,
            untrimmed: 0,
            owed_drops: 0,
            resting: true,
        }
    }

    pub fn announce(&mut self, frame: Rc<Frame>) {
        self.announced.push_back(frame);
    }

    pub fn restart_timers(&mut self) {
        self.timers.restart = true;
    }

    pub fn frames(&self) -> usize {
        self.announced.len()
            + self.arriving.len()
            + self.waiting.len()
            + self.leaving.len()
            + self.egress.due.len()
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
            self.ask(context, pins).map_err(fault)?;
            if pins.has(PortOutputs::ANSWERED) {
                let beat = self.core.answer(pins.response(), model)?;
                self.answered(context, &beat, &pins.response());
            }
            self.move_frames(context, outputs, ready).map_err(fault)
        };
        check().map_err(|(symptom, event)| Violation {
            port: context.index,
            finding: self.core.finding(context.cycle, symptom, event),
        })
    }

    fn ask(&mut self, context: &mut Context<'_>, pins: &PortOutputs) -> Complaint {
        shift_in(
            &mut self.settings,
            context.registers.settings(context.index),
        );
        shift_in(
            &mut self.ages,
            self.waiting
                .front()
                .map_or(0, |first| first.age(context.registers.time)),
        );
        shift_in(&mut self.times, context.registers.time as u32);
        shift_in(&mut self.changes, Occupancy::default());
        let beat = self.core.offered(pins)?;
        if let Some(beat) = &beat {
            self.timers.beat(beat, &self.settings[1])?;
            self.beat(context, beat)?;
        }

        let (held, change) = (&mut self.held, self.changes[2]);
        held.packets += change.packets;
        held.bytes += change.bytes;
        held.slots += change.slots;
        held.words += change.words;
        context
            .registers
            .set(map::PKT_IN_QUEUE.at(context.index), held.packets as u32);
        context
            .registers
            .set(map::BYTES_IN_QUEUE.at(context.index), held.bytes as u32);
        self.excess =
            self.excess << 1 | u32::from(held.bytes > i64::from(self.settings[0].limit_bytes));

        let blocked = self.core.is_stalled() || beat.is_some_and(|beat| beat.has(Beat::WRITE));
        self.blocked = self.blocked << 1 | u32::from(blocked);
        let empty = held.packets == 0;
        let silent = empty && self.leaving.is_empty() && self.egress.due.is_empty();
        self.timers.step(
            &self.settings[0],
            Activity {
                empty,
                silent,
                resting: self.resting,
                blocked,
            },
        )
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
        let (told, real) = (
            (i64::from(beat.packets), i64::from(beat.bytes)),
            (self.held.packets, self.held.bytes),
        );
        require!(
            told == real,
            "the core was told a backlog of {told:?} packets and bytes; it is {real:?}"
        );
        let now = self.times[1];
        require!(
            context.registers.is_near(beat.time, now),
            "the core was told the time {}; it is {now}",
            beat.time
        );
        let obey = self.settings[1].mode & map::MODE_ENABLE != 0;
        if beat.has(Beat::DEPARTURE) {
            self.departure(context, beat, obey)?;
        } else if beat.has(Beat::TICK) && self.blocked & 0xf == 0 {
            let (told, age) = (beat.sojourn, self.ages[AGE_LAG]);
            require!(
                context.registers.is_near(told, age),
                "a tick says the oldest packet waited {told} us, not {age}"
            );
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

    fn departure(&mut self, context: &mut Context<'_>, beat: &Beat, obey: bool) -> Complaint {
        let unasked = self
            .leaving
            .iter_mut()
            .find_map(|(stored, fate)| match *fate {
                Fate::Unasked { sojourn } => Some((stored, fate, sojourn)),
                _ => None,
            });
        let (stored, fate, sojourn) =
            unasked.ok_or("the core was told of a departure that did not happen")?;
        let real = Packet {
            length: stored.frame.length(),
            ecn: stored.ecn(),
            ..Packet::default()
        };
        require!(
            beat.departure == real,
            "the core was told of the departure of {:?}; it is {real:?}",
            beat.departure
        );
        let told = beat.sojourn;
        require!(
            context.registers.is_near(told, sojourn) && told.abs_diff(sojourn) < 1 << 31,
            "the core was told a sojourn of {told} us; it is {sojourn}"
        );
        *fate = Fate::Asked { obey };
        Ok(())
    }

    fn arrival(&mut self, context: &mut Context<'_>, beat: &Beat, obey: bool) -> Complaint {
        let frame = self
            .announced
            .pop_front()
            .ok_or("the core was told of an arrival that did not happen")?;
        let real = Packet {
            length: frame.length(),
            ecn: frame.ecn(),
            ..Packet::default()
        };
        require!(
            beat.arrival == real,
            "the core was told of the arrival of {:?}; it is {real:?}",
            beat.arrival
        );

        let (held, length, words) = (
            &mut self.held,
            i64::from(frame.length()),
            words(context, &frame),
        );
        let [limit_packets, limit_bytes] =
            [self.settings[1].limit_packets, self.settings[2].limit_bytes].map(i64::from);
        let ram_has_room = held.slots < i64::from(Block::BUFFER_PACKETS)
            && (held.words + words) * context.board.word as i64 <= i64::from(Block::BUFFER_BYTES);
        let has_room = ram_has_room && length <= limit_bytes;
        let fits = has_room && held.packets < limit_packets && held.bytes + length <= limit_bytes;
        require!(
            beat.has(Beat::FULL) != fits,
            "the full flag is {fits} for {length} B at a backlog of {}",
            held.packets
        );
        if has_room {
            held.slots += 1;
            held.words += words;
        }
        if fits {
            held.count(1, &frame);
        }
        context.totals.arrivals += 1;
        context.totals.backlog_sum += u64::from(beat.packets);
        context.totals.note("RAM full", !ram_has_room);
        context.totals.note("limit reached", ram_has_room && !fits);
        self.arriving.push_back(Arrival {
            frame,
            has_room,
            fits,
            obey,
            decision: None,
        });
        Ok(())
    }

    fn answered(&mut self, context: &mut Context<'_>, beat: &Beat, response: &Response) {
        if beat.has(Beat::WRITE) {
            return;
        }
        self.resting = response.average == 0;
        context
            .registers
            .set(map::AVERAGE.at(context.index), response.average);
        context
            .registers
            .set(map::PROBABILITY.at(context.index), response.probability);
        let mut unanswered = self
            .arriving
            .iter_mut()
            .filter(|arrival| arrival.decision.is_none());
        if let Some(arrival) = unanswered.next().filter(|_| beat.has(Beat::ARRIVAL)) {
            arrival.decision = Some(if arrival.obey {
                response.arrival
            } else {
                Decision::PASS
            });
        }
        let mut unanswered = self
            .leaving
            .iter_mut()
            .filter(|(_, fate)| matches!(fate, Fate::Asked { .. }));
        if let Some((stored, fate)) = unanswered.next().filter(|_| beat.has(Beat::DEPARTURE)) {
            let verdict = if *fate == (Fate::Asked { obey: true }) {
                response.departure.verdict()
            } else {
                Verdict::Pass
            };
            let lives =
                verdict == Verdict::Pass || (verdict == Verdict::Mark && stored.ecn().capable());
            stored.marked |= verdict == Verdict::Mark && lives;
            *fate = if lives { Fate::Send } else { Fate::Drop };
        }
    }

    fn move_frames(
        &mut self,
        context: &mut Context<'_>,
        outputs: &Outputs,
        ready: bool,
    ) -> Complaint<bool> {
        let pins = &outputs.ports[context.index];
        if pins.has(PortOutputs::POP) {
            self.pop(context, pins.has(PortOutputs::POP_DROPS))?;
        }
        let can_trim =
            self.excess & 1 != 0 && !self.waiting.is_empty() && self.leaving.len() < ROOM_AHEAD;
        self.untrimmed = if can_trim && !pins.has(PortOutputs::POP) {
            self.untrimmed + 1
        } else {
            0
        };
        require!(
            self.untrimmed <= TRIM_GRACE,
            "the backlog stays over its byte limit"
        );
        match (
            pins.has(PortOutputs::STORED),
            pins.has(PortOutputs::DROPPED),
        ) {
            (true, true) => return Err("a frame was both stored and dropped".to_owned()),
            (true, _) => self.settle(context, true, outputs.bytes_stored)?,
            (_, true) => self.settle(context, false, outputs.bytes_dropped)?,
            _ => {}
        }
        if pins.has(PortOutputs::REMOVED) {
            self.remove(context, pins.bytes_removed)?;
        }
        if let Some((stored, fate @ Fate::Send)) = self.leaving.front_mut()
            && self.egress.due.is_empty()
            && pins.has(PortOutputs::TVALID)
        {
            self.egress.due.push_back(stored.as_sent());
            *fate = Fate::Sending;
        }
        let sent = self.egress.check(context, pins, ready)?;
        self.timers.sent |= sent;
        Ok(sent)
    }

    fn settle(&mut self, context: &mut Context<'_>, stored: bool, bytes: u32) -> Complaint {
        let Some(Arrival {
            frame,
            has_room,
            fits,
            decision: Some(decision),
            ..
        }) = self.arriving.pop_front()
        else {
            return Err(
                "a frame was stored or dropped before the core had decided on it".to_owned(),
            );
        };
        let (verdict, at_head, length) = (decision.verdict(), decision.hits_head(), frame.length());
        let is_whole = context.board.words(frame.bytes.len()) as i64 == words(context, &frame);
        let joins = is_whole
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
        require!(
            bytes == length,
            "a frame of {length} B was stored or dropped as {bytes} B"
        );
        context.count(map::PKT_FULL, u32::from(!fits));
        context.count(
            if joins {
                map::PKT_STORED
            } else {
                map::PKT_DROPPED
            },
            1,
        );
        context.count(
            if joins {
                map::BYTES_STORED
            } else {
                map::BYTES_DROPPED
            },
            length,
        );
        context.totals.note("drop on arrival", !joins);
        self.changes[0].count(i64::from(joins) - i64::from(fits), &frame);
        if !joins {
            self.changes[0].slots -= i64::from(has_room);
            self.changes[0].words -= i64::from(has_room) * words(context, &frame);
            return Ok(());
        }
        let marked = verdict == Verdict::Mark && !at_head;
        self.waiting.push_back(Stored {
            frame,
            since: context.registers.time,
            marked,
        });
        self.owed_drops += usize::from(verdict == Verdict::Drop);
        if verdict == Verdict::Mark
            && at_head
            && let Some(first) = self
                .waiting
                .iter_mut()
                .find(|stored| matches!(stored.ecn(), Ecn::Ect0 | Ecn::Ect1))
        {
            first.marked = true;
            context.totals.note("mark at the head", true);
        }
        Ok(())
    }

    fn pop(&mut self, context: &mut Context<'_>, drops: bool) -> Complaint {
        let stored = self
            .waiting
            .pop_front()
            .ok_or("a packet left an empty queue")?;
        if self.owed_drops > 0 {
            require!(drops, "a packet was sent that a head drop had fallen on");
            self.owed_drops -= 1;
        } else if drops {
            require!(
                self.excess & 0b100 != 0,
                "a packet was dropped at the head for no reason"
            );
            context.totals.note("trim to the byte limit", true);
        }
        self.changes[0].count(-1, &stored.frame);
        self.changes[0].slots -= 1;
        let fate = match self.settings[0].mode & map::MODE_DEPARTURES {
            _ if drops => Fate::Drop,
            0 => Fate::Send,
            _ => Fate::Unasked {
                sojourn: stored.age(context.registers.time),
            },
        };
        self.leaving.push_back((stored, fate));
        Ok(())
    }

    fn remove(&mut self, context: &mut Context<'_>, bytes: u32) -> Complaint {
        let Some((stored, fate @ (Fate::Send | Fate::Sending | Fate::Drop))) =
            self.leaving.pop_front()
        else {
            return Err("a frame was removed before its fate was known".to_owned());
        };
        let (frame, marked) = (&stored.frame, stored.marked);
        require!(
            bytes == frame.length(),
            "a frame of {} B was removed as {bytes} B",
            frame.length()
        );
        self.changes[0].words -= words(context, frame);
        context.count(map::PKT_REMOVED, 1);
        context.count(map::BYTES_REMOVED, bytes);
        context.totals.note("drop at the head", fate == Fate::Drop);
        if fate == Fate::Drop {
            context.count(map::PKT_HEAD_DROPPED, 1);
            context.count(map::BYTES_HEAD_DROPPED, bytes);
        } else {
            context.count(map::PKT_MARKED, marked.into());
            context.totals.note("marked frame out", marked);
            self.egress
                .due
                .extend((fate == Fate::Send).then(|| stored.as_sent()));
        }
        Ok(())
    }
}
