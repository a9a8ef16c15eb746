//! The regression's stress, a beat at a time.

use std::ffi::{c_char, c_int};
use std::ptr;

use model::{Beat, Response, binding};

use crate::boundary::{guarded, null, text};

/// The constrained-random beats of `aqm-cosim verify`, with their expected responses.
pub struct AqmStress(Box<dyn Iterator<Item = (Beat, Response)> + Send>);

/// `events` beats for a core that has just been reset, or NULL. They write its registers themselves.
///
/// # Safety
///
/// `name` is NULL or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aqm_stress_new(
    name: *const c_char,
    events: u64,
    seed: u64,
) -> *mut AqmStress {
    guarded(ptr::null_mut(), || {
        // SAFETY: the caller promises a C string.
        let algorithm = model::find(unsafe { text("name", name) }?)?;
        let beats = model::stress::beats(algorithm, seed, events);
        Ok(Box::into_raw(Box::new(AqmStress(Box::new(beats)))))
    })
}

/// Stores the next beat and its expected response. Returns 1, or 0 after the last, or -1.
///
/// For a beat with `AQM_BEAT_RESET`, take the responses that are due and reset the core instead.
///
/// # Safety
///
/// `stress` is NULL or live, `beat` is NULL or has room for 8 words, and `response` for 4.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aqm_stress_next(
    stress: *mut AqmStress,
    beat: *mut u32,
    response: *mut u32,
) -> c_int {
    guarded(-1, || {
        // SAFETY: the caller promises a live stress.
        let AqmStress(beats) = unsafe { stress.as_mut() }.ok_or_else(|| null("stress"))?;
        if beat.is_null() || response.is_null() {
            return Err(null(if beat.is_null() { "beat" } else { "response" }));
        }
        let next = beats.next();
        let (stimulus, expected) = next.unwrap_or_default();
        // SAFETY: the caller promises room for both.
        unsafe {
            beat.cast::<[u32; 8]>().write(stimulus.words());
            response
                .cast::<[u32; 4]>()
                .write(binding::response_words(&expected));
        }
        Ok(next.is_some().into())
    })
}

/// Frees a stress. NULL does nothing.
///
/// # Safety
///
/// `stress` is NULL or from `aqm_stress_new`, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aqm_stress_free(stress: *mut AqmStress) {
    if !stress.is_null() {
        // SAFETY: the caller hands back what `aqm_stress_new` boxed.
        drop(unsafe { Box::from_raw(stress) });
    }
}
