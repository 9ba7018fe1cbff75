use glam::{DAffine2, DVec2};

/// Where a shape lies: mirror x to -x, rotate about the origin, then translate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// Whether x is mirrored to -x first.
    pub mirror: bool,
    /// Degrees counter-clockwise.
    pub rotation: f64,
    /// The final translation.
    pub offset: DVec2,
}

impl Pose {
    /// The pose as a matrix. Right angles are exact.
    pub fn affine(&self) -> DAffine2 {
        let turned = match self.rotation.rem_euclid(360.0) {
            0.0 => DVec2::X,
            90.0 => DVec2::Y,
            180.0 => DVec2::NEG_X,
            270.0 => DVec2::NEG_Y,
            degrees => DVec2::from_angle(degrees.to_radians()),
        };
        DAffine2::from_cols(if self.mirror { -turned } else { turned }, turned.perp(), self.offset)
    }
}
