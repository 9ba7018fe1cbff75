//! STL and OBJ.

use pack_formats::mesh::{self, Instance, Part, Record};
use pack_geometry::mesh::{Bounds, Mesh};
use pack_geometry::{DQuat, DVec3};

/// A corner of a block of 2 by 3 by 4, which has the volume 4.
pub(crate) const WEDGE: &str =
    "v 0 0 0\nv 2 0 0\nv 0 3 0\nv 0 0 4\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n";
const FACETS: [[[f32; 3]; 3]; 4] = {
    let [o, x, y, z] = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 4.0]];
    [[o, y, x], [o, x, z], [x, y, z], [o, z, y]]
};

pub(crate) fn read(bytes: impl Into<Vec<u8>>) -> Result<Vec<Part>, String> {
    mesh::read("in.any".as_ref(), bytes.into()).map_err(|error| error.to_string())
}

pub(crate) fn solid(bytes: impl Into<Vec<u8>>) -> Mesh {
    let [part] = read(bytes).unwrap().try_into().unwrap();
    part.mesh
}

#[track_caller]
pub(crate) fn assert_fills(mesh: &Mesh, volume: f64, min: [f64; 3], max: [f64; 3]) {
    let (found, bounds) = (mesh.volume(), mesh.bounds());
    assert!((found - volume).abs() < 1e-9 * volume, "{found}");
    let is_there =
        bounds.min.abs_diff_eq(min.into(), 1e-9) && bounds.max.abs_diff_eq(max.into(), 1e-9);
    assert!(is_there, "{bounds:?}");
}

#[track_caller]
pub(crate) fn refused<T: std::fmt::Debug>(result: Result<T, String>, place: &str, words: &str) {
    let message = result.unwrap_err();
    assert!(message.starts_with(place) && message.contains(words), "{message}");
}

fn text_stl(facets: &[[[f32; 3]; 3]]) -> String {
    let facet = |corners: &[[f32; 3]; 3]| {
        let corners = corners.map(|[x, y, z]| format!("  vertex {x:e} {y} {z}\n")).concat();
        format!("facet normal 0 0 0\n outer loop\n{corners} endloop\nendfacet\n")
    };
    format!("solid my facet\n{}endsolid my facet\n", facets.iter().map(facet).collect::<String>())
}

