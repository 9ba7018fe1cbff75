/// How to load.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
}

/// A loading method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best that this crate has: a beam search over blocks of boxes in maximal free spaces.
    #[default]
    Auto,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto];

    /// The name on the command line and in solution files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
        }
    }
}
