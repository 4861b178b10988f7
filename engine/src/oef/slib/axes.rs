//! `draw/repere`: two axes on a grid.

use super::{list, numbers};
use crate::error::Result;
use crate::oef::media;
use crate::oef::variables as var;
use crate::text::lists::{item, words};
use crate::wims::machine::Machine;

/// The parameter is `width, height, margin, xmin, xmax, ymin, ymax, xstep, ystep, axis colour, grid colour, option`.
/// The result is the origin in pixels, the scales, then flydraw commands; or the picture, for the option `url` or `html`.
pub(super) fn draw(machine: &mut Machine<'_>, parameter: &str) -> Result<String> {
    let [width, height, margin, x_min, x_max, y_min, y_max, x_step, y_step] =
        numbers(machine, parameter, [400.0, 400.0, 20.0, -5.0, 5.0, -5.0, 5.0, 1.0, 1.0])?;
    let color = |place, usual| Some(item(parameter, place)).filter(|color| !color.is_empty()).unwrap_or(usual);
    let (ink, pale) = (color(10, "black"), color(11, "grey"));
    let (right, bottom) = (width - margin, height - margin);
    let (x_unit, y_unit) = ((right - margin) / (x_max - x_min), (bottom - margin) / (y_max - y_min));
    let (x_zero, y_zero) = (margin - x_min * x_unit, margin + y_max * y_unit);

    // A line at each multiple of `step`, from one level to another.
    let multiples = |low: f64, high: f64, step: f64| {
        ((low / step).ceil() * step, (high / step).floor() - (low / step).ceil() + 1.0)
    };
    let upright = |step: f64, from: f64, to: f64, color: &str| {
        let (first, count) = multiples(x_min, x_max, step);
        let x = x_zero + first * x_unit;
        format!("parallel {},{color}", list(machine, [x, from, x, to, step * x_unit, 0.0, count]))
    };
    let level = |step: f64, from: f64, to: f64, color: &str| {
        let (first, count) = multiples(y_min, y_max, step);
        let y = y_zero - first * y_unit;
        format!("parallel {},{color}", list(machine, [from, y, to, y, 0.0, -step * y_unit, count]))
    };
    let mut commands =
        vec![upright(x_step, margin, bottom, pale), level(y_step, margin, right, pale), "linewidth 2".to_owned()];
    commands.extend((x_step < 1.0).then(|| upright(1.0, margin, bottom, pale)));
    commands.extend((y_step < 1.0).then(|| level(1.0, margin, right, pale)));
    for arrow in [[0.0, y_zero, width, y_zero], [x_zero, height, x_zero, 0.0]] {
        commands.push(format!("arrow {},14,{ink}", list(machine, arrow)));
    }
    commands.extend([upright(1.0, y_zero - 3.0, y_zero + 3.0, ink), level(1.0, x_zero - 3.0, x_zero + 3.0, ink)]);
    let commands = commands.join("\n") + "\nlinewidth 1";

    let (size, wants) =
        (list(machine, [width, height]), |option| words(item(parameter, 12)).any(|word| word == option));
    if !wants("url") && !wants("html") {
        return Ok(format!("{}\n{}\n{commands}", list(machine, [x_zero, y_zero]), list(machine, [x_unit, -y_unit])));
    }
    media::draw(machine, &format!("{size}\n{commands}"))?;
    let url = var::PICTURE_URL.fetch(machine);
    Ok(if wants("html") { format!(r#"<img src="{url}" alt="">"#) } else { format!("{url},{size}") })
}
