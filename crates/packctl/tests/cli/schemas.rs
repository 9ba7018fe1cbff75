//! The published JSON Schemas.

use std::fs;

use serde_json::Value;

use crate::{Desk, KINDS, in_checkout};

/// Why a value does not fit the schema of a kind's jobs or solutions, if it does not.
fn validator(
    desk: &Desk,
    kind: &str,
    files: &str,
) -> impl Fn(&Value) -> Result<(), String> + use<> {
    let text = desk.run(&format!("schema {kind} {files}"), 0).0;
    let path = format!("docs/schemas/{kind}.{files}.json");
    let published = fs::read_to_string(in_checkout(&path)).unwrap_or_default();
    assert!(published == text, "run `packctl schema {kind} {files} > {path}`");
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.add_resource("urn:packctl", serde_json::from_str(&text).unwrap()).unwrap();
    let index = compiler.compile("urn:packctl", &mut schemas).unwrap();
    move |value| schemas.validate(value, index).map_err(|error| format!("{error:#}"))
}

#[test]
fn jobs_and_solutions_fit_their_schemas_and_mistakes_do_not() {
    for (kind, iterations) in KINDS {
        let desk = Desk::with_example(kind);
        let (job, solution) = (validator(&desk, kind, "job"), validator(&desk, kind, "solution"));
        let sample =
            in_checkout(&format!("crates/pack-formats/tests/formats/samples/{kind}-v1.toml"));
        let data = fs::read_dir(in_checkout(&format!("data/{kind}"))).unwrap();
        let data =
            data.map(|it| it.unwrap().path()).filter(|it| it.extension() == sample.extension());
        for path in data.chain([sample.clone(), desk.0.path().join("job.toml")]) {
            let mut value: Value = toml::from_str(&fs::read_to_string(&path).unwrap()).unwrap();
            assert_eq!(job(&value), Ok(()), "{path:?}");
            value["misspelt"] = 1.into();
            assert!(job(&value).is_err(), "{path:?}");
        }

        desk.run(&format!("{kind} job.toml --iterations {iterations} -o a.json"), 0);
        let saved = fs::read_to_string(sample.with_extension("json")).unwrap();
        for mut value in [desk.json("a.json"), serde_json::from_str(&saved).unwrap()] {
            assert_eq!(solution(&value), Ok(()), "{kind}");
            value[if kind == "cut" { "patterns" } else { "placements" }][0] = "here".into();
            assert!(solution(&value).is_err(), "{kind}");
        }
    }
}
