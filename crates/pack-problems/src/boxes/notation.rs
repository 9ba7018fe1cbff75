/// How the whole numbers of a problem stand for the user's lengths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notation {
    /// Whether the items are rectangles, written with two numbers.
    pub flat: bool,
    /// The user's lengths were multiplied by ten to this power.
    pub decimals: u8,
}

impl Notation {
    /// The most decimals.
    pub const MAX_DECIMALS: u8 = 6;

    /// A notation from its parts.
    pub fn new(flat: bool, decimals: u8) -> Self {
        Self { flat, decimals }
    }

    /// The number of axes: 2 or 3.
    pub fn axes(self) -> usize {
        if self.flat { 2 } else { 3 }
    }

    /// A whole-number length in the user's unit.
    pub fn length(self, whole: i64) -> f64 {
        whole as f64 / self.scale()
    }

    /// A size or a point in the user's unit.
    pub fn lengths(self, size: super::Size) -> Vec<f64> {
        size[..self.axes()].iter().map(|&whole| self.length(whole)).collect()
    }

    /// A size or a point in the user's unit, with a z of 0 if it is flat.
    pub fn point(self, [x, y, z]: super::Size) -> glam::DVec3 {
        [x, y, if self.flat { 0 } else { z }].map(|whole| self.length(whole)).into()
    }

    /// The whole number for one of the user's lengths, if there is an exact one.
    pub fn whole(self, length: f64) -> Option<i64> {
        let whole = (length * self.scale()).round();
        (whole.abs() < 1e15 && whole / self.scale() == length).then_some(whole as i64)
    }

    /// A size as text, such as `120 x 80 x 14.4`.
    pub fn text(self, size: super::Size) -> String {
        self.lengths(size).iter().map(f64::to_string).collect::<Vec<_>>().join(" x ")
    }

    fn scale(self) -> f64 {
        (0..self.decimals).fold(1.0, |scale, _| scale * 10.0)
    }
}
