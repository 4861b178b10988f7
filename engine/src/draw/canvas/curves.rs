//! Curves given by formulas. Only their points reach the page.

use super::Painter;
use super::arguments::Arguments;
use super::objects::line;
use crate::draw::scene::{Effort, Pen, Point};
use crate::draw::source::{Fault, Step};
use crate::math::eval::Expression;
use crate::math::levels::crossings;

/// The side of the squares in which a level curve is looked for, in pixels.
const LEVEL_STEP: f64 = 4.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Curve {
    Plot,
    /// Any number of functions, with a point for each pixel.
    Fine,
    Level,
}

impl Curve {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "curve" | "plot" => Self::Plot,
            "jscurve" | "jsplot" => Self::Fine,
            "levelcurve" => Self::Level,
            _ => return None,
        })
    }
}

impl Painter<'_, '_> {
    /// Parses a formula, and pays for evaluating it `times` times.
    fn formula(&mut self, text: &str, variables: &[&str], times: usize) -> Step<Expression> {
        let formula = Expression::parse(text, variables);
        if !formula.is_valid() {
            return Err(Fault::Line("not a formula"));
        }
        self.resources.effort.spend(times.saturating_mul(Effort::POINT / 10 * formula.cost()))?;
        Ok(formula)
    }

    /// The values of a function of `x`, or of `t`.
    pub(super) fn values(&mut self, text: &str, places: &[f64]) -> Step<Vec<f64>> {
        let formula = self.formula(text, &["x", "t"], places.len())?;
        Ok(places.iter().map(|at| formula.evaluate(&[*at, *at], &mut self.resources.random)).collect())
    }

    pub(super) fn draw_curve(&mut self, curve: Curve, arguments: &mut Arguments<'_>) -> Step {
        self.style.stroke.color = arguments.color()?;
        if curve == Curve::Level {
            return self.draw_level_curves(arguments);
        }
        let (formulas, t_range) = (arguments.items(), self.style.t_range);
        let steps = if curve == Curve::Fine { self.scene.width } else { self.style.plot_steps };
        let shares = (0..=steps).map(|step| f64::from(step) / f64::from(steps));
        if formulas.len() >= 2 && (curve == Curve::Plot || t_range.is_some()) {
            let (start, end) = t_range.unwrap_or((-2.0, 2.0));
            let times = Vec::from_iter(shares.map(|share| start + share * (end - start)));
            for (index, pair) in formulas.chunks_exact(2).enumerate() {
                let (xs, ys) = (self.values(pair[0], &times)?, self.values(pair[1], &times)?);
                self.add_curve(&xs, &ys, self.pen_of(curve, index, formulas.len() / 2))?;
            }
            return Ok(());
        }
        let xs = Vec::from_iter(shares.map(|share| self.plane.x.value(share)));
        for (index, formula) in formulas.iter().enumerate() {
            let ys = self.values(formula, &xs)?;
            self.add_curve(&xs, &ys, self.pen_of(curve, index, formulas.len()))?;
        }
        Ok(())
    }

    fn pen_of(&self, curve: Curve, index: usize, count: usize) -> Pen {
        let pen = self.style.pen();
        if curve == Curve::Fine && count > 1 { self.toolbox.pen(index, pen) } else { pen }
    }

    /// The curve breaks where it is undefined, and at a pole, where it turns back to leap across the canvas.
    fn add_curve(&mut self, xs: &[f64], ys: &[f64], pen: Pen) -> Step {
        let is_defined = |point: &Point| point.0.is_finite() && point.1.is_finite();
        let points = Vec::from_iter(xs.iter().copied().zip(ys.iter().copied()));
        let Some(first) = points.iter().copied().find(is_defined) else { return Ok(()) };
        let mut pieces = vec![Vec::<Point>::new()];
        for point in points.into_iter().map(|point| self.plane.pixel(point, first)) {
            let is_pole = matches!(pieces.last().map(Vec::as_slice), Some([.., before, last])
                if (point.1 - last.1).abs() > self.plane.height && (point.1 - last.1) * (last.1 - before.1) < 0.0);
            if is_pole || !is_defined(&point) {
                pieces.push(Vec::new());
            }
            if let Some(piece) = pieces.last_mut().filter(|_| is_defined(&point)) {
                piece.push(point);
            }
        }
        self.add(first, pieces.into_iter().map(|piece| line(piece, pen)).collect())
    }

    fn draw_level_curves(&mut self, arguments: &mut Arguments<'_>) -> Step {
        let (x, y) = (self.plane.x, self.plane.y);
        let [columns, rows] = [self.plane.width, self.plane.height].map(|side| (side / LEVEL_STEP).ceil() as usize);
        let formula = self.formula(arguments.item()?, &["x", "y"], (columns + 1) * (rows + 1))?;
        let mut sample = |column: usize, row: usize| {
            let point = (x.value(column as f64 / columns as f64), y.value(row as f64 / rows as f64));
            (self.plane.place(point), formula.evaluate(&[point.0, point.1], &mut self.resources.random))
        };
        let samples = Vec::from_iter((0..=rows).map(|row| Vec::from_iter((0..=columns).map(|at| sample(at, row)))));
        for level in Some(arguments.list()).filter(|levels| !levels.is_empty()).unwrap_or(vec![0.0]) {
            self.resources.effort.spend(columns * rows * 10)?;
            let squares = samples.windows(2).flat_map(|rows| rows[0].windows(2).zip(rows[1].windows(2)));
            let ends = Vec::from_iter(squares.flat_map(|(low, high)| {
                let ends = crossings([low[0], low[1], high[1], high[0]], level);
                let paired = ends.len() / 2 * 2;
                ends.into_iter().take(paired)
            }));
            let pen = self.style.pen();
            self.add((0.0, 0.0), ends.chunks_exact(2).map(|ends| line(ends.to_vec(), pen)).collect())?;
        }
        Ok(())
    }
}
