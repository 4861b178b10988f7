//! An image file that a drawing copies.

use std::cell::OnceCell;
use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, ImageFormat, ImageReader, Rgba, RgbaImage};

use super::svg::PAPER;

const MOST_PIXELS: u64 = 16 << 20;
/// Fewer hidden pixels cannot hold a letter, and are not worth a new file.
const FEWEST_ERASED: usize = 20;
const JPEG_QUALITY: u8 = 92;

pub(super) struct Picture {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) media_type: &'static str,
    pub(super) content: Vec<u8>,
    /// Whether it is known, without decoding it, to hide all that is under it.
    pub(super) is_opaque: bool,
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
        let is_opaque = match media_type {
            "image/svg+xml" => memchr::memmem::find(&content, PAPER.as_bytes()).is_some(),
            other => other == "image/jpeg",
        };
        fits.then_some(Self { width, height, media_type, content, is_opaque, pixels: OnceCell::new() })
    }

    pub(super) fn size(&self) -> (f64, f64) {
        (f64::from(self.width), f64::from(self.height))
    }

    /// Decoded on first use, since most drawings never look at them. SVG has none.
    pub(super) fn pixels(&self) -> Option<&RgbaImage> {
        self.pixels.get_or_init(|| Some(image::load_from_memory(&self.content).ok()?.into_rgba8())).as_ref()
    }

    pub(super) fn pixels_to_decode(&self) -> usize {
        if self.pixels.get().is_some() { 0 } else { self.width as usize * self.height as usize }
    }

    /// A copy with only the pixels that are `kept`, row by row. Nothing if this one will do.
    pub(super) fn keeping(&self, kept: &[bool]) -> Option<Self> {
        if kept.iter().filter(|is_kept| !**is_kept).count() < FEWEST_ERASED {
            return None;
        }
        let mut pixels = self.pixels()?.clone();
        pixels
            .pixels_mut()
            .zip(kept)
            .filter(|(_, is_kept)| !**is_kept)
            .for_each(|(pixel, _)| *pixel = Rgba([255, 255, 255, 0]));
        let mut file = Cursor::new(Vec::new());
        // A photograph would be many times larger as a PNG.
        if self.media_type == "image/jpeg" {
            let encoder = JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY);
            DynamicImage::from(pixels).into_rgb8().write_with_encoder(encoder).ok()?;
        } else {
            pixels.write_to(&mut file, ImageFormat::Png).ok()?;
        }
        Self::new(file.into_inner())
    }
}

pub(super) fn svg_size(svg: &str) -> Option<(u32, u32)> {
    let (root, _) = svg.split_once("<svg")?.1.split_once('>')?;
    let length = |name: &str| root.split_once(name)?.1.split('"').next()?.trim_end_matches("px").parse().ok();
    Some((length(" width=\"")?, length(" height=\"")?))
}