fn binary_stl(title: &str, stated: u32, facets: &[[[f32; 3]; 3]]) -> Vec<u8> {
    let mut bytes = [format!("{title:80}").as_bytes(), &stated.to_le_bytes()].concat();
    for facet in facets {
        bytes.extend([0; 12]);
        bytes.extend(facet.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

#[test]
fn stl_is_read_in_every_spelling() {
    let text = text_stl(&FACETS);
    let wide = text.encode_utf16().flat_map(u16::to_le_bytes);
    let files: [Vec<u8>; 12] = [
        text.clone().into(),
        text.to_uppercase().into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " ").into(),
        text.replace("normal 0 0 0", "normal -nan 1.#IND 0").into(),
        text.replace("endloop", "endloop # a vertex").into(),
        (text_stl(&FACETS[..1]) + &text_stl(&FACETS[1..])).into(),
        [0xFF, 0xFE].into_iter().chain(wide).collect(),
        binary_stl("part", 4, &FACETS),
        binary_stl("solid part\nfacet normal 0 0 1", 4, &FACETS),
        binary_stl("solid", 0, &FACETS),
        [binary_stl("solid", 4, &FACETS), vec![0; 228]].concat(),
    ];
    for file in files {
        let [part] = read(file).unwrap().try_into().unwrap();
        assert_fills(&part.mesh, 4.0, [0.0; 3], [2.0, 3.0, 4.0]);
        assert_eq!((part.name.as_str(), part.mesh.vertices().len()), ("in", 4));
    }
}

#[test]
fn damaged_stl_is_refused_with_its_place() {
    let text = text_stl(&FACETS);
    refused(read(text.replacen("2e0", "2,0", 1)), "in.any:6:3:", "\"2,0\"");
    refused(read(text.replacen("endfacet", "facet", 1)), "in.any:8:1:", "`endfacet`");
    refused(read(&text[..text.rfind("endloop").unwrap()]), "in.any:23:1:", "ends within");
    refused(read(binary_stl("solid", 5, &FACETS)), "in.any: ", "states 5 facets and holds 4");
    refused(read(binary_stl("", 3, &FACETS)), "in.any: ", "states 3 facets and holds 4");
    let facets = [FACETS[0], [[f32::NAN; 3]; 3]];
    refused(read(binary_stl("", 2, &facets)), "in.any: ", "facet 2");
    refused(read(""), "in.any: ", "empty");
    refused(read("ply\nformat ascii 1.0\n"), "in.any: ", "not an STL, OBJ or 3MF");
}

#[test]
fn an_open_mesh_names_the_file_and_an_edge_of_the_hole() {
    let obj = WEDGE.replace("f 2 3 4\n", "");
    let facets = [FACETS[0], FACETS[1], FACETS[3]];
    for file in [obj.into(), text_stl(&facets).into(), binary_stl("", 3, &facets)] {
        refused(read(file), "in.any: ", "3 edges are open, one from (0, 3, 0) to (0, 0, 4)");
    }
}

#[test]
fn obj_takes_comments_relative_indices_and_concave_faces() {
    // An L of area 3 and height 2. A fan around the first corner of its top would leave it.
    let text = "# an L\nmtllib c:\\x\\\no part\n\
        v 2 0 0 # one\nv 2 1 0\nv 1 1 0\nv 1 2 0 1.0\nv 0 2 0 0.5 0.5 0.5\nv 0 0 0\n\
        f -1 -2 -3 -4 -5 -6#floor\nvt 0 0\nvn 0 0 1\ns off\nf 7/1 8/1 9//1 10/1/1 \\\n 11 12\n\
        v 2 0 2\nv 2 1 2\nv 1 1 2\nv 1 2 2\nv 0 2 2\nv 0 0 2\ng walls\n\
        f 1 2 8 7\nf 2 3 9 8\nf 3 4 10 9\nf 4 5 11 10\nf 5 6 -1 -2\nf 7 12 6 1 # flipped";
    for end in ["\n", "\r\n", "\r"] {
        let mesh = solid(text.replace('\n', end));
        assert_fills(&mesh, 6.0, [0.0; 3], [2.0; 3]);
        let area: f64 = mesh.faces().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
        assert_eq!(area, 2.0 * 3.0 + 8.0 * 2.0);
    }
}

#[test]
fn bad_obj_is_refused_with_its_line() {
    for (line, words) in [
        ("f 1 2 5", "no vertex 5"),
        ("f 0 1 2", "no vertex 0"),
        ("f 1 2 -5", "no vertex -5"),
        ("f 1 2", "three corners"),
        ("f 1 2 x", "\"x\""),
        ("v 1 2", "three coordinates"),
        ("v 1 2 inf", "finite"),
        ("surf 0 1 0 1 1 2 3 4", "free-form"),
        ("call other.obj", "\"call\""),
    ] {
        refused(read(format!("{WEDGE}{line}\n")), "in.any:9:1:", words);
    }
    refused(read("v 0 0 0\n"), "in.any: ", "no faces");
}

#[test]
fn written_stl_reads_back_in_its_place() {
    let (wedge, turn) = (solid(WEDGE), DQuat::from_rotation_z(std::f64::consts::FRAC_PI_2));
    let instances = [
        Instance::new("a", &wedge, DQuat::IDENTITY, DVec3::ZERO),
        Instance::new("a", &wedge, turn, DVec3::new(-1.0, 5.0, 1.0)),
    ];
    let bytes = mesh::to_stl(&instances).unwrap();
    assert!(!bytes.starts_with(b"solid"));
    assert_eq!(bytes[92..96], (-1.0_f32).to_le_bytes(), "the floor's normal points down");
    assert_fills(&solid(bytes), 8.0, [-4.0, 0.0, 0.0], [2.0, 7.0, 5.0]);
}

#[test]
fn records_keep_every_bit_of_small_and_large_meshes() {
    let cube = Mesh::cuboid(Bounds { min: DVec3::ZERO, max: DVec3::ONE });
    for (cubes, pitch, start) in
        [(1_u32, 2.1, "[["), (90, 2.0, "\"f32:"), (90, 2.1, "\"f64:"), (8200, 2.0, "\"f32:")]
    {
        let moved =
            |k| cube.vertices().iter().map(move |&v| (v + DVec3::X * 2.0 * f64::from(k)) * pitch);
        let faces = |k: u32| cube.triangles().iter().map(move |face| face.map(|v| v + 8 * k));
        let mesh =
            Mesh::new((0..cubes).flat_map(moved).collect(), (0..cubes).flat_map(faces).collect());
        let mesh = mesh.unwrap();
        let text = serde_json::to_string(&Record::of(&mesh)).unwrap();
        assert!(text.starts_with(&format!("{{\"vertices\":{start}")));
        assert!(serde_json::from_str::<Record>(&text).unwrap().to_mesh().unwrap() == mesh);
    }
}

#[test]
fn a_fine_mesh_of_overlapping_shells_has_no_less_than_its_least_volume() {
    let block = |x| Mesh::cuboid(Bounds { min: DVec3::X * x, max: DVec3::new(x + 2.0, 1.0, 1.0) });
    let mut faces: Vec<_> = [block(0.0), block(1.01)].iter().flat_map(Mesh::faces).collect();
    for _ in 0..5 {
        let quarters = |[a, b, c]: [DVec3; 3]| {
            let [p, q, r] = [a.midpoint(b), b.midpoint(c), c.midpoint(a)];
            [[a, p, r], [p, b, q], [r, q, c], [p, q, r]]
        };
        faces = faces.into_iter().flat_map(quarters).collect();
    }
    let facets: Vec<_> = faces.iter().map(|face| face.map(|v| v.as_vec3().to_array())).collect();
    let mesh = solid(binary_stl("", 0, &facets));
    assert!((mesh.volume() - 3.01).abs() < 0.01, "{}", mesh.volume());
    assert!((2.0..=3.01).contains(&mesh.least_volume()), "{}", mesh.least_volume());
}
