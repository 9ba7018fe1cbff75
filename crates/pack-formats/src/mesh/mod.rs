//! Mesh files: STL, OBJ and 3MF, and meshes within jobs and solution files.

mod model;
mod obj;
mod package;
mod polygon;
mod record;
mod soup;
mod stl;
mod write;

use std::path::{Path, PathBuf};

use pack_geometry::mesh::Mesh;
use rayon::prelude::*;
pub use record::Record;
pub(crate) use record::{Faces, Vertices};
use soup::Soup;
pub use write::{Instance, to_3mf, to_stl};

use crate::{Error, Source};

/// A solid from a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The name that the file gives it, or else the file's own without its extension.
    pub name: String,
    /// Its repaired mesh, in the file's coordinates. Those of a 3MF file become millimetres.
    pub mesh: Mesh,
}

/// Reads the file at `path` in whichever format its content shows. An STL or OBJ file is one part,
/// and a 3MF file has one for each item of its build.
pub fn open(path: &Path) -> Result<Vec<Part>, Error> {
    read(path, crate::file::read(path)?)
}

/// Reads several files at once. The error is that of the first bad one.
pub fn open_all(paths: &[PathBuf]) -> Result<Vec<Vec<Part>>, Error> {
    let files: Vec<_> = paths.par_iter().map(|path| open(path)).collect();
    files.into_iter().collect()
}

/// Reads all the parts of a file as one solid.
pub fn open_whole(path: &Path) -> Result<Mesh, Error> {
    let parts = open(path)?;
    if let [part] = &parts[..] {
        return Ok(part.mesh.clone());
    }
    let mut soup = Soup::default();
    for Part { mesh, .. } in &parts {
        soup.add(mesh.vertices(), mesh.triangles(), glam::DAffine3::IDENTITY);
    }
    soup.repaired().map_err(|cause| Error::new(path, cause))
}

/// Reads `bytes`, which `path` names in messages.
pub fn read(path: &Path, bytes: Vec<u8>) -> Result<Vec<Part>, Error> {
    let soup = match Format::of(&bytes) {
        Some(Format::Package) => return package::read(path, &bytes),
        Some(Format::BinaryStl) => stl::binary(&bytes).map_err(|cause| Error::new(path, cause))?,
        Some(Format::TextStl) => stl::text(&Source::decode(path, bytes)?)?,
        Some(Format::Obj) => obj::read(&Source::decode(path, bytes)?)?,
        None if bytes.is_empty() => return Err(Error::new(path, "the file is empty")),
        None => return Err(Error::new(path, "this is not an STL, OBJ or 3MF file")),
    };
    let mesh = soup.repaired().map_err(|cause| Error::new(path, cause))?;
    Ok(vec![Part { name: stem(path), mesh }])
}

/// Whether [`read`] knows the format.
pub(crate) fn is_one(bytes: &[u8]) -> bool {
    Format::of(bytes).is_some()
}

pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

enum Format {
    BinaryStl,
    TextStl,
    Obj,
    Package,
}

impl Format {
    fn of(bytes: &[u8]) -> Option<Self> {
        if stl::has_binary_length(bytes) {
            return Some(Self::BinaryStl);
        }
        if bytes.starts_with(b"PK\x03\x04") {
            return Some(Self::Package);
        }
        let start = &bytes[..bytes.len().min(1 << 16)];
        // Text in UTF-16 has zeros too, but never two in a row on a character's boundary.
        if start.as_chunks().0.contains(&[0, 0]) {
            return (bytes.len() >= stl::HEAD).then_some(Self::BinaryStl);
        }
        let ascii = start.iter().filter(|byte| (1..0x80).contains(*byte));
        let text: String = ascii.map(|byte| char::from(byte.to_ascii_lowercase())).collect();
        let mut lines = text.split(['\n', '\r']).map(str::trim);
        let line = lines.find(|line| !line.is_empty() && !line.starts_with('#'))?;
        let mut words = line.split_ascii_whitespace();
        let first = words.next()?;
        if words.next().is_some_and(|word| word.starts_with('=')) {
            None
        } else if first.starts_with("solid") {
            Some(Self::TextStl)
        } else {
            obj::is_keyword(first).then_some(Self::Obj)
        }
    }
}
