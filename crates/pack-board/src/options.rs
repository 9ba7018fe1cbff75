use pack_problems::board::Layout;

/// How to fill a board.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
    /// A layout to continue from. The result is no worse. One that fails its check is ignored.
    pub start: Option<Layout>,
    /// Whether the thesis's methods use its adapted normal patterns instead of the full grid.
    pub normal_patterns: bool,
    /// The rows that relax-and-fix fixes at a time. Like the next two, an eighth of the board by default.
    pub fix: Option<usize>,
    /// The rows above those that it keeps binary.
    pub look_ahead: Option<usize>,
    /// The rows that fix-and-optimize frees at a time.
    pub window: Option<usize>,
}

/// A method of filling a board.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best that this crate has: beam search on bitboards, reworked windows and a MILP bound.
    #[default]
    Auto,
    /// The whole model in one solve.
    Milp,
    /// The model with a horizon of binary variables that moves up the board.
    RelaxAndFix,
    /// Relax-and-fix, and then a window that moves up the board while all else is fixed.
    FixAndOptimize,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Milp, Self::RelaxAndFix, Self::FixAndOptimize];

    /// The name on the command line and in solution files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Milp => "milp",
            Self::RelaxAndFix => "relax-and-fix",
            Self::FixAndOptimize => "fix-and-optimize",
        }
    }
}
