//! Points, lines, arrows, polygons and conics.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::Painter;
use super::arguments::{Arguments, points};
use super::objects::{area, arrow, circle, dot, line, rectangle, segment};
use crate::draw::disk::{geodesic, ideal_point, plain_circle};
use crate::draw::scene::{Paint, Pen, Point, Shape, arc_points};
use crate::draw::source::{Fault, Step};

const MOST_REPEATS: f64 = 1000.0;
const BEZIER_STEPS: u32 = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Figure {
    Angle,
    Arc,
    ArrowArc,
    /// Whether it has a head at its start too.
    Arrow(bool),
    Bezier,
    /// Its size is a diameter in pixels.
    PixelCircle,
    Circle,
    Crosshair,
    CurvedArrow(bool),
    Ellipse,
    /// Whether the bars are vertical.
    ErrorBars(bool),
    HalfLine,
    Horizontal,
    Lattice,
    Line,
    Parallel,
    Pixel,
    Point,
    Polygon,
    Polyline,
    Rectangle,
    RoundRectangle,
    Segment,
    Square,
    Vertical,
    HyperbolicCircle,
    HyperbolicLine,
    HyperbolicPolygon,
    HyperbolicSegment,
}

/// How a command's arguments make up its figures.
#[derive(Debug, Clone, Copy)]
pub(super) enum Count {
    /// This many numbers, then a colour.
    One(usize),
    /// A colour, some numbers that go at the end of every figure's, then `each` numbers for each figure.
    Many { shared: usize, each: usize },
    /// A colour, a point where all the figures start, then the end of each.
    Rays,
    /// A colour, then the points of a single figure.
    Path,
}

impl Figure {
    pub(super) fn named(name: &str) -> Option<(Self, Count)> {
        use Count::{One, Path, Rays};
        let many = |each| Count::Many { shared: 0, each };
        Some(match name {
            "angle" => (Self::Angle, One(5)),
            "arc" => (Self::Arc, One(6)),
            "arrowarc" | "arcarrow" => (Self::ArrowArc, One(6)),
            "arrow" | "vector" | "arrow2" => (Self::Arrow(name.ends_with('2')), One(5)),
            "arrows" | "vectors" | "arrows2" => (Self::Arrow(name.ends_with('2')), Count::Many { shared: 1, each: 4 }),
            "bezier" => (Self::Bezier, many(8)),
            "circle" => (Self::PixelCircle, One(3)),
            "circles" => (Self::Circle, many(3)),
            "crosshair" => (Self::Crosshair, One(2)),
            "crosshairs" => (Self::Crosshair, many(2)),
            "curvedarrow" | "curvedarrow2" => (Self::CurvedArrow(name.ends_with('2')), One(6)),
            "curvedarrows" | "curvedarrows2" => (Self::CurvedArrow(name.ends_with('2')), many(6)),
            "ellipse" => (Self::Ellipse, One(4)),
            "ellipses" => (Self::Ellipse, many(4)),
            "xerrorbars" | "yerrorbars" => (Self::ErrorBars(name.starts_with('y')), Count::Many { shared: 2, each: 2 }),
            "halfline" | "demiline" => (Self::HalfLine, One(4)),
            "halflines" | "demilines" => (Self::HalfLine, many(4)),
            "hline" | "horizontalline" => (Self::Horizontal, One(2)),
            "hlines" | "horizontallines" => (Self::Horizontal, many(2)),
            "lattice" => (Self::Lattice, One(8)),
            "line" => (Self::Line, One(4)),
            "lines" => (Self::Line, many(4)),
            "parallel" => (Self::Parallel, One(7)),
            "setpixel" => (Self::Pixel, One(2)),
            "pixels" => (Self::Pixel, many(2)),
            "point" => (Self::Point, One(2)),
            "points" => (Self::Point, many(2)),
            "poly" | "polygon" | "closedpoly" => (Self::Polygon, Path),
            "polyline" | "brokenline" | "path" => (Self::Polyline, Path),
            "rays" => (Self::Segment, Rays),
            "rect" | "rectangle" => (Self::Rectangle, One(4)),
            "rects" => (Self::Rectangle, many(4)),
            "roundrect" => (Self::RoundRectangle, One(5)),
            "roundrects" => (Self::RoundRectangle, Count::Many { shared: 1, each: 4 }),
            "segment" | "seg" => (Self::Segment, One(4)),
            "segments" | "segs" => (Self::Segment, many(4)),
            "square" => (Self::Square, One(3)),
            "triangle" => (Self::Polygon, One(6)),
            "triangles" => (Self::Polygon, many(6)),
            "vline" | "verticalline" => (Self::Vertical, One(2)),
            "vlines" | "verticallines" => (Self::Vertical, many(2)),
            "hypcircles" => (Self::HyperbolicCircle, many(3)),
            "hyplines" => (Self::HyperbolicLine, many(4)),
            "hyppolygon" => (Self::HyperbolicPolygon, Path),
            "hyprays" => (Self::HyperbolicSegment, Rays),
            "hypsegments" => (Self::HyperbolicSegment, many(4)),
            "hyptriangle" => (Self::HyperbolicPolygon, One(6)),
            _ => return None,
        })
    }
}

