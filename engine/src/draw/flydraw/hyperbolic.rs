//! Figures in the Poincaré disk.

use super::commands::Hyperbolic;
use super::space::{shift_in_disk, snap};
use super::{Arguments, Painter, Step};
use crate::draw::scene::Point;

const STEPS: u32 = 40;
/// Keeps a vertex on the rim just inside it, where the motions of the disk are defined.
const RIM: f64 = 0.999_999;

fn norm(point: Point) -> f64 {
    point.0.hypot(point.1)
}

/// The Klein model, where geodesics are straight.
fn to_klein(point: Point) -> Point {
    let factor = 2.0 / (1.0 + norm(point).powi(2));
    (point.0 * factor, point.1 * factor)
}

fn from_klein(point: Point) -> Point {
    let factor = 1.0 / (1.0 + (1.0 - norm(point).powi(2)).max(0.0).sqrt());
    (point.0 * factor, point.1 * factor)
}

/// Points along a geodesic, closer together near its ends, where the two models differ most.
fn geodesic(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let (from, to) = (to_klein(from), to_klein(to));
    (0..=STEPS).map(move |step| {
        let along = (1.0 - (std::f64::consts::PI * f64::from(step) / f64::from(STEPS)).cos()) / 2.0;
        from_klein((from.0 + (to.0 - from.0) * along, from.1 + (to.1 - from.1) * along))
    })
}

/// Where the ray from `start` through `through` meets the rim.
fn ideal_point(start: Point, through: Point) -> Point {
    let inward = (RIM / norm(start)).min(1.0);
    let start = (start.0 * inward, start.1 * inward);
    let direction = shift_in_disk(through, (-start.0, -start.1));
    shift_in_disk((direction.0 / norm(direction), direction.1 / norm(direction)), start)
}

impl Painter<'_, '_, '_> {
    pub(super) fn draw_hyperbolic(&mut self, figure: Hyperbolic, arguments: &Arguments<'_>) -> Step {
        let numbers = &arguments.numbers;
        let points: Vec<Point> = numbers.chunks_exact(2).map(|pair| self.space.mapped((pair[0], pair[1]))).collect();
        let pairs = points.chunks_exact(2).map(|ends| (ends[0], ends[1]));
        let sides: Vec<(Point, Point)> = match figure {
            Hyperbolic::Segments => pairs.collect(),
            Hyperbolic::Lines => pairs.map(|(a, b)| (ideal_point(b, a), ideal_point(a, b))).collect(),
            Hyperbolic::Rays => points[1..].iter().map(|end| (points[0], *end)).collect(),
            Hyperbolic::Polygon => {
                let sides = points.iter().zip(points.iter().cycle().skip(1));
                let edge = sides.flat_map(|(from, to)| geodesic(*from, *to)).map(|point| self.space.project(point));
                return self.add_polygon(edge.collect(), arguments.pen, arguments.filled);
            }
            Hyperbolic::Circles => {
                numbers.chunks_exact(3).for_each(|circle| self.draw_hyperbolic_circle(circle, arguments));
                return Ok(());
            }
        };
        sides.into_iter().try_for_each(|(from, to)| {
            self.add_line(geodesic(from, to).map(|point| self.space.project(point)).collect(), arguments.pen)
        })
    }

    /// It is an ordinary circle, whose diameter lies on the ray through its hyperbolic centre.
    fn draw_hyperbolic_circle(&mut self, circle: &[f64], arguments: &Arguments<'_>) {
        let center = self.space.mapped((circle[0], circle[1]));
        let (sin, cos) = center.1.atan2(center.0).sin_cos();
        let radius_at_origin = (circle[2] / 2.0).tanh();
        let [near, far] =
            [-radius_at_origin, radius_at_origin].map(|end| shift_in_disk((end * cos, end * sin), center));
        let middle = self.space.project(((near.0 + far.0) / 2.0, (near.1 + far.1) / 2.0));
        let radius = norm((far.0 - near.0, far.1 - near.1)) / 2.0 * self.space.scale.0;
        self.add_ellipse(snap(middle), (radius, radius), arguments);
    }
}
