//! From the author's coordinates to pixels.

use crate::draw::disk::shift_in_disk;
use crate::draw::geometry::{multiply, rotation, within_reach};
use crate::draw::scene::Point;

pub(super) const IDENTITY: [f64; 4] = [1.0, 0.0, 0.0, 1.0];

#[derive(Debug, Clone, Copy)]
pub(super) enum Map {
    /// A matrix, row by row.
    Linear([f64; 4]),
    /// A motion of the Poincaré disk: the origin goes to `shift`, then all turns by `angle`.
    Moebius { shift: Point, angle: f64 },
}

#[derive(Debug)]
pub(super) struct Space {
    /// The coordinates of the top left pixel.
    pub(super) origin: Point,
    /// Pixels per unit.
    pub(super) scale: Point,
    pub(super) map: Map,
    pub(super) translation: Point,
}

impl Default for Space {
    fn default() -> Self {
        Self { origin: (0.0, 0.0), scale: (1.0, 1.0), map: Map::Linear(IDENTITY), translation: (0.0, 0.0) }
    }
}

pub(super) fn snap((x, y): Point) -> Point {
    within_reach((x.round_ties_even() + 0.0, y.round_ties_even() + 0.0))
}

impl Space {
    pub(super) fn mapped(&self, point: Point) -> Point {
        match self.map {
            Map::Linear(matrix) => multiply(matrix, point),
            Map::Moebius { shift, angle } => multiply(rotation(angle), shift_in_disk(point, shift)),
        }
    }

    /// Where a point that has already been mapped lies on the canvas.
    pub(super) fn project(&self, (x, y): Point) -> Point {
        let (x, y) = (x - self.origin.0 + self.translation.0, y - self.origin.1 + self.translation.1);
        (x * self.scale.0, y * self.scale.1)
    }

    pub(super) fn position(&self, point: Point) -> Point {
        self.project(self.mapped(point))
    }

    /// The pixel that holds a point. Corners fall on pixels, as in flydraw: flood fills rely on it.
    pub(super) fn pixel(&self, coordinates: &[f64]) -> Point {
        snap(self.position((coordinates[0], coordinates[1])))
    }

    pub(super) fn pixels(&self, coordinates: &[f64]) -> Vec<Point> {
        coordinates.chunks_exact(2).map(|pair| self.pixel(pair)).collect()
    }

    /// A displacement, in pixels.
    pub(super) fn vector(&self, x: f64, y: f64) -> Point {
        let (x, y) = if let Map::Linear(matrix) = self.map { multiply(matrix, (x, y)) } else { (x, y) };
        (x * self.scale.0, y * self.scale.1)
    }
}
