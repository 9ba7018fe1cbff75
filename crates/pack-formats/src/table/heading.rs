//! The unit that a column states.

use super::Cell;

impl<const N: usize> Cell<'_, N> {
    /// Which of `units` ends the cell or, failing that, the column's heading.
    pub(crate) fn unit(self, units: &[&'static str]) -> Option<&'static str> {
        let heading = self.table.places[self.column].as_ref().map_or("", |place| &place.1);
        [self.text(), heading].into_iter().find_map(|text| {
            let text = text.to_lowercase().replace('"', " in");
            let last = text.rsplit(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty())?;
            units.iter().copied().find(|&unit| unit == last)
        })
    }
}
