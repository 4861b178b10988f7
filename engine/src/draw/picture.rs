//! An image file that a drawing copies.

use std::cell::OnceCell;
use std::io::Cursor;

use image::{ImageReader, RgbaImage};

const MOST_PIXELS: u64 = 16 << 20;

pub(super) struct Picture {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) media_type: &'static str,
    pub(super) content: Vec<u8>,
    pixels: OnceCell<Option<RgbaImage>>,
}

impl Picture {
    /// Reads the header of a GIF, PNG or JPEG file, or of an SVG file that gives its size in pixels.
    pub(super) fn new(content: Vec<u8>) -> Option<Self> {
        let reader = ImageReader::new(Cursor::new(&content)).with_guessed_format().ok()?;
        let (media_type, (width, height)) = match reader.format() {
            Some(format) => (format.to_mime_type(), reader.into_dimensions().ok()?),
            None => ("image/svg+xml", svg_size(std::str::from_utf8(&content).ok()?)?),
        };
        let fits = (1..=MOST_PIXELS).contains(&(u64::from(width) * u64::from(height)));
        fits.then_some(Self { width, height, media_type, content, pixels: OnceCell::new() })
    }

    pub(super) fn size(&self) -> (f64, f64) {
        (f64::from(self.width), f64::from(self.height))
    }

    /// Decoded on first use, since only flood fills and brushes look at them. SVG has none.
    pub(super) fn pixels(&self) -> Option<&RgbaImage> {
        self.pixels.get_or_init(|| Some(image::load_from_memory(&self.content).ok()?.into_rgba8())).as_ref()
    }
}

pub(super) fn svg_size(svg: &str) -> Option<(u32, u32)> {
    let (root, _) = svg.split_once("<svg")?.1.split_once('>')?;
    let length = |name: &str| root.split_once(name)?.1.split('"').next()?.trim_end_matches("px").parse().ok();
    Some((length(" width=\"")?, length(" height=\"")?))
}
