//! Writes captures byte by byte, and plays files.

use std::io::Write;
use std::path::Path;

use crate::traffic::source::Emission;
use crate::traffic::{Offered, OpenLoop, Recording, Replay};
use crate::units::Picos;
use crate::{Error, Result};
use etherparse::{Ipv4Header, Ipv6Header, PacketBuilder};

pub const ETHERNET: u32 = 1;
pub const RAW_IP: u32 = 101;

/// All that a source gave.
#[derive(Debug, PartialEq)]
pub struct Played {
    pub packets: Vec<Emission>,
    pub warnings: Vec<String>,
}

impl Played {
    /// In whole multiples of `unit`.
    pub fn times(&self, unit: Picos) -> Vec<Picos> {
        assert!(
            self.packets.iter().all(|sent| sent.time % unit == 0),
            "{self:?}"
        );
        self.packets.iter().map(|sent| sent.time / unit).collect()
    }

    pub fn offered(&self) -> Offered {
        let mut offered = Offered::default();
        self.packets
            .iter()
            .for_each(|sent| offered.count(&sent.packet));
        offered
    }

    #[track_caller]
    pub fn assert_one_warning(&self, part: &str) {
        assert!(
            matches!(&self.warnings[..], [only] if only.contains(part)),
            "{:?}",
            self.warnings
        );
    }
}

pub fn recording(open: fn(&Path) -> Result<Recording>, bytes: &[u8]) -> Result<Recording> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my file");
    std::fs::write(&path, bytes).unwrap();
    open(&path)
}

pub fn play(replay: Replay) -> Result<Played> {
    let mut source = OpenLoop::Replay(replay).open(0)?;
    let packets = std::iter::from_fn(|| source.emit().transpose()).collect::<Result<_>>()?;
    assert_eq!((source.emit(), source.progress()), (Ok(None), Some(1.0)));
    Ok(Played {
        packets,
        warnings: source.warnings(),
    })
}

pub fn play_capture(bytes: &[u8]) -> Result<Played> {
    play(Replay::once(recording(Recording::capture, bytes)?))
}

