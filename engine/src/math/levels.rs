//! `!leveldata`: the pixels that lie on a function's level curves.

use super::eval::Expression;
use super::random::Random;
use crate::error::Result;
use crate::limits::Budget;

const MOST_POINTS: usize = 16_384;
/// WIMS samples each pixel at this offset, so that round coordinates do not fall on the curve.
const SAMPLE_OFFSET: f64 = 0.401_27;

#[derive(Debug)]
pub(crate) struct LevelCurves {
    /// A function of `x` and `y`.
    pub(crate) function: Expression,
    pub(crate) size: [i32; 2],
    /// The values of `x` at the left and right, and of `y` at the first and last row.
    pub(crate) ranges: [[f64; 2]; 2],
    pub(crate) levels: Vec<f64>,
    /// The side of the cells that are probed at their corners before any pixel is.
    pub(crate) cell: i32,
}

impl LevelCurves {
    /// How many levels lie below the function at a pixel.
    fn band(&self, pixel: [i32; 2], random: &mut Random) -> usize {
        let coordinate = |axis: usize| {
            let ([start, end], size) = (self.ranges[axis], self.size[axis]);
            (end - start) * (f64::from(pixel[axis].clamp(0, size - 1)) - SAMPLE_OFFSET) / f64::from(size) + start
        };
        let value = self.function.evaluate(&[coordinate(0), coordinate(1)], random);
        self.levels.iter().filter(|&&level| value > level).count()
    }

    pub(crate) fn points(&self, random: &mut Random, budget: &mut Budget) -> Result<Vec<[i32; 2]>> {
        let mut points: Vec<[i32; 2]> = Vec::new();
        if self.size.iter().any(|side| !(10..=2048).contains(side)) {
            return Ok(points);
        }
        let cell = if self.cell < 1 { 4 } else { self.cell.min(16) };
        let corners = |length: i32| (0..length).step_by(cell as usize);
        // A last row of cells hangs below the picture, as in WIMS.
        let cells = corners(self.size[0]).flat_map(|left| corners(self.size[1] + cell).map(move |top| (left, top)));
        for (left, top) in cells {
            let mut square = |x: i32, y: i32, side: i32| -> Result<[usize; 4]> {
                budget.work(16 * (self.function.cost() + self.levels.len()))?;
                Ok([[x, y], [x, y + side], [x + side, y], [x + side, y + side]].map(|pixel| self.band(pixel, random)))
            };
            let bands = square(left, top, cell)?;
            if bands == [bands[0]; 4] {
                continue;
            }
            for (x, y) in (left..left + cell).flat_map(|x| (top..top + cell).map(move |y| (x, y))) {
                let [here, below, right, diagonal] = square(x, y, 1)?;
                let would_thicken = here == below && right != diagonal && points.last() == Some(&[x, y - 1]);
                if (here != below || here != right) && !would_thicken && points.len() < MOST_POINTS {
                    points.push([x, y]);
                }
            }
        }
        Ok(points)
    }
}
