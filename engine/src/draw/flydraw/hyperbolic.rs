//! Figures in the Poincaré disk.

use super::commands::Hyperbolic;
use super::space::snap;
use super::{Arguments, Painter, Step};
use crate::draw::disk::{geodesic, ideal_point, plain_circle};
use crate::draw::scene::Point;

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

    fn draw_hyperbolic_circle(&mut self, circle: &[f64], arguments: &Arguments<'_>) {
        let (middle, radius) = plain_circle(self.space.mapped((circle[0], circle[1])), circle[2]);
        let radius = radius * self.space.scale.0;
        self.add_ellipse(snap(self.space.project(middle)), (radius, radius), arguments);
    }
}
