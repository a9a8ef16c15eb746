//! The JSON Schema of a scenario, for editors.

use serde_json::{Map, Value, json};

use super::key::{Absent, Key, Kind};
use super::keys::{algorithm, group, top};
use crate::aqm::{Algorithm, Param, Table, Unit};

/// A JSON Schema (draft 7) of scenarios that use the built-in algorithms and `extra`.
///
/// It checks names, shapes and bare numbers. Values with units, and rules between keys, are checked
/// on loading.
pub fn json_schema(extra: &[&'static Algorithm]) -> Value {
    let mut table = Table::with(extra);
    table.0.extend(crate::aqm::forms());
    let mut schema = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "aqm-cosim scenario" });
    merge(&mut schema, object(top::ALL, &table));
    let network = schema["required"].take();
    schema["required"] = json!([]);
    schema["oneOf"] = json!([{ "required": network }, { "required": [top::SLOTTED.name] }]);
    schema
}

fn merge(schema: &mut Value, more: Value) {
    if let (Value::Object(schema), Value::Object(more)) = (schema, more) {
        schema.extend(more);
    }
}

fn object(keys: &[Key], table: &Table) -> Value {
    let properties: Map<_, _> = keys
        .iter()
        .map(|key| (key.name.to_owned(), property(key, table)))
        .collect();
    let required = keys
        .iter()
        .filter(|key| matches!(key.absent, Absent::Required))
        .map(|key| key.name);
    json!({
        "type": "object",
        "properties": properties,
        "required": required.collect::<Vec<_>>(),
        "additionalProperties": false,
    })
}

fn one_or_list(item: Value) -> Value {
    json!({ "anyOf": [item, { "type": "array", "items": item }] })
}

/// A bare number in range, or text such as `10%` or `9kB`.
fn ranged(least: impl Into<Value>, most: impl Into<Value>) -> Value {
    json!({ "type": ["number", "string"], "minimum": least.into(), "maximum": most.into() })
}

fn choice(names: &[&str]) -> Value {
    let values = names
        .iter()
        .map(|name| name.parse::<bool>().map_or(json!(name), Value::Bool));
    json!({ "enum": values.collect::<Vec<_>>() })
}

fn property(key: &Key, table: &Table) -> Value {
    let time = json!({ "anyOf": [{ "type": "string" }, { "const": 0 }] });
    let mut schema = match key.kind {
        Kind::Text => json!({ "type": "string" }),
        Kind::Switch => json!({ "type": "boolean" }),
        Kind::Count(least, most) | Kind::Length(least, most) => ranged(least, most),
        Kind::Number(least, most) => ranged(least, most),
        Kind::Rate(..) => json!({ "type": "string" }),
        Kind::Time if key.off.is_some() => json!({ "type": ["string", "boolean"] }),
        Kind::Time => time,
        Kind::TimeSpan => one_or_list(time),
        Kind::Buffer => ranged(1, crate::aqm::MAX_PACKETS),
        Kind::Sizes | Kind::TransferSizes => {
            json!({ "type": ["integer", "string", "object"], "minimum": 1 })
        }
        Kind::Choice(names) => choice(names),
        Kind::Map(keys) => object(keys, table),
        Kind::List(keys) => one_or_list(object(keys, table)),
        Kind::Algorithms => one_or_list(algorithms(table)),
        Kind::Sources => one_or_list(sources(table)),
        Kind::Several(_) => one_or_list(json!({ "type": ["number", "string"] })),
        Kind::Points | Kind::Rows => json!({ "type": "object" }),
        Kind::Seeds => one_or_list(json!({ "type": "integer", "minimum": 0 })),
        Kind::Sweep => {
            one_or_list(json!({ "type": "object", "additionalProperties": { "type": "array" } }))
        }
    };
    let default = match key.absent {
        Absent::Required => String::new(),
        Absent::Is(text) | Absent::Means(text) => format!(" Default: {text}."),
    };
    schema["description"] = json!(format!(
        "{}. Values: {}.{default}",
        key.about,
        key.allowed()
    ));
    schema
}

/// A map whose `tag` decides which of `variants` it must fit. Editors then report only that
/// variant's faults.
fn tagged(tag: &Key, variants: Vec<(&str, Value)>) -> Value {
    let names: Vec<&str> = variants.iter().map(|(name, _)| *name).collect();
    let case = |(name, then)| json!({ "if": { "properties": { tag.name: { "const": name } }, "required": [tag.name] }, "then": then });
    json!({
        "type": "object",
        "required": [tag.name],
        "properties": { tag.name: choice(&names) },
        "allOf": variants.into_iter().map(case).collect::<Vec<_>>(),
    })
}

fn sources(table: &Table) -> Value {
    let variants = group::TYPES
        .iter()
        .map(|name| (*name, object(&group::keys_of(name), table)));
    tagged(&group::TYPE, variants.collect())
}

fn algorithms(table: &Table) -> Value {
    let variant = |algorithm: &&'static Algorithm| {
        let mut schema = object(&[algorithm::NAME, algorithm::LABEL], table);
        schema["description"] = json!(algorithm.about);
        for param in algorithm.params {
            schema["properties"][param.name] = parameter(param);
        }
        (algorithm.name, schema)
    };
    let names: Vec<&str> = table
        .0
        .iter()
        .map(|algorithm| algorithm.name)
        .chain(["all"])
        .collect();
    json!({ "anyOf": [choice(&names), tagged(&algorithm::NAME, table.0.iter().map(variant).collect())] })
}

fn parameter(param: &Param) -> Value {
    let mut schema = match param.unit {
        Unit::Switch => json!({ "type": "boolean" }),
        Unit::Choice(names) => choice(names),
        _ => ranged(param.range.0, param.range.1),
    };
    let description = format!(
        "{}. Values: {}. Default: {}.",
        param.about,
        param.allowed(),
        param.default_text()
    );
    schema["description"] = json!(description);
    schema
}
