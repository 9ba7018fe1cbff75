//! Words and numbers in pictures. All of the user's text passes through [`escape`].

use pack_problems::{Kind, Outcome};

/// `text` as the content or the quoted attribute of an XML or HTML element.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\t' | '\n' | '\r' => escaped.push(' '),
            // XML has no way to write these.
            '\0'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A number for people: six significant digits or all whole ones, without trailing zeros.
pub fn number(value: f64) -> String {
    let decimals = (5.0 - value.abs().log10().floor()).clamp(0.0, 20.0) as usize;
    let text = format!("{value:.decimals$}");
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// An outcome in one line, such as `length 59.9, density 66.61%`.
pub fn headline<P: Kind + ?Sized>(problem: &P, outcome: &Outcome<P::Layout>) -> String {
    let Some(objective) = outcome.objective else {
        let reason = outcome.reason.as_deref().unwrap_or("no valid layout");
        return format!("{}: {reason}", outcome.status.name());
    };
    let mut line = format!("{} {}", problem.objective_name(), number(objective));
    for figure in problem.figures(&outcome.layout, objective) {
        let value =
            if figure.unit == "%" { format!("{:.2}", figure.value) } else { number(figure.value) };
        line += &format!(", {} {value}{}", figure.name.replace('_', " "), figure.unit);
    }
    line
}
