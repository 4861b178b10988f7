//! Level curves, by marching squares: a function is sampled at each pixel and taken to be linear in between.

use std::collections::BTreeSet;

use super::eval::Expression;
use super::random::Random;
use crate::error::Result;
use crate::limits::Budget;

const LONGEST_SIDE: i32 = 2048;
const MOST_PIXELS: usize = 16_384;

type Point = (f64, f64);

/// Where a function of `x` and `y` takes given values, in a picture.
pub(crate) struct LevelCurves {
    pub(crate) function: Expression,
    /// The width and the height, in pixels.
    pub(crate) size: [i32; 2],
    /// The values of `x`, then of `y`, at pixel 0 and at the opposite edge.
    pub(crate) ranges: [[f64; 2]; 2],
    pub(crate) levels: Vec<f64>,
}

impl LevelCurves {
    /// The pixels on the curves, by column and then by row. A picture that is empty or too large has none.
    pub(crate) fn points(&self, random: &mut Random, budget: &mut Budget) -> Result<BTreeSet<[i32; 2]>> {
        let mut pixels = BTreeSet::new();
        if !self.size.iter().all(|side| (1..=LONGEST_SIDE).contains(side)) {
            return Ok(pixels);
        }
        let [columns, rows] = [0, 1].map(|axis| self.grid_lines(axis));
        let mut left = Vec::new();
        for (column, x) in columns {
            let mut right = Vec::with_capacity(rows.len());
            for &(row, y) in &rows {
                budget.work(self.function.cost() + self.levels.len())?;
                right.push(((column, row), self.function.evaluate(&[x, y], random)));
            }
            for (left, right) in left.windows(2).zip(right.windows(2)) {
                pixels.extend(self.pixels_in([left[0], right[0], right[1], left[1]]));
                if pixels.len() >= MOST_PIXELS {
                    return Ok(pixels.into_iter().take(MOST_PIXELS).collect());
                }
            }
            left = right;
        }
        Ok(pixels)
    }

    /// Each line's pixel and coordinate. The grid overhangs the picture, so that a curve along an edge is found.
    fn grid_lines(&self, axis: usize) -> Vec<(f64, f64)> {
        let (side, [start, end]) = (self.size[axis], self.ranges[axis]);
        let pixels = (-1..=side + 1).map(f64::from);
        pixels.map(|pixel| (pixel, start + (end - start) * pixel / f64::from(side))).collect()
    }

    fn pixels_in(&self, square: [(Point, f64); 4]) -> impl Iterator<Item = [i32; 2]> {
        let values = square.map(|(_, value)| value);
        let span = values.into_iter().fold(f64::NAN, f64::min)..=values.into_iter().fold(f64::NAN, f64::max);
        let levels = self.levels.iter().filter(move |level| span.contains(level));
        let points = levels.flat_map(move |&level| crossings(square, level));
        let is_in_picture = |pixel: &[i32; 2]| pixel.iter().zip(self.size).all(|(at, side)| (0..=side).contains(at));
        points.map(|(x, y)| [x.round() as i32, y.round() as i32]).filter(is_in_picture)
    }
}

/// The points on the sides of a square where the values at its corners pass through `level`.
pub(crate) fn crossings(corners: [(Point, f64); 4], level: f64) -> Vec<Point> {
    let crossing = |side: usize| {
        let ((from, low), (to, high)) = (corners[side], corners[(side + 1) % 4]);
        let along = (level - low) / (high - low);
        let point = (from.0 + (to.0 - from.0) * along, from.1 + (to.1 - from.1) * along);
        ((low < level) != (high < level) && along.is_finite()).then_some(point)
    };
    (0..4).filter_map(crossing).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    /// One unit is one pixel.
    fn pixels(function: &str, side: i32, levels: &[f64]) -> Vec<[i32; 2]> {
        let (function, range) = (Expression::parse(function, &["x", "y"]), [0.0, f64::from(side)]);
        let curves = LevelCurves { function, size: [side; 2], ranges: [range; 2], levels: levels.to_vec() };
        Vec::from_iter(curves.points(&mut Random::new(1), &mut Budget::new(Limits::default(), None)).unwrap())
    }

    #[test]
    fn circles_are_followed_closely_and_without_a_gap() {
        let found = pixels("(x-50)^2+(y-50)^2", 100, &[400.0, 1600.0]);
        let distance = |[x, y]: [i32; 2], to: Point| (f64::from(x) - to.0).hypot(f64::from(y) - to.1);
        let mut radii = found.iter().map(|&pixel| distance(pixel, (50.0, 50.0)));
        assert!(radii.all(|radius| (radius - 20.0).abs() < 1.0 || (radius - 40.0).abs() < 1.0));
        for (degrees, radius) in (0..360).flat_map(|degrees| [(degrees, 20.0), (degrees, 40.0)]) {
            let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
            let point = (50.0 + radius * cos, 50.0 + radius * sin);
            assert!(found.iter().any(|&pixel| distance(pixel, point) < 1.2), "{point:?}");
        }
    }

    #[test]
    fn curves_reach_the_edges_and_stop_there() {
        assert_eq!(pixels("x-y", 3, &[0.0]), [[0, 0], [1, 1], [2, 2], [3, 3]]);
        assert_eq!(pixels("x", 2, &[0.0]), [[0, 0], [0, 1], [0, 2]]);
        assert_eq!(pixels("-y", 2, &[-2.0]), [[0, 2], [1, 2], [2, 2]]);
    }

    #[test]
    fn a_flat_or_undefined_function_has_no_curve() {
        for function in ["0", "sqrt(-9-x)", "(", "10^400*x"] {
            assert!(pixels(function, 9, &[0.0, f64::NAN]).is_empty(), "{function}");
        }
    }

    #[test]
    fn sizes_and_points_are_bounded() {
        assert!([i32::MIN, 0, 2049].iter().all(|&side| pixels("x", side, &[0.0]).is_empty()));
        assert_eq!(pixels("sin(x)", 2048, &[0.0]).len(), MOST_PIXELS);
    }
}
