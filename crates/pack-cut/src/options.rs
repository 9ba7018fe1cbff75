use pack_problems::cut::Layout;

/// How to plan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
    /// A layout to continue from. The result is no worse. One that fails its check is ignored.
    pub start: Option<Layout>,
    /// How many pieces [`Method::Nbpa`] looks at for each block: 11 by default, and 24 at most.
    pub sample: Option<usize>,
    /// Whether to list how more stock buys fewer cuts.
    pub trade_off: bool,
}

/// A method of planning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// An integer model over all patterns where they are few, and else column generation with diving.
    #[default]
    Auto,
    /// The randomised algorithm of Usmanov et al. (2025).
    Nbpa,
    /// Each piece, in input order, goes on the latest block or a new one.
    NextFit,
    /// On the first block that has room.
    FirstFit,
    /// On the block with the least room that is enough.
    BestFit,
    /// First fit, the longest piece first.
    FirstFitDecreasing,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Nbpa,
        Self::NextFit,
        Self::FirstFit,
        Self::BestFit,
        Self::FirstFitDecreasing,
    ];

    /// The name on the command line and in solution files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Nbpa => "nbpa",
            Self::NextFit => "next-fit",
            Self::FirstFit => "first-fit",
            Self::BestFit => "best-fit",
            Self::FirstFitDecreasing => "first-fit-decreasing",
        }
    }
}
