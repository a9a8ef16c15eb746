//! A running Verilated model behind a shim: the whole foreign-function edge.
#![allow(unsafe_code, reason = "calls the C++ shim")]

use std::ffi::{CStr, CString, c_char, c_void};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::RangeInclusive;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::device::Fault;
use super::shim::{Library, RawOptions, Shim};
use crate::{Error, Result};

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

type Handle = *mut c_void;
/// Null, or the text of a failure.
type Failure = *const c_char;
type RunFn<I, O> =
    unsafe extern "C" fn(Handle, *const I, usize, *mut O, *mut u64, *mut usize) -> Failure;

/// A model, driven by the shim `S`.
pub struct Verilated<S: Shim> {
    handle: Handle,
    run: RunFn<S::Input, S::Output>,
    finish: unsafe extern "C" fn(Handle) -> Failure,
    cycle: unsafe extern "C" fn(Handle) -> u64,
    close: unsafe extern "C" fn(Handle),
    shim: PhantomData<fn() -> S>,
}

// SAFETY: a model shares no state with another, and the shim selects its context on each call.
unsafe impl<S: Shim> Send for Verilated<S> {}

fn c_path(path: &Path) -> Option<CString> {
    CString::new(path.as_os_str().as_bytes()).ok()
}

fn pointer_or_null(text: &Option<CString>) -> *const c_char {
    text.as_deref().map_or(std::ptr::null(), CStr::as_ptr)
}

impl<S: Shim> Verilated<S> {
    /// Loads the library and starts its model.
    pub fn open(library: &Library<S>, options: &Options) -> Result<Self> {
        Self::open_with_rate_check(library, options, None)
    }

    /// `update_clocks` asks a core's shim to check the rate that built-in cores keep.
    pub(super) fn open_with_rate_check(
        library: &Library<S>,
        options: &Options,
        update_clocks: Option<u16>,
    ) -> Result<Self> {
        let path = library.path();
        let failed = |cause: libloading::Error| {
            Error::tool(format!("cannot load {}: {cause}", path.display()))
        };
        let waves = options.waves.as_ref();
        let waves_path = waves.and_then(|waves| c_path(&waves.path));
        let coverage = options.coverage.as_deref().and_then(c_path);
        let plusarg = options
            .plusarg
            .as_deref()
            .and_then(|text| CString::new(text).ok());
        let raw = RawOptions {
            seed: options.seed,
            waves_from: waves.map_or(0, |waves| *waves.cycles.start()),
            waves_to: waves.map_or(0, |waves| *waves.cycles.end()),
            waves: pointer_or_null(&waves_path),
            coverage: pointer_or_null(&coverage),
            plusarg: pointer_or_null(&plusarg),
            update_clocks: update_clocks.map_or(-1, i32::from),
            paced: options.paced,
            quiet: options.quiet,
        };
        // SAFETY: the cache checked that this is the library built from `S`, whose functions have
        // these types. It is never unloaded: Verilator leaves thread-local destructors behind.
        unsafe {
            let loaded = ManuallyDrop::new(libloading::Library::new(path).map_err(failed)?);
            let open = *loaded
                .get::<unsafe extern "C" fn(*const RawOptions) -> Handle>(b"aqm_open")
                .map_err(failed)?;
            let run = *loaded.get(b"aqm_run").map_err(failed)?;
            let finish = *loaded.get(b"aqm_finish").map_err(failed)?;
            let cycle = *loaded.get(b"aqm_cycle").map_err(failed)?;
            let close = *loaded.get(b"aqm_close").map_err(failed)?;
            let handle = open(&raw);
            if handle.is_null() {
                return Err(Error::tool(format!(
                    "the model in {} did not start",
                    path.display()
                )));
            }
            Ok(Self {
                handle,
                run,
                finish,
                cycle,
                close,
                shim: PhantomData,
            })
        }
    }

    /// The clocks so far.
    pub fn cycle(&self) -> u64 {
        // SAFETY: the handle is live until `drop`.
        unsafe { (self.cycle)(self.handle) }
    }

    fn fault(&self, text: Failure) -> Option<Fault> {
        // SAFETY: the shim returns null or a C string that lives as long as the handle.
        let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })?;
        Some(Fault {
            cycle: self.cycle(),
            message: text.to_string_lossy().trim().to_owned(),
        })
    }

    /// Hands `inputs` to the shim, which fills one output and one cycle for each. Returns how many
    /// it filled.
    pub fn exchange(
        &mut self,
        inputs: &[S::Input],
        outputs: &mut [S::Output],
        cycles: &mut [u64],
    ) -> (usize, Option<Fault>) {
        assert!(outputs.len() >= inputs.len() && cycles.len() >= inputs.len());
        let mut done = 0;
        // SAFETY: the lengths are checked above, and `Shim` vouches for the layouts.
        let text = unsafe {
            (self.run)(
                self.handle,
                inputs.as_ptr(),
                inputs.len(),
                outputs.as_mut_ptr(),
                cycles.as_mut_ptr(),
                &mut done,
            )
        };
        (done, self.fault(text))
    }

    /// Runs the shim's last checks.
    pub fn finish(&mut self) -> Option<Fault> {
        // SAFETY: the handle is live until `drop`.
        self.fault(unsafe { (self.finish)(self.handle) })
    }
}

impl<S: Shim> Drop for Verilated<S> {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.close)(self.handle) }
    }
}
