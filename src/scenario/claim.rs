//! The `claims` key: statements about the results, as data.

use serde::{Deserialize, Serialize};

use super::fields::Fields;
use super::key::Key;
use super::keys::claim::{
    ABOVE, ALL, ASSUMES, AT, BELOW, BY, CAUSE, METRIC, NEAR, NOTE, OF, PAPER, REQUIRED, SAYS,
    WITHIN,
};
use super::node::Node;
use super::{dotted, metric};
use crate::{Error, Result, units};

/// How a figure must stand to its reference.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    /// Within the margin of it.
    Near,
    /// Above it by more than the margin.
    Above,
    /// Below it by more than the margin.
    Below,
}

/// What a figure is compared with.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reference {
    /// One number, or one for each value of the first key of [`Claim::at`].
    Figures(Vec<f64>),
    /// The same metric of each of these labels.
    Rivals(Vec<String>),
}

/// Why a published claim does not hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    Contradiction,
    LostSetup,
    NotReproduced,
}

impl Cause {
    pub const ALL: [Self; 3] = [Self::Contradiction, Self::LostSetup, Self::NotReproduced];

    pub fn words(self) -> &'static str {
        match self {
            Self::Contradiction => "the paper contradicts itself",
            Self::LostSetup => "the paper's set-up is lost",
            Self::NotReproduced => "we do not reproduce it",
        }
    }
}

/// What a scenario's author says of a claim.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remarks {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// A repair of the algorithm, or an assumption about the set-up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumes: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
}

/// A statement that the results bear out or not.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    /// The statement in words.
    pub says: String,
    /// The labels that it is about.
    pub of: Vec<String>,
    /// A dotted metric, such as `links.0.queue_mean`.
    pub metric: String,
    /// The values of swept keys at which it must hold. Other keys take every value.
    pub at: Vec<(String, Vec<String>)>,
    /// The comparison.
    pub relation: Relation,
    /// Its other side.
    pub reference: Reference,
    /// A share of the reference.
    pub margin: f64,
    /// The published figures, where the reference does not give them.
    pub paper: Option<String>,
    /// Whether the command fails if it does not hold.
    pub required: bool,
    /// What is printed beside its verdict.
    #[serde(flatten)]
    pub remarks: Remarks,
}

/// What a claim may name.
pub struct Scope {
    pub labels: Vec<String>,
    pub swept: Vec<(String, Vec<String>)>,
    pub links: usize,
    pub groups: Vec<String>,
}

/// Reads one item of `claims`.
pub fn read(node: &Node, path: String, scope: &Scope) -> Result<Claim> {
    let fields = Fields::new(node, path.clone(), ALL)?;
    let relations = [
        (Relation::Near, NEAR, WITHIN, BY),
        (Relation::Above, ABOVE, BY, WITHIN),
        (Relation::Below, BELOW, BY, WITHIN),
    ];
    let given: Vec<_> = relations
        .iter()
        .filter(|(_, key, ..)| fields.given(key).is_some())
        .collect();
    let [(relation, key, margin, other_margin)] = given[..] else {
        return Err(Error::input("give exactly one of near, above and below").at(path));
    };
    if fields.given(other_margin).is_some() {
        return Err(
            Error::input(format!("with {}, give {}", key.name, margin.name))
                .at(fields.path_of(other_margin)),
        );
    }
    let at = points(&fields, scope).map_err(|error| error.at(fields.path_of(&AT)))?;
    let figures = texts(&fields, key)?
        .into_iter()
        .map(units::number)
        .collect::<Result<Vec<f64>>>();
    let reference = match figures {
        Ok(figures)
            if figures.len() == 1
                || at
                    .first()
                    .is_some_and(|(_, values)| values.len() == figures.len()) =>
        {
            Reference::Figures(figures)
        }
        Ok(_) => {
            return Err(
                Error::input("give one figure, or one for each value in `at`")
                    .at(fields.path_of(key)),
            );
        }
        Err(_) => Reference::Rivals(labels(&fields, key, scope)?),
    };
    Ok(Claim {
        says: fields.text(&SAYS)?.to_owned(),
        of: labels(&fields, &OF, scope)?,
        metric: metric_name(fields.text(&METRIC)?, scope)
            .map_err(|error| error.at(fields.path_of(&METRIC)))?,
        at,
        relation: *relation,
        reference,
        margin: fields.real(margin)?,
        paper: fields.optional(&PAPER, Fields::text)?.map(str::to_owned),
        required: fields.switch(&REQUIRED)?,
        remarks: remarks(&fields)?,
    })
}

fn remarks(fields: &Fields) -> Result<Remarks> {
    let text = |key| -> Result<_> { Ok(fields.optional(key, Fields::text)?.map(str::to_owned)) };
    let cause = fields
        .optional(&CAUSE, Fields::choice)?
        .map(|word| match word {
            "contradiction" => Cause::Contradiction,
            "lost_setup" => Cause::LostSetup,
            _ => Cause::NotReproduced,
        });
    Ok(Remarks {
        note: text(&NOTE)?,
        assumes: text(&ASSUMES)?,
        cause,
    })
}

fn texts<'a>(fields: &Fields<'a>, key: &Key) -> Result<Vec<&'a str>> {
    let texts = fields.each(key, |node, _| {
        node.as_text().ok_or_else(|| fields.refuse(key))
    })?;
    if texts.is_empty() {
        Err(fields.refuse(key))
    } else {
        Ok(texts)
    }
}

fn one_of(what: &str, name: &str, known: &[String]) -> Result<String> {
    let found = known
        .iter()
        .find(|known| known.eq_ignore_ascii_case(name))
        .cloned();
    found.ok_or_else(|| {
        Error::unknown(
            what,
            name,
            &known.iter().map(String::as_str).collect::<Vec<_>>(),
        )
    })
}

fn labels(fields: &Fields, key: &Key, scope: &Scope) -> Result<Vec<String>> {
    let label =
        |name| one_of("label", name, &scope.labels).map_err(|error| error.at(fields.path_of(key)));
    texts(fields, key)?.into_iter().map(label).collect()
}

/// A bare name is a metric of link 0.
fn metric_name(name: &str, scope: &Scope) -> Result<String> {
    const FIRST_LINK: &str = "links.0.";
    let names = metric::names(scope.links, &scope.groups);
    if name.contains('.') {
        return one_of("metric", name, &names);
    }
    let bare: Vec<String> = names
        .iter()
        .filter_map(|name| Some(name.strip_prefix(FIRST_LINK)?.to_owned()))
        .collect();
    Ok(format!("{FIRST_LINK}{}", one_of("metric", name, &bare)?))
}

fn points(fields: &Fields, scope: &Scope) -> Result<Vec<(String, Vec<String>)>> {
    let Some(node) = fields.given(&AT) else {
        return Ok(Vec::new());
    };
    if node.entries().is_empty()
        || node
            .entries()
            .iter()
            .any(|(_, values)| values.items().is_empty())
    {
        return Err(Error::input(format!("give {}", AT.allowed())));
    }
    let keys: Vec<String> = scope.swept.iter().map(|(key, _)| key.clone()).collect();
    let read = |(key, values): &(String, Node)| {
        let key = one_of("swept key", &dotted::steps(key)?.join("."), &keys)?;
        let swept = scope
            .swept
            .iter()
            .find(|(name, _)| *name == key)
            .map_or(&[][..], |(_, values)| values);
        let values = values
            .items()
            .iter()
            .map(|value| one_of("swept value", &value.to_string(), swept));
        Ok((key.clone(), values.collect::<Result<_>>()?))
    };
    node.entries().iter().map(read).collect()
}
