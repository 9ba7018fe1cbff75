//! The unit that a column states.

use super::Cell;

/// Whether a row under the header holds nothing but the units of the columns.
pub(super) fn is_of_units(cells: &[String]) -> bool {
    let units = ["", "mm", "cm", "m", "in", "inch", "inches", "kg", "g", "t", "lb", "lbs", "pcs"];
    cells.iter().all(|cell| units.contains(&cell.to_lowercase().trim_matches(['(', ')', '[', ']'])))
}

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
