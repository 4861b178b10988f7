//! Lines, polygons, ellipses and text.

use std::f64::consts::TAU;

use super::commands::Figure;
use super::space::snap;
use super::{Arguments, Fault, Painter, Step};
use crate::draw::scene::{Font, Pen, Point, Shape, arc_points};

const MOST_REPEATS: f64 = 256.0;
/// Half the width of an arrowhead, over its length.
const ARROWHEAD_SPREAD: f64 = 0.27;

pub(super) fn font(name: &str) -> Font {
    let (width, height, bold) = match name {
        "tiny" => (5.0, 8.0, false),
        "medium" => (7.0, 13.0, true),
        "large" => (8.0, 16.0, false),
        "giant" | "huge" => (9.0, 15.0, true),
        _ => (6.0, 13.0, false),
    };
    Font { width, height, bold }
}

fn offset(point: Point, vector: Point, times: f64) -> Point {
    (point.0 + vector.0 * times, point.1 + vector.1 * times)
}

fn repeats(count: f64) -> impl Iterator<Item = f64> {
    (0..count.min(MOST_REPEATS) as u32).map(f64::from)
}

impl Painter<'_, '_, '_> {
    pub(super) fn draw_figure(&mut self, figure: Figure, arguments: &Arguments<'_>) -> Step {
        let Arguments { numbers: ref n, pen, filled, .. } = *arguments;
        let scale = self.space.scale;
        match figure {
            Figure::Polygon => self.add_polygon(self.space.pixels(n), pen, filled)?,
            Figure::Triangles => {
                for corners in n.chunks_exact(6) {
                    self.add_polygon(self.space.pixels(corners), pen, filled)?;
                }
            }
            Figure::Rectangle => {
                let corners = self.space.pixels(&[n[0], n[1], n[2], n[1], n[2], n[3], n[0], n[3]]);
                self.add_polygon(corners, pen, filled)?;
            }
            Figure::Square => {
                let (corner, side) = (self.space.pixel(n), n[2].round());
                let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|unit| offset(corner, unit, side));
                self.add_polygon(corners.into(), pen, filled)?;
            }
            Figure::Circle => {
                self.add_ellipse(self.space.pixel(n), (n[2].round() / 2.0, n[2].round() / 2.0), arguments)
            }
            Figure::Circles => {
                for circle in n.chunks_exact(3) {
                    self.add_ellipse(self.space.pixel(circle), (circle[2] * scale.0, circle[2] * scale.0), arguments);
                }
            }
            Figure::Ellipses => {
                for ellipse in n.chunks_exact(4) {
                    let radii = (ellipse[2] * scale.0 / 2.0, ellipse[3] * scale.1 / 2.0);
                    self.add_ellipse(self.space.pixel(ellipse), radii, arguments);
                }
            }
            Figure::Arrow(heads) => self.draw_arrow(&n[..4], n[4], heads, pen)?,
            Figure::Arrows(heads) => {
                for ends in n[1..].chunks_exact(4) {
                    self.draw_arrow(ends, n[0], heads, pen)?;
                }
            }
            _ => {
                let pen = if figure == Figure::Pixels { Pen { width: 1, ..pen } } else { pen };
                for points in self.strokes(figure, n) {
                    self.add_line(points, pen)?;
                }
            }
        }
        Ok(())
    }

    /// The open lines that make up a figure with no inside.
    fn strokes(&self, figure: Figure, n: &[f64]) -> Vec<Vec<Point>> {
        let space = &self.space;
        let points = space.pixels(n);
        let first = points[0];
        let (width, height) = (f64::from(self.scene.width), f64::from(self.scene.height));
        match figure {
            Figure::Polyline => vec![points],
            Figure::Segments => points.chunks_exact(2).map(<[_]>::to_vec).collect(),
            Figure::Rays => points[1..].iter().map(|end| vec![first, *end]).collect(),
            Figure::HalfLine => vec![vec![first, self.beyond_canvas(first, points[1])]],
            Figure::Lines => {
                let extend =
                    |ends: &[Point]| vec![self.beyond_canvas(ends[1], ends[0]), self.beyond_canvas(ends[0], ends[1])];
                points.chunks_exact(2).map(extend).collect()
            }
            Figure::Horizontals => points.iter().map(|&(_, y)| vec![(0.0, y), (width, y)]).collect(),
            Figure::Verticals => points.iter().map(|&(x, _)| vec![(x, 0.0), (x, height)]).collect(),
            Figure::Crosshairs => {
                let size = self.settings.crosshair_size;
                let cross = |&point| {
                    [(1.0, 1.0), (1.0, -1.0)].map(|arm| vec![offset(point, arm, size), offset(point, arm, -size)])
                };
                points.iter().flat_map(cross).collect()
            }
            Figure::Parallel => {
                let step = space.vector(n[4], n[5]);
                let shifts = repeats(n[6]).map(|index| snap((step.0 * index, step.1 * index)));
                shifts.map(|shift| vec![offset(first, shift, 1.0), offset(points[1], shift, 1.0)]).collect()
            }
            Figure::Lattice => {
                let (across, down) = (space.vector(n[2], n[3]), space.vector(n[4], n[5]));
                let row = |i| repeats(n[7]).map(move |j| vec![snap(offset(offset(first, across, i), down, j))]);
                repeats(n[6]).flat_map(row).collect()
            }
            Figure::Arc => vec![self.arc(first, (n[2] / 2.0, n[3] / 2.0), n[4], n[5])],
            Figure::Angle => {
                let end = |degrees: f64| {
                    let (sin, cos) = degrees.to_radians().sin_cos();
                    space.pixel(&[n[0] + n[2] * cos, n[1] + n[2] * sin])
                };
                vec![vec![end(n[3]), first, end(n[4])], self.arc(first, (n[2], n[2]), n[3], n[4])]
            }
            _ => points.into_iter().map(|point| vec![point]).collect(),
        }
    }

    /// The arc between two angles in degrees. Its radii are in the author's units.
    fn arc(&self, center: Point, radii: Point, from: f64, to: f64) -> Vec<Point> {
        if from == to {
            return Vec::new();
        }
        let sweep = Some((to - from).rem_euclid(360.0).to_radians()).filter(|sweep| *sweep > 0.0).unwrap_or(TAU);
        arc_points(center, (radii.0 * self.space.scale.0, radii.1 * self.space.scale.1), from.to_radians(), sweep)
    }

    /// Where the ray from `start` through `through` has left the canvas for good.
    fn beyond_canvas(&self, start: Point, through: Point) -> Point {
        let direction = (through.0 - start.0, through.1 - start.1);
        let exit = |from: f64, speed: f64, side: u32| match speed {
            0.0 => f64::INFINITY,
            _ => (if speed > 0.0 { f64::from(side) } else { -1.0 } - from) / speed,
        };
        let time = exit(start.0, direction.0, self.scene.width).min(exit(start.1, direction.1, self.scene.height));
        if time.is_finite() { offset(start, direction, time.max(0.0)) } else { start }
    }

    fn draw_arrow(&mut self, ends: &[f64], head_length: f64, heads: u8, pen: Pen) -> Step {
        let mut stem = self.space.pixels(ends);
        let back = self.space.vector(ends[0] - ends[2], ends[1] - ends[3]);
        let (length, head_length) = (back.0.hypot(back.1), head_length.trunc().min(200.0));
        if length >= 3.0 && head_length >= 5.0 {
            for (end, sense) in [(1, 1.0), (0, -1.0)].into_iter().take(heads.into()) {
                let reach = sense * head_length / length;
                let (tip, base) = (stem[end], offset(stem[end], back, reach));
                let barb = |side: f64| offset(base, (back.1, -back.0), side * reach * ARROWHEAD_SPREAD);
                self.add_polygon(vec![tip, barb(1.0), barb(-1.0)], pen, true)?;
                if pen.width > 1 {
                    self.add_polygon(vec![tip, barb(1.0), barb(-1.0)], Pen { dashed: false, ..pen }, false)?;
                }
                stem[end] = base;
            }
        }
        self.add_line(stem, pen)
    }

    pub(super) fn write(&mut self, arguments: &Arguments<'_>, upward: bool) -> Step {
        let (font_name, text) = arguments.rest.split_once(',').ok_or(Fault::Line("no font or no text"))?;
        let text = text.trim();
        let unquoted =
            text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).filter(|text| !text.contains('"'));
        self.scene.add(Shape::Text {
            corner: self.space.pixel(&arguments.numbers),
            text: unquoted.unwrap_or(text).to_owned(),
            font: font(font_name.trim()),
            color: arguments.pen.color,
            upward,
        });
        Ok(())
    }
}
