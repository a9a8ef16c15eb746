//! Unpacks a stream by its first bytes. One that is cut off fails with `UnexpectedEof`.

use std::io::{self, BufRead, BufReader, Read};

use flate2::read::MultiGzDecoder;
use lz4_flex::frame::FrameDecoder;

use crate::{Error, Result};

/// Formats that users pack files in and that are not read, by their first bytes.
const OTHER_PACKINGS: [(&[u8], &str); 4] = [
    (b"\xfd7zXZ", "xz"),
    (b"BZh", "bzip2"),
    (b"\x02\x21\x4c\x18", "lz4's legacy format"),
    (b"PK\x03\x04", "zip (as a spreadsheet's own format is)"),
];

/// The content of `stream`, which begins with `start`.
pub(super) fn unpacked(
    start: &[u8],
    stream: impl Read + Send + 'static,
) -> Result<Box<dyn Read + Send>> {
    if let Some((_, packing)) = OTHER_PACKINGS
        .iter()
        .find(|(magic, _)| start.starts_with(magic))
    {
        return Err(Error::input(format!(
            "it is packed with {packing}. Allowed: a plain file, gzip, zstd or lz4"
        )));
    }
    Ok(match start {
        [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(stream)),
        // pzstd starts with a skippable frame.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let decoder = zstd::Decoder::new(stream)
                .map_err(|cause| Error::tool(format!("cannot start to unpack zstd: {cause}")))?;
            Box::new(Named("zstd", decoder))
        }
        [0x04, 0x22, 0x4d, 0x18, ..] => {
            let stream = Watched {
                stream: BufReader::new(stream),
                has_run_out: false,
            };
            Box::new(Named(
                "lz4",
                Lz4Frames {
                    decoder: FrameDecoder::new(stream),
                    has_ended: false,
                },
            ))
        }
        _ => Box::new(stream),
    })
}

/// Puts the format's name before a decoder's errors.
struct Named<R>(&'static str, R);

impl<R: Read> Read for Named<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(format, decoder) = self;
        decoder
            .read(buffer)
            .map_err(|cause| io::Error::new(cause.kind(), format!("{format}: {cause}")))
    }
}

/// Notes whether its reader wanted more than there was.
struct Watched<R> {
    stream: BufReader<R>,
    has_run_out: bool,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.has_run_out |= count == 0 && !buffer.is_empty();
        Ok(count)
    }
}

/// All the frames of a stream. The decoder alone stops after each, and takes a cut between two
/// blocks for the end.
struct Lz4Frames<R: Read> {
    decoder: FrameDecoder<Watched<R>>,
    has_ended: bool,
}

impl<R: Read> Read for Lz4Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.has_ended {
            let count = self.decoder.read(buffer)?;
            let source = self.decoder.get_mut();
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            } else if source.has_run_out {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            self.has_ended = source.stream.fill_buf()?.is_empty();
        }
        Ok(0)
    }
}
