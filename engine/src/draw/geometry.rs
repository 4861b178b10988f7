//! Boxes, distances, and places along a line.

use super::scene::Point;

/// How far outside the canvas a point may lie, in pixels.
const REACH: f64 = 40_000.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Bounds {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) right: f64,
    pub(super) bottom: f64,
}

impl Bounds {
    pub(super) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self { left: f64::MAX, top: f64::MAX, right: f64::MIN, bottom: f64::MIN };
        points.into_iter().fold(empty, |Self { left, top, right, bottom }, (x, y)| Self {
            left: left.min(x),
            top: top.min(y),
            right: right.max(x),
            bottom: bottom.max(y),
        })
    }

    pub(super) fn grown(self, margin: f64) -> Self {
        let Self { left, top, right, bottom } = self;
        Self { left: left - margin, top: top - margin, right: right + margin, bottom: bottom + margin }
    }

    pub(super) fn contains(self, (x, y): Point) -> bool {
        self.left <= x && x <= self.right && self.top <= y && y <= self.bottom
    }

    pub(super) fn encloses(self, other: Self) -> bool {
        self.contains((other.left, other.top)) && self.contains((other.right, other.bottom))
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.left <= other.right && other.left <= self.right && self.top <= other.bottom && other.top <= self.bottom
    }

    pub(super) fn shorter_side(self) -> f64 {
        (self.right - self.left).min(self.bottom - self.top)
    }

    pub(super) fn center(self) -> Point {
        ((self.left + self.right) / 2.0, (self.top + self.bottom) / 2.0)
    }

    /// The centres of its pixels that lie on `canvas`, one in `step` each way.
    pub(super) fn pixels(self, canvas: Self, step: usize) -> impl Iterator<Item = Point> {
        let whole = |from: f64, to: f64| (from.ceil() as i32..=to.floor() as i32).step_by(step).map(f64::from);
        let columns = whole(self.left.max(canvas.left), self.right.min(canvas.right));
        let rows = whole(self.top.max(canvas.top), self.bottom.min(canvas.bottom));
        rows.flat_map(move |y| columns.clone().map(move |x| (x, y)))
    }

    /// The shares of the way from `from` to `to` at which a segment enters and leaves.
    fn crossing(self, from: Point, to: Point) -> Option<(f64, f64)> {
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for (start, end, low, high) in [(from.0, to.0, self.left, self.right), (from.1, to.1, self.top, self.bottom)] {
            if start.max(end) < low || start.min(end) > high {
                return None;
            }
            if start != end {
                let (one, other) = ((low - start) / (end - start), (high - start) / (end - start));
                (enters, leaves) = (enters.max(one.min(other)), leaves.min(one.max(other)));
            }
        }
        (enters <= leaves).then_some((enters, leaves))
    }
}

pub(super) fn within_reach((x, y): Point) -> Point {
    let bound = |value: f64| if value.is_nan() { REACH } else { value.clamp(-REACH, REACH) };
    (bound(x), bound(y))
}

pub(super) fn multiply([a, b, c, d]: [f64; 4], (x, y): Point) -> Point {
    (a * x + b * y, c * x + d * y)
}

pub(super) fn rotation(angle: f64) -> [f64; 4] {
    let (sin, cos) = angle.sin_cos();
    [cos, -sin, sin, cos]
}

/// Where an SVG matrix sends a point.
pub(super) fn transformed([a, b, c, d, e, f]: [f64; 6], (x, y): Point) -> Point {
    (a * x + c * y + e, b * x + d * y + f)
}

/// The point that an SVG matrix sends to this one.
pub(super) fn untransformed([a, b, c, d, e, f]: [f64; 6], (x, y): Point) -> Point {
    let (dx, dy, determinant) = (x - e, y - f, a * d - b * c);
    ((d * dx - c * dy) / determinant, (a * dy - b * dx) / determinant)
}

pub(super) fn is_near_segment(point: Point, from: Point, to: Point, distance: f64) -> bool {
    let ((x, y), (dx, dy)) = ((point.0 - from.0, point.1 - from.1), (to.0 - from.0, to.1 - from.1));
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (x - along * dx).powi(2) + (y - along * dy).powi(2) <= distance * distance
}

/// A part of a line, by the distances of its ends from the line's start.
pub(super) type Stretch = (f64, f64);

/// Adds a stretch after the others, joined to the last one unless more than `gap` lies between them.
pub(super) fn push_stretch(stretches: &mut Vec<Stretch>, (from, to): Stretch, gap: f64) {
    match stretches.last_mut() {
        Some(last) if from <= last.1 + gap => last.1 = to,
        _ => stretches.push((from, to)),
    }
}

/// Points joined in order, each with its distance from the start. There are at least two.
pub(super) struct Polyline(Vec<(Point, f64)>);

impl Polyline {
    pub(super) fn new(points: &[Point]) -> Option<Self> {
        let mut measured = Vec::with_capacity(points.len() + 1);
        let mut last = (*points.first()?, 0.0);
        for &(x, y) in points.iter().chain(points.first().filter(|_| points.len() == 1)) {
            last = ((x, y), last.1 + ((x - last.0.0).powi(2) + (y - last.0.1).powi(2)).sqrt());
            measured.push(last);
        }
        Some(Self(measured))
    }

    pub(super) fn length(&self) -> f64 {
        self.0.last().map_or(0.0, |(_, distance)| *distance)
    }

    pub(super) fn at(&self, distance: f64) -> Point {
        let next = self.0.partition_point(|(_, reached)| *reached < distance).clamp(1, self.0.len() - 1);
        let ((from, start), (to, end)) = (self.0[next - 1], self.0[next]);
        let along = ((distance - start) / (end - start).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        (from.0 + (to.0 - from.0) * along, from.1 + (to.1 - from.1) * along)
    }

    pub(super) fn stretches_within(&self, window: Bounds) -> Vec<Stretch> {
        let mut stretches = Vec::new();
        for (&(from, start), &(to, end)) in self.0.iter().zip(&self.0[1..]) {
            if let Some((enters, leaves)) = window.crossing(from, to) {
                push_stretch(&mut stretches, (start + (end - start) * enters, start + (end - start) * leaves), 0.01);
            }
        }
        stretches
    }

    pub(super) fn points_of(&self, (from, to): Stretch) -> Vec<Point> {
        let after = &self.0[self.0.partition_point(|(_, distance)| *distance <= from + 0.01)..];
        let between = after.iter().take_while(|(_, distance)| *distance < to - 0.01).map(|(point, _)| *point);
        std::iter::once(self.at(from)).chain(between).chain([self.at(to)]).collect()
    }
}
