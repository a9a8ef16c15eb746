//! A running Verilated model behind a shim: the whole foreign-function edge.
#![allow(unsafe_code, reason = "calls the C++ shim")]

use std::ffi::{CStr, CString, c_char, c_void};
use std::ops::RangeInclusive;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use libloading::Library;

use super::{Answers, Compare, Device, Fault};
use crate::aqm::{Beat, Response};
use crate::{Error, Result};

const _: () = assert!(
    size_of::<Beat>() == 32 && size_of::<Response>() == 16 && cfg!(target_endian = "little")
);

/// A waveform to record.
#[derive(Debug, Clone)]
pub struct Waves {
    /// The VCD file.
    pub path: PathBuf,
    /// The clocks to keep.
    pub cycles: RangeInclusive<u64>,
}

/// How to run a model. The same options and beats give the same clocks.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Chooses the state before reset, and the pacing.
    pub seed: u64,
    /// Whether to add random bubbles and back-pressure.
    pub paced: bool,
    /// The waveform, if any.
    pub waves: Option<Waves>,
    /// The file that gets Verilator's line counts when the model is dropped.
    pub coverage: Option<PathBuf>,
    /// An argument such as `+name=1`, for the RTL's `$value$plusargs`.
    pub plusarg: Option<String>,
    /// Whether to hide what the RTL prints.
    pub quiet: bool,
}

/// What a core promises beyond its handshakes.
#[derive(Debug, Clone, Copy, Default)]
pub struct Promise {
    pub compare: Compare,
    /// A paced run checks that it stalls only as a built-in core may, with a slow update of this
    /// many clocks.
    pub full_rate: Option<u16>,
}

/// Mirrors `Options` in sim/harness.h.
#[repr(C)]
struct RawOptions {
    seed: u64,
    waves_from: u64,
    waves_to: u64,
    waves: *const c_char,
    coverage: *const c_char,
    plusarg: *const c_char,
    update_clocks: i32,
    paced: bool,
    quiet: bool,
}

type Handle = *mut c_void;
type Run = unsafe extern "C" fn(
    Handle,
    *const c_void,
    usize,
    *mut c_void,
    *mut u64,
    *mut usize,
) -> *const c_char;

/// A model in a library that [`Build`](super::Build) made.
pub struct Verilated {
    handle: Handle,
    compare: Compare,
    run: Run,
    finish: unsafe extern "C" fn(Handle) -> *const c_char,
    cycle: unsafe extern "C" fn(Handle) -> u64,
    close: unsafe extern "C" fn(Handle),
}

// SAFETY: a model shares no state with another, and the shim selects its context on each call.
unsafe impl Send for Verilated {}

impl Verilated {
    /// Loads a library whose shim has the five `aqm_` functions of sim/core_shim.cpp.
    pub fn open(path: &Path, options: &Options) -> Result<Self> {
        Self::open_promising(path, options, Promise::default())
    }

    pub fn open_promising(path: &Path, options: &Options, promise: Promise) -> Result<Self> {
        let failed = |cause: libloading::Error| {
            Error::tool(format!("cannot load {}: {cause}", path.display()))
        };
        let waves = options.waves.as_ref();
        let text = |path: Option<&Path>| CString::new(path?.as_os_str().as_bytes()).ok();
        let pointer =
            |text: &Option<CString>| text.as_deref().map_or(std::ptr::null(), CStr::as_ptr);
        let waves_path = text(waves.map(|waves| waves.path.as_path()));
        let (coverage, plusarg) = (
            text(options.coverage.as_deref()),
            text(options.plusarg.as_ref().map(Path::new)),
        );
        let raw = RawOptions {
            seed: options.seed,
            waves_from: waves.map_or(0, |waves| *waves.cycles.start()),
            waves_to: waves.map_or(0, |waves| *waves.cycles.end()),
            waves: pointer(&waves_path),
            coverage: pointer(&coverage),
            plusarg: pointer(&plusarg),
            update_clocks: promise.full_rate.map_or(-1, i32::from),
            paced: options.paced,
            quiet: options.quiet,
        };
        // SAFETY: the cache checked that this is the library built from our shim, whose functions
        // have these types. It is never unloaded: Verilator leaves thread-local destructors behind.
        unsafe {
            let library = std::mem::ManuallyDrop::new(Library::new(path).map_err(failed)?);
            let open = *library
                .get::<unsafe extern "C" fn(*const RawOptions) -> Handle>(b"aqm_open")
                .map_err(failed)?;
            let run = *library.get(b"aqm_run").map_err(failed)?;
            let finish = *library.get(b"aqm_finish").map_err(failed)?;
            let cycle = *library.get(b"aqm_cycle").map_err(failed)?;
            let close = *library.get(b"aqm_close").map_err(failed)?;
            let handle = open(&raw);
            if handle.is_null() {
                return Err(Error::tool(format!(
                    "the model in {} did not start",
                    path.display()
                )));
            }
            Ok(Self {
                handle,
                compare: promise.compare,
                run,
                finish,
                cycle,
                close,
            })
        }
    }

    /// The clocks so far.
    pub fn cycle(&self) -> u64 {
        // SAFETY: the handle is live until `drop`.
        unsafe { (self.cycle)(self.handle) }
    }

    fn fault(&self, text: *const c_char) -> Option<Fault> {
        // SAFETY: the shim returns null or a C string that lives as long as the handle.
        let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })?;
        Some(Fault {
            cycle: self.cycle(),
            message: text.to_string_lossy().trim().to_owned(),
        })
    }

    /// Hands `inputs` to the shim, which fills one output and one cycle for each. Returns how many
    /// it filled.
    ///
    /// # Safety
    /// `I` and `O` must have the layouts that this library's shim expects, and any bits must be a
    /// valid `O`.
    pub unsafe fn exchange<I, O>(
        &mut self,
        inputs: &[I],
        outputs: &mut [O],
        cycles: &mut [u64],
    ) -> (usize, Option<Fault>) {
        assert!(outputs.len() >= inputs.len() && cycles.len() >= inputs.len());
        let mut done = 0;
        // SAFETY: the lengths are checked above, and the caller vouches for the layouts.
        let text = unsafe {
            (self.run)(
                self.handle,
                inputs.as_ptr().cast(),
                inputs.len(),
                outputs.as_mut_ptr().cast(),
                cycles.as_mut_ptr(),
                &mut done,
            )
        };
        (done, self.fault(text))
    }
}

impl Device for Verilated {
    fn run(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>> {
        answers.responses.resize(beats.len(), Response::default());
        answers.cycles.resize(beats.len(), 0);
        // SAFETY: core shims take 32-byte beats and give 16-byte responses, whose fields are plain
        // integers.
        let (done, fault) =
            unsafe { self.exchange(beats, &mut answers.responses, &mut answers.cycles) };
        answers.responses.truncate(done);
        answers.cycles.truncate(done);
        Ok(fault)
    }

    fn finish(&mut self) -> Result<Option<Fault>> {
        // SAFETY: the handle is live until `drop`.
        Ok(self.fault(unsafe { (self.finish)(self.handle) }))
    }

    fn compare(&self) -> Compare {
        self.compare
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.close)(self.handle) }
    }
}
