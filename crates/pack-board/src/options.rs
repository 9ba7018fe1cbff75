/// How to fill a board.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
}

/// A method of filling a board.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best that this crate has: beam search on bitboards, reworked windows and a MILP bound.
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
