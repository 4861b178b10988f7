//! The shapes of a scene from bottom to top, indexed to tell quickly what lies over and under one of them.

use std::cell::Cell;

use super::coverage::Coat;
use super::geometry::{Bounds, Polyline, Stretch, is_near_segment};
use super::scene::{Pen, Point, Rgb, Shape, WHITE};

/// The canvas is indexed by this many rows and columns.
const BANDS: usize = 32;

/// How much a drawing may still spend on finding what is hidden. The unit is about one shape tested at one point.
/// Once it is spent, whatever is on the canvas counts as seen.
pub(super) struct Allowance(Cell<usize>);

impl Allowance {
    /// Text tells the most, so other shapes leave this much to it.
    const KEPT_FOR_TEXT: usize = 10_000_000;

    pub(super) fn new() -> Self {
        Self(Cell::new(40_000_000))
    }

    /// Spends `amount` on behalf of `shape`, and tells whether there was enough.
    pub(super) fn spend(&self, amount: usize, shape: &Shape) -> bool {
        let floor = if shape.is_text() { 0 } else { Self::KEPT_FOR_TEXT };
        let left = self.0.get().checked_sub(amount).filter(|left| *left >= floor);
        left.inspect(|left| self.0.set(*left)).is_some()
    }
}

/// How a shape looks at one point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Sight {
    /// Off the canvas, or painted over.
    Hidden,
    /// In the colour of what is behind it.
    Blended,
    /// Told apart only from a fine stroke behind it.
    OverStroke,
    Seen,
}

/// What is left of a shape.
pub(super) enum Remains {
    Whole,
    Pieces(Vec<Shape>),
    Nothing,
}

/// A shape, or one segment of a line.
struct Part {
    place: usize,
    segment: usize,
}

pub(super) struct Stack<'s> {
    pub(super) shapes: &'s [Shape],
    pub(super) bounds: Vec<Bounds>,
    /// Of the shapes judged so far, which are the lowest.
    pub(super) remains: Vec<Remains>,
    pub(super) canvas: Bounds,
    pub(super) allowance: &'s Allowance,
    transparent: Option<Rgb>,
    parts: Vec<Part>,
    /// For each 64 parts, a bit for each of those that touch a column, then the same for the rows.
    bands: Vec<[[u64; BANDS]; 2]>,
}

impl<'s> Stack<'s> {
    pub(super) fn new(shapes: &'s [Shape], canvas: Bounds, transparent: Option<Rgb>, allowance: &'s Allowance) -> Self {
        let bounds = shapes.iter().map(Shape::bounds).collect();
        let (remains, parts, bands) = (Vec::with_capacity(shapes.len()), Vec::new(), Vec::new());
        let mut stack = Self { shapes, bounds, remains, canvas, allowance, transparent, parts, bands };
        for (place, shape) in shapes.iter().enumerate() {
            match shape {
                Shape::Line { points, pen } if points.len() > 2 => {
                    for (segment, ends) in points.windows(2).enumerate() {
                        stack.index(Part { place, segment }, Bounds::around(ends.iter().copied()).grown(pen.reach()));
                    }
                }
                _ => stack.index(Part { place, segment: 0 }, stack.bounds[place]),
            }
        }
        stack
    }

    fn band_of(&self, (x, y): Point) -> [usize; 2] {
        let band = |value: f64, end: f64| ((value * BANDS as f64 / (end + 1.0)) as usize).min(BANDS - 1);
        [band(x, self.canvas.right), band(y, self.canvas.bottom)]
    }

    fn index(&mut self, part: Part, bounds: Bounds) {
        if !bounds.meets(self.canvas) {
            return;
        }
        let (first, last) = (self.band_of((bounds.left, bounds.top)), self.band_of((bounds.right, bounds.bottom)));
        let (group, bit) = (self.parts.len() / 64, 1 << (self.parts.len() % 64));
        self.bands.resize(group + 1, [[0; BANDS]; 2]);
        for (axis, bands) in self.bands[group].iter_mut().enumerate() {
            bands.iter_mut().take(last[axis] + 1).skip(first[axis]).for_each(|band| *band |= bit);
        }
        self.parts.push(part);
    }

