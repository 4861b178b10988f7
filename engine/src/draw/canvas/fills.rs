//! Backgrounds, flood fills and copied images.

use super::Painter;
use super::arguments::{Arguments, points};
use super::objects::{area, rectangle};
use super::style::Offset;
use crate::draw::copies::{part, placed, stretched};
use crate::draw::geometry::within_reach;
use crate::draw::hatching::{Ruling, ruled};
use crate::draw::label::Anchor;
use crate::draw::scene::{Paint, Pen, Point, Rgb, Shape};
use crate::draw::source::{Fault, Step};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fill {
    BackgroundColor,
    BackgroundImage,
    Plain,
    Several,
    ToBorder,
    Ruled(Ruling),
    Text,
    Image,
    Copy,
    CopyResized,
}

impl Fill {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "bgcolor" => Self::BackgroundColor,
            "bgimage" => Self::BackgroundImage,
            "fill" | "floodfill" => Self::Plain,
            "fillall" => Self::Several,
            "filltoborder" => Self::ToBorder,
            "hatchfill" => Self::Ruled(Ruling::Hatch),
            "diamondfill" => Self::Ruled(Ruling::Diamond),
            "gridfill" => Self::Ruled(Ruling::Grid),
            "dotfill" => Self::Ruled(Ruling::Dots),
            "textfill" => Self::Text,
            "imagefill" => Self::Image,
            "copy" => Self::Copy,
            "copyresized" => Self::CopyResized,
            _ => return None,
        })
    }

    pub(super) fn is_copy(self) -> bool {
        matches!(self, Self::Copy | Self::CopyResized)
    }
}

impl Painter<'_, '_> {
    pub(super) fn fill(&mut self, fill: Fill, arguments: &mut Arguments<'_>) -> Step {
        let (canvas, opacity) = ((self.plane.width, self.plane.height), self.style.fill_opacity);
        match fill {
            Fill::BackgroundColor => {
                self.scene.add_background(area(rectangle((-1.0, -1.0), canvas), Paint::Solid(arguments.color()?)));
            }
            Fill::BackgroundImage => {
                self.scene.add_background(stretched(&self.resources.picture(arguments.rest())?, canvas));
            }
            Fill::Plain => self.flood(arguments.point()?, None, Paint::new(arguments.color()?, opacity))?,
            Fill::Several => {
                let color = arguments.color()?;
                for seed in points(&arguments.list()) {
                    self.flood(seed, None, Paint::new(color, opacity))?;
                }
            }
            Fill::ToBorder => {
                self.flood(arguments.point()?, Some(arguments.color()?), Paint::new(arguments.color()?, opacity))?;
            }
            Fill::Ruled(ruling) => {
                let (seed, spacing, color) = (arguments.point()?, arguments.point()?, arguments.color()?);
                self.flood(seed, None, ruled(ruling, spacing, Pen { color, ..self.style.stroke })?)?;
            }
            Fill::Text => {
                let (seed, color, text, face) =
                    (arguments.point()?, arguments.color()?, arguments.text(), self.style.face);
                let label = self.label((0.0, face.size), &text, face, color, Anchor::Start);
                let cell = (face.width_of(&text) + face.size, face.size * 1.3);
                self.flood(seed, None, Paint::Tiled { cell, shapes: vec![Shape::Label(label)] })?;
            }
            Fill::Image => {
                let (seed, stretches) = (arguments.point()?, arguments.number().is_ok_and(|flag| flag == 1.0));
                let picture = self.resources.picture(arguments.rest())?;
                let cell = if stretches { canvas } else { picture.size() };
                self.flood(seed, None, Paint::Tiled { cell, shapes: vec![stretched(&picture, cell)] })?;
            }
            Fill::Copy => {
                let (at, corners) = (arguments.point()?, arguments.numbers()?);
                self.copy(arguments.rest(), corners, at, None)?;
            }
            Fill::CopyResized => {
                let (corners, at, end) = (arguments.numbers()?, arguments.point()?, arguments.point()?);
                self.copy(arguments.rest(), corners, at, Some(end))?;
            }
        }
        Ok(())
    }

    fn flood(&mut self, seed: Point, border: Option<Rgb>, paint: Paint) -> Step {
        if matches!(paint, Paint::Tint(_, 0)) {
            return Ok(());
        }
        Ok(self.scene.flood(within_reach(self.plane.place(seed)), border, paint, &mut self.resources.effort)?)
    }

    fn copy(&mut self, name: &str, corners: [f64; 4], at: Point, end: Option<Point>) -> Step {
        let picture = self.resources.picture(name)?;
        let (part, (x, y)) = (part(&picture, &corners, 0.0)?, within_reach(self.plane.place(at)));
        let end = end.map(|end| within_reach(self.plane.place(end)));
        let size = end.map_or((part[2], part[3]), |end| (end.0 - x, end.1 - y));
        if size.0 <= 0.0 || size.1 <= 0.0 {
            return Err(Fault::Line("the second corner must be below and right of the first"));
        }
        let back = if self.style.next.offset == Offset::Centered { 0.5 } else { 0.0 };
        self.add(at, vec![placed(&picture, part, (x + 0.5 - size.0 * back, y + 0.5 - size.1 * back), size)])
    }
}
