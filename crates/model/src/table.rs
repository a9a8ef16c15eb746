//! The one table of algorithms.

use crate::error::{Error, Result};
use crate::{Algorithm, controllers, droptail, ietf, queue_rules, red_family};

const FAMILIES: &[&[Algorithm]] = &[
    &[droptail::DROPTAIL],
    red_family::ALGORITHMS,
    controllers::ALGORITHMS,
    queue_rules::ALGORITHMS,
    ietf::ALGORITHMS,
    &[red_family::STEP],
];

static FORMS: [Algorithm; 4] = [
    controllers::LAQ_PRINTED,
    controllers::MVAC_PRINTED,
    queue_rules::NEWQUE_EXACT,
    red_family::SDGRED_PROSE,
];

/// The papers' algorithms without our repairs. They have a model and no core, so they are in no
/// [`Table`], and only a scenario that names one runs it.
pub fn forms() -> impl Iterator<Item = &'static Algorithm> {
    FORMS.iter()
}

fn form(name: &str) -> Option<&'static Algorithm> {
    forms().find(|form| form.name.eq_ignore_ascii_case(name.trim()))
}

#[doc(hidden)]
impl Algorithm {
    /// Whether it is one of the forms that have a model and no core.
    pub fn is_model_only(&self) -> bool {
        forms().any(|form| std::ptr::eq(form, self))
    }

    /// The refusal of such a form by a command that needs a core.
    pub fn lacks_a_core(&self) -> Error {
        let name = self.name;
        Error::input(format!(
            "`{name}` has a model and no core, so only a plain `run` takes it"
        ))
    }
}

/// Every built-in algorithm.
pub fn algorithms() -> impl Iterator<Item = &'static Algorithm> {
    FAMILIES.iter().copied().flatten()
}

/// The built-in algorithm with this name, in any case.
pub fn find(name: &str) -> Result<&'static Algorithm> {
    Table::with(&[]).find(name)
}

/// The built-in algorithms and a user's own. One of the user's replaces a built-in of the same
/// name.
#[derive(Debug, Clone)]
pub struct Table(pub Vec<&'static Algorithm>);

impl Table {
    /// The same, but for the algorithms with these names.
    #[must_use]
    pub fn without(mut self, names: &[&str]) -> Self {
        self.0.retain(|algorithm| !names.contains(&algorithm.name));
        self
    }

    /// The built-in algorithms with `own`.
    pub fn with(own: &[&'static Algorithm]) -> Self {
        let built_in_only =
            algorithms().filter(|built_in| own.iter().all(|own| own.name != built_in.name));
        Self(built_in_only.chain(own.iter().copied()).collect())
    }

    /// Every name, in order.
    pub fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|algorithm| algorithm.name).collect()
    }

    /// The algorithm with this name, in any case.
    pub fn find(&self, name: &str) -> Result<&'static Algorithm> {
        let found = self
            .0
            .iter()
            .find(|algorithm| algorithm.name.eq_ignore_ascii_case(name.trim()));
        found.copied().ok_or_else(|| match form(name) {
            Some(form) => form.lacks_a_core(),
            None => Error::unknown("algorithm", name, &self.names()),
        })
    }

    /// As [`Table::find`], but the name may be that of one of the [`forms`].
    pub fn find_model(&self, name: &str) -> Result<&'static Algorithm> {
        self.find(name).or_else(|error| form(name).ok_or(error))
    }
}
