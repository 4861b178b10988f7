//! `curvecomp`: how far two curves of pixels are from each other.

use std::fmt;
use std::ops::RangeInclusive;

use crate::error::Result;
use crate::limits::Budget;
use crate::math::number::leading_int;

type Pixel = [i64; 2];

/// The rest of a longer curve is left out.
const MOST_PIXELS: usize = 4096;
/// How far a curve may turn back, in pixels, and still be the graph of a function.
const WOBBLE: i64 = 2;
/// Scripts set their thresholds for a mean that is this many times a uniform distance.
const MEAN_FACTOR: f64 = 1.8;

/// The part of the plane in which curves are compared.
pub(crate) struct Window([RangeInclusive<i64>; 2]);

impl Window {
    /// Each range is written `low,high`.
    pub(crate) fn new(ranges: [&str; 2]) -> Self {
        Self(ranges.map(|range| match integers(range)[..] {
            [low, high, ..] => low..=high,
            _ => 0..=i64::MAX,
        }))
    }

    fn holds(&self, pixel: Pixel) -> bool {
        self.0.iter().zip(pixel).all(|(range, value)| range.contains(&value))
    }
}

fn integers(list: &str) -> Vec<i64> {
    list.split_terminator(',').map(|item| leading_int(item.trim_ascii()).into()).collect()
}

/// At least two pixels.
pub(crate) struct Curve(Vec<Pixel>);

impl Curve {
    /// Reads `x1,y1,x2,y2,…`, and joins the points by segments unless the curve is discrete.
    pub(crate) fn trace(list: &str, is_discrete: bool, window: &Window, budget: &mut Budget) -> Result<Option<Self>> {
        let (mut pixels, mut previous) = (Vec::new(), None);
        let mut points = integers(list).as_chunks::<2>().0.to_vec();
        points.dedup();
        for to in points {
            let from = previous.replace(to).filter(|_| !is_discrete).unwrap_or(to);
            let steps = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()).max(1);
            for step in 1..=steps {
                budget.step()?;
                let along =
                    |axis: usize| from[axis] as f64 + (to[axis] - from[axis]) as f64 * step as f64 / steps as f64;
                // Rounding towards zero keeps a stroke that strays one pixel over the top or the left edge.
                let pixel = [0, 1].map(|axis| (along(axis) + 0.5) as i64);
                if pixels.len() == MOST_PIXELS {
                    break;
                } else if window.holds(pixel) {
                    pixels.push(pixel);
                }
            }
        }
        Ok((pixels.len() > 1).then_some(Self(pixels)))
    }

    /// Whether it goes one way along an axis.
    fn is_monotonic(&self, axis: usize) -> bool {
        [1, -1].into_iter().any(|direction| {
            let mut farthest = i64::MIN;
            self.0.iter().map(|pixel| pixel[axis] * direction).all(|value| {
                farthest = farthest.max(value);
                farthest - value <= WOBBLE
            })
        })
    }
}

fn squared_distance(from: Pixel, to: Pixel) -> f64 {
    let [across, down] = [0, 1].map(|axis| (to[axis] - from[axis]) as f64);
    across * across + down * down
}

/// One curve, measured against the other.
struct Measure {
    /// The mean of order 4, in which a long stray counts for more than many short ones.
    mean: f64,
    farthest: f64,
    close_share: f64,
    longest_jump: f64,
    /// How much of the other curve this one goes over again.
    retraced_share: f64,
}

impl Measure {
    fn new(Curve(own): &Curve, Curve(other): &Curve, tolerance: f64, budget: &mut Budget) -> Result<Self> {
        let (mut squares, mut path) = (Vec::new(), Vec::new());
        for &pixel in own {
            budget.work(other.len())?;
            let distances = other.iter().map(|&to| squared_distance(pixel, to)).enumerate();
            let (nearest, square) = distances.min_by(|left, right| left.1.total_cmp(&right.1)).unwrap_or_default();
            squares.push(square);
            path.push(nearest);
        }
        path.dedup();
        let mut is_visited = vec![false; other.len()];
        let retraced = path.iter().skip(1).filter(|&&place| std::mem::replace(&mut is_visited[place], true)).count();
        let count = own.len() as f64;
        Ok(Self {
            mean: MEAN_FACTOR * (squares.iter().map(|square| square * square).sum::<f64>() / count).sqrt().sqrt(),
            farthest: squares.iter().copied().fold(0.0, f64::max).sqrt(),
            close_share: squares.iter().filter(|square| square.sqrt() <= tolerance).count() as f64 / count,
            longest_jump: own.windows(2).map(|pair| squared_distance(pair[0], pair[1])).fold(0.0, f64::max).sqrt(),
            retraced_share: retraced as f64 / other.len() as f64,
        })
    }
}

/// It displays as the program's ten numbers and its words.
pub(crate) struct Comparison {
    measures: [Measure; 2],
    /// Whether the second curve is the graph of a function of x, and of y.
    is_graph: [bool; 2],
}

impl Comparison {
    pub(crate) fn new(first: &Curve, second: &Curve, tolerance: &str, budget: &mut Budget) -> Result<Self> {
        let tolerance = if tolerance.trim().is_empty() { 10 } else { leading_int(tolerance).clamp(5, 30) }.into();
        let measures =
            [Measure::new(first, second, tolerance, budget)?, Measure::new(second, first, tolerance, budget)?];
        Ok(Self { measures, is_graph: [0, 1].map(|axis| second.is_monotonic(axis)) })
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = &self.measures;
        write!(f, "{:.2} {:.2} {:.2} {:.2} ", first.mean, second.mean, first.farthest, second.farthest)?;
        write!(f, "{:.3} {:.3} ", first.close_share, second.close_share)?;
        write!(f, "{:.1} {:.1} ", first.longest_jump, second.longest_jump)?;
        write!(f, "{:.3} {:.3}", second.retraced_share, first.retraced_share)?;
        [" fx", " fy"].iter().zip(self.is_graph).filter(|(_, holds)| *holds).try_for_each(|(word, _)| f.write_str(word))
    }
}
