//! A DXF file as records: a group of code 0 and the groups that follow it.

use glam::DVec2;

use crate::{Error, Source};

pub(super) struct Record<'a> {
    pub(super) kind: &'a str,
    pub(super) line: usize,
    pub(super) groups: Vec<(i32, &'a str)>,
}

/// Splits the file, and makes sure that the groups that hold geometry are numbers.
pub(super) fn records(source: &Source) -> Result<Vec<Record<'_>>, Error> {
    let mut records: Vec<Record> = Vec::new();
    // Programs for the classic Mac OS end a line with a carriage return alone.
    let end = if source.text().contains('\n') { '\n' } else { '\r' };
    let mut lines =
        source.text().split_terminator(end).map(|line| line.trim_end_matches('\r')).zip(1..);
    while let Some(((code, line), (value, _))) = lines.next().zip(lines.next()) {
        let Ok(code) = code.trim().parse() else {
            let found: String = code.chars().take(40).collect();
            return Err(source
                .error(format!("expected a DXF group code, not {found:?}"))
                .at(line, 1));
        };
        match (code, records.last_mut()) {
            (0, _) if value.trim() == "EOF" => return Ok(records),
            (0, _) => records.push(Record { kind: value.trim(), line, groups: Vec::new() }),
            (10..=79 | 210..=239 | 420, _) if !value.trim().parse().is_ok_and(f64::is_finite) => {
                let cause = format!("group {code} must be a finite number, not {value:?}");
                return Err(source.error(cause).at(line + 1, 1));
            }
            (_, Some(record)) => record.groups.push((code, value)),
            (_, None) => {}
        }
    }
    match records.last() {
        Some(record) if record.kind == "ENDSEC" => Ok(records),
        _ => Err(source.error("the DXF file is cut short: it ends in the middle of a section")),
    }
}

impl<'a> Record<'a> {
    pub(super) fn texts(&self, code: i32) -> impl Iterator<Item = &'a str> {
        // What follows code 101 belongs to an embedded object.
        let own = self.groups.iter().take_while(|group| group.0 != 101);
        own.filter(move |group| group.0 == code).map(|group| group.1)
    }

    pub(super) fn name(&self, code: i32) -> Option<String> {
        self.texts(code).next().map(|text| unescaped(text.trim()))
    }

    pub(super) fn numbers(&self, code: i32) -> impl Iterator<Item = f64> {
        self.texts(code).filter_map(|text| text.trim().parse().ok())
    }

    pub(super) fn number(&self, code: i32, default: f64) -> f64 {
        self.numbers(code).next().unwrap_or(default)
    }

    pub(super) fn integer(&self, code: i32) -> i32 {
        self.number(code, 0.0) as i32
    }

    pub(super) fn points(&self, code: i32) -> Result<Vec<DVec2>, String> {
        if self.numbers(code).count() != self.numbers(code + 10).count() {
            return Err(format!("its groups {code} and {} do not pair up as points", code + 10));
        }
        Ok(self.numbers(code).zip(self.numbers(code + 10)).map(DVec2::from).collect())
    }

    pub(super) fn point(&self, code: i32) -> Result<DVec2, String> {
        self.points(code)?
            .first()
            .copied()
            .ok_or_else(|| format!("it lacks the point of group {code}"))
    }
}

/// `text` without the escapes `\U+XXXX`.
pub(super) fn unescaped(text: &str) -> String {
    let mut pieces = text.split("\\U+");
    let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
    for piece in pieces {
        match piece.get(..4).and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
            Some(unit) => units.extend([unit].into_iter().chain(piece[4..].encode_utf16())),
            None => units.extend("\\U+".encode_utf16().chain(piece.encode_utf16())),
        }
    }
    String::from_utf16_lossy(&units)
}
