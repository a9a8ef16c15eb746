use crate::aqm::{self, Buffer, Config, Link, Model, Settings};
use crate::netfpga::{Bench, Block, Board, Checked, Frame, registers};
use crate::rtl::{Options, Sources};

/// Runs `test` on a block fresh from reset, recording what leaves. The monitor must find no fault.
pub fn on_block<T>(
    board: Board,
    name: &str,
    test: impl FnOnce(&mut Bench<'_, Model>) -> Checked<T>,
) -> T {
    let algorithm = aqm::find(name).unwrap();
    let block = Block::new(&Sources::built_in(), board, algorithm).unwrap();
    let mut models: Vec<Model> = (0..board.queues).map(|_| Model::new(algorithm)).collect();
    let mut bench = Bench::new(
        &block,
        &Options {
            seed: 7,
            ..Options::default()
        },
        &mut models,
    )
    .unwrap();
    bench.record();
    bench.reset().and_then(|()| test(&mut bench)).unwrap()
}

pub fn config(
    name: &str,
    rate: f64,
    buffer: Buffer,
    mean_packet: u32,
    params: &[(&str, &str)],
) -> Config {
    let mut settings = Settings::new(
        aqm::find(name).unwrap(),
        Link {
            rate,
            buffer,
            mean_packet,
        },
    );
    params
        .iter()
        .for_each(|(name, value)| settings.set(name, value).unwrap());
    settings.configure().unwrap()
}

/// Sets port 0 up.
pub fn set_up(bench: &mut Bench<'_, Model>, config: &Config, clock_mhz: u32) -> Checked {
    bench.write(registers::CLOCK_MHZ.address, clock_mhz)?;
    bench.post_writes(&registers::port_writes(config, 1, 0, clock_mhz.into()).unwrap());
    bench.finish_accesses()
}

/// A frame for port 0 that is not IP, with its number in its first bytes.
pub fn numbered(number: u32, length: usize) -> Frame {
    let mut bytes = vec![0; length];
    bytes[..4].copy_from_slice(&number.to_le_bytes());
    Frame::new(bytes, 0x01)
}

pub fn number_of(frame: &Frame) -> u32 {
    u32::from_le_bytes(*frame.bytes.first_chunk().unwrap())
}

/// Each frame that left, with its first clock.
pub fn sent(bench: &Bench<'_, Model>) -> Vec<(u64, Frame)> {
    bench
        .totals()
        .recorded
        .iter()
        .flatten()
        .map(|(_, cycle, frame)| (*cycle, frame.clone()))
        .collect()
}
