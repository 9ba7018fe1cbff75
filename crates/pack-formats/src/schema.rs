//! JSON Schemas of jobs and solution files, made from the types that read them.

use schemars::{JsonSchema, Schema, schema_for};
use serde_json::json;

use crate::solution::File;
use crate::{FORMAT_VERSION, Stored};

/// A problem whose files have JSON Schemas, of draft 2020-12.
///
/// A schema has the keys and their types. A file that fits it may still be refused, say for an
/// outline that crosses itself.
pub trait Described: Stored {
    /// The schema of the kind's TOML jobs.
    fn job_schema() -> String;

    /// The schema of the kind's solution files.
    fn solution_schema() -> String;
}

/// Implements [`Described`] for a problem whose jobs are read as the given type.
macro_rules! describe {
    ($problem:ty, $job:ty) => {
        impl $crate::Described for $problem {
            fn job_schema() -> String {
                $crate::schema::job::<Self, $job>()
            }

            fn solution_schema() -> String {
                $crate::schema::solution::<Self>()
            }
        }
    };
}
pub(crate) use describe;

pub(crate) fn job<P: Stored, Job: JsonSchema>() -> String {
    text(schema_for!(Job), P::NAME, "job")
}

pub(crate) fn solution<P: Stored<Record: JsonSchema, Layout: JsonSchema>>() -> String {
    let mut schema = schema_for!(File<P::Record, P::Layout>);
    if let Some(version) = schema.pointer_mut("/properties/format_version") {
        *version = json!({ "const": FORMAT_VERSION });
    }
    text(schema, P::NAME, "solution")
}

fn text(mut schema: Schema, kind: &str, what: &str) -> String {
    schema.remove("description");
    schema.insert("title".to_owned(), format!("packctl {kind} {what}").into());
    let mut value = schema.to_value();
    value["properties"]["kind"] = json!({ "const": kind });
    format!("{value:#}\n")
}
