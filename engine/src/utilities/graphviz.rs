//! What to ask of Graphviz, and how to read its answer.

const LAYOUTS: [&str; 8] = ["dot", "neato", "twopi", "circo", "fdp", "sfdp", "osage", "patchwork"];
const PIXELS_PER_POINT: f64 = 96.0 / 72.0;

/// The options that make `dot` print a [`Drawing`]. An unknown layout is taken for the first.
pub(crate) fn options(layout: &str) -> [&'static str; 4] {
    let layout = LAYOUTS.into_iter().find(|known| *known == layout.trim()).unwrap_or(LAYOUTS[0]);
    ["-K", layout, "-Tsvg", "-Tplain"]
}

pub(crate) struct Drawing<'a> {
    pub(crate) svg: &'a str,
    /// In pixels, as a browser shows it.
    pub(crate) size: [u32; 2],
    /// Where each node and edge lies, in Graphviz's `plain` format.
    pub(crate) positions: &'a str,
}

impl<'a> Drawing<'a> {
    /// The first graph of the output, if one was drawn.
    pub(crate) fn read(output: &'a str) -> Option<Self> {
        let between = |text: &'a str, first: &str, last: &str| {
            let text = &text[text.find(first)?..];
            Some(text.split_at(text.find(last)? + last.len()))
        };
        let (svg, rest) = between(output, "<svg", "</svg>")?;
        let (positions, _) = between(rest, "graph ", "\nstop")?;
        let pixels = |attribute: &str| {
            let points: f64 = svg.split_once(attribute)?.1.split_once("pt")?.0.parse().ok()?;
            Some((points * PIXELS_PER_POINT).round() as u32)
        };
        Some(Self { svg, size: [pixels("width=\"")?, pixels("height=\"")?], positions })
    }
}
