//! Golden models, set up and fed by hand.
#![allow(dead_code, reason = "each test target uses a part")]

use aqm_cosim::aqm::{self, Beat, Buffer, Config, Decide, Ecn, Link, Model, Packet, Settings};

/// An algorithm's set-up on a 10 Mb/s link with 1000-byte packets.
pub fn config(name: &str, buffer: u32, params: &[(&str, &str)]) -> aqm_cosim::Result<Config> {
    let link = Link {
        rate: 10e6,
        buffer: Buffer::Packets(buffer),
        mean_packet: 1000,
    };
    let mut settings = Settings::new(aqm::find(name)?, link);
    params
        .iter()
        .try_for_each(|(name, value)| settings.set(name, value))?;
    settings.configure()
}

/// A golden model with its registers written.
pub fn model(config: &Config, seed: u32) -> Model {
    let mut model = Model::new(config.settings.algorithm);
    for write in config.writes(seed) {
        model.decide(&write);
    }
    model
}

/// A beat with `flags`, at a backlog of 1000-byte packets that are not ECN-capable.
pub fn beat(flags: u8, packets: u16) -> Beat {
    let packet = Packet {
        length: 1000,
        hash: 0,
        ecn: Ecn::NotEct,
        queue: 0,
    };
    Beat {
        flags,
        packets,
        bytes: u32::from(packets) * 1000,
        arrival: packet,
        departure: packet,
        ..Beat::default()
    }
}