pub fn play_trace(bytes: impl AsRef<[u8]>) -> Result<Played> {
    play(Replay::once(recording(Recording::trace, bytes.as_ref())?))
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: Result<T>, part: &str) {
    assert!(
        matches!(&result, Err(Error::Input(message)) if message.contains(part)),
        "no `{part}` in {result:?}"
    );
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn lz4(bytes: &[u8]) -> Vec<u8> {
    use lz4_flex::frame::{BlockSize, FrameEncoder, FrameInfo};
    let info = FrameInfo::new()
        .block_size(BlockSize::Max64KB)
        .content_checksum(true);
    let mut encoder = FrameEncoder::with_frame_info(info, Vec::new());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// UDP from 192.0.2.1 to 198.51.100.1 port 53, 100 bytes long.
pub fn ipv4(ecn: u8, port: u16) -> Vec<u8> {
    let mut packet = Vec::new();
    PacketBuilder::ipv4([192, 0, 2, 1], [198, 51, 100, 1], 64)
        .udp(port, 53)
        .write(&mut packet, &[0; 100 - Ipv4Header::MIN_LEN - 8])
        .unwrap();
    packet[1] = 0xb8 | ecn;
    packet
}

/// TCP from 2001:db8::1 to 2001:db8::2 port 443, 100 bytes long.
pub fn ipv6(ecn: u8, port: u16) -> Vec<u8> {
    let address = |last| std::net::Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, last).octets();
    let mut packet = Vec::new();
    PacketBuilder::ipv6(address(1), address(2), 64)
        .tcp(port, 443, 0, 1000)
        .write(&mut packet, &[0; 100 - Ipv6Header::LEN - 20])
        .unwrap();
    packet[1] = 0x80 | ecn << 4;
    packet
}

/// `headers` are the 16-bit words between the addresses and the packet.
pub fn ethernet(headers: &[u16], packet: &[u8]) -> Vec<u8> {
    [2; 12]
        .into_iter()
        .chain(headers.iter().flat_map(|word| word.to_be_bytes()))
        .chain(packet.to_vec())
        .collect()
}

/// A capture file under construction.
pub struct Writer {
    big_endian: bool,
    pub bytes: Vec<u8>,
}

impl Writer {
    fn words(&self, words: &[u32]) -> Vec<u8> {
        words
            .iter()
            .flat_map(|word| {
                if self.big_endian {
                    word.to_be_bytes()
                } else {
                    word.to_le_bytes()
                }
            })
            .collect()
    }

    /// Two 16-bit fields as one word.
    fn halves(&self, first: u32, second: u32) -> u32 {
        if self.big_endian {
            first << 16 | second
        } else {
            second << 16 | first
        }
    }

    fn push(mut self, words: &[u32], data: &[u8]) -> Self {
        self.bytes.extend(self.words(words));
        self.bytes.extend(data);
        self
    }

    pub fn pcap_as(big_endian: bool, nanoseconds: bool, link: u32) -> Self {
        let file = Self {
            big_endian,
            bytes: Vec::new(),
        };
        let header = [
            if nanoseconds {
                0xa1b2_3c4d
            } else {
                0xa1b2_c3d4
            },
            file.halves(2, 4),
            0,
            0,
            54,
            link,
        ];
        file.push(&header, &[])
    }

    pub fn pcap(link: u32) -> Self {
        Self::pcap_as(false, false, link)
    }

    pub fn record(self, [seconds, fraction]: [u32; 2], wire_length: u32, data: &[u8]) -> Self {
        self.push(&[seconds, fraction, data.len() as u32, wire_length], data)
    }

    pub fn pcapng(big_endian: bool) -> Self {
        let file = Self {
            big_endian,
            bytes: Vec::new(),
        };
        let header = [0x1a2b_3c4d, file.halves(1, 0), u32::MAX, u32::MAX];
        file.block(0x0a0d_0d0a, &header, &[])
    }

    pub fn block(self, kind: u32, words: &[u32], data: &[u8]) -> Self {
        let mut body = [&self.words(words), data].concat();
        body.resize(body.len().next_multiple_of(4), 0);
        let length = body.len() as u32 + 12;
        self.push(&[kind, length], &body).push(&[length], &[])
    }

    pub fn interface(self, link: u32, resolution: Option<u8>, offset_seconds: i64) -> Self {
        let mut options = self.words(&[self.halves(14, 8)]);
        options.extend(if self.big_endian {
            offset_seconds.to_be_bytes()
        } else {
            offset_seconds.to_le_bytes()
        });
        if let Some(resolution) = resolution {
            options.extend(self.words(&[self.halves(9, 1)]));
            options.extend([resolution, 0, 0, 0]);
        }
        options.extend([0; 4]);
        let fields = [self.halves(link, 0), 0];
        self.block(1, &fields, &options)
    }

    pub fn enhanced(self, interface: u32, ticks: u64, data: &[u8]) -> Self {
        let length = data.len() as u32;
        self.block(
            6,
            &[
                interface,
                (ticks >> 32) as u32,
                ticks as u32,
                length,
                length,
            ],
            data,
        )
    }

    pub fn old_packet(self, interface: u32, ticks: u32, data: &[u8]) -> Self {
        let fields = [
            self.halves(interface, 7),
            0,
            ticks,
            data.len() as u32,
            data.len() as u32,
        ];
        self.block(2, &fields, data)
    }

    pub fn simple(self, data: &[u8]) -> Self {
        self.block(3, &[data.len() as u32], data)
    }
}

/// A pcap file with a packet at each time, in milliseconds from some day in 2023.
pub fn stamped(times: &[u32]) -> Vec<u8> {
    let add = |file: Writer, ms: &u32| {
        file.record(
            [1_700_000_000 + ms / 1000, ms % 1000 * 1000],
            100,
            &ipv4(0, 1)[..28],
        )
    };
    times.iter().fold(Writer::pcap(RAW_IP), add).bytes
}

impl Replay {
    /// One pass, as recorded.
    pub fn once(recording: Recording) -> Self {
        Self {
            recording,
            loops: Some(1),
            speed: 1.0,
        }
    }
}
