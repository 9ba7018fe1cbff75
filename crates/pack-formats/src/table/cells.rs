//! The cells of a file, as text.

use std::io::Cursor;
use std::path::Path;

use calamine::{DataRef, Reader, Xlsx};

use crate::{Error, Source};

/// The most cells of a sheet that are read.
const MOST_CELLS: usize = 5_000_000;

/// One way to read a file: a sheet, or the text split at one separator.
pub(super) struct Reading {
    /// Each row's number from 1, and its trimmed cells.
    pub(super) rows: Vec<(usize, Vec<String>)>,
    pub(super) is_text: bool,
    /// Whether the separator is the one that goes with decimal commas.
    pub(super) continental: bool,
}

pub(super) fn readings(path: &Path, bytes: &[u8]) -> Result<Vec<Reading>, Error> {
    if bytes.starts_with(b"PK\x03\x04") {
        return sheets(bytes)
            .map_err(|cause| Error::new(path, format!("not a readable xlsx workbook: {cause}")));
    }
    let source = Source::decode(path, bytes)?;
    let text = source.text().replace("\r\n", "\n").replace('\r', "\n");
    let split = |separator: u8| {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        // Text in memory with rows of any length has no errors to give.
        let rows = reader.records().flatten().map(|record| {
            // A record's position is that of the empty lines before it.
            let (line, byte) =
                record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
            let empty = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
            (line + empty, record.iter().map(|cell| cell.trim().to_owned()).collect())
        });
        Reading { rows: rows.collect(), is_text: true, continental: separator == b';' }
    };
    let separators = [b',', b';', b'\t', b'|']
        .into_iter()
        .filter(|&byte| byte == b',' || text.contains(char::from(byte)));
    Ok(separators.map(split).collect())
}

fn sheets(bytes: &[u8]) -> Result<Vec<Reading>, String> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    let (mut readings, mut total) = (Vec::new(), 0);
    for name in workbook.sheet_names() {
        let Ok(mut cells) = workbook.worksheet_cells_reader(&name) else { continue };
        let mut rows: Vec<(usize, Vec<String>)> = Vec::new();
        while let Some(cell) = cells.next_cell().map_err(|error| error.to_string())? {
            let (line, column) =
                (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            let text = match cell.get_value() {
                DataRef::Empty => continue,
                // A spreadsheet's sums carry rounding errors far below this.
                DataRef::Float(number) => ((number * 1e9).round() / 1e9).to_string(),
                DataRef::DateTime(_) => "a date".to_owned(),
                other => calamine::Data::from(other.clone()).to_string().trim().to_owned(),
            };
            if rows.last().is_none_or(|row| row.0 != line) {
                rows.push((line, Vec::new()));
            }
            let Some((_, row)) = rows.last_mut().filter(|row| row.1.len() <= column) else {
                continue;
            };
            total += column + 1 - row.len();
            if total > MOST_CELLS {
                return Err(format!("it has over {MOST_CELLS} cells"));
            }
            row.resize(column, String::new());
            row.push(text);
        }
        readings.push(Reading { rows, is_text: false, continental: false });
    }
    Ok(readings)
}
