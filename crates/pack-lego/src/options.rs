use pack_problems::lego::Layout;

/// How to design a wall.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
    /// A layout to continue from. The result is no worse. One that fails its check is ignored.
    pub start: Option<Layout>,
}

/// A method of designing a wall. All but `Auto` are those of Kollsker and Malaguti (2021).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best that this crate has: rows by dynamic programming, and a search that learns from
    /// each collapse.
    #[default]
    Auto,
    /// The integer program that covers the picture, blind to forces.
    SetPartitioning,
    /// The integer program that includes equilibrium.
    ClosedForm,
    /// The heuristic that lays row after row.
    Constructive,
    /// The heuristic, with integer programs around the weak places.
    Matheuristic,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::SetPartitioning,
        Self::ClosedForm,
        Self::Constructive,
        Self::Matheuristic,
    ];

    /// The name on the command line and in solution files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::SetPartitioning => "set-partitioning",
            Self::ClosedForm => "closed-form",
            Self::Constructive => "constructive",
            Self::Matheuristic => "matheuristic",
        }
    }
}
