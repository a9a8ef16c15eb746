//! One golden model.

use std::ffi::{c_char, c_int};
use std::ptr;

use model::Decide;
use model::binding::{self, Prepared, Request};
use model::error::{Error, Result};

use crate::boundary::{guarded, null, text};

/// An algorithm's golden model.
pub struct AqmModel(Prepared);

/// Splits `rate=10Gbps, min=20` at spaces and commas.
fn pairs(settings: &str) -> Result<Vec<(String, String)>> {
    let words = settings.split(|letter: char| letter == ',' || letter.is_whitespace());
    let pair = |word: &str| match word.split_once('=') {
        Some((key, value)) => Ok((key.to_owned(), value.to_owned())),
        None => Err(Error::input(format!(
            "`{word}` is not KEY=VALUE; write settings such as `rate=10Gbps min=20`"
        ))),
    };
    words.filter(|word| !word.is_empty()).map(pair).collect()
}

/// The name of the algorithm at `index`, from 0, or NULL past the last. The text lasts for good.
#[unsafe(no_mangle)]
pub extern "C" fn aqm_algorithm(index: u32) -> *const c_char {
    static NAMES: std::sync::LazyLock<Vec<String>> = std::sync::LazyLock::new(|| {
        let names = model::algorithms().map(|each| format!("{}\0", each.name));
        names.collect()
    });
    guarded(ptr::null(), || {
        let name = NAMES.get(index as usize);
        Ok(name.map_or(ptr::null(), |name| name.as_ptr().cast()))
    })
}

/// A model that has already taken its writes, or NULL.
///
/// `settings` is text such as "rate=10Gbps buffer=200 seed=1 min=20 max=60", in a scenario's words
/// and units. `size` is the typical packet's length. NULL gives every default.
///
/// # Safety
///
/// Each argument is NULL or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aqm_model_new(
    name: *const c_char,
    settings: *const c_char,
) -> *mut AqmModel {
    guarded(ptr::null_mut(), || {
        // SAFETY: the caller promises C strings.
        let name = unsafe { text("name", name) }?;
        let values = match settings.is_null() {
            true => Vec::new(),
            // SAFETY: as above.
            false => pairs(unsafe { text("settings", settings) }?)?,
        };
        let request = Request {
            name,
            values: &values,
        };
        Ok(Box::into_raw(Box::new(AqmModel(request.prepare()?))))
    })
}

/// Frees a model. NULL does nothing.
///
/// # Safety
///
/// `model` is NULL or from `aqm_model_new`, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aqm_model_free(model: *mut AqmModel) {
    if !model.is_null() {
        // SAFETY: the caller hands back what `aqm_model_new` boxed.
        drop(unsafe { Box::from_raw(model) });
    }
}

/// Stores the write at `index`, from 0, of those that set a core up as this model was.
///
/// Returns 1, or 0 past the last write, or -1.
///
/// # Safety
///
/// `model` is NULL or live, and `beat` is NULL or has room for 8 words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aqm_model_write(
    model: *const AqmModel,
    index: u32,
    beat: *mut u32,
) -> c_int {
    guarded(-1, || {
        // SAFETY: the caller promises a live model and 8 words.
        let (model, beat) = unsafe { (model.as_ref(), beat.cast::<[u32; 8]>().as_mut()) };
        let (model, beat) = (
            model.ok_or_else(|| null("model"))?,
            beat.ok_or_else(|| null("beat"))?,
        );
        let write = model.0.writes().nth(index as usize);
        *beat = write.unwrap_or_default().words();
        Ok(write.is_some().into())
    })
}

/// Answers one beat. Any 256 bits are a safe beat. Returns 0 or -1.
///
/// # Safety
///
/// `model` is NULL or live, `beat` is NULL or 8 words, and `response` is NULL or has room for 4.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aqm_model_step(
    model: *mut AqmModel,
    beat: *const u32,
    response: *mut u32,
) -> c_int {
    // SAFETY: the caller's promise is that for a batch of one.
    unsafe { aqm_model_step_many(model, beat, response, 1) }
}

/// Answers `count` beats in turn. Returns 0 or -1.
///
/// # Safety
///
/// `model` is NULL or live, `beats` is NULL or `8 * count` words, and `responses` is NULL or has
/// room for `4 * count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aqm_model_step_many(
    model: *mut AqmModel,
    beats: *const u32,
    responses: *mut u32,
    count: u32,
) -> c_int {
    guarded(-1, || {
        // SAFETY: the caller promises a live model.
        let AqmModel(prepared) = unsafe { model.as_mut() }.ok_or_else(|| null("model"))?;
        if count > 0 && (beats.is_null() || responses.is_null()) {
            return Err(null(if beats.is_null() { "beat" } else { "response" }));
        }
        let (beats, responses) = (beats.cast::<[u32; 8]>(), responses.cast::<[u32; 4]>());
        for index in 0..count as usize {
            // SAFETY: the caller promises `count` of each. No reference is made, so they may overlap.
            let beat = binding::beat_from_words(unsafe { beats.add(index).read() });
            let response = binding::response_words(&prepared.model.decide(&beat));
            // SAFETY: as above.
            unsafe { responses.add(index).write(response) };
        }
        Ok(0)
    })
}