impl Painter<'_, '_> {
    pub(super) fn draw_figures(&mut self, figure: Figure, count: Count, arguments: &mut Arguments<'_>) -> Step {
        if !matches!(count, Count::One(_)) {
            self.style.stroke.color = arguments.color()?;
        }
        let mut numbers = arguments.list();
        let figures = match count {
            Count::One(needed) if numbers.len() == needed => {
                self.style.stroke.color = arguments.color()?;
                if figure == Figure::ArrowArc {
                    numbers.push(arguments.number()?);
                }
                vec![numbers]
            }
            Count::Many { shared, each } if numbers.len() >= shared => {
                numbers[shared..].chunks_exact(each).map(|own| [own, &numbers[..shared]].concat()).collect()
            }
            Count::Rays => numbers.chunks_exact(2).skip(1).map(|end| [&numbers[..2], end].concat()).collect(),
            Count::Path if numbers.len() >= 2 => vec![numbers],
            _ => return Err(Fault::Line("wrong number of arguments")),
        };
        for numbers in figures {
            let shapes = self.shapes_of(figure, &numbers)?;
            self.add((numbers[0], numbers[1]), shapes)?;
        }
        Ok(())
    }

    fn shapes_of(&mut self, figure: Figure, n: &[f64]) -> Step<Vec<Shape>> {
        let (plane, pen, given) = (&self.plane, self.style.pen(), points(n));
        let (first, pixels) = (given[0], plane.pixels(&given));
        let (x, y) = pixels[0];
        let placed = |points: Vec<Point>| Vec::from_iter(points.into_iter().map(|point| plane.pixel(point, first)));
        let in_disk = |index: usize| plane.in_disk(given[index]);
        Ok(match figure {
            Figure::Point => vec![dot((x, y), pen)],
            Figure::Pixel => {
                let half = (self.style.pixel_size - 1.0) / 2.0;
                vec![area(rectangle((x - half, y - half), (x + half, y + half)), Paint::new(pen.color, pen.opacity))]
            }
            Figure::Crosshair => {
                let arm = self.style.crosshair_size / 2.0 + 1.0;
                [arm, -arm].map(|rise| line([(x - arm, y - rise), (x + arm, y + rise)], pen)).into()
            }
            Figure::Segment => vec![segment((x, y), pixels[1], pen)],
            Figure::Polyline => vec![line(pixels, pen)],
            Figure::Line => vec![line([self.far_end(pixels[1], (x, y)), self.far_end((x, y), pixels[1])], pen)],
            Figure::HalfLine => vec![line([(x, y), self.far_end((x, y), pixels[1])], pen)],
            Figure::Horizontal => vec![line([(-1.0, y), (plane.width, y)], pen)],
            Figure::Vertical => vec![line([(x, -1.0), (x, plane.height)], pen)],
            Figure::Parallel => {
                let shifted =
                    |by: f64| vec![(n[0] + by * n[4], n[1] + by * n[5]), (n[2] + by * n[4], n[3] + by * n[5])];
                repeats(n[6]).map(|index| line(placed(shifted(index)), pen)).collect()
            }
            Figure::Lattice => {
                let node = |i: f64, j: f64| (n[0] + i * n[2] + j * n[4], n[1] + i * n[3] + j * n[5]);
                let nodes = repeats(n[6]).flat_map(|i| repeats(n[7]).map(move |j| node(i, j)));
                nodes.take(1 << 16).map(|node| line([plane.pixel(node, first)], pen)).collect()
            }
            Figure::ErrorBars(is_vertical) => {
                let end = |by: f64| if is_vertical { (n[0], n[1] + by) } else { (n[0] + by, n[1]) };
                let ends = placed(vec![end(-n[2]), end(n[3])]);
                let (dx, dy) = if is_vertical { (4.0, 0.0) } else { (0.0, 4.0) };
                let cap = |(x, y): Point| line([(x - dx, y - dy), (x + dx, y + dy)], pen);
                vec![cap(ends[0]), cap(ends[1]), line(ends, pen), dot((x, y), pen)]
            }
            Figure::Arrow(is_double) => arrow(pixels, [is_double, true], n[4], pen),
            Figure::CurvedArrow(is_double) => arrow(bezier(&pixels), [is_double, true], self.style.arrow_head, pen),
            Figure::Bezier => vec![line(bezier(&pixels), pen)],
            Figure::Polygon => self.closed(pixels)?,
            Figure::Rectangle => self.closed(placed(rectangle(first, given[1]).into()))?,
            Figure::RoundRectangle => self.closed(rounded(pixels[0], pixels[1], n[4]))?,
            Figure::Square => self.closed(rectangle((x, y), (x + n[2], y + n[2])).into())?,
            Figure::PixelCircle => self.closed(circle((x, y), n[2] / 2.0))?,
            Figure::Circle => self.closed(circle((x, y), n[2] * plane.scale().0))?,
            Figure::Ellipse => self.closed(placed(self.arc(first, given[1], 0.0, TAU)))?,
            Figure::Arc | Figure::ArrowArc => {
                let sweep = Some((n[5] - n[4]).rem_euclid(360.0)).filter(|sweep| *sweep > 0.0 || n[4] == n[5]);
                let arc = placed(self.arc(first, given[1], n[4].to_radians(), sweep.map_or(TAU, f64::to_radians)));
                match n.get(6).map(|heads| *heads as u8) {
                    Some(heads) => arrow(arc, [heads & 1 != 0, heads & 2 != 0], self.style.arrow_head, pen),
                    None => self.sector((x, y), arc, pen)?,
                }
            }
            Figure::Angle => {
                let (radius, start) = (n[2] * plane.scale().0, (n[3] + plane.degrees).to_radians());
                let sweep = (n[4] - n[3]).to_radians().clamp(-TAU, TAU);
                self.sector((x, y), arc_points((x, y), (radius, -radius), start, sweep), pen)?
            }
            Figure::HyperbolicSegment => vec![line(placed(geodesic(in_disk(0), in_disk(1)).collect()), pen)],
            Figure::HyperbolicLine => {
                let (from, to) = (in_disk(0), in_disk(1));
                vec![line(placed(geodesic(ideal_point(to, from), ideal_point(from, to)).collect()), pen)]
            }
            Figure::HyperbolicPolygon => {
                let sides =
                    (0..given.len()).flat_map(|side| geodesic(in_disk(side), in_disk((side + 1) % given.len())));
                self.closed(placed(sides.collect()))?
            }
            Figure::HyperbolicCircle => {
                let (center, radius) = plain_circle(in_disk(0), n[2]);
                self.closed(circle(plane.place(center), radius * plane.scale().0))?
            }
        })
    }

