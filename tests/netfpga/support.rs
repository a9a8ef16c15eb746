use aqm_cosim::aqm::{self, Buffer, Config, Link, Model, Settings};
use aqm_cosim::netfpga::{Bench, Block, Board, Checked, Frame, registers};
use aqm_cosim::rtl::{Options, Sources};

/// Runs `test` on a block fresh from reset, recording what leaves. The monitor must find no fault.
pub fn on_block<T>(board: Board, name: &str, test: impl FnOnce(&mut Bench<'_, Model>) -> Checked<T>) -> T {
    let algorithm = aqm::find(name).unwrap();
    let block = Block::new(&Sources::built_in(), board, algorithm).unwrap();
    let mut models: Vec<Model> = (0..board.queues).map(|_| Model::new(algorithm)).collect();
    let mut bench = Bench::new(&block, &Options { seed: 7, ..Options::default() }, &mut models).unwrap();
    bench.record();
    bench.reset().and_then(|()| test(&mut bench)).unwrap()
}

pub fn config(name: &str, rate: f64, buffer: Buffer, mean_packet: u32, params: &[(&str, &str)]) -> Config {
    let mut settings = Settings::new(aqm::find(name).unwrap(), Link { rate, buffer, mean_packet });
    params.iter().for_each(|(name, value)| settings.set(name, value).unwrap());
    settings.configure().unwrap()
}

/// Sets port 0 up.
pub fn set_up(bench: &mut Bench<'_, Model>, config: &Config, clock_mhz: u32) -> Checked {
    bench.write(registers::CLOCK_MHZ.address, clock_mhz)?;
    bench.post_writes(&registers::port_writes(config, 1, 0, clock_mhz).unwrap());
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
    bench.totals().recorded.iter().flatten().map(|(_, cycle, frame)| (*cycle, frame.clone())).collect()
}

/// A 100-byte UDP datagram from 192.0.2.1 to 198.51.100.1, or one of IPv6, under `tags`.
pub fn udp_frame(tags: &[u16], ipv6: bool, ecn: u8, id: u16, checksum: u16) -> Vec<u8> {
    let mut bytes = vec![2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1];
    bytes.extend(tags.iter().flat_map(|tag| [tag.to_be_bytes(), [0, 7]].concat()));
    let length = bytes.len() + 102;
    if ipv6 {
        bytes.extend([0x86, 0xdd, 0x60, ecn << 4, 0, 0, 0, 60, 17, 64]);
    } else {
        let ([id_high, id_low], [sum_high, sum_low]) = (id.to_be_bytes(), checksum.to_be_bytes());
        bytes.extend([0x08, 0x00, 0x45, ecn, 0, 100, id_high, id_low, 0x40, 0, 64, 17, sum_high, sum_low]);
        bytes.extend([192, 0, 2, 1, 198, 51, 100, 1]);
    }
    bytes.resize(length, 0x5a);
    bytes
}
