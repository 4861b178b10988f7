//! What a drawing is made of, in pixels. Whole coordinates are the centres of pixels.

use std::rc::Rc;

use super::label::Label;
use super::picture::Picture;
use super::raster::{Raster, Run};
use crate::error::{Error, Result};

pub(super) type Point = (f64, f64);
pub(super) type Rgb = [u8; 3];

pub(super) const WHITE: Rgb = [255; 3];
pub(super) const BLACK: Rgb = [0; 3];
pub(super) const OPAQUE: u8 = 255;

const LONGEST_SIDE: u32 = 4096;

/// What a drawing may still spend. The unit is about one pixel painted.
pub(super) struct Effort(usize);

impl Effort {
    /// The cost of evaluating a number, or of keeping a point.
    pub(super) const POINT: usize = 100;

    pub(super) fn new() -> Self {
        Self(200_000_000)
    }

    pub(super) fn spend(&mut self, amount: usize) -> Result<()> {
        self.0 = self.0.checked_sub(amount).ok_or_else(|| Error::limit("the drawing is too complex"))?;
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Pen {
    pub(super) color: Rgb,
    pub(super) width: u8,
    pub(super) dashed: bool,
    /// The lengths of a dash and of the space after it, in pixels.
    pub(super) dashes: [u8; 2],
    pub(super) opacity: u8,
}

impl Pen {
    pub(super) const fn new(color: Rgb, width: u8) -> Self {
        Self { color, width, dashed: false, dashes: [3, 4], opacity: OPAQUE }
    }

    /// Whether its line hides what is under it.
    pub(super) fn covers(self) -> bool {
        !self.dashed && self.opacity == OPAQUE
    }

    /// How far it paints on either side of a line.
    pub(super) fn reach(self) -> f64 {
        f64::from(self.width.max(1)) / 2.0
    }

    pub(super) fn dash(self) -> u32 {
        self.dashes[0].into()
    }

    /// Between two dashes, whose round ends take up the pen's width.
    pub(super) fn gap(self) -> u32 {
        u32::from(self.dashes[1]) + u32::from(self.width)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Font {
    /// The cell of one character.
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) bold: bool,
}

impl Font {
    /// Monospace characters are 0.6 em wide.
    pub(super) fn size(self) -> f64 {
        self.width / 0.6
    }

    /// From the top of the cell.
    pub(super) fn baseline(self) -> f64 {
        (self.height * 0.8).round() + 0.5
    }
}

pub(super) enum Paint {
    Solid(Rgb),
    /// A colour and its opacity.
    Tint(Rgb, u8),
    /// Shapes repeated on a grid of cells.
    Tiled {
        cell: Point,
        shapes: Vec<Shape>,
    },
}

impl Paint {
    pub(super) fn new(color: Rgb, opacity: u8) -> Self {
        if opacity == OPAQUE { Self::Solid(color) } else { Self::Tint(color, opacity) }
    }

    pub(super) fn color(&self) -> Option<Rgb> {
        match self {
            Self::Solid(color) | Self::Tint(color, _) => Some(*color),
            Self::Tiled { shapes, .. } => shapes.first()?.color(),
        }
    }
}

pub(super) enum Shape {
    /// Points joined in order. A single one is a dot.
    Line {
        points: Vec<Point>,
        pen: Pen,
    },
    /// A filled polygon, its edge included if the paint is solid.
    Polygon {
        points: Vec<Point>,
        paint: Paint,
    },
    Ellipse {
        center: Point,
        radii: Point,
        pen: Pen,
        filled: bool,
    },
    Text {
        corner: Point,
        text: String,
        font: Font,
        color: Rgb,
        upward: bool,
    },
    Label(Label),
    /// The `[x, y, width, height]` part of a picture, through an SVG matrix that starts from the
    /// part's corner.
    Picture {
        picture: Rc<Picture>,
        part: [f64; 4],
        matrix: [f64; 6],
    },
    /// What a flood fill reached, as SVG path data and as sorted runs of pixels.
    Region {
        outline: String,
        runs: Vec<Run>,
        paint: Paint,
    },
}

pub(super) struct Scene {
    pub(super) width: u32,
    pub(super) height: u32,
    /// Whether the outermost pixels stop flood fills, as they do on a new flydraw canvas.
    pub(super) framed: bool,
    pub(super) transparent: Option<Rgb>,
    /// Each shape with its layer. Higher layers, then later shapes, are on top.
    shapes: Vec<(u32, Shape)>,
    /// The same for the shapes that flood fills ignore. In a layer, they are below the others.
    guides: Vec<(u32, Shape)>,
    /// Made for the first flood fill, with the number of shapes that it shows.
    raster: Option<(Raster, usize)>,
}

impl Scene {
    pub(super) fn new(width: u32, height: u32) -> Self {
        let [width, height] = [width, height].map(|side| side.clamp(1, LONGEST_SIDE));
        Self { width, height, framed: true, transparent: None, shapes: Vec::new(), guides: Vec::new(), raster: None }
    }

    pub(super) fn add(&mut self, shape: Shape) {
        self.shapes.push((self.shapes.len() as u32 + 1, shape));
    }

    /// Adds a shape that does not stop flood fills, and stays above them.
    pub(super) fn add_guide(&mut self, shape: Shape) {
        self.guides.push((self.shapes.len() as u32 + 1, shape));
    }

    /// Adds a shape under all that is drawn, and that does not stop flood fills.
    pub(super) fn add_background(&mut self, shape: Shape) {
        self.guides.push((0, shape));
    }

    pub(super) fn take_bottom_to_top(&mut self) -> Vec<Shape> {
        self.raster = None;
        let mut ordered = std::mem::take(&mut self.guides);
        ordered.append(&mut self.shapes);
        ordered.sort_by_key(|(layer, _)| *layer);
        ordered.into_iter().map(|(_, shape)| shape).collect()
    }

    /// Fills the pixels around `seed` that have its colour, or else those within `border`.
    ///
    /// The region goes just above what it covers, and so under the lines that bound it: their
    /// smooth edges then hide its stepped one.
    pub(super) fn flood(&mut self, seed: Point, border: Option<Rgb>, paint: Paint, effort: &mut Effort) -> Result<()> {
        let mut raster = self.take_raster(effort)?;
        let seed = (seed.0 as i32, seed.1 as i32);
        effort.spend(raster.area() / 4)?;
        if let (Some(mut region), Some(old)) = (raster.region(seed, border), raster.color_at(seed)) {
            effort.spend(region.area() * 4)?;
            let color = match paint {
                Paint::Solid(color) | Paint::Tint(color, _) => color,
                // Any other colour will do to keep later fills out.
                Paint::Tiled { .. } => old.map(|channel| channel ^ 1),
            };
            let layer = raster.paint_region(&mut region, color);
            let (outline, runs) = (region.outline(), region.into_runs());
            effort.spend(runs.len() * 8)?;
            self.shapes.push((layer, Shape::Region { outline, runs, paint }));
        }
        self.raster = Some((raster, self.shapes.len()));
        Ok(())
    }

    pub(super) fn into_raster(mut self, effort: &mut Effort) -> Result<Raster> {
        self.take_raster(effort)
    }

    fn take_raster(&mut self, effort: &mut Effort) -> Result<Raster> {
        let (mut raster, shown) = match self.raster.take() {
            Some(kept) => kept,
            None => (Raster::new(self.width, self.height, self.framed, effort)?, 0),
        };
        for (layer, shape) in &self.shapes[shown..] {
            raster.paint(shape, *layer, effort)?;
        }
        Ok(raster)
    }
}

/// Points a few pixels apart along an ellipse, from the angle `start` through `sweep`, in radians.
pub(super) fn arc_points(center: Point, radii: Point, start: f64, sweep: f64) -> Vec<Point> {
    let length = radii.0.abs().max(radii.1.abs()) * sweep.abs();
    let steps = ((length / 3.0) as u32).clamp(8, 720);
    let point = |step| {
        let (sin, cos) = (start + sweep * f64::from(step) / f64::from(steps)).sin_cos();
        (center.0 + radii.0 * cos, center.1 + radii.1 * sin)
    };
    (0..=steps).map(point).collect()
}
