//! A model as the text that other solvers read. Variables are named `x0`, `x1`, ... and rows `r0`,
//! `r1`, ... Squares in the objective are not written.

use std::fmt::Write;

use crate::{Model, Sense};

impl Model {
    /// The model in CPLEX's LP format. A row with two ends becomes two rows.
    pub fn to_lp(&self) -> String {
        let sum = |terms: &[(usize, f64)]| {
            let line = |terms: &[(usize, f64)]| {
                terms
                    .iter()
                    .map(|(var, factor)| format!(" {:+} x{var}", factor + 0.0))
                    .collect::<String>()
            };
            // The format has no empty sums, and limits the length of a line.
            if terms.is_empty() {
                " 0 x0".to_owned()
            } else {
                terms.chunks(6).map(line).collect::<Vec<_>>().join("\n")
            }
        };
        let costs: Vec<_> = self.costs.iter().copied().enumerate().collect();
        let sense = if self.sense == Sense::Minimise { "Minimize" } else { "Maximize" };
        let mut text = format!("{sense}\n obj:{}\nSubject To\n", sum(&costs));
        for (row, (&lower, &upper)) in self.row_lower.iter().zip(&self.row_upper).enumerate() {
            let ends = if lower == upper {
                &[("", "=", lower)][..]
            } else {
                &[("", ">=", lower), ("u", "<=", upper)]
            };
            for (suffix, relation, end) in ends.iter().filter(|end| end.2.is_finite()) {
                text += &format!(" r{row}{suffix}:{} {relation} {end}\n", sum(self.row_terms(row)));
            }
        }
        text += "Bounds\n";
        for (var, (lower, upper)) in self.lower.iter().zip(&self.upper).enumerate() {
            text += &format!(" {lower} <= x{var} <= {upper:+}\n");
        }
        text += "General\n";
        text.extend(
            (0..self.var_count()).filter(|&var| self.integer[var]).map(|var| format!(" x{var}\n")),
        );
        text + "End\n"
    }

    /// The model in free MPS format.
    pub fn to_mps(&self) -> String {
        let sense = if self.sense == Sense::Minimise { "" } else { "OBJSENSE\n    MAX\n" };
        let [mut rows, mut columns, mut sides, mut ranges, mut bounds] =
            [const { String::new() }; 5];
        // Writing to a string cannot fail.
        let line = |text: &mut String, line: std::fmt::Arguments| _ = writeln!(text, " {line}");
        let mut entries = vec![Vec::new(); self.var_count()];
        for (row, (&lower, &upper)) in self.row_lower.iter().zip(&self.row_upper).enumerate() {
            let (kind, side) = match (lower.is_finite(), upper.is_finite()) {
                (false, false) => continue,
                (false, true) => ('L', upper),
                _ if lower == upper => ('E', lower),
                _ => ('G', lower),
            };
            line(&mut rows, format_args!("{kind} r{row}"));
            line(&mut sides, format_args!("   rhs r{row} {side}"));
            if kind == 'G' && upper.is_finite() {
                line(&mut ranges, format_args!("   range r{row} {}", upper - lower));
            }
            self.row_terms(row).iter().for_each(|&(var, factor)| entries[var].push((row, factor)));
        }
        for (var, entries) in entries.into_iter().enumerate() {
            let run_ends =
                |neighbour: usize| self.integer[var] && self.integer.get(neighbour) != Some(&true);
            if run_ends(var.wrapping_sub(1)) {
                line(&mut columns, format_args!("   m{var} 'MARKER' 'INTORG'"));
            }
            line(&mut columns, format_args!("   x{var} obj {}", self.costs[var]));
            entries.into_iter().for_each(|(row, factor)| {
                line(&mut columns, format_args!("   x{var} r{row} {factor}"))
            });
            if run_ends(var + 1) {
                line(&mut columns, format_args!("   n{var} 'MARKER' 'INTEND'"));
            }
            for (end, finite, infinite) in
                [(self.lower[var], "LO", "MI"), (self.upper[var], "UP", "PL")]
            {
                match end.is_finite() {
                    true => line(&mut bounds, format_args!("{finite} bound x{var} {end}")),
                    false => line(&mut bounds, format_args!("{infinite} bound x{var}")),
                }
            }
        }
        format!(
            "NAME packctl\n{sense}ROWS\n N obj\n{rows}COLUMNS\n{columns}RHS\n{sides}RANGES\n{ranges}BOUNDS\n{bounds}ENDATA\n"
        )
    }
}

#[cfg(test)]
mod tests {
    use crate::Model;

    fn model() -> Model {
        let mut model = Model::maximise();
        let (a, b) = (model.binary(3.0), model.continuous(-0.5, ..));
        model.row([(a, 2.0), (b, -1.0)], 1.0..=4.0);
        model.equation([(b, 1.0)], -1.5);
        model
    }

    #[test]
    fn lp_text_has_every_end() {
        let expected = "Maximize\n obj: +3 x0 -0.5 x1\nSubject To\n r0: +2 x0 -1 x1 >= 1\n \
            r0u: +2 x0 -1 x1 <= 4\n r1: +1 x1 = -1.5\nBounds\n 0 <= x0 <= +1\n \
            -inf <= x1 <= +inf\nGeneral\n x0\nEnd\n";
        assert_eq!(model().to_lp(), expected);
    }

    #[test]
    fn mps_text_has_every_end() {
        let words = model().to_mps().split_whitespace().collect::<Vec<_>>().join(" ");
        let expected = "NAME packctl OBJSENSE MAX ROWS N obj G r0 E r1 COLUMNS m0 'MARKER' 'INTORG' \
            x0 obj 3 x0 r0 2 n0 'MARKER' 'INTEND' x1 obj -0.5 x1 r0 -1 x1 r1 1 RHS rhs r0 1 \
            rhs r1 -1.5 RANGES range r0 3 BOUNDS LO bound x0 0 UP bound x0 1 MI bound x1 \
            PL bound x1 ENDATA";
        assert_eq!(words, expected);
    }
}
