//! Takes the one font that the pages need out of `typst-assets`, so the binary embeds no other.

use std::{env, error::Error, fs::File, io::Write, path::Path};

use flate2::{Compression, write::GzEncoder};

const MATH_FONT: &[u8] = b"NewCMMath-Book";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let font = typst_assets::fonts()
        .find(|font| font.windows(MATH_FONT.len()).any(|name| name == MATH_FONT))
        .ok_or("typst-assets no longer holds New Computer Modern Math")?;
    let file = File::create(Path::new(&env::var("OUT_DIR")?).join("math.otf.gz"))?;
    let mut encoder = GzEncoder::new(file, Compression::best());
    encoder.write_all(font)?;
    encoder.finish()?;
    Ok(())
}
