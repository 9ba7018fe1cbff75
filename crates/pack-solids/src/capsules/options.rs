use pack_problems::capsules::Layout;

/// How to pack.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The search to use.
    pub method: Method,
    /// A layout to go on from. The result is no worse. One that is not valid is ignored.
    pub start: Option<Layout>,
    /// How many further placements are wanted, each distinct from all the others.
    pub alternatives: usize,
    /// The RMSD from which two placements are distinct. The default is the mean radius.
    pub distinct: Option<f64>,
}

/// A method for capsules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best that this crate has: quasi-Newton descent on a smooth penalty, with basin hopping.
    #[default]
    Auto,
    /// The capsule paper's guided local search, which moves one capsule at a time.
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
