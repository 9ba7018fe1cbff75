use pack_problems::boxes::Layout;

/// How to load.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
    /// A layout to continue from. The result is no worse. One that fails its check is ignored.
    pub start: Option<Layout>,
}

/// A loading method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best that this crate has: a beam search over blocks of boxes in maximal free spaces.
    #[default]
    Auto,
    /// Egeblad and Pisinger's simulated annealing on sequence pairs or triples. It takes one
    /// container, for the most profit, and no rule but the allowed turns.
    Anneal,
    /// Their integer model, for small problems of the same sort.
    Milp,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Anneal, Self::Milp];

    /// The name on the command line and in solution files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Anneal => "anneal",
            Self::Milp => "milp",
        }
    }
}
