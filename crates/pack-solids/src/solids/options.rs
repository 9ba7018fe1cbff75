use pack_problems::solids::Layout;

/// How to pack.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
    /// A layout to go on from. The result is no worse. One that is not valid is ignored.
    pub start: Option<Layout>,
}

/// A packing method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best that this crate has: a weighted search on penetration depths, with compaction by
    /// linear programming.
    #[default]
    Auto,
    /// Egeblad, Nielsen and Brazil (2009): guided local search on overlap volumes.
    Egeblad,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Egeblad];

    /// The name on the command line and in solution files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Egeblad => "egeblad",
        }
    }
}
