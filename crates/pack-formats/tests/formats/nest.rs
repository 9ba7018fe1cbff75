use pack_formats::nest::Overrides;
use pack_formats::{Error, Source};
use pack_geometry::DVec2;
use pack_problems::nest::{Problem, Rotations};

const JOB: &str = include_str!("samples/nest-v1.toml");
const ESICUP: &str = include_str!("samples/esicup.xml");
const JAGUA: &str = r#"{"name": "sample", "strip_height": 9, "items": [
{"id": 0, "demand": 2, "dxf": "a.dxf", "allowed_orientations": [0, 180],
 "shape": {"type": "simple_polygon", "data": [[0, 0], [0, 3], [0, 3], [4, 0], [0, 0]]}},
{"id": 1, "demand": 1, "allowed_orientations": [],
 "shape": {"type": "rectangle", "data": {"x_min": 1, "y_min": 2, "width": 3, "height": 4}}},
{"id": 2, "demand": 0,
 "shape": {"type": "polygon", "data": {"outer": [[0, 0], [8, 0], [0, 8]], "inner": [[[1, 1], [3, 1], [1, 3]]]}}},
{"id": 9, "demand": 1, "orientation": {"rotation": {"mode": "stepped", "step": 180}, "reflection_axes": [0]},
 "shape": {"type": "simple_polygon", "data": [[0, 0], [2, 0], [0, 1]]}}
]}"#;

fn read(text: &str) -> Result<Problem, Error> {
    pack_formats::nest::read(&Source::decode("input", text)?, Overrides::default())
}

/// Each case replaces text in `valid`, and gives the line and the words of the error.
fn assert_errors(valid: &str, cases: &[(&str, &str, usize, &str)]) {
    for &(from, to, line, words) in cases {
        let error = read(&valid.replacen(from, to, 1)).expect_err(to);
        assert!(error.to_string().contains(words), "{to}: {error}");
        assert_eq!(error.place().map(|place| place.0), Some(line), "{to}: {error}");
    }
}

#[test]
fn job_errors_name_place_part_and_cause() {
    assert_errors(
        JOB,
        &[
            (
                "spacing",
                "spaceing",
                4,
                "input:4:1: unknown key `spaceing`; did you mean `spacing`?",
            ),
            ("count", "cuont", 14, "item 1 \"wedge\": unknown key `cuont`; did you mean `count`?"),
            ("count = 2", "count = -2", 14, "whole number"),
            ("count = 2", "count = 9999999999", 14, "limit of 100000 parts"),
            ("\"nest\"", "\"cut\"", 2, "of kind \"cut\""),
            ("height = 10", "height = nan", 3, "height"),
            ("height = 10", "height = 9", 7, "item 0 \"frame\": it fits in no allowed orientation"),
            ("height = 10", "height = ", 3, "not a valid TOML job"),
            ("\"any\"", "\"all\"", 15, "or \"any\""),
            ("\"any\"", "[]", 15, "empty"),
            ("[4, 0]", "[4, 0, 1]", 17, "a point is [x, y]"),
            ("[4, 0]", "[inf, 0]", 17, "item 1 \"wedge\""),
            ("[4, 0]", "[4, 4], [4, 0]", 17, "item 1 \"wedge\""),
            ("[8, 8]", "[18, 8]", 10, "item 0 \"frame\""),
        ],
    );
}

#[test]
fn overrides_apply_before_validation() {
    let mut overrides = Overrides::default();
    (overrides.height, overrides.spacing) = (Some(12.0), Some(0.0));
    let source = Source::decode("input", JOB.replace("height = 10", "height = 1")).unwrap();
    let problem = pack_formats::nest::read(&source, overrides).unwrap();
    assert_eq!((problem.height(), problem.spacing()), (12.0, 0.0));
}

#[test]
fn jagua_shapes_and_orientations() {
    let problem = read(JAGUA).unwrap();
    let found: Vec<_> = problem
        .items()
        .iter()
        .map(|i| (i.shape.area(), i.count, i.rotations.clone(), i.mirror))
        .collect();
    let half_turns = Rotations::Listed(vec![0.0, 180.0]);
    assert_eq!(
        found,
        [
            (6.0, 2, half_turns.clone(), false),
            (12.0, 1, Rotations::Listed(vec![0.0]), false),
            (30.0, 0, Rotations::Any, false),
            (1.0, 1, half_turns, true),
        ]
    );
    assert_eq!(problem.items()[1].shape.bounds().min, DVec2::new(1.0, 2.0));
}

#[test]
fn jagua_errors_name_place_part_and_cause() {
    assert_errors(
        JAGUA,
        &[
            (
                "allowed_orientations",
                "allowed_orientation",
                2,
                "did you mean `allowed_orientations`?",
            ),
            ("allowed_orientations", "rotations", 2, "did you mean `allowed_orientations`?"),
            ("strip_height", "strip_heigth", 1, "did you mean `strip_height`?"),
            ("inner", "iner", 7, "item 2: unknown key `iner`; did you mean `inner`?"),
            ("[4, 0]", "[1e999, 0]", 3, "item 0: number out of range"),
            ("[4, 0]", "[NaN, 0]", 3, "not valid JSON"),
            ("[4, 0]", "[4, 0], [4, 4]", 3, "item 0: "),
            ("\"height\": 4", "\"height\": 40", 4, "item 1: it fits in no"),
            ("\"step\": 180", "\"step\": 100", 8, "item 3 \"id 9\": the step 100"),
            ("\"step\": 180", "\"step\": 360", 8, "reflection axis 0"),
        ],
    );
}

#[test]
fn esicup_numbers_stand_as_they_are_plus_the_offset() {
    let problem = read(ESICUP).unwrap();
    let wedge = &problem.items()[0];
    assert_eq!((problem.height(), &*wedge.name, wedge.count), (8.0, "wedge", 3));
    assert_eq!(wedge.rotations, Rotations::Listed(vec![0.0, 90.0]));
    assert_eq!(wedge.shape.outline(), [(10.0, -1.0), (14.0, -1.0), (10.0, 2.0)].map(DVec2::from));
}

#[test]
fn esicup_errors_name_place_part_and_cause() {
    assert_errors(
        ESICUP,
        &[
            ("quantity=\"3\"", "quantity=\"x\"", 7, "`quantity`"),
            ("angle=\"90\"", "angle=\"NaN\"", 7, "\"wedge\": the rotation"),
            ("<enumeration", "<enumaration", 8, "did you mean `enumeration`?"),
            ("xOffset=\"10\"", "xoffset=\"10\"", 9, "did you mean `xOffset`?"),
            ("idPolygon=\"p1\"", "idPolygon=\"p2\"", 9, "no polygon \"p2\""),
            ("x1=\"4\"", "x1=\"5\"", 19, "does not end where"),
            ("</lot>", "</lots>", 11, "not valid XML"),
        ],
    );
}

#[test]
fn truncated_files_never_panic_and_never_pass_as_json_or_xml() {
    for text in [JOB, JAGUA, ESICUP].map(str::trim_end) {
        for end in 0..text.len() {
            assert!(read(&text[..end]).is_err() || text.starts_with('#'));
        }
    }
}
