//! Each model of 0.1.0 answers fixed beats as it did, so a core that matched it still does.

use aqm_cosim::aqm::{self, Beat, Decide, Ecn, Model, Packet};

/// SplitMix64, written out so that no update of a crate changes the beats.
struct Draws(u64);

impl Draws {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) % limit
    }

    fn packet(&mut self, queues: u8) -> Packet {
        Packet {
            length: 64 + self.below(1437) as u32,
            hash: self.below(1 << 16) as u16,
            ecn: Ecn::from_bits(self.below(4) as u8),
            queue: self.below(queues.into()) as u8,
        }
    }
}

/// A hash of the responses to rounds of beats, each under a variation of these register writes.
fn digest(name: &str, queues: u8, writes: &[(u8, u64)]) -> u64 {
    let mut model = Model::new(aqm::find(name).unwrap());
    let (mut draws, mut digest, mut time) = (Draws(1), 0u64, 0u32);
    for _ in 0..100 {
        model.decide(&Beat::reset());
        for &(address, value) in writes {
            let varied = [value / 2, value * 2, value ^ 1, value ^ 2];
            let value = varied.get(draws.below(12) as usize).unwrap_or(&value);
            model.decide(&Beat::write(address, *value));
        }
        let mut level = 0;
        for _ in 0..2000 {
            if draws.below(300) == 0 {
                level = draws.below(100);
            }
            let packets = level + draws.below(4);
            time += draws.below(2000) as u32;
            let rare = draws.below(64) & draws.below(64) & draws.below(64);
            let packet_flags = draws.below(4) << 3;
            let beat = Beat {
                flags: (rare | packet_flags) as u8,
                address: 0,
                packets: packets as u16,
                bytes: packets as u32 * 1000,
                time,
                sojourn: packets as u32 * 800,
                arrival: draws.packet(1),
                departure: draws.packet(queues),
            };
            let bits = model.decide(&beat).bits();
            for word in [bits as u64, (bits >> 64) as u64] {
                digest = (digest.rotate_left(5) ^ word).wrapping_mul(0x0100_0000_01b3);
            }
        }
    }
    digest
}

#[test]
fn every_model_gives_the_responses_that_it_gave() {
    for line in include_str!("stored/models.txt").lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let writes = words[3..].iter().map(|write| {
            let (address, value) = write.split_once('=').unwrap();
            (address.parse().unwrap(), value.parse().unwrap())
        });
        let digest = digest(
            words[0],
            words[2].parse().unwrap(),
            &writes.collect::<Vec<_>>(),
        );
        assert_eq!(format!("{digest:016x}"), words[1], "{}", words[0]);
    }
}
