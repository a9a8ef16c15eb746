//! The test top through a memory-mapped AXI4-Lite window, such as a PCIe resource file.
#![allow(unsafe_code, reason = "device registers are reached through a mapping")]

use std::fs::OpenOptions;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use memmap2::{MmapOptions, MmapRaw};

use super::Bus;
use crate::{Error, Result};

const SIZE: u64 = 4096;

/// A mapped window.
pub struct MappedRegisters(MmapRaw);

impl MappedRegisters {
    /// Maps the 4 KiB at `offset` in `path`.
    pub fn open(path: &Path, offset: u64) -> Result<Self> {
        let refuse = |why: String| Error::input(why).at(path.display());
        if !offset.is_multiple_of(SIZE) {
            return Err(Error::input(format!(
                "--offset: {offset:#x} is not a multiple of {SIZE:#x}"
            )));
        }
        let file = OpenOptions::new()
            .read(true)
            .write(true)
            .custom_flags(libc::O_SYNC)
            .open(path);
        let file = file.map_err(|cause| {
            refuse(format!(
                "cannot open it to read and write: {}",
                cause.kind()
            ))
        })?;
        // Touching a mapping past the end of its file would kill the process.
        if let Some(size) = file
            .metadata()
            .ok()
            .filter(|about| about.is_file())
            .map(|about| about.len())
            && offset.saturating_add(SIZE) > size
        {
            return Err(refuse(format!(
                "it has {size:#x} bytes, too few for a window at {offset:#x}"
            )));
        }
        let mapping = MmapOptions::new()
            .offset(offset)
            .len(SIZE as usize)
            .map_raw(&file);
        mapping
            .map(Self)
            .map_err(|cause| refuse(format!("cannot map it: {cause}")))
    }

    /// Any 8-bit word address lies inside the window.
    fn register(&self, address: u8) -> *mut u32 {
        self.0
            .as_mut_ptr()
            .cast::<u32>()
            .wrapping_add(address.into())
    }
}

impl Bus for MappedRegisters {
    fn write(&mut self, address: u8, words: &[u32]) -> Result<()> {
        for word in words {
            // SAFETY: the register is aligned and inside the live mapping.
            unsafe { self.register(address).write_volatile(*word) };
        }
        Ok(())
    }

    fn read(&mut self, address: u8, words: &mut [u32]) -> Result<()> {
        // SAFETY: as above.
        words.fill_with(|| unsafe { self.register(address).read_volatile() });
        Ok(())
    }
}
