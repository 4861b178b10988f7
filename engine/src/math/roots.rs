//! The real roots of a function, by sampling and bisection.

use crate::error::Result;

const INTERVALS: usize = 100;
/// Leaves a root known to 14 digits of the range searched.
const HALVINGS: usize = 40;

#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    y: f64,
}

/// Where `function` vanishes or changes sign, poles included, in rising order. Close roots may hide each other.
pub(crate) fn roots(mut function: impl FnMut(f64) -> Result<f64>, low: f64, high: f64) -> Result<Vec<f64>> {
    let mut sample = |x| function(x).map(|y| Sample { x, y });
    let width = (high - low) / INTERVALS as f64;
    // Stepping as a script's loop does decides which double roots are met, and exercises count their roots.
    let places = std::iter::successors(Some(low), |x| Some(x + width)).take(INTERVALS).take_while(|&x| x < high);
    let samples = places.chain([high]).map(&mut sample).collect::<Result<Vec<_>>>()?;
    let mut roots = Vec::new();
    for (&left, &right) in samples.iter().zip(&samples[1..]) {
        if !left.y.is_finite() || !right.y.is_finite() {
            continue;
        }
        roots.extend(match (left.y == 0.0, right.y == 0.0) {
            (true, false) => Some(left.x),
            // Any other zero on the right is left to the next interval.
            (false, true) if right.x == high => Some(high),
            (false, false) if (left.y < 0.0) != (right.y < 0.0) => bisect(&mut sample, left, right)?,
            _ => None,
        });
    }
    Ok(roots)
}

/// Narrows down a change of sign. `None` if the function is undefined on the way.
fn bisect(sample: &mut impl FnMut(f64) -> Result<Sample>, mut left: Sample, mut right: Sample) -> Result<Option<f64>> {
    for _ in 0..HALVINGS {
        let middle = sample(left.x.midpoint(right.x))?;
        if !middle.y.is_finite() {
            return Ok(None);
        }
        *(if (middle.y < 0.0) == (left.y < 0.0) { &mut left } else { &mut right }) = middle;
    }
    let root = left.x.midpoint(right.x);
    // Rounding errors would otherwise be all the digits of a root at 0.
    Ok(Some(if root.abs() <= right.x - left.x { 0.0 } else { root }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(function: fn(f64) -> f64, low: f64, high: f64) -> Vec<f64> {
        roots(|x| Ok(function(x)), low, high).unwrap()
    }

    #[test]
    fn roots_are_precise_and_zero_is_exact() {
        let [before, zero, after] = found(f64::sin, -4.0, 5.0)[..] else { panic!("not three roots") };
        assert!((before + std::f64::consts::PI).abs() < 1e-12 && (after - std::f64::consts::PI).abs() < 1e-12);
        assert_eq!(zero, 0.0);
    }

    #[test]
    fn a_root_on_a_sample_or_a_bound_comes_once() {
        assert_eq!(found(|x| x * (x - 7.0) * (x - 100.0), 0.0, 100.0), [0.0, 7.0, 100.0]);
        assert_eq!(found(|x| x - 1.0, 0.0, 1.0), [1.0]);
    }

    #[test]
    fn flat_undefined_and_empty_ranges_have_no_root() {
        assert!(found(|_| 0.0, 0.0, 1.0).is_empty());
        assert!(found(|x| x * (x.abs() - 0.001).sqrt(), -1.0, 2.0).is_empty());
        assert!(found(|x| x, 0.0, 0.0).is_empty());
    }
}
