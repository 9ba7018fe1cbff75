use super::{Layout, Problem};
use crate::{Figure, Kind, Sense, Violation};

impl Kind for Problem {
    const NAME: &'static str = "solids";
    type Layout = Layout;

    fn sense(&self) -> Sense {
        Sense::Minimise
    }

    fn objective_name(&self) -> &'static str {
        "height"
    }

    fn check_layout(&self, _: &Layout) -> Result<f64, Violation> {
        Err(Violation("layouts of solids cannot be checked yet".to_owned()))
    }

    fn figures(&self, _: &Layout, _: f64) -> Vec<Figure> {
        Vec::new()
    }
}
