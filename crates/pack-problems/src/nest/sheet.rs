use pack_geometry::DVec2;
use pack_geometry::polygon::{Polygon, PolygonError};

use super::Item;

/// A kind of sheet in stock. Its grain runs along x.
#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    /// The name shown in pictures and messages.
    pub name: String,
    /// The material, in the coordinates that placements use.
    pub shape: Polygon,
    /// How many there are. Without a count, as many as are needed.
    pub count: Option<usize>,
    /// The cost of using one.
    pub cost: f64,
    /// Defects and regions of limited quality. The rest of the sheet suits every part.
    pub zones: Vec<Zone>,
}

impl Sheet {
    /// An unlimited supply of flawless sheets that cost 1 each.
    pub fn new(name: impl Into<String>, shape: Polygon) -> Self {
        Self { name: name.into(), shape, count: None, cost: 1.0, zones: Vec::new() }
    }

    /// Such a supply of rectangles from the origin to `(width, height)`, named by their size.
    pub fn rectangle(width: f64, height: f64) -> Result<Self, PolygonError> {
        let corners = [(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)];
        let shape = Polygon::new(corners.map(DVec2::from).to_vec(), Vec::new())?;
        Ok(Self::new(format!("{width}x{height}"), shape))
    }
}

/// A region of a sheet that not every part may overlap.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    /// The region, in the sheet's coordinates.
    pub shape: Polygon,
    /// The quality of its material. A defect has none.
    pub quality: Option<u32>,
}

impl Zone {
    /// Whether copies of `item` may overlap the zone.
    pub fn admits(&self, item: &Item) -> bool {
        self.quality.is_some_and(|quality| item.quality <= quality)
    }
}
