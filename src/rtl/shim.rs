//! The kinds of C++ shim, as types.
//!
//! A [`Shim`] names a C++ file and the two structs that it exchanges with Rust. A [`Library`]
//! remembers which shim it was built from, so it cannot be handed another's structs.

use std::marker::PhantomData;
use std::path::{Path, PathBuf};

/// A C++ file in `sim/` that includes `harness.h` and ends with `AQM_SHIM`.
///
/// # Safety
/// `Input` and `Output` must have the layouts of the driver's types of those names, and any bits
/// must be a valid `Output`. Their sizes are checked when the shim is compiled.
#[allow(unsafe_code, reason = "an implementer vouches for the layouts")]
pub unsafe trait Shim {
    /// Its path among the embedded files.
    const SOURCE: &'static str;
    /// What the driver takes in each step.
    type Input: Copy;
    /// What it gives back for each.
    type Output: Copy;
}

/// Mirrors `Options` in sim/harness.h.
#[repr(C)]
pub(super) struct RawOptions {
    pub seed: u64,
    pub waves_from: u64,
    pub waves_to: u64,
    pub waves: *const std::ffi::c_char,
    pub coverage: *const std::ffi::c_char,
    pub plusarg: *const std::ffi::c_char,
    pub update_clocks: i32,
    pub paced: bool,
    pub quiet: bool,
}

const _: () = assert!(size_of::<RawOptions>() == 32 + 3 * size_of::<usize>());

/// Compiler flags that give Rust's sizes to the `static_assert`s in sim/harness.h.
pub(super) fn size_flags<S: Shim>() -> [String; 3] {
    [
        format!("-DAQM_OPTIONS_BYTES={}", size_of::<RawOptions>()),
        format!("-DAQM_INPUT_BYTES={}", size_of::<S::Input>()),
        format!("-DAQM_OUTPUT_BYTES={}", size_of::<S::Output>()),
    ]
}

/// A shared library in the cache that was built from the shim `S`.
pub struct Library<S> {
    path: PathBuf,
    shim: PhantomData<fn() -> S>,
}

impl<S> Library<S> {
    pub(super) fn at(path: PathBuf) -> Self {
        Self {
            path,
            shim: PhantomData,
        }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }
}

impl<S> Clone for Library<S> {
    fn clone(&self) -> Self {
        Self::at(self.path.clone())
    }
}
