//! Descent on a smooth function of many variables, by the limited-memory BFGS method.

/// How many past steps shape the next.
const MEMORY: usize = 5;
/// A step must gain this share of what its slope promises, and is shortened at most so often.
const SUFFICIENT: f64 = 1e-4;
const MOST_CUTS: usize = 20;

/// When a descent ends.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stop {
    /// After this many steps.
    pub steps: usize,
    /// When no entry of the gradient is larger than this.
    pub slope: f64,
    /// No variable changes by more than this in one step.
    pub stride: f64,
}

impl Stop {
    /// A rule from its parts.
    pub fn new(steps: usize, slope: f64, stride: f64) -> Self {
        Self { steps, slope, stride }
    }
}

/// A minimiser that keeps its memory between descents.
#[derive(Clone, Debug, Default)]
pub struct QuasiNewton {
    /// The last steps, oldest first.
    past: Vec<Past>,
    gradient: Vec<f64>,
    direction: Vec<f64>,
    next: Past,
}

#[derive(Clone, Debug, Default)]
struct Past {
    step: Vec<f64>,
    /// What the step did to the gradient.
    change: Vec<f64>,
    /// The product of the two.
    curvature: f64,
}

impl QuasiNewton {
    /// Moves `point` downhill, and returns the value there. `function` returns the value at its
    /// first argument and overwrites its second with the gradient; `None` ends the descent.
    pub fn minimise(
        &mut self,
        point: &mut [f64],
        stop: Stop,
        mut function: impl FnMut(&[f64], &mut [f64]) -> Option<f64>,
    ) -> Option<f64> {
        self.gradient.resize(point.len(), 0.0);
        let (mut value, mut known) = (function(point, &mut self.gradient)?, 0);
        for _ in 0..stop.steps {
            if largest(&self.gradient) <= stop.slope {
                break;
            }
            self.aim(known);
            let Self { gradient, direction, next, .. } = self;
            next.step.resize(point.len(), 0.0);
            next.change.resize(point.len(), 0.0);
            let slope = dot(gradient, direction);
            let (mut length, mut reached) = ((stop.stride / largest(direction)).min(1.0), None);
            for _ in 0..if slope < 0.0 { MOST_CUTS } else { 0 } {
                next.step.copy_from_slice(point);
                add(&mut next.step, length, direction);
                let tried = function(&next.step, &mut next.change)?;
                if tried <= value + SUFFICIENT * length * slope {
                    reached = Some(tried);
                    break;
                }
                let vertex = -0.5 * slope * length / (tried - value - slope * length);
                length *= if vertex > 0.1 { vertex.min(0.5) } else { 0.1 };
            }
            let Some(reached) = reached else {
                if std::mem::take(&mut known) == 0 {
                    break;
                }
                continue;
            };
            value = reached;
            for (old, new) in [(&mut *point, &mut next.step), (&mut gradient[..], &mut next.change)]
            {
                for (old, new) in old.iter_mut().zip(new) {
                    (*old, *new) = (*new, *new - *old);
                }
            }
            next.curvature = dot(&next.step, &next.change);
            if next.curvature > 0.0 {
                self.past.resize_with(MEMORY, Past::default);
                if known == MEMORY {
                    self.past.rotate_left(1);
                }
                known = (known + 1).min(MEMORY);
                std::mem::swap(&mut self.past[known - 1], &mut self.next);
            }
        }
        Some(value)
    }

    /// The two-loop recursion over the first `known` past steps.
    fn aim(&mut self, known: usize) {
        let (past, direction) = (&self.past[..known], &mut self.direction);
        direction.clear();
        direction.extend(self.gradient.iter().map(|slope| -slope));
        let mut factors = [0.0; MEMORY];
        for (it, factor) in past.iter().zip(&mut factors).rev() {
            *factor = dot(&it.step, direction) / it.curvature;
            add(direction, -*factor, &it.change);
        }
        let scale = past.last().map_or(0.25, |it| it.curvature / dot(&it.change, &it.change));
        direction.iter_mut().for_each(|entry| *entry *= scale);
        for (it, factor) in past.iter().zip(factors) {
            let back = dot(&it.change, direction) / it.curvature;
            add(direction, factor - back, &it.step);
        }
    }
}

/// Eight sums side by side, which the compiler turns into vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

fn largest(values: &[f64]) -> f64 {
    let larger = |a: f64, b: &f64| if b.abs() > a { b.abs() } else { a };
    let (chunks, rest) = values.as_chunks::<8>();
    let mut most = [0.0; 8];
    for chunk in chunks {
        (0..8).for_each(|lane| most[lane] = larger(most[lane], &chunk[lane]));
    }
    most.iter().chain(rest).fold(0.0, larger)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_rosenbrocks_valley_to_the_known_minimum() {
        let mut point = [-1.2, 1.0].repeat(10);
        let valley = |x: &[f64], gradient: &mut [f64]| {
            let pairs = x.chunks(2).zip(gradient.chunks_mut(2));
            let term = |(x, slopes): (&[f64], &mut [f64])| {
                let (off, short) = (x[1] - x[0] * x[0], 1.0 - x[0]);
                slopes.copy_from_slice(&[-400.0 * off * x[0] - 2.0 * short, 200.0 * off]);
                100.0 * off * off + short * short
            };
            Some(pairs.map(term).sum())
        };
        let value = QuasiNewton::default().minimise(&mut point, Stop::new(200, 1e-9, 1.0), valley);
        assert!(value.unwrap() < 1e-15 && point.iter().all(|x| (x - 1.0).abs() < 1e-7));
    }
}
