//! The `figures` key: a publication's plots and tables, as what to draw from the results.

use serde::{Deserialize, Serialize};

use super::fields::Fields;
use super::key::Key;
use super::keys::figure::{
    AGAINST, ALL, AT, CURVES, NAME, OF, OMITTED, PRINTED, SERIES, SHOWS, STEP, TABLE, TOGETHER,
};
use super::node::Node;
use super::point::Point;
use super::scope::{Scope, labels, metric_name, one_of, points, texts};
use crate::net::Series;
use crate::{Error, Result, units};

/// What shares a panel of a plot over time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Together {
    Nothing,
    Algorithms,
    Series,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Content {
    /// Columns of the series, over time.
    Series {
        columns: Vec<String>,
        together: Together,
        /// The least time that a point stands for.
        step_s: f64,
    },
    /// Dotted metrics, along the first swept key.
    Curves { metrics: Vec<String> },
    /// A row for each label, and a column for each point and metric.
    Table {
        metrics: Vec<String>,
        /// The label from whose figures the cells are changes.
        against: Option<String>,
        /// The published rows, by label. A cell that the paper leaves empty is `None`.
        printed: Vec<(String, Vec<Option<f64>>)>,
    },
    /// Why no run can redraw it.
    Omitted(String),
}

/// One numbered figure or table, or a part of one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Exhibit {
    /// Such as `Figure 5`.
    pub name: String,
    /// Its caption.
    pub shows: String,
    /// The labels that it shows, in order.
    pub of: Vec<String>,
    /// The values of swept keys that it shows. Other keys take every value.
    pub at: Vec<(String, Vec<String>)>,
    pub content: Content,
}

impl Exhibit {
    /// Whether it shows this point of the sweep.
    pub fn covers(&self, point: &Point) -> bool {
        let has = |(key, values): &(String, Vec<String>)| {
            values.iter().any(|value| point.get(key) == Some(value))
        };
        self.at.iter().all(has)
    }
}

/// Reads one item of `figures`.
pub fn read(node: &Node, path: String, scope: &Scope) -> Result<Exhibit> {
    let fields = Fields::new(node, path.clone(), ALL)?;
    let at = points(&fields, &AT, scope)?;
    let given = [SERIES, CURVES, TABLE, OMITTED].map(|key| fields.given(&key).is_some());
    if !given[0] {
        fields.forbid(&[TOGETHER, STEP], "without `series`")?;
    }
    if !given[2] {
        fields.forbid(&[AGAINST, PRINTED], "without `table`")?;
    }
    let content = match given {
        [true, false, false, false] => series(&fields, scope)?,
        [false, true, false, false] if scope.swept.is_empty() => {
            return Err(Error::input("curves need a sweep").at(fields.path_of(&CURVES)));
        }
        [false, true, false, false] => Content::Curves {
            metrics: metrics(&fields, &CURVES, scope)?,
        },
        [false, false, true, false] => table(&fields, scope)?,
        [false, false, false, true] => Content::Omitted(fields.text(&OMITTED)?.to_owned()),
        _ => {
            let message = "give exactly one of series, curves, table and omitted";
            return Err(Error::input(message).at(path));
        }
    };
    let of = |fields: &Fields, key: &Key| labels(fields, key, scope);
    Ok(Exhibit {
        name: fields.text(&NAME)?.to_owned(),
        shows: fields.text(&SHOWS)?.to_owned(),
        of: fields.or(&OF, of, scope.labels.clone())?,
        at,
        content,
    })
}

fn metrics(fields: &Fields, key: &Key, scope: &Scope) -> Result<Vec<String>> {
    let metric = |name| metric_name(name, scope).map_err(|error| error.at(fields.path_of(key)));
    texts(fields, key)?.into_iter().map(metric).collect()
}

fn series(fields: &Fields, scope: &Scope) -> Result<Content> {
    let known = Series::COLUMNS.iter().chain(&scope.states);
    let known: Vec<String> = known.map(|name| name.to_string()).collect();
    let column = |name| {
        one_of("column", name, &known).map_err(|error| {
            let hint = if scope.states.is_empty() {
                ". A model's inner values need `state_series: true`"
            } else {
                ""
            };
            Error::input(format!("{error}{hint}")).at(fields.path_of(&SERIES))
        })
    };
    let columns = texts(fields, &SERIES)?.into_iter().map(column);
    Ok(Content::Series {
        columns: columns.collect::<Result<_>>()?,
        together: match fields.choice(&TOGETHER)? {
            "algorithms" => Together::Algorithms,
            "series" => Together::Series,
            _ => Together::Nothing,
        },
        step_s: units::to_seconds(fields.or(&STEP, Fields::time, 0)?),
    })
}

fn table(fields: &Fields, scope: &Scope) -> Result<Content> {
    let label = |key: &Key, name: &str| {
        one_of("label", name, &scope.labels).map_err(|error| error.at(fields.path_of(key)))
    };
    let cell = |cell: &Node| match cell.as_text() {
        Some("none") => Ok(None),
        Some(text) => units::number(text)
            .map(Some)
            .map_err(|error| error.at(fields.path_of(&PRINTED))),
        None => Err(fields.refuse(&PRINTED)),
    };
    let row = |(name, cells): &(String, Node)| {
        let cells = cells.items().iter().map(cell).collect::<Result<_>>()?;
        Ok((label(&PRINTED, name)?, cells))
    };
    let printed = match fields.given(&PRINTED) {
        Some(Node::Map(rows)) => rows.iter().map(row).collect::<Result<_>>()?,
        Some(_) => return Err(fields.refuse(&PRINTED)),
        None => Vec::new(),
    };
    let against = fields.optional(&AGAINST, Fields::text)?;
    Ok(Content::Table {
        metrics: metrics(fields, &TABLE, scope)?,
        against: against.map(|name| label(&AGAINST, name)).transpose()?,
        printed,
    })
}
