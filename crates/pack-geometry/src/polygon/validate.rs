use glam::DVec2;

/// Why points do not make a polygon.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PolygonError {}

pub(super) fn rings(outline: Vec<DVec2>, holes: Vec<Vec<DVec2>>) -> Result<Vec<Vec<DVec2>>, PolygonError> {
    let mut rings: Vec<_> = [outline].into_iter().chain(holes).collect();
    for (index, ring) in rings.iter_mut().enumerate() {
        ring.dedup();
        if ring.first() == ring.last() { ring.pop(); }
        if (super::shape::signed_area(ring) > 0.0) != (index == 0) { ring.reverse(); }
    }
    Ok(rings)
}
