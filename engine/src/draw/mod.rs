//! Pictures: the flydraw and canvasdraw languages and gnuplot's plots, all as SVG.

pub(crate) mod canvas;
mod color;
mod copies;
mod coverage;
mod disk;
mod flydraw;
mod geometry;
mod hatching;
mod label;
mod picture;
pub(crate) mod plot;
mod raster;
mod scene;
mod source;
mod stack;
mod svg;
#[cfg(test)]
mod tests;
mod visibility;

use base64::prelude::{BASE64_STANDARD, Engine};

use self::raster::Raster;
use self::source::Resources;
use crate::error::Result;

const MOST_FRAMES: u32 = 400;

/// Gives the content of the image file that a drawing names, if there is one.
pub(crate) type Images<'a> = &'a mut dyn FnMut(&str) -> Option<Vec<u8>>;

/// A finished picture, valid both as a file and inside a page.
#[derive(Debug, Clone)]
pub(crate) struct Drawing {
    pub(crate) svg: String,
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// The lines that were skipped, and why.
    pub(crate) problems: Vec<String>,
}

/// How a picture is drawn several times over, with `s` going from 0 towards 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Animation {
    pub(crate) frames: u32,
    pub(crate) seconds_per_frame: f64,
    /// 0 repeats for ever.
    pub(crate) repeats: u32,
}

impl Animation {
    pub(crate) const STILL: Self = Self { frames: 1, seconds_per_frame: 0.0, repeats: 0 };

    /// One frame is enough if `source` never looks at the frame's number.
    fn frames_for(&self, source: &str) -> u32 {
        let is_counter = |word| matches!(word, "s" | "step" | "animstep");
        let moves = self.frames > 1 && source.split(|c: char| !c.is_ascii_alphanumeric()).any(is_counter);
        if moves { self.frames.min(MOST_FRAMES) } else { 1 }
    }
}

/// Draws each frame of flydraw `source` on a canvas of `size` pixels. Only passing a limit is an error.
pub(crate) fn animate(source: &str, size: (u32, u32), animation: Animation, images: Images<'_>) -> Result<Drawing> {
    let frames = animation.frames_for(source);
    let mut resources = Resources::new(images);
    let mut document = svg::Document::default();
    let (mut size_drawn, allowance) = (size, stack::Allowance::new());
    for frame in 0..frames {
        let mut scene = flydraw::run(source, size, (frame, frames), &mut resources)?;
        let shapes = visibility::visible_shapes(&mut scene, frames == 1, &allowance);
        document.add_frame(&scene, &shapes)?;
        size_drawn = (scene.width, scene.height);
    }
    let (width, height) = size_drawn;
    Ok(Drawing { svg: document.finish(width, height, animation), width, height, problems: resources.problems })
}

/// Shows finished drawings in turn, at the size of the first.
pub(crate) fn sequence(drawings: &[String], animation: Animation) -> String {
    let size = |name: &str| {
        let value = drawings.first().and_then(|svg| svg.split_once(&format!(" {name}=\"")));
        value.map_or(0, |(_, value)| crate::math::number::leading_int(value))
    };
    let size = format!(r#"width="{}" height="{}""#, size("width"), size("height"));
    // As images, they keep their ids apart.
    let frame = |svg| format!(r#"<image {size} href="data:image/svg+xml;base64,{}"/>"#, BASE64_STANDARD.encode(svg));
    let mut svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size}>"#);
    svg::push_frames(&mut svg, &Vec::from_iter(drawings.iter().map(frame)), animation);
    svg + "</svg>"
}

/// The pixels of a picture, for telling where a click fell.
pub(crate) struct Zones(Raster);

impl Zones {
    /// The zones of a drawing. Those of an image file are the zones of `existing NAME`.
    pub(crate) fn new(source: &str, size: (u32, u32), images: Images<'_>) -> Result<Self> {
        let mut resources = Resources::new(images);
        let scene = flydraw::run(source, size, (0, 1), &mut resources)?;
        scene.into_raster(&mut resources.effort).map(Self)
    }

    /// Whether a flood fill from one pixel would reach the other.
    pub(crate) fn are_connected(&self, from: (i32, i32), to: (i32, i32)) -> bool {
        self.0.region(from, None).is_some_and(|region| region.contains(to))
    }

    /// Whether two pixels have the same colour.
    pub(crate) fn have_same_color(&self, one: (i32, i32), other: (i32, i32)) -> bool {
        self.0.color_at(one).is_some_and(|color| self.0.color_at(other) == Some(color))
    }
}
