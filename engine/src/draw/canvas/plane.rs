//! From the author's coordinates to pixels.

use serde::Serialize;

use super::arguments::Arguments;
use crate::draw::disk::shift_in_disk;
use crate::draw::geometry::{multiply, rotation};
use crate::draw::scene::Point;
use crate::draw::source::{Fault, Step};

/// The indexes of the axes.
pub(super) const X: usize = 0;
pub(super) const Y: usize = 1;

const IDENTITY: [f64; 4] = [1.0, 0.0, 0.0, 1.0];

/// The values at the two ends of a side of the canvas: left then right, or bottom then top.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(super) struct Axis {
    pub(super) min: f64,
    pub(super) max: f64,
    #[serde(rename = "isLog")]
    pub(super) is_log: bool,
}

impl Axis {
    /// How far along the side a value lies, from 0 to 1.
    pub(super) fn share(self, value: f64) -> f64 {
        let scaled = |value: f64| if self.is_log { value.ln() } else { value };
        (scaled(value) - scaled(self.min)) / (scaled(self.max) - scaled(self.min))
    }

    pub(super) fn value(self, share: f64) -> f64 {
        if self.is_log { self.min * (self.max / self.min).powf(share) } else { self.min + share * self.span() }
    }

    pub(super) fn span(self) -> f64 {
        self.max - self.min
    }

    fn read(&mut self, arguments: &mut Arguments<'_>) -> Step {
        let [min, max] = arguments.numbers()?;
        if !(max - min).is_normal() {
            return Err(Fault::Line("the range is empty"));
        }
        (self.min, self.max) = (min, max);
        Ok(())
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Setting {
    XRange,
    YRange,
    Range,
    Affine,
    Linear,
    Translation,
    Rotation,
    RotationCenter,
    Moebius,
    KillAffine,
    KillLinear,
    KillTranslation,
    KillRotation,
    KillMoebius,
    /// Several of the above, by their names without `kill`.
    Kill,
}

impl Setting {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "xrange" | "rangex" => Self::XRange,
            "yrange" | "rangey" => Self::YRange,
            "range" | "newrange" => Self::Range,
            "affine" => Self::Affine,
            "linear" => Self::Linear,
            "translate" | "translation" => Self::Translation,
            "rotate" | "rotation" => Self::Rotation,
            "rotationcenter" => Self::RotationCenter,
            "moebius" => Self::Moebius,
            "killaffine" => Self::KillAffine,
            "killlinear" => Self::KillLinear,
            "killtranslate" | "killtranslation" => Self::KillTranslation,
            "killrotate" | "killrotation" => Self::KillRotation,
            "killmoebius" => Self::KillMoebius,
            "kill" => Self::Kill,
            _ => return None,
        })
    }
}

pub(super) struct Plane {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) x: Axis,
    pub(super) y: Axis,
    /// Anticlockwise, around `center` or else an object's first point.
    pub(super) degrees: f64,
    center: Option<Point>,
    linear: [f64; 4],
    translation: Point,
    /// Where the origin of the Poincaré disk goes, and the angle by which all then turns.
    moebius: (Point, f64),
}

impl Plane {
    pub(super) fn new(width: u32, height: u32) -> Self {
        let (width, height, origin) = (f64::from(width), f64::from(height), (0.0, 0.0));
        let [x, y] = [width, height].map(|max| Axis { min: 0.0, max, is_log: false });
        let (linear, translation, moebius) = (IDENTITY, origin, (origin, 0.0));
        Self { width, height, x, y, degrees: 0.0, center: None, linear, translation, moebius }
    }

    pub(super) fn resize(&mut self, width: u32, height: u32) {
        (self.width, self.height) = (width.into(), height.into());
        (self.x.min, self.x.max, self.y.min, self.y.max) = (0.0, self.width, 0.0, self.height);
    }

    pub(super) fn set(&mut self, setting: Setting, arguments: &mut Arguments<'_>) -> Step {
        match setting {
            Setting::XRange => self.x.read(arguments)?,
            Setting::YRange => self.y.read(arguments)?,
            Setting::Range => self.x.read(arguments).and_then(|()| self.y.read(arguments))?,
            Setting::Affine => (self.linear, self.translation) = (arguments.numbers()?, arguments.point()?),
            Setting::Linear => self.linear = arguments.numbers()?,
            Setting::Translation => self.translation = arguments.point()?,
            Setting::Rotation => self.degrees = arguments.number()? % 360.0,
            Setting::RotationCenter => self.center = Some(arguments.point()?),
            Setting::Moebius => self.moebius = (arguments.point()?, arguments.number()?.to_radians()),
            Setting::KillAffine => (self.linear, self.translation) = (IDENTITY, (0.0, 0.0)),
            Setting::KillLinear => self.linear = IDENTITY,
            Setting::KillTranslation => self.translation = (0.0, 0.0),
            Setting::KillRotation => (self.degrees, self.center) = (0.0, None),
            Setting::KillMoebius => self.moebius = ((0.0, 0.0), 0.0),
            Setting::Kill => {
                let words = arguments.rest().split([' ', ',']).filter(|word| !word.is_empty());
                for setting in words.filter_map(|word| Setting::named(&format!("kill{word}"))) {
                    self.set(setting, arguments)?;
                }
            }
        }
        Ok(())
    }

    /// Where a point lies on the canvas, whatever the transformations. A range ends at the edge of its last pixel.
    pub(super) fn project(&self, (x, y): Point) -> Point {
        (self.x.share(x) * self.width - 0.5, (1.0 - self.y.share(y)) * self.height - 0.5)
    }

    /// Where a point of the object that starts at `first` lies once it is transformed.
    pub(super) fn pixel(&self, point: Point, first: Point) -> Point {
        let place = |point| {
            let (x, y) = multiply(self.linear, point);
            self.project((x + self.translation.0, y + self.translation.1))
        };
        if self.degrees == 0.0 {
            return place(point);
        }
        let (pivot, (x, y)) = (place(self.center.unwrap_or(first)), place(point));
        let (x, y) = multiply(rotation(-self.degrees.to_radians()), (x - pivot.0, y - pivot.1));
        (pivot.0 + x, pivot.1 + y)
    }

    /// The same for an object that is a single point.
    pub(super) fn place(&self, point: Point) -> Point {
        self.pixel(point, point)
    }

    pub(super) fn pixels(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|point| self.pixel(*point, points[0])).collect()
    }

    /// Pixels per unit, along each axis.
    pub(super) fn scale(&self) -> Point {
        (self.width / self.x.span().abs(), self.height / self.y.span().abs())
    }

    pub(super) fn in_disk(&self, point: Point) -> Point {
        multiply(rotation(self.moebius.1), shift_in_disk(point, self.moebius.0))
    }
}
