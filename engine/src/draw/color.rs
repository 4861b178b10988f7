//! Colour names.

use crate::draw::scene::Rgb;

/// CSS's colours, apart from those that flydraw shows differently or adds.
pub(super) fn named(name: &str) -> Option<Rgb> {
    let rgb: u32 = match name {
        "brass" => 0xb5a642,
        "bronze" => 0x8c7824,
        "flesh" => 0xf5ccb0,
        "gray" | "grey" => 0xbebebe,
        "green" => 0x00a000,
        "lightgoldenrod" => 0xeedd82,
        "lightslateblue" => 0x8470ff,
        "maroon" => 0xb03060,
        "navy" => 0x23238e,
        "navyblue" => 0x000080,
        "purple" => 0xa020f0,
        "quartz" => 0xd9d9f2,
        "silver" => 0xe6e8fa,
        "violetred" => 0xd02090,
        _ => return csscolorparser::NAMED_COLORS.get(name.into()).copied(),
    };
    let [_, channels @ ..] = rgb.to_be_bytes();
    Some(channels)
}
