//! The keys of what a publication says and shows: `claims` and `figures`.

use crate::scenario::key::Absent::{Is, Means, Required};
use crate::scenario::key::{Key, Kind};

pub mod claim {
    use super::*;

    const REFERENCE: Kind = Kind::Several("a number or a label");
    const SHARE: Kind = Kind::Number(0.0, 100.0);

    pub const SAYS: Key = Key::new("says", Kind::Text, Required, "the claim in words");
    pub const OF: Key = Key::new(
        "of",
        Kind::Several("a label"),
        Required,
        "whose figure it is",
    );
    pub const METRIC: Key = Key::new(
        "metric",
        Kind::Text,
        Required,
        "which figure; a bare name is link 0's",
    );
    pub const AT: Key = Key::new(
        "at",
        Kind::Points,
        Means("every point"),
        "where in the sweep it must hold",
    );
    pub const NEAR: Key = Key::new(
        "near",
        REFERENCE,
        Means("none"),
        "the figure is close to this",
    );
    pub const ABOVE: Key = Key::new("above", REFERENCE, Means("none"), "the figure is greater");
    pub const BELOW: Key = Key::new("below", REFERENCE, Means("none"), "the figure is smaller");
    pub const REFERENCE_METRIC: Key = Key::new(
        "reference_metric",
        Kind::Text,
        Means("the same"),
        "the metric of the labels that it is compared with",
    );
    pub const REFERENCE_AT: Key = Key::new(
        "reference_at",
        Kind::Points,
        Means("the same point"),
        "the one place in the sweep where their figure is taken",
    );
    pub const RANGE: Key = Key::new(
        "range",
        Kind::Switch,
        Is("false"),
        "compare the greatest figure less the least, over the points",
    );
    pub const WITHIN: Key = Key::new("within", SHARE, Is("5%"), "how close, for near");
    pub const BY: Key = Key::new("by", SHARE, Is("0%"), "the least lead, for above and below");
    pub const PAPER: Key = Key::new(
        "paper",
        Kind::Text,
        Means("the comparison"),
        "the published figures",
    );
    pub const REQUIRED: Key = Key::new(
        "required",
        Kind::Switch,
        Is("false"),
        "exit with 1 unless it holds",
    );

    pub const NOTE: Key = Key::new(
        "note",
        Kind::Text,
        Means("none"),
        "a remark, printed beside the verdict",
    );
    pub const ASSUMES: Key = Key::new(
        "assumes",
        Kind::Text,
        Means("none"),
        "a repair or an assumption that it rests on; such claims are counted apart",
    );
    pub const CAUSE: Key = Key::new(
        "cause",
        Kind::Choice(&["contradiction", "lost_setup", "not_reproduced"]),
        Means("none"),
        "why it does not hold, if it does not",
    );
    pub const FIGURE: Key = Key::new(
        "figure",
        Kind::Text,
        Means("none"),
        "the name of the figure that the page shows it under",
    );

    pub const ALL: &[Key] = &[
        SAYS,
        OF,
        METRIC,
        AT,
        NEAR,
        ABOVE,
        BELOW,
        REFERENCE_METRIC,
        REFERENCE_AT,
        RANGE,
        WITHIN,
        BY,
        PAPER,
        REQUIRED,
        NOTE,
        ASSUMES,
        CAUSE,
        FIGURE,
    ];
}

pub mod figure {
    use super::*;

    const METRICS: Kind = Kind::Several("a metric");

    pub const NAME: Key = Key::new("name", Kind::Text, Required, "its name, such as Figure 5");
    pub const SHOWS: Key = Key::new("shows", Kind::Text, Required, "its caption");
    pub const SERIES: Key = Key::new(
        "series",
        Kind::Several("a column of the series"),
        Means("none"),
        "plots these over time",
    );
    pub const CURVES: Key = Key::new(
        "curves",
        METRICS,
        Means("none"),
        "plots these along the first swept key",
    );
    pub const TABLE: Key = Key::new("table", METRICS, Means("none"), "lists these");
    pub const OMITTED: Key = Key::new(
        "omitted",
        Kind::Text,
        Means("none"),
        "why no run can redraw it",
    );
    pub const OF: Key = Key::new(
        "of",
        Kind::Several("a label"),
        Means("all"),
        "whose results it shows",
    );
    pub const AT: Key = Key {
        about: "where in the sweep",
        ..claim::AT
    };
    pub const TOGETHER: Key = Key::new(
        "together",
        Kind::Choice(&["nothing", "algorithms", "series"]),
        Is("nothing"),
        "for series: what shares a panel",
    );
    pub const STEP: Key = Key::new(
        "step",
        Kind::Time,
        Means("that of the series"),
        "for series: each point is a mean over about this long",
    );
    pub const AGAINST: Key = Key::new(
        "against",
        Kind::Text,
        Means("none"),
        "for a table: a label; cells are the change from its figure, in percent",
    );
    pub const PRINTED: Key = Key::new(
        "printed",
        Kind::Rows,
        Means("none"),
        "for a table: the published figures, shown beside ours",
    );

    pub const ALL: &[Key] = &[
        NAME, SHOWS, SERIES, CURVES, TABLE, OMITTED, OF, AT, TOGETHER, STEP, AGAINST, PRINTED,
    ];
}
