//! Python's values as the model crate's, and back.

use aqm_model::binding::{self, BEAT_BYTES, Prepared, Request};
use aqm_model::error::Error;
use aqm_model::{Beat, Ecn};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyInt};

/// The words for each value of the ECN field, by its bits.
const ECN_WORDS: [&str; 4] = ["not-ect", "ect1", "ect0", "ce"];

pub fn value_error(error: Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A value as a scenario would write it.
pub fn text(value: &Bound<'_, PyAny>) -> PyResult<String> {
    match value.cast::<PyBool>() {
        Ok(switch) => Ok(switch.is_true().to_string()),
        Err(_) => value.str()?.extract(),
    }
}

/// The model that a constructor's arguments ask for.
pub fn prepare(name: &str, settings: Option<&Bound<'_, PyDict>>) -> PyResult<Prepared> {
    let pairs = settings.into_iter().flatten();
    let values: Vec<(String, String)> = pairs
        .map(|(key, value)| Ok((key.extract()?, text(&value)?)))
        .collect::<PyResult<_>>()?;
    let request = Request {
        name,
        values: &values,
    };
    request.prepare().map_err(value_error)
}

/// The beat in an integer, or in anything that stands for one.
#[inline]
pub fn beat_from_int(value: &Bound<'_, PyAny>) -> PyResult<Beat> {
    let py = value.py();
    if !value.is_instance_of::<PyInt>() {
        let Some(index) = value.getattr_opt(intern!(py, "__index__"))? else {
            let kind = value.get_type().name()?;
            return Err(PyTypeError::new_err(format!(
                "a beat is an integer, not {kind}"
            )));
        };
        return beat_from_int(index.call0()?.cast::<PyInt>()?);
    }
    let out_of_range = || PyValueError::new_err("a beat is an integer from 0 to 2**256 - 1");
    let bytes = value
        .call_method1(intern!(py, "to_bytes"), (BEAT_BYTES, intern!(py, "little")))
        .map_err(|error| match error.is_instance_of::<PyOverflowError>(py) {
            true => out_of_range(),
            false => error,
        })?;
    let bytes = bytes.cast::<PyBytes>()?.as_bytes().try_into();
    Ok(binding::beat_from_bytes(bytes.map_err(|_| out_of_range())?))
}

pub fn beat_to_int<'py>(py: Python<'py>, beat: &Beat) -> PyResult<Bound<'py, PyAny>> {
    let bytes = PyBytes::new(py, &binding::beat_to_bytes(beat));
    py.get_type::<PyInt>()
        .call_method1(intern!(py, "from_bytes"), (bytes, intern!(py, "little")))
}

/// The ECN field from a word of [`ECN_WORDS`], from its two bits, or from a scenario's switch.
pub fn ecn(value: Option<&Bound<'_, PyAny>>) -> PyResult<Ecn> {
    let Some(value) = value else {
        return Ok(Ecn::NotEct);
    };
    let word = text(value)?.to_lowercase();
    let bits = match word.as_str() {
        "false" => Some(Ecn::NotEct as usize),
        "true" => Some(Ecn::Ect0 as usize),
        "0" | "1" | "2" | "3" => word.parse().ok(),
        _ => ECN_WORDS.iter().position(|each| *each == word),
    };
    let bits = bits.ok_or_else(|| value_error(Error::unknown("ecn", &word, &ECN_WORDS)))?;
    Ok(Ecn::from_bits(bits as u8))
}

pub fn ecn_word(ecn: Ecn) -> &'static str {
    ECN_WORDS[ecn as usize]
}

/// A field of a beat, which holds no more than `most`.
#[inline]
pub fn field<T: TryFrom<i64>>(name: &str, value: i64, most: u32) -> PyResult<T> {
    let fitting = Some(value).filter(|value| (0..=most.into()).contains(value));
    fitting
        .and_then(|value| T::try_from(value).ok())
        .ok_or_else(|| {
            PyValueError::new_err(format!(
                "{name}: `{value}` is not allowed; give a whole number from 0 to {most}"
            ))
        })
}
