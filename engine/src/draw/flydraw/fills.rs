//! Flood fills, plain or patterned.

use super::commands::Fill;
use super::figures::font;
use super::images::stretched;
use super::{Arguments, Fault, Painter, Step};
use crate::draw::scene::{Paint, Pen, Point, Shape};

/// The side of a cell along the lines of a hatching that is horizontal or vertical.
const ANY_LENGTH: f64 = 100.0;

impl Painter<'_, '_, '_> {
    pub(super) fn fill(&mut self, fill: Fill, arguments: &Arguments<'_>) -> Step {
        let Arguments { numbers: ref n, pen, mut rest, .. } = *arguments;
        let paint = match (fill, self.settings.tile.clone().filter(|_| arguments.tiled)) {
            (Fill::Plain, Some(tile)) => {
                Paint::Tiled { cell: tile.size(), shapes: vec![stretched(&tile, tile.size())] }
            }
            (Fill::Plain, None) => Paint::Solid(pen.color),
            (Fill::ToBorder, _) => Paint::Solid(self.take_color(&mut rest)?),
            (Fill::Image, _) => {
                let picture = self.picture(rest)?;
                let canvas = (f64::from(self.scene.width), f64::from(self.scene.height));
                let cell = if n[2] == 1.0 { canvas } else { picture.size() };
                Paint::Tiled { cell, shapes: vec![stretched(&picture, cell)] }
            }
            (Fill::Text, _) => {
                let (text, font) = (rest.trim().to_owned(), font("medium"));
                let cell = ((font.width + 1.0) * text.chars().count() as f64 + 1.0, font.height);
                Paint::Tiled {
                    cell,
                    shapes: vec![Shape::Text { corner: (0.0, 0.0), text, font, color: pen.color, upward: false }],
                }
            }
            (Fill::Hatch | Fill::Diamond | Fill::Grid | Fill::Dots, _) => {
                ruled(fill, (n[2].trunc(), n[3].trunc()), pen)?
            }
        };
        let border = (fill == Fill::ToBorder).then_some(pen.color);
        Ok(self.scene.flood(self.space.pixel(n), border, paint, &mut self.resources.effort)?)
    }
}

/// Lines or dots, `spacing` pixels apart.
fn ruled(fill: Fill, spacing: Point, pen: Pen) -> Step<Paint> {
    if spacing == (0.0, 0.0) {
        return Err(Fault::Line("the spacing is zero"));
    }
    let side = |spacing: f64| if spacing == 0.0 { ANY_LENGTH } else { spacing.abs().min(4096.0) };
    let (width, height) = (side(spacing.0), side(spacing.1));
    let (x, y) = ((width / 2.0).floor(), (height / 2.0).floor());
    let horizontal = vec![(-1.0, y), (width, y)];
    let vertical = vec![(x, -1.0), (x, height)];
    // A diagonal, with its neighbours, which show in the corners of the cell.
    let diagonals = |slope: f64| {
        let line =
            |shift: f64| [-1.0, 1.0].map(|end| (width * (0.5 + shift + end) - 0.5, height * (0.5 + end * slope) - 0.5));
        [-1.0, 0.0, 1.0].map(|shift| line(shift).to_vec())
    };
    let lines = match fill {
        Fill::Dots => vec![vec![(x, y)]],
        _ if spacing.0 == 0.0 => vec![horizontal],
        _ if spacing.1 == 0.0 => vec![vertical],
        Fill::Grid => vec![horizontal, vertical],
        Fill::Diamond => [diagonals(1.0), diagonals(-1.0)].concat(),
        _ => diagonals((spacing.0 * spacing.1).signum()).into(),
    };
    Ok(Paint::Tiled {
        cell: (width, height),
        shapes: lines.into_iter().map(|points| Shape::Line { points, pen }).collect(),
    })
}
