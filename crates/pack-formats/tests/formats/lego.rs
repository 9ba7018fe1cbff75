use std::num::{NonZeroU16, NonZeroUsize};
use std::path::Path;

use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::{ImageEncoder, Rgb, RgbImage, Rgba, RgbaImage};
use pack_formats::lego::{self, Overrides};
use pack_formats::{Solution, Source};
use pack_problems::Kind;
use pack_problems::lego::{Joints, Layout, Placement, Problem};

const JOB: &str = include_str!("samples/lego-v1.toml");

fn read(bytes: impl Into<Vec<u8>>, overrides: Overrides) -> Result<Problem, String> {
    lego::read(Path::new("in"), bytes.into(), overrides).map_err(|error| error.to_string())
}

fn text(text: &str) -> Result<Problem, String> {
    read(text, Overrides::default())
}

fn wide(studs: u16) -> Overrides {
    let mut overrides = Overrides::default();
    overrides.width = NonZeroU16::new(studs);
    overrides
}

fn rows(problem: &Problem) -> Vec<String> {
    let grid = problem.grid();
    let key = |x, y| grid.colour(x, y).map_or('.', |colour| problem.colours()[colour].key);
    (0..grid.height()).rev().map(|y| (0..grid.width()).map(|x| key(x, y)).collect()).collect()
}

/// A PNG with 5 x 6 pixels for each letter, in colours that are only near the palette's.
fn png(picture: &[&str]) -> Vec<u8> {
    let pixel = |x: u32, y: u32| match picture[y as usize / 6].as_bytes()[x as usize / 5] {
        b'R' => Rgba([230, 20, 20, 255]),
        b'B' => Rgba([10, 80, 210, 255]),
        b'O' => Rgba([255, 140, 0, 255]),
        _ => Rgba([0; 4]),
    };
    let mut bytes = Vec::new();
    let image = RgbaImage::from_fn(5 * picture[0].len() as u32, 6 * picture.len() as u32, pixel);
    image.write_with_encoder(PngEncoder::new(&mut bytes)).unwrap();
    bytes
}

#[test]
fn version_1_files_are_read_and_written_back() {
    let read =
        |text: &str| Solution::<Problem>::read(&Source::decode("in", text).unwrap()).unwrap();
    let solution = read(include_str!("samples/lego-v1.json"));
    assert_eq!(solution.problem, text(JOB).unwrap());
    solution.problem.check(&solution.outcome).unwrap();
    let again = read(&solution.to_json());
    assert_eq!((again.problem, again.outcome), (solution.problem, solution.outcome));
}

#[test]
fn bad_jobs_are_placed_and_explained() {
    for (good, bad, words) in [
        ("RR", "RX", "in:3:11: line 1, column 2 of the picture: 'X'"),
        ("#.", "..", "nothing holds the wall"),
        ("lengths", "lenghts", "did you mean `lengths`"),
        ("{ 1 =", "{ 3 =", "in:12:10: colour R: the length 3 has a price"),
        ("= 5", "= nan", "a price must be"),
        ("[1, 2]", "[1, 0]", "a length must be"),
        ("y = 1", "y = 0", "load 0 must act on a coloured cell"),
        ("joints = \"connected\"", "friction = -1", "in:2:12: `friction` must be"),
    ] {
        let message = text(&JOB.replace(good, bad)).unwrap_err();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn an_image_keeps_its_shape_and_loses_its_margins() {
    let image = png(&["......", ".RRRO.", "..BB..", "..BB..", "......"]);
    assert!(read(&*image, Overrides::default()).unwrap_err().contains("--width"));
    assert!(read(&image[..60], wide(4)).unwrap_err().contains("cannot read the image"));
    let mut options = wide(4);
    // The orange cell touches nothing above or below, so only red can hold it.
    assert_eq!(rows(&read(&*image, options).unwrap()), ["RRRR", ".BB.", ".BB."]);
    options.joints = Some(Joints::Any);
    assert_eq!(rows(&read(&*image, options).unwrap()), ["RRRO", ".BB.", ".BB."]);
    options.colours = NonZeroUsize::new(2);
    assert_eq!(rows(&read(&*image, options).unwrap()), ["RRRR", ".BB.", ".BB."]);
    options.plates = true;
    assert_eq!(read(image, options).unwrap().grid().height(), 9);
}

#[test]
fn a_jpeg_is_turned_as_its_camera_says() {
    let image = RgbImage::from_fn(48, 40, |x, _| Rgb([if x < 24 { 0 } else { 255 }; 3]));
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new(&mut bytes);
    // Orientation 6: the stored left side is the top.
    let exif = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    encoder.set_exif_metadata(exif.to_vec()).unwrap();
    image.write_with_encoder(encoder).unwrap();
    assert_eq!(rows(&read(bytes, wide(2)).unwrap()), ["KK", "WW"]);
}

const MODEL: &str = "0 Wall\r\n0 Author: packctl\r\n\
    1 4 40 -24 10 1 0 0 0 1 0 0 0 1 3010.dat\r\n0 STEP\r\n\
    1 15 60 -32 10 1 0 0 0 1 0 0 0 1 3023.dat\r\n0 STEP\r\n";

#[test]
fn a_model_gives_its_design_and_its_order() {
    let design = [Placement::new(0, 0, 4, 3), Placement::new(2, 3, 2, 1)];
    let along_z =
        "1 4 7 0 0 0 0 1 0 1 0 -1 0 0 3010.DAT\n1 15 7 -8 20 0 0 -1 0 1 0 1 0 0 3023b.dat";
    let (problem, layout) = (text(MODEL).unwrap(), Layout::new(design.to_vec()));
    assert_eq!(problem.design(), Some(&design[..]));
    assert_eq!(text(along_z).unwrap(), problem);
    assert_eq!(lego::to_ldraw(&problem, &layout).unwrap(), MODEL);
    assert!(lego::to_parts_csv(&problem, &layout).contains("\r\n3010,brick 1 x 4,red,5,4,1,1\r\n"));
    let wanted = lego::to_wanted_list(&problem, &layout).unwrap();
    assert!(wanted.contains("<ITEMID>3023</ITEMID><COLOR>1</COLOR><MINQTY>1</MINQTY>"));
}

#[test]
fn what_is_not_a_flat_wall_is_refused_at_its_line() {
    for (good, bad, words) in [
        ("3023", "3001", "not a plain brick"),
        ("-32 10", "-32 30", "not in the plane"),
        ("60 -32", "65 -32", "off the grid"),
        ("60 -32", "60 -16", "overlaps"),
        ("-32 10 1", "-32 10 2", "upright"),
    ] {
        let message = text(&MODEL.replace(good, bad)).unwrap_err();
        assert!(message.starts_with("in:5:1") && message.contains(words), "{message}");
    }
}
