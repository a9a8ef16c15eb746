//! Writes a classic pcap file of raw IP headers with nanosecond time stamps.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::units::{Picos, SECOND};
use crate::{Error, Result, output};

const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
const VERSION_2_4: u32 = 0x0004_0002;
const RAW_IP: u32 = 101;
/// Enough for IPv6 and TCP with options.
const SNAP_LENGTH: usize = 128;

pub struct CaptureFile {
    path: PathBuf,
    draft: BufWriter<NamedTempFile>,
}

impl CaptureFile {
    pub fn create(path: &Path) -> Result<Self> {
        let mut file = Self {
            path: path.to_owned(),
            draft: BufWriter::with_capacity(1 << 16, output::draft(path)?),
        };
        file.put(
            &[
                NANOSECOND_MAGIC,
                VERSION_2_4,
                0,
                0,
                SNAP_LENGTH as u32,
                RAW_IP,
            ],
            &[],
        )?;
        Ok(file)
    }

    fn put(&mut self, words: &[u32], bytes: &[u8]) -> Result<()> {
        let written = words
            .iter()
            .try_for_each(|word| self.draft.write_all(&word.to_le_bytes()));
        written
            .and_then(|()| self.draft.write_all(bytes))
            .map_err(|cause| Error::tool(cause.to_string()).at(self.path.display()))
    }

    pub fn add(&mut self, time: Picos, packet: &[u8]) -> Result<()> {
        let kept = &packet[..packet.len().min(SNAP_LENGTH)];
        self.put(
            &[
                (time / SECOND) as u32,
                (time % SECOND / 1000) as u32,
                kept.len() as u32,
                packet.len() as u32,
            ],
            kept,
        )
    }

    pub fn finish(self) -> Result<()> {
        let draft = self
            .draft
            .into_inner()
            .map_err(|cause| Error::tool(cause.to_string()).at(self.path.display()))?;
        output::publish(draft, &self.path)
    }
}
