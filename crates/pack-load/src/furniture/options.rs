use pack_problems::furniture::Layout;

/// How to load.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
    /// A load to go on from. The result is no worse. One that is not valid is ignored.
    pub start: Option<Layout>,
}

/// A method for furniture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best that this crate has: quad-walls, and then annealing over the paper's neighbourhoods.
    #[default]
    Auto,
    /// The paper's stages: quad-walls, steepest descent and the stability search.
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
