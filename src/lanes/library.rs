//! A compiled core in lanes: the foreign-function edge of sim/lanes/driver.cpp.
#![allow(unsafe_code, reason = "calls the C++ driver")]

use std::ffi::{CStr, c_char, c_void};
use std::path::Path;
use std::ptr::NonNull;
use std::sync::Arc;

use libloading::Library;

use crate::aqm::{Beat, Response};
use crate::rtl::{BATCH, Fault, Options};
use crate::{Error, Result};

/// Mirrors `Options` in the driver.
#[repr(C)]
struct RawOptions {
    seed: u64,
    choice: u32,
    update_clocks: i32,
    paced: bool,
}

/// Mirrors `Task` in the driver.
#[repr(C)]
struct RawTask {
    core: NonNull<c_void>,
    beats: *const Beat,
    responses: *mut Response,
    first: usize,
    end: usize,
    is_last: bool,
    answered: usize,
    clocks: u64,
    fault: *const c_char,
}

/// Compiler flags that tell the driver what Rust assumes of it.
pub(super) fn layout_flags() -> [String; 3] {
    [
        format!("-DAQM_OPTIONS_BYTES={}", size_of::<RawOptions>()),
        format!("-DAQM_TASK_BYTES={}", size_of::<RawTask>()),
        format!("-DAQM_BATCH={BATCH}"),
    ]
}

struct Functions {
    open: unsafe extern "C" fn(*const RawOptions) -> Option<NonNull<c_void>>,
    close: unsafe extern "C" fn(NonNull<c_void>),
    run: unsafe extern "C" fn(*mut RawTask, usize) -> bool,
    core_bytes: unsafe extern "C" fn() -> usize,
    _library: Library,
}

/// One design, compiled.
#[derive(Clone)]
pub struct Lanes(Arc<Functions>);

/// The state of one copy of that design. It takes a lane only while it has a [`Task`].
pub struct LaneCore {
    handle: NonNull<c_void>,
    lanes: Lanes,
    /// The clocks so far.
    pub cycle: u64,
}

// SAFETY: the handle owns plain memory, which nothing else refers to.
unsafe impl Send for LaneCore {}

/// Some beats for one core.
pub struct Task<'a> {
    pub core: &'a mut LaneCore,
    /// From the start of a batch. Those before `first` were sent earlier, or to another core.
    pub beats: &'a [Beat],
    pub first: usize,
    /// A place for each beat from `first` on.
    pub responses: &'a mut [Response],
    /// Whether to check afterwards that the core has nothing more to say.
    pub is_last: bool,
}

/// What came of a [`Task`].
#[derive(Debug, Clone, Default)]
pub struct Outcome {
    /// Fewer than its beats after a fault.
    pub answered: usize,
    pub clocks: u64,
    pub fault: Option<String>,
}

impl Outcome {
    /// The fault, for a task that ended in this clock.
    pub fn fault_at(&self, cycle: u64) -> Option<Fault> {
        self.fault.clone().map(|message| Fault { cycle, message })
    }
}

fn out_of_memory() -> Error {
    Error::tool("there is not enough memory for the lanes")
}

impl Lanes {
    pub(super) fn load(path: &Path) -> Result<Self> {
        let failed = |cause| Error::tool(format!("cannot load {}: {cause}", path.display()));
        // SAFETY: the cache checked that this is the library built from our driver, whose functions
        // have these types. They are kept beside the library, and so cannot outlive it.
        unsafe {
            let library = Library::new(path).map_err(failed)?;
            Ok(Self(Arc::new(Functions {
                open: *library.get(b"aqm_lanes_open").map_err(failed)?,
                close: *library.get(b"aqm_lanes_close").map_err(failed)?,
                run: *library.get(b"aqm_lanes_run").map_err(failed)?,
                core_bytes: *library.get(b"aqm_lanes_core_bytes").map_err(failed)?,
                _library: library,
            })))
        }
    }

    /// The memory that each open core takes.
    pub fn core_bytes(&self) -> usize {
        // SAFETY: it takes nothing and returns a constant.
        unsafe { (self.0.core_bytes)() }
    }

    /// A core before its power-up. `full_rate` is as in [`CoreChecks`](crate::rtl::CoreChecks), and
    /// `choice` goes to the input [`CHOICE`](super::CHOICE).
    pub fn open(&self, options: &Options, full_rate: Option<u16>, choice: u32) -> Result<LaneCore> {
        let raw = RawOptions {
            seed: options.seed,
            choice,
            update_clocks: full_rate.map_or(-1, i32::from),
            paced: options.paced,
        };
        // SAFETY: the driver copies the options, whose size it checked when it was compiled.
        let handle = unsafe { (self.0.open)(&raw) }.ok_or_else(out_of_memory)?;
        Ok(LaneCore {
            handle,
            lanes: self.clone(),
            cycle: 0,
        })
    }

    /// Does all the tasks. Each free lane takes the next, so put the long ones first.
    pub fn run(&self, tasks: &mut [Task<'_>]) -> Result<Vec<Outcome>> {
        let raw = |task: &mut Task<'_>| {
            assert!(Arc::ptr_eq(&task.core.lanes.0, &self.0));
            assert_eq!(task.first + task.responses.len(), task.beats.len());
            RawTask {
                core: task.core.handle,
                beats: task.beats.as_ptr(),
                responses: task.responses.as_mut_ptr(),
                first: task.first,
                end: task.beats.len(),
                is_last: task.is_last,
                answered: 0,
                clocks: 0,
                fault: std::ptr::null(),
            }
        };
        let mut raw: Vec<RawTask> = tasks.iter_mut().map(raw).collect();
        // SAFETY: each core is this library's and is borrowed by one task alone, and each beat has
        // a place for its response. Any bits are a valid response.
        if !unsafe { (self.0.run)(raw.as_mut_ptr(), raw.len()) } {
            return Err(out_of_memory());
        }
        let outcome = |(task, raw): (&mut Task<'_>, RawTask)| {
            task.core.cycle += raw.clocks;
            // SAFETY: a fault is null, or one of the library's own C strings.
            let fault = (!raw.fault.is_null()).then(|| unsafe { CStr::from_ptr(raw.fault) });
            Outcome {
                answered: raw.answered,
                clocks: raw.clocks,
                fault: fault.map(|text| text.to_string_lossy().into_owned()),
            }
        };
        Ok(tasks.iter_mut().zip(raw).map(outcome).collect())
    }
}

impl LaneCore {
    /// Checks, in a lane of its own, that the core has nothing more to say.
    pub fn finish(&mut self) -> Result<Option<Fault>> {
        let lanes = self.lanes.clone();
        let task = Task {
            core: self,
            beats: &[],
            first: 0,
            responses: &mut [],
            is_last: true,
        };
        Ok(lanes.run(&mut [task])?[0].fault_at(self.cycle))
    }
}

impl Drop for LaneCore {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.lanes.0.close)(self.handle) }
    }
}
