use pack_problems::bond::Layout;

/// How to search.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
    /// A layout to continue from. The result is no worse. One that fails its check is ignored.
    pub start: Option<Layout>,
}

/// A method of designing a bond.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Annealing that lays small regions anew, with the paper's first phase as the bound.
    #[default]
    Auto,
    /// The paper's models: courses first, then continuous positions.
    TwoPhase,
    /// The same first phase, then the position-indexed model of the paper's section 7.3.
    Grid,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::TwoPhase, Self::Grid];

    /// The name on the command line and in solution files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::TwoPhase => "two-phase",
            Self::Grid => "grid",
        }
    }
}
