//! Flood fills, plain or patterned.

use super::commands::Fill;
use super::figures::font;
use super::{Arguments, Painter, Step};
use crate::draw::copies::stretched;
use crate::draw::hatching::ruled;
use crate::draw::scene::{Paint, Shape};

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
                let picture = self.resources.picture(rest)?;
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
            (Fill::Ruled(ruling), _) => ruled(ruling, (n[2].trunc(), n[3].trunc()), pen)?,
        };
        let border = (fill == Fill::ToBorder).then_some(pen.color);
        Ok(self.scene.flood(self.space.pixel(n), border, paint, &mut self.resources.effort)?)
    }
}
