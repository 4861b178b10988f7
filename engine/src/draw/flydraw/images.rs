//! The commands that read an image file.

use std::rc::Rc;

use super::commands::ImageUse;
use super::settings::COPIES;
use super::{Arguments, Fault, Painter, Step};
use crate::draw::copies::{part, placed, stretched, whole};
use crate::draw::geometry::multiply;
use crate::draw::picture::Picture;
use crate::draw::scene::{Pen, Point, Scene, Shape};

impl Painter<'_, '_, '_> {
    pub(super) fn use_image(&mut self, usage: ImageUse, arguments: &Arguments<'_>) -> Step {
        let n = arguments.numbers.as_slice();
        let (copies, name) = arguments.rest.rsplit_once(',').unwrap_or(("", arguments.rest));
        let picture = self.resources.picture(name)?;
        match usage {
            ImageUse::Existing => {
                self.scene = Scene::new(picture.width, picture.height);
                self.scene.framed = false;
                self.scene.add(stretched(&picture, picture.size()));
            }
            ImageUse::Copy => {
                let part = part(&picture, &n[2..], 0.0)?;
                self.scene.add(placed(&picture, part, self.space.pixel(n), (part[2], part[3])));
            }
            ImageUse::CopyResized => {
                let (from, to) = (self.space.pixel(&n[4..]), self.space.pixel(&n[6..]));
                let size = (to.0 - from.0 + 1.0, to.1 - from.1 + 1.0);
                if size.0 <= 0.0 || size.1 <= 0.0 {
                    return Err(Fault::Line("the second corner must be below and right of the first"));
                }
                self.scene.add(placed(&picture, part(&picture, &n[..4], 1.0)?, from, size));
            }
            ImageUse::MultiCopy => self.copy_many(&picture, copies)?,
            ImageUse::Tile => self.settings.tile = Some(picture),
            // A brush becomes a round pen of its size and of the colour at its centre.
            ImageUse::Brush => {
                self.resources.effort.spend(picture.width as usize * picture.height as usize)?;
                let center =
                    picture.pixels().and_then(|pixels| pixels.get_pixel_checked(picture.width / 2, picture.height / 2));
                let image::Rgba([color @ .., _]) = *center.ok_or(Fault::Line("unreadable image"))?;
                self.settings.brush = Some(Pen::new(color, picture.width.min(255) as u8));
            }
        }
        Ok(())
    }

    /// Fits the picture to the parallelogram, once through each transformation listed.
    fn copy_many(&mut self, picture: &Rc<Picture>, mut list: &str) -> Step {
        let mut numbers: Vec<f64> = std::iter::from_fn(|| self.take_number(&mut list).ok()).collect();
        if numbers.is_empty() {
            numbers.extend((1..=COPIES).map(|number| number as f64));
        }
        let [x, y, right_x, right_y, up_x, up_y] = self.settings.parallelogram;
        let (width, height) = picture.size();
        for number in numbers {
            let (linear, shift) = *self.settings.copy(number)?;
            let [top_left, top_right, bottom_left] =
                [(x + up_x, y + up_y), (x + up_x + right_x, y + up_y + right_y), (x, y)]
                    .map(|corner| multiply(linear, corner))
                    .map(|corner| self.space.pixel(&[corner.0 + shift.0, corner.1 + shift.1]));
            let along = |to: Point, length: f64| ((to.0 - top_left.0) / length, (to.1 - top_left.1) / length);
            let (across, down) = (along(top_right, width), along(bottom_left, height));
            let matrix = [across.0, across.1, down.0, down.1, top_left.0, top_left.1];
            self.scene.add(Shape::Picture { picture: Rc::clone(picture), part: whole(picture), matrix });
        }
        Ok(())
    }
}
