//! Saved failures hold any beat.

use crate::aqm;
use crate::aqm::testing::stressed;
use crate::cosim::{Engine, EventHeader, EventReader, EventWriter};

#[test]
fn every_beat_of_stress_reads_back_the_same() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (seed, algorithm) in (0..).zip(aqm::algorithms()) {
        let beats = stressed(algorithm, seed, 5000).beats;
        let header = EventHeader {
            algorithm,
            engine: Engine::Cosim,
            seed,
            paced: seed % 2 == 0,
        };
        let mut writer = EventWriter::new(Vec::new(), &header, "two lines\nreset").unwrap();
        beats.iter().for_each(|beat| writer.push(beat).unwrap());
        std::fs::write(file.path(), writer.finish().unwrap()).unwrap();

        let mut reader = EventReader::open(file.path(), aqm::find).unwrap();
        let read = reader.header;
        assert_eq!(
            (read.algorithm.name, read.seed, read.paced),
            (algorithm.name, seed, header.paced)
        );
        assert!(
            std::iter::from_fn(|| reader.next_beat().unwrap()).eq(beats),
            "{}",
            algorithm.name
        );
    }
}
