//! The shapes of one object, and where they go: into the scene, or above it if the learner can handle them.

use std::f64::consts::TAU;

use super::Painter;
use super::controls::Object;
use super::style::Pattern;
use crate::draw::copies::stretched;
use crate::draw::geometry::within_reach;
use crate::draw::hatching::ruled;
use crate::draw::scene::{Effort, Paint, Pen, Point, Rgb, Shape, arc_points};
use crate::draw::source::Step;

const PATTERN_SPACING: Point = (8.0, 8.0);
const LONGEST_HEAD: f64 = 200.0;

pub(super) fn line(points: impl IntoIterator<Item = Point>, pen: Pen) -> Shape {
    Shape::Line { points: points.into_iter().map(within_reach).collect(), pen }
}

pub(super) fn area(points: impl IntoIterator<Item = Point>, paint: Paint) -> Shape {
    Shape::Polygon { points: points.into_iter().map(within_reach).collect(), paint }
}

/// A thick segment ends square, since it is often a bar whose length is to be read.
pub(super) fn segment(from: Point, to: Point, pen: Pen) -> Shape {
    let reach = (pen.reach() - 0.5) / (to.0 - from.0).hypot(to.1 - from.1);
    if pen.width < 5 || pen.dashed || !reach.is_finite() {
        return line([from, to], pen);
    }
    let aside = |(x, y): Point, side: f64| (x + (to.1 - from.1) * side, y - (to.0 - from.0) * side);
    area(
        [aside(from, reach), aside(to, reach), aside(to, -reach), aside(from, -reach)],
        Paint::new(pen.color, pen.opacity),
    )
}

pub(super) fn dot(center: Point, pen: Pen) -> Shape {
    line([center], Pen { width: pen.width.saturating_mul(2).saturating_add(2), dashed: false, ..pen })
}

pub(super) fn circle(center: Point, radius: f64) -> Vec<Point> {
    arc_points(center, (radius, radius), 0.0, TAU)
}

pub(super) fn rectangle((left, top): Point, (right, bottom): Point) -> [Point; 4] {
    [(left, top), (right, top), (right, bottom), (left, bottom)]
}

/// A line with a head at its start, at its end, or at both.
pub(super) fn arrow(mut stem: Vec<Point>, heads: [bool; 2], length: f64, pen: Pen) -> Vec<Shape> {
    let (length, mut shapes) = (length.min(LONGEST_HEAD), Vec::new());
    for has_head in heads {
        stem.reverse();
        let Some(&tip) = stem.last().filter(|_| has_head && length > 0.0) else { continue };
        let distance = |point: &Point| (point.0 - tip.0).hypot(point.1 - tip.1);
        let from = stem.iter().rposition(|point| distance(point) >= length).unwrap_or(0);
        let reach = length / distance(&stem[from]);
        if reach.is_finite() {
            let back = ((stem[from].0 - tip.0) * reach, (stem[from].1 - tip.1) * reach);
            let base = (tip.0 + back.0, tip.1 + back.1);
            let barb = |side: f64| (base.0 + back.1 * side, base.1 - back.0 * side);
            shapes.push(area([tip, barb(0.45), barb(-0.45)], Paint::new(pen.color, pen.opacity)));
            stem.truncate(from + 1);
            stem.push(base);
        }
    }
    shapes.insert(0, line(stem, pen));
    shapes
}

/// Whether a shape paints anything. One that does not must stay out of the page's source.
fn paints(shape: &Shape) -> bool {
    match shape {
        Shape::Line { points, pen } => pen.opacity > 0 && !points.is_empty(),
        Shape::Polygon { points, paint } => !matches!(paint, Paint::Tint(_, 0)) && !points.is_empty(),
        Shape::Label(label) => label.opacity > 0 && !label.spans.is_empty(),
        _ => true,
    }
}

impl Painter<'_, '_> {
    fn pay_for(&mut self, shapes: impl IntoIterator<Item = Shape>) -> Step<Vec<Shape>> {
        let mut kept = Vec::new();
        for shape in shapes {
            let count = match &shape {
                Shape::Line { points, .. } | Shape::Polygon { points, .. } => points.len(),
                _ => 20,
            };
            self.resources.effort.spend((count + 4) * Effort::POINT)?;
            kept.extend(Some(shape).filter(paints));
        }
        Ok(kept)
    }

    /// Adds an object whose first point, in the author's coordinates, is `first`.
    pub(super) fn add(&mut self, first: Point, shapes: Vec<Shape>) -> Step {
        match self.register(first) {
            Some(number) => self.add_movable(&format!(r#"data-object="{number}""#), shapes),
            None => self.add_still(shapes),
        }
    }

    /// Gives the next object its number, if the learner can handle it.
    pub(super) fn register(&mut self, at: Point) -> Option<usize> {
        let handling = self.style.next.handling?;
        self.controls.objects.push(Object { handling, at, snap: self.toolbox.snap, decimals: self.style.decimals });
        Some(self.controls.objects.len() - 1)
    }

    pub(super) fn add_still(&mut self, shapes: impl IntoIterator<Item = Shape>) -> Step {
        self.pay_for(shapes)?.into_iter().for_each(|shape| self.scene.add(shape));
        Ok(())
    }

    pub(super) fn add_guides(&mut self, shapes: impl IntoIterator<Item = Shape>) -> Step {
        self.pay_for(shapes)?.into_iter().for_each(|shape| self.scene.add_guide(shape));
        Ok(())
    }

    pub(super) fn add_movable(&mut self, attributes: &str, shapes: Vec<Shape>) -> Step {
        let shapes = self.pay_for(shapes)?;
        Ok(self.movables.get_or_insert_default().add_group(attributes, &shapes)?)
    }

    pub(super) fn paint(&mut self, color: Rgb) -> Step<Paint> {
        let opacity = self.style.fill_opacity;
        match &self.style.next.pattern {
            None => Ok(Paint::new(color, opacity)),
            Some(Pattern::Ruled(ruling)) => ruled(*ruling, PATTERN_SPACING, Pen { opacity, ..Pen::new(color, 2) }),
            Some(Pattern::Image(name)) => {
                let tile = self.resources.picture(name)?;
                Ok(Paint::Tiled { cell: tile.size(), shapes: vec![stretched(&tile, tile.size())] })
            }
        }
    }

    /// The edge of a polygon, over its inside if it is to be filled.
    pub(super) fn closed(&mut self, corners: Vec<Point>) -> Step<Vec<Shape>> {
        let (pen, mut shapes) = (self.style.pen(), Vec::new());
        if self.style.is_filled() {
            shapes.push(area(corners.clone(), self.paint(self.style.fill_color.unwrap_or(pen.color))?));
        }
        shapes.push(line(corners.iter().chain(corners.first()).copied(), pen));
        Ok(shapes)
    }
}