    /// The parts that may paint at a point, from the top down.
    fn parts_at(&self, point: Point) -> impl Iterator<Item = &Part> {
        let [column, row] = self.band_of(point);
        self.bands.iter().enumerate().rev().flat_map(move |(group, [columns, rows])| {
            let mut bits = columns[column] & rows[row];
            std::iter::from_fn(move || {
                let highest = bits.checked_ilog2()?;
                bits ^= 1 << highest;
                self.parts.get(group * 64 + highest as usize)
            })
        })
    }

    /// Whether a shape cannot be told from the colour `behind` it. The transparent colour is painted as paper.
    pub(super) fn blends(&self, shape: &Shape, behind: Rgb) -> bool {
        let tolerance = if shape.is_text() { 8 } else { 1 };
        let ink = |color: Rgb| if Some(color) == self.transparent { WHITE } else { color };
        let is_close = |own: Rgb| ink(own).iter().zip(ink(behind)).all(|(own, other)| own.abs_diff(other) <= tolerance);
        shape.color().is_some_and(is_close)
    }

    /// How the shape at `place` would look at a point where it paints.
    pub(super) fn sight(&self, place: usize, point: Point) -> Sight {
        let shape = &self.shapes[place];
        let is_affordable = self.allowance.spend(1 + self.bands.len() / 4, shape);
        if !self.canvas.contains(point) {
            return Sight::Hidden;
        }
        if !is_affordable {
            return Sight::Seen;
        }
        for part in self.parts_at(point).filter(|part| part.place != place) {
            let (other, is_over) = (&self.shapes[part.place], part.place > place);
            if !self.allowance.spend(cost_of_test(other), shape) {
                return Sight::Seen;
            }
            let remains = self.remains.get(part.place).unwrap_or(&Remains::Whole);
            if matches!(remains, Remains::Nothing) || !self.bounds[part.place].contains(point) {
                continue;
            }
            // Decoding a picture is slow, so it waits until the answer matters.
            let reads_pixels = matches!(other, Shape::Picture { picture, .. }
                if (if is_over { !picture.is_opaque } else { shape.is_text() })
                    && self.allowance.spend(picture.pixels_to_decode(), shape));
            match (other.coat_at(point, part.segment, reads_pixels), is_over) {
                (None, _) | (Some(Coat::Broken), true) => {}
                (Some(_), true) => return Sight::Hidden,
                (Some(Coat::Solid(color)), _) if matches!(remains, Remains::Whole) && self.blends(shape, color) => {
                    return Sight::Blended;
                }
                _ => return if other.is_fine() { Sight::OverStroke } else { Sight::Seen },
            }
        }
        if self.blends(shape, WHITE) { Sight::Blended } else { Sight::Seen }
    }

    /// The longest stretch of a straight line that a later one retraces, as an axis does a line of a grid.
    /// It is common, and slow to find point by point.
    pub(super) fn retraced(&self, place: usize, line: &Polyline, pen: Pen) -> Option<Stretch> {
        let (start, end, length) = (line.at(0.0), line.at(line.length()), line.length().max(f64::MIN_POSITIVE));
        let along = |(x, y): Point| ((x - start.0) * (end.0 - start.0) + (y - start.1) * (end.1 - start.1)) / length;
        let retraced = |part: &Part| {
            let Shape::Line { points, pen: other } = &self.shapes[part.place] else { return None };
            let (&from, &to) = points.get(part.segment).zip(points.get(part.segment + 1))?;
            let (one, two) = (along(from).clamp(0.0, length), along(to).clamp(0.0, length));
            let is_under = |distance| is_near_segment(line.at(distance), from, to, other.reach() - pen.reach() + 0.01);
            (other.covers() && other.width >= pen.width && is_under(one) && is_under(two))
                .then(|| (one.min(two), one.max(two)))
        };
        let later = self.parts_at(line.at(length / 2.0)).take_while(|part| part.place > place);
        let later = later.take_while(|_| self.allowance.spend(1 + self.bands.len() / 4, &self.shapes[place]));
        later.filter_map(retraced).max_by(|left, right| (left.1 - left.0).total_cmp(&(right.1 - right.0)))
    }

    pub(super) fn shows(&self, place: usize, point: Point) -> bool {
        matches!(self.sight(place, point), Sight::Seen | Sight::OverStroke)
    }
}

pub(super) fn cost_of_test(shape: &Shape) -> usize {
    match shape {
        Shape::Polygon { points, .. } => 1 + points.len(),
        Shape::Region { .. } => 4,
        _ => 1,
    }
}
