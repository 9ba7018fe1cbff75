//! A table of text, written as CSV or as Markdown that also reads well in a terminal.

use anyhow::Result;

/// Rows of equal length. The first is the heading.
pub(super) struct Table(pub(super) Vec<Vec<String>>);

impl Table {
    pub(super) fn csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.0 {
            writer.write_record(row.iter().map(|cell| {
                // A space keeps a spreadsheet from taking `--method x` for a formula.
                let formula =
                    cell.starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
                if formula { format!(" {cell}") } else { cell.clone() }
            }))?;
        }
        Ok(writer.into_inner()?)
    }

    /// The first column is aligned left, the others right.
    pub(super) fn markdown(&self) -> String {
        let mut lines = vec![String::from("|"); self.0.len() + 1];
        for column in 0..self.0.first().map_or(0, Vec::len) {
            let mut cells: Vec<_> = self.0.iter().map(|r| r[column].replace('|', "\\|")).collect();
            let width = cells.iter().map(|cell| cell.chars().count()).fold(3, usize::max);
            cells.insert(1, "-".repeat(width - 1) + if column == 0 { "-" } else { ":" });
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &match column {
                    0 => format!(" {cell:<width$} |"),
                    _ => format!(" {cell:>width$} |"),
                };
            }
        }
        lines.join("\n") + "\n"
    }
}
