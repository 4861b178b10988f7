//! Where a copy of a picture goes.

use std::rc::Rc;

use super::picture::Picture;
use super::scene::{Point, Shape};
use super::source::{Fault, Step};

/// A picture's top left pixel is centred on the given one, so its corner is half a pixel out.
pub(super) fn placed(picture: &Rc<Picture>, part: [f64; 4], corner: Point, size: Point) -> Shape {
    let matrix = [size.0 / part[2], 0.0, 0.0, size.1 / part[3], corner.0 - 0.5, corner.1 - 0.5];
    Shape::Picture { picture: Rc::clone(picture), part, matrix }
}

pub(super) fn whole(picture: &Picture) -> [f64; 4] {
    [0.0, 0.0, picture.size().0, picture.size().1]
}

/// The whole picture, from the origin.
pub(super) fn stretched(picture: &Rc<Picture>, size: Point) -> Shape {
    placed(picture, whole(picture), (0.0, 0.0), size)
}

/// The part between two corners, or the whole if they are negative. `edge` is 1 if the part
/// includes the second corner.
pub(super) fn part(picture: &Picture, corners: &[f64], edge: f64) -> Step<[f64; 4]> {
    if corners.iter().all(|coordinate| *coordinate < 0.0) {
        return Ok(whole(picture));
    }
    let part = [corners[0], corners[1], corners[2] - corners[0] + edge, corners[3] - corners[1] + edge].map(f64::trunc);
    if part[2] > 0.0 && part[3] > 0.0 { Ok(part) } else { Err(Fault::Line("the part to copy is empty")) }
}
