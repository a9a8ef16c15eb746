//! How far the verdicts in flight move the block from the queue that `run` simulates, which has
//! none.
//!
//! `cargo test --lib netfpga::distance -- --nocapture` prints the table in docs/netfpga.md.

use crate::aqm::queue::Queue;
use crate::aqm::{Buffer, Config, Model, Packet};
use crate::netfpga::{Board, Sink};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::support::{config, number_of, numbered, on_block, sent, set_up};

const CLOCKS: u64 = 60_000;
const LOAD: f64 = 1.2;

#[derive(Debug)]
struct Figures {
    /// Packets, as arrivals see it.
    backlog: f64,
    loss_percent: f64,
    /// From a frame's first beat in to its first beat out.
    delay_clocks: f64,
}

impl Figures {
    fn new(arrivals: usize, backlog_sum: u64, delays: &[f64]) -> Self {
        Self {
            backlog: backlog_sum as f64 / arrivals as f64,
            loss_percent: 100.0 * (1.0 - delays.len() as f64 / arrivals as f64),
            delay_clocks: delays.iter().sum::<f64>() / delays.len() as f64,
        }
    }
}

struct Case {
    board: Board,
    config: Config,
    length: usize,
}

impl Case {
    fn clocks_to_send(&self) -> f64 {
        self.config.settings.link.seconds_for(self.length as f64)
            * f64::from(self.board.clock_mhz)
            * 1e6
    }

    /// Random clocks, with room on the bus for each frame.
    fn arrivals(&self) -> Vec<u64> {
        let mut dice = Xoshiro256PlusPlus::seed_from_u64(1);
        let beats = self.length.div_ceil(self.board.word);
        let chance = LOAD * beats as f64 / self.clocks_to_send();
        (0..CLOCKS)
            .step_by(beats)
            .filter(|_| dice.random_bool(chance))
            .collect()
    }

    fn in_block(&self, arrivals: &[u64]) -> Figures {
        on_block(self.board, self.config.settings.algorithm.name, |bench| {
            set_up(bench, &self.config, self.board.clock_mhz)?;
            bench.sinks[0] = Sink::Link(self.length as f64 / self.clocks_to_send());
            let start = bench.cycle();
            for (number, clock) in (0..).zip(arrivals) {
                bench.run(start + clock - bench.cycle())?;
                bench.send(numbered(number, self.length));
            }
            bench.drain()?;
            assert_eq!(bench.totals().input_stalls, 0);
            let delay =
                |(cycle, frame)| (cycle - start - arrivals[number_of(&frame) as usize]) as f64;
            let delays: Vec<f64> = sent(bench).into_iter().map(delay).collect();
            Ok(Figures::new(
                arrivals.len(),
                bench.totals().backlog_sum,
                &delays,
            ))
        })
    }

    fn without_latency(&self, arrivals: &[u64]) -> Figures {
        let picos = |clock: f64| (clock * 1e6 / f64::from(self.board.clock_mhz)) as u64;
        let mut model = Model::new(self.config.settings.algorithm);
        let mut queue: Queue<f64> = Queue::new(&self.config, 1, &mut model);
        let (mut backlog_sum, mut delays, mut free_at) = (0, Vec::new(), None);
        for now in arrivals
            .iter()
            .map(|clock| *clock as f64)
            .chain([f64::INFINITY])
        {
            while let Some(clock) = free_at.filter(|clock| *clock <= now) {
                let next = queue.depart(picos(clock), &mut model, &mut ());
                free_at = next.map(|_| clock + self.clocks_to_send());
                delays.extend(next.map(|queued| clock - queued.payload));
            }
            if now.is_finite() {
                backlog_sum += u64::from(queue.packets());
                let packet = Packet {
                    length: self.length as u32,
                    ..Packet::default()
                };
                queue.arrive(picos(now), packet, now, &mut model, &mut ());
                free_at.get_or_insert(now);
            }
        }
        Figures::new(arrivals.len(), backlog_sum, &delays)
    }
}

#[test]
fn the_block_stays_near_the_queue_with_no_latency() {
    let red = [("min", "30"), ("max", "150"), ("max_p", "0.3")];
    let codel = [("target", "1us"), ("interval", "100us")];
    let cases = [
        (Board::SUME, "newque", 1e10, 64, &[("signal", "always")][..]),
        (Board::PLUS, "red", 1e11, 64, &red),
        (Board::PLUS, "red", 1e11, 256, &red),
        (Board::PLUS_512, "codel", 1e11, 256, &codel),
    ];
    println!(
        "board, algorithm, Gb/s, bytes: backlog, loss % and delay in ns, each in the model and in the block"
    );
    for (board, name, rate, length, params) in cases {
        let case = Case {
            board,
            config: config(name, rate, Buffer::Packets(200), length as u32, params),
            length,
        };
        let arrivals = case.arrivals();
        let (model, block) = (case.without_latency(&arrivals), case.in_block(&arrivals));
        let nanoseconds =
            |figures: &Figures| figures.delay_clocks * 1e3 / f64::from(board.clock_mhz);
        println!(
            "| {} | {name} | {} | {length} | {:.1} / {:.1} | {:.2} / {:.2} | {:.0} / {:.0} |",
            board.name,
            rate / 1e9,
            model.backlog,
            block.backlog,
            model.loss_percent,
            block.loss_percent,
            nanoseconds(&model),
            nanoseconds(&block)
        );
        assert!(model.loss_percent > 5.0, "{model:?}");
        assert!(
            (block.loss_percent - model.loss_percent).abs() < 0.5,
            "{model:?} {block:?}"
        );
        assert!(
            (block.backlog - model.backlog).abs() < 10.0,
            "{model:?} {block:?}"
        );
        assert!(
            (block.delay_clocks - model.delay_clocks).abs() < 100.0,
            "{model:?} {block:?}"
        );
    }
}
