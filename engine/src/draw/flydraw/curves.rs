//! Curves given by formulas.

use super::{Arguments, Fault, Painter, Step, take_item};
use crate::draw::scene::{Effort, Point};
use crate::math::eval::Expression;
use crate::math::levels::crossings;

/// A formula in the drawing's variables, and in some of its own that hide them.
struct Formula {
    expression: Expression,
    values: Vec<f64>,
}

impl Painter<'_, '_, '_> {
    /// Parses the next item of `list`, and pays for evaluating it `times` times.
    fn take_formula(&mut self, list: &mut &str, variables: &[&str], times: usize) -> Step<Formula> {
        let others = self.names.iter().zip(&self.values).filter(|(name, _)| !variables.contains(name));
        let own = variables.iter().map(|name| (*name, 0.0));
        let (names, values): (Vec<_>, _) = own.chain(others.map(|(name, value)| (*name, *value))).unzip();
        let expression = Expression::parse(take_item(list).ok_or(Fault::Line("no formula"))?, &names);
        if !expression.is_valid() {
            return Err(Fault::Line("not a formula"));
        }
        self.resources.effort.spend(times.saturating_mul(Effort::POINT / 10 * expression.cost()))?;
        Ok(Formula { expression, values })
    }

    fn value_at(&mut self, formula: &mut Formula, at: &[f64]) -> f64 {
        formula.values[..at.len()].copy_from_slice(at);
        formula.expression.evaluate(&formula.values, &mut self.resources.random)
    }

    /// Plots a function of `x`, or two functions of `t`. The curve breaks where it jumps.
    pub(super) fn plot(&mut self, arguments: &Arguments<'_>) -> Step {
        let (mut list, mut after_first) = (arguments.rest, arguments.rest);
        take_item(&mut after_first);
        let is_parametric = take_item(&mut after_first).is_some();
        let steps = self.settings.plot_steps;
        let mut abscissa = is_parametric.then(|| self.take_formula(&mut list, &["t"], steps as usize)).transpose()?;
        let mut ordinate = self.take_formula(&mut list, &[if is_parametric { "t" } else { "x" }], steps as usize)?;
        let left = self.space.origin.0;
        let whole_width = (left, left + f64::from(self.scene.width) / self.space.scale.0);
        let (start, end) = self.settings.t_range.unwrap_or(if is_parametric { (0.0, 1.0) } else { whole_width });
        let mut piece: Vec<Point> = Vec::new();
        for step in 0..=steps {
            let t = start + f64::from(step) * ((end - start) / f64::from(steps));
            let x = abscissa.as_mut().map_or(t, |formula| self.value_at(formula, &[t]));
            let y = self.value_at(&mut ordinate, &[t]);
            let point = self.space.position((x, y));
            let follows = |last: &Point| (point.0 - last.0).hypot(point.1 - last.1) <= self.settings.plot_jump;
            if !piece.last().is_none_or(follows) {
                self.add_line(std::mem::take(&mut piece), arguments.pen)?;
            }
            if point.0.is_finite() && point.1.is_finite() {
                piece.push(point);
            }
        }
        self.add_line(piece, arguments.pen)
    }

    /// Finds where a function of `x` and `y` crosses each level, square by square of a grid.
    pub(super) fn draw_level_curves(&mut self, arguments: &Arguments<'_>) -> Step {
        let step = self.settings.level_step;
        let [columns, rows] = [self.scene.width, self.scene.height].map(|side| side.div_ceil(step) as usize + 1);
        let mut list = arguments.rest;
        let mut formula = self.take_formula(&mut list, &["x", "y"], columns * rows)?;
        let mut levels: Vec<f64> = std::iter::from_fn(|| self.take_number(&mut list).ok()).collect();
        if levels.is_empty() {
            levels.push(0.0);
        }
        self.resources.effort.spend((columns * rows).saturating_mul(levels.len() * 10))?;
        let (origin, scale, step) = (self.space.origin, self.space.scale, f64::from(step));
        let mut above: Vec<(Point, f64)> = Vec::new();
        for y in (0..rows).map(|row| row as f64 * step) {
            let sample =
                |x: f64| ((x, y), self.value_at(&mut formula, &[origin.0 + x / scale.0, origin.1 + y / scale.1]));
            let below: Vec<_> = (0..columns).map(|column| column as f64 * step).map(sample).collect();
            for (top, bottom) in above.windows(2).zip(below.windows(2)) {
                for level in &levels {
                    for ends in crossings([top[0], top[1], bottom[1], bottom[0]], *level).chunks_exact(2) {
                        self.add_line(ends.to_vec(), arguments.pen)?;
                    }
                }
            }
            above = below;
        }
        Ok(())
    }
}
