//! Writes a classic pcap file of raw IP headers with nanosecond time stamps.

use std::io::Write;
use std::path::Path;

use crate::output::Draft;
use crate::units::{Picos, SECOND};
use crate::{Error, Result};

const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
const VERSION_2_4: u32 = 0x0004_0002;
const RAW_IP: u32 = 101;
/// Enough for IPv6 and TCP with options.
const SNAP_LENGTH: usize = 128;

pub struct CaptureFile {
    draft: Draft,
}

impl CaptureFile {
    pub fn create(path: &Path) -> Result<Self> {
        let mut file = Self {
            draft: Draft::new(path)?,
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
            .map_err(|cause| Error::tool(cause.to_string()))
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
        self.draft.publish()
    }
}
