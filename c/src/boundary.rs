//! What every exported function does at the boundary: check pointers, and keep errors and panics
//! on this side of it.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use model::error::{Error, Result};

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The result of `body`, or `failure` after an error or a panic.
pub(crate) fn guarded<T>(failure: T, body: impl FnOnce() -> Result<T>) -> T {
    let message = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => return value,
        Ok(Err(error)) => error.to_string(),
        Err(_) => "the library has a fault, which it described on standard error".to_owned(),
    };
    // This fails only in a thread that is ending, where nobody can ask for the message.
    let keep = |last: &RefCell<CString>| last.replace(CString::new(message).unwrap_or_default());
    LAST_ERROR.try_with(keep).ok();
    failure
}

pub(crate) fn null(name: &str) -> Error {
    Error::input(format!("{name} is NULL"))
}

/// # Safety
///
/// `pointer` is NULL, or a C string that lasts for `'a`.
pub(crate) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<&'a str> {
    if pointer.is_null() {
        return Err(null(name));
    }
    // SAFETY: the caller promises a C string.
    let text = unsafe { CStr::from_ptr(pointer) }.to_str();
    text.map_err(|_| Error::input(format!("{name} is not UTF-8")))
}

/// Why this thread's latest failed call failed. The text lasts until its next failure.
#[unsafe(no_mangle)]
pub extern "C" fn aqm_last_error() -> *const c_char {
    let message = LAST_ERROR.try_with(|last| last.borrow().as_ptr());
    message.unwrap_or(c"".as_ptr())
}
