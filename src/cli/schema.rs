//! `schema`: the JSON Schema of scenario files, made from the declarations of their keys.

use super::context::Context;
use crate::{Result, output, scenario};

pub fn run(context: &Context) -> Result<bool> {
    let schema = scenario::json_schema(&context.catalog.own);
    output::print(format!("{schema:#}\n")).map(|()| true)
}