    /// An arc of the ellipse of this width and height, in the author's coordinates.
    fn arc(&self, center: Point, size: Point, start: f64, sweep: f64) -> Vec<Point> {
        // It is cut up in pixels, to be smooth at any scale.
        let scale = self.plane.scale();
        let offsets = arc_points((0.0, 0.0), (size.0 * scale.0 / 2.0, size.1 * scale.1 / 2.0), start, sweep);
        offsets.into_iter().map(|(x, y)| (center.0 + x / scale.0, center.1 + y / scale.1)).collect()
    }

    fn sector(&mut self, center: Point, mut arc: Vec<Point>, pen: Pen) -> Step<Vec<Shape>> {
        if !self.style.is_filled() {
            return Ok(vec![line(arc, pen)]);
        }
        arc.push(center);
        self.closed(arc)
    }

    /// A point of the ray from `start` through `through`, past the canvas.
    fn far_end(&self, start: Point, through: Point) -> Point {
        let (width, height) = (self.plane.width, self.plane.height);
        let length = (through.0 - start.0).hypot(through.1 - start.1);
        let way =
            if length > 0.0 { ((through.0 - start.0) / length, (through.1 - start.1) / length) } else { (0.0, 0.0) };
        let to_middle = (width / 2.0 - start.0) * way.0 + (height / 2.0 - start.1) * way.1;
        let distance = (to_middle + width.hypot(height)).max(0.0);
        (start.0 + way.0 * distance, start.1 + way.1 * distance)
    }
}

fn repeats(count: f64) -> impl Iterator<Item = f64> {
    (0..count.min(MOST_REPEATS) as u32).map(f64::from)
}

fn bezier(controls: &[Point]) -> Vec<Point> {
    let at = |t: f64| {
        let mut points = controls.to_vec();
        while points.len() > 1 {
            let between =
                |ends: &[Point]| (ends[0].0 * (1.0 - t) + ends[1].0 * t, ends[0].1 * (1.0 - t) + ends[1].1 * t);
            points = points.windows(2).map(between).collect();
        }
        points[0]
    };
    (0..=BEZIER_STEPS).map(|step| at(f64::from(step) / f64::from(BEZIER_STEPS))).collect()
}

fn rounded(one: Point, other: Point, radius: f64) -> Vec<Point> {
    let (left, top, right, bottom) = (one.0.min(other.0), one.1.min(other.1), one.0.max(other.0), one.1.max(other.1));
    let radius = radius.min((right - left) / 2.0).min((bottom - top) / 2.0).max(0.0);
    let centers = rectangle((left + radius, top + radius), (right - radius, bottom - radius));
    let corner =
        |(center, turn): (Point, u8)| arc_points(center, (radius, radius), f64::from(turn) * FRAC_PI_2, FRAC_PI_2);
    centers.into_iter().zip(2..6).flat_map(corner).collect()
}
