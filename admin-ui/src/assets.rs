//! Style sheets, scripts and fonts, embedded in the binary.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    sync::LazyLock,
};

/// A file served under [`folder`].
#[derive(Hash)]
pub struct Asset {
    pub name: &'static str,
    pub content_type: &'static str,
    pub content: &'static [u8],
    pub gzipped: bool,
}

macro_rules! asset {
    ($name:literal, $content_type:expr) => {
        Asset {
            name: $name,
            content_type: $content_type,
            content: include_bytes!(concat!("../assets/", $name)),
            gzipped: false,
        }
    };
}

const CSS: &str = "text/css; charset=utf-8";
const JAVASCRIPT: &str = "text/javascript; charset=utf-8";

static ASSETS: &[Asset] = &[
    asset!("base.css", CSS),
    asset!("pages.css", CSS),
    asset!("player.css", CSS),
    asset!("wims.css", CSS),
    asset!("math.css", CSS),
    asset!("staff.css", CSS),
    asset!("embedded.css", CSS),
    asset!("editor.js", JAVASCRIPT),
    asset!("oef.css", CSS),
    asset!("oef.js", JAVASCRIPT),
    asset!("player.js", JAVASCRIPT),
    asset!("storage.js", JAVASCRIPT),
    asset!("bands.js", JAVASCRIPT),
    asset!("fit.js", JAVASCRIPT),
    asset!("teaching.css", CSS),
    asset!("teaching.js", JAVASCRIPT),
    asset!("papers.css", CSS),
    asset!("countdown.js", JAVASCRIPT),
    asset!("drafts.js", JAVASCRIPT),
    asset!("canvas.css", CSS),
    asset!("canvas-aids.js", JAVASCRIPT),
    asset!("canvas-board.js", JAVASCRIPT),
    asset!("canvas-drawing.js", JAVASCRIPT),
    asset!("canvas-figures.js", JAVASCRIPT),
    asset!("canvas-flood.js", JAVASCRIPT),
    asset!("canvas-formula.js", JAVASCRIPT),
    asset!("canvas-objects.js", JAVASCRIPT),
    asset!("canvas-replies.js", JAVASCRIPT),
    asset!("canvas-sketch.js", JAVASCRIPT),
    asset!("canvas-texts.js", JAVASCRIPT),
    asset!("canvas.js", JAVASCRIPT),
    asset!("keypad.js", JAVASCRIPT),
    asset!("icon.svg", "image/svg+xml"),
    Asset {
        name: "math.otf",
        content_type: "font/otf",
        content: include_bytes!(concat!(env!("OUT_DIR"), "/math.otf.gz")),
        gzipped: true,
    },
];

/// The address of the assets. It changes with their content, so browsers may keep them for ever.
pub fn folder() -> &'static str {
    static FOLDER: LazyLock<String> = LazyLock::new(|| {
        let mut hasher = DefaultHasher::new();
        ASSETS.hash(&mut hasher);
        format!("/assets/{:x}", hasher.finish())
    });
    &FOLDER
}

pub fn find(name: &str) -> Option<&'static Asset> {
    ASSETS.iter().find(|asset| asset.name == name)
}
