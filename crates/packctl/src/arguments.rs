//! The options that every kind has.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

const MAX_THREADS: usize = 1024;

#[derive(clap::Args)]
pub(crate) struct Common {
    /// A TOML job, or a file in any format that this kind reads
    #[arg(value_name = "INPUT", required = true)]
    pub(crate) inputs: Vec<PathBuf>,

    /// Wall-clock time for the whole run: 10, 90s, 5m or 2h [default: 10]
    #[arg(long, value_name = "S", value_parser = duration, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<Duration>,

    /// A work limit instead of time: the same seed and threads give the same placements
    #[arg(long, value_name = "N")]
    pub(crate) iterations: Option<u64>,

    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,

    /// How many threads search [default: all cores]
    #[arg(long, value_name = "N", value_parser = threads)]
    pub(crate) threads: Option<NonZeroUsize>,

    /// Which instance of a file that holds several, from 1
    #[arg(long, value_name = "N", default_value = "1")]
    pub(crate) instance: NonZeroUsize,

    /// Keep the best solution so far in this file, so that a killed run loses little
    #[arg(long, value_name = "FILE.json")]
    pub(crate) checkpoint: Option<PathBuf>,

    /// Continue from a checkpoint or an earlier solution, which must be valid for this problem
    #[arg(long, value_name = "FILE.json")]
    pub(crate) start: Option<PathBuf>,
}

/// The value of `--decimal`.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum DecimalMark {
    /// 1,250.5
    Point,
    /// 1.250,5
    Comma,
}

impl DecimalMark {
    pub(crate) fn of(mark: Option<Self>) -> pack_formats::Decimal {
        match mark {
            None => pack_formats::Decimal::Unknown,
            Some(Self::Point) => pack_formats::Decimal::Point,
            Some(Self::Comma) => pack_formats::Decimal::Comma,
        }
    }
}

impl Common {
    /// The failure of a kind that takes one input.
    pub(crate) fn too_many_inputs(&self) -> crate::failure::Failure {
        crate::failure::Failure::Usage(format!(
            "expected one INPUT, not {}; outputs need -o",
            self.inputs.len()
        ))
    }

    /// The one input of a kind whose files each hold one whole problem.
    pub(crate) fn only_input(&self) -> Result<pack_formats::Source, crate::failure::Failure> {
        Ok(pack_formats::Source::open(self.only_path()?)?)
    }

    /// The same input's path, for a kind that also reads files that are not text.
    pub(crate) fn only_path(&self) -> Result<&Path, crate::failure::Failure> {
        let [path] = &self.inputs[..] else {
            return Err(self.too_many_inputs());
        };
        if self.instance.get() > 1 {
            let cause = format!("there is no instance {}: the file holds one", self.instance);
            return Err(pack_formats::Error::new(path, cause).into());
        }
        Ok(path)
    }
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let units = [("ms", 1e-3), ("s", 1.0), ("m", 60.0), ("h", 3600.0)];
    let split = units.iter().find_map(|&(unit, factor)| Some((text.strip_suffix(unit)?, factor)));
    let (count, factor) = split.unwrap_or((text, 1.0));
    let seconds = count.trim().parse::<f64>().map(|count| count * factor);
    let seconds = seconds.ok().filter(|&seconds| seconds > 0.0 && seconds <= 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("expected a positive time such as 10, 90s or 5m")
}

fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= MAX_THREADS);
    count.ok_or_else(|| format!("expected a whole number from 1 to {MAX_THREADS}"))
}

/// Parses a finite number above 0.
pub(crate) fn positive(text: &str) -> Result<f64, &'static str> {
    non_negative(text).ok().filter(|&value| value > 0.0).ok_or("expected a number above 0")
}

/// Parses a finite number that is 0 or more.
pub(crate) fn non_negative(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0);
    value.ok_or("expected a number, 0 or more")
}

/// An input `FILE:COUNT` as its file and its count. Any other input is a file, once.
pub(crate) fn counted(input: &Path) -> (&Path, usize) {
    let split = input.to_str().filter(|_| !input.exists()).and_then(|text| text.rsplit_once(':'));
    split
        .and_then(|(file, count)| Some((Path::new(file), count.parse().ok()?)))
        .unwrap_or((input, 1))
}

#[cfg(test)]
mod tests {
    use super::duration;

    #[test]
    fn times_take_units() {
        for (text, seconds) in
            [("10", 10.0), ("90s", 90.0), ("5m", 300.0), ("0.5h", 1800.0), ("250ms", 0.25)]
        {
            assert_eq!(duration(text).unwrap().as_secs_f64(), seconds);
        }
        for text in ["", "s", "0", "-1", "nan", "inf", "1e300", "5 days"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }
}
