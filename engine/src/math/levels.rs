//! Level curves. Which pixels `!leveldata` gives, and in what order, was inferred from WIMS's output.

use std::ops::RangeInclusive;

use super::eval::Expression;
use super::random::Random;
use crate::error::Result;
use crate::limits::Budget;

const SIDES: RangeInclusive<i32> = 10..=2048;
const USUAL_TILE: i32 = 4;
const LARGEST_TILE: i32 = 16;
const MOST_PIXELS: usize = 16_384;
/// How far a pixel's top left corner lies before its coordinates, in pixels. Measured by bisection.
const CORNER_OFFSET: f64 = 0.40127;

type Point = (f64, f64);
type Pixel = [i32; 2];
/// How many levels a value exceeds. Narrow, as a grid can hold four million.
type Band = u16;

/// Where a function of `x` and `y` takes given values, in a picture.
pub(crate) struct LevelCurves {
    pub(crate) function: Expression,
    /// The width and the height, in pixels.
    pub(crate) size: [i32; 2],
    /// The values of `x`, then of `y`, at pixel 0 and at the opposite edge.
    pub(crate) ranges: [[f64; 2]; 2],
    pub(crate) levels: Vec<f64>,
    /// The side of the tiles that are searched, if positive.
    pub(crate) step: i32,
}

impl LevelCurves {
    /// The pixels on the curves, tile by tile. A picture that is too small or too large has none.
    pub(crate) fn points(&self, random: &mut Random, budget: &mut Budget) -> Result<Vec<Pixel>> {
        let mut pixels = Vec::new();
        if !self.size.iter().all(|side| SIDES.contains(side)) {
            return Ok(pixels);
        }
        let side = if self.step > 0 { self.step.min(LARGEST_TILE) } else { USUAL_TILE };
        let mut band = |corner| {
            budget.work(self.function.cost() + self.levels.len())?;
            Ok(self.band(corner, random))
        };
        // WIMS's output has one more row of tiles than the picture needs.
        let [across, down] = self.size.map(|length| (length + side - 1) / side);
        let tiles = Grid::sample([0, 0], side, [across, down + 1], &mut band)?;
        for (origin, _) in tiles.squares().filter(|(_, tile)| !tile.is_in_one_band()) {
            for ([x, y], square) in Grid::sample(origin, 1, [side; 2], &mut band)?.squares() {
                if square.is_on_curve(pixels.last() == Some(&[x, y - 1])) {
                    pixels.push([x, y]);
                    if pixels.len() == MOST_PIXELS {
                        return Ok(pixels);
                    }
                }
            }
        }
        Ok(pixels)
    }

    /// The band at a pixel's top left corner. The picture's last values extend past it.
    fn band(&self, pixel: Pixel, random: &mut Random) -> Band {
        let point = [0, 1].map(|axis| {
            let (side, [start, end]) = (self.size[axis], self.ranges[axis]);
            start + (end - start) * (f64::from(pixel[axis].min(side - 1)) - CORNER_OFFSET) / f64::from(side)
        });
        let value = self.function.evaluate(&point, random);
        self.levels.iter().filter(|&&level| value > level).count().try_into().unwrap_or(Band::MAX)
    }
}

/// The bands at the corners of adjoining squares, which are tiles or pixels.
struct Grid {
    origin: Pixel,
    spacing: i32,
    columns: Vec<Vec<Band>>,
}

impl Grid {
    fn sample(
        origin: Pixel,
        spacing: i32,
        [across, down]: [i32; 2],
        band: &mut impl FnMut(Pixel) -> Result<Band>,
    ) -> Result<Self> {
        let column = |x| (0..=down).map(|y| band([origin[0] + x * spacing, origin[1] + y * spacing])).collect();
        Ok(Self { origin, spacing, columns: (0..=across).map(column).collect::<Result<_>>()? })
    }

    /// Each square with its first pixel, by column and then by row.
    fn squares(&self) -> impl Iterator<Item = (Pixel, Square)> {
        let positions = move |axis: usize| (0..).map(move |index| self.origin[axis] + index * self.spacing);
        self.columns.windows(2).zip(positions(0)).flat_map(move |(pair, x)| {
            let sides = pair[0].windows(2).zip(pair[1].windows(2));
            let squares = sides.map(|(left, right)| Square { top: [left[0], right[0]], bottom: [left[1], right[1]] });
            positions(1).map(move |y| [x, y]).zip(squares)
        })
    }
}

/// The bands at a square's corners, left and then right. A curve crosses a side whose ends differ.
struct Square {
    top: [Band; 2],
    bottom: [Band; 2],
}

impl Square {
    fn is_in_one_band(&self) -> bool {
        self.top == self.bottom && self.top[0] == self.top[1]
    }

    /// A pixel owns its left and top sides. To keep the line thin, one is spared where the curve
    /// comes from the pixel just listed above it and leaves by the right.
    fn is_on_curve(&self, follows_pixel_above: bool) -> bool {
        let [left, right] = [0, 1].map(|side| self.top[side] != self.bottom[side]);
        let top = self.top[0] != self.top[1];
        left || (top && !(right && follows_pixel_above))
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
    fn tiled(function: &str, side: i32, levels: &[f64], step: i32) -> Vec<Pixel> {
        let (function, range) = (Expression::parse(function, &["x", "y"]), [0.0, f64::from(side)]);
        let curves = LevelCurves { function, size: [side; 2], ranges: [range; 2], levels: levels.to_vec(), step };
        curves.points(&mut Random::new(1), &mut Budget::new(Limits::default(), None)).unwrap()
    }

    fn pixels(function: &str, side: i32, levels: &[f64]) -> Vec<Pixel> {
        tiled(function, side, levels, 0)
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
    fn a_curve_runs_on_to_the_end_of_the_tiles() {
        for (step, last_row) in [(1, 12), (2, 13), (5, 19), (16, 31), (i32::MAX, 31), (0, 15), (i32::MIN, 15)] {
            assert_eq!(tiled("x", 12, &[2.2], step), Vec::from_iter((0..=last_row).map(|y| [2, y])), "{step}");
        }
    }

    #[test]
    fn a_pixel_starts_at_its_corner() {
        assert_eq!([1.59872, 1.59874].map(|level| pixels("x", 12, &[level])[0]), [[1, 0], [2, 0]]);
    }

    #[test]
    fn a_flat_or_undefined_function_has_no_curve() {
        for function in ["0", "sqrt(-9-x)", "("] {
            assert!(pixels(function, 12, &[0.0, f64::NAN]).is_empty(), "{function}");
        }
    }

    #[test]
    fn sizes_and_points_are_bounded() {
        assert!([i32::MIN, 0, 9, 2049, i32::MAX].iter().all(|&side| pixels("x", side, &[1.0]).is_empty()));
        assert_eq!(pixels("sin(x)", 2048, &[0.0]).len(), MOST_PIXELS);
    }
}
