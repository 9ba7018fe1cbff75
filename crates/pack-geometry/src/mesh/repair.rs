use glam::DVec3;

use super::{Mesh, weld};

/// Why triangles bound no solid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// The triangles enclose nothing.
    #[error("the mesh has no volume")]
    NoVolume,
}

impl Mesh {
    /// The solid that `triangles` bound.
    pub fn new(vertices: Vec<DVec3>, mut triangles: Vec<[u32; 3]>) -> Result<Self, MeshError> {
        weld::equal(&vertices, &mut triangles);
        let vertices = weld::used(&vertices, &mut triangles);
        Some(Self::trusted(vertices, triangles))
            .filter(|mesh| mesh.volume() > 0.0)
            .ok_or(MeshError::NoVolume)
    }
}
