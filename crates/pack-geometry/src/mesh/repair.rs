use glam::DVec3;

use super::Mesh;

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
    pub fn new(vertices: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Result<Self, MeshError> {
        Some(Self::trusted(vertices, triangles))
            .filter(|mesh| mesh.volume() > 0.0)
            .ok_or(MeshError::NoVolume)
    }
}
