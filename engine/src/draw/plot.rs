//! `!insplot` and `!insplot3d`: a gnuplot script from a module's variables, and its SVG.

use std::fmt::Write;
use std::time::Instant;

use super::{Animation, Drawing, svg};
use crate::cas::{Lookup, settle};
use crate::error::Result;
use crate::host::{Job, Program, Programs};

const FULL_SIZE: (f64, f64) = (500.0, 400.0);
const MOST_PANELS: usize = 16;

/// The names that the numeric evaluator knows and gnuplot does not.
const PRELUDE: &str = "\
    set encoding utf8; set colors classic; set samples 400
    e = exp(1); E = e; Pi = pi; PI = pi
    ln(x) = log(x); lg(x) = log10(x); sign(x) = sgn(x); round(x) = floor(x + 0.5); rint(x) = round(x)
    min(a, b) = a < b ? a : b; max(a, b) = a > b ? a : b
    tg(x) = tan(x); cot(x) = 1/tan(x); cotan(x) = cot(x); ctg(x) = cot(x); sec(x) = 1/cos(x); csc(x) = 1/sin(x)
    arccos(x) = acos(x); arcsin(x) = asin(x); arctan(x) = atan(x); arctg(x) = atan(x)
    ch(x) = cosh(x); sh(x) = sinh(x); th(x) = tanh(x)
    argch(x) = acosh(x); argsh(x) = asinh(x); argth(x) = atanh(x)
    Argch(x) = acosh(x); Argsh(x) = asinh(x); Argth(x) = atanh(x)
";

pub(crate) struct Plot<'a> {
    /// What follows `plot` or `splot`.
    pub(crate) source: &'a str,
    pub(crate) in_space: bool,
    /// For `insplot_set`, `insplot_data`, `insplot_split` and the like.
    pub(crate) variable: Lookup<'a>,
    pub(crate) animation: Animation,
    pub(crate) deadline: Instant,
}

/// Runs gnuplot. If it draws nothing, the `svg` is empty and `problems` holds its complaint.
pub(crate) fn plot(plot: &Plot<'_>, programs: &mut dyn Programs) -> Result<Drawing> {
    let (script, (width, height)) = script(plot);
    let job = Job { prelude: PRELUDE, ..Job::new(Program::Gnuplot, &script, plot.deadline) };
    let output = settle(job.program, programs.run(&job))?;
    // What is between each root element's tags, if gnuplot got as far as drawing in it.
    let frames = output.stdout.split("<svg").skip(1).filter_map(|frame| frame.split_once('>')?.1.split_once("</svg>"));
    let frames: Vec<String> = frames.map(|(content, _)| without_titles(content)).collect();
    let mut svg = String::new();
    if !frames.is_empty() {
        svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">"
        );
        svg::push_frames(&mut svg, &frames, plot.animation);
        svg.push_str("</svg>");
    }
    let problems = output.stderr.lines().filter(|line| !line.trim().is_empty()).map(str::to_owned).collect();
    Ok(Drawing { svg, width, height, problems })
}

/// gnuplot gives each curve its formula as a title, even with no key.
fn without_titles(svg: &str) -> String {
    let mut pieces = svg.split("<title>");
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |out, piece| out + piece.split_once("</title>").map_or("", |(_, after)| after))
}

fn script(plot: &Plot<'_>) -> (String, (u32, u32)) {
    let variable = plot.variable;
    let mut size = FULL_SIZE;
    let mut commands = String::new();
    for setting in variable("insplot_set").split(';') {
        match size_factors(setting) {
            Some((across, down)) => size = (FULL_SIZE.0 * across, FULL_SIZE.1 * down),
            None => push_setting(&mut commands, setting),
        }
    }
    push_plots(&mut commands, plot);
    let [width, height] = [size.0, size.1].map(|side| (side as u32).clamp(16, 4096));
    let font_size = match variable("insplot_font").trim() {
        "tiny" => 8,
        "small" => 10,
        "large" | "giant" => 14,
        _ => 11,
    };
    let background = if variable("insplot_transparent").trim().is_empty() { "background 'white'" } else { "" };
    let mut script =
        format!("set terminal svg size {width},{height} noenhanced font 'sans-serif,{font_size}' {background}\n");
    let data = variable("insplot_data");
    if !data.is_empty() {
        let _ = writeln!(script, "$data << END_OF_DATA\n{}\nEND_OF_DATA", data.replace("END_OF_DATA", ""));
    }
    let frames = plot.animation.frames_for(&commands);
    for frame in 0..frames {
        let _ = writeln!(script, "step = {frame}; animstep = step; anim_step = step; s = step/{frames}.0\n{commands}");
    }
    (script, (width, height))
}

/// `size 0.5,0.5` shrinks the picture itself, where gnuplot would leave the rest of it blank.
fn size_factors(setting: &str) -> Option<(f64, f64)> {
    let (across, down) = setting.trim().strip_prefix("size")?.split_once(',')?;
    across.trim().parse().ok().zip(down.trim().parse().ok())
}

/// Writes a `set` command, also from the forms that gnuplot has dropped since modules were written.
fn push_setting(script: &mut String, setting: &str) {
    let setting = translate(setting);
    let setting = setting.trim();
    let _ = match (setting.strip_prefix("no"), setting.split_once(" style ")) {
        _ if setting.is_empty() => Ok(()),
        (Some(option), _) => writeln!(script, "unset {option}"),
        (_, Some((kind @ ("data" | "function"), style))) => writeln!(script, "set style {kind} {style}"),
        _ => writeln!(script, "set {setting}"),
    };
}

/// One plot, or one for each line of `insplot_split`, which holds the settings of that panel.
fn push_plots(script: &mut String, plot: &Plot<'_>) {
    let push_plot = |script: &mut String, source: &str| {
        let (in_space, source) = match source.trim_start().split_at_checked(3) {
            Some(("2D ", rest)) => (false, rest),
            Some(("3D ", rest)) => (true, rest),
            _ => (plot.in_space, source),
        };
        let source = translate(source).replace("\"insplot_data\"", "$data").replace("'insplot_data'", "$data");
        let _ = writeln!(script, "{} {source}", if in_space { "splot" } else { "plot" });
    };
    let panels = (plot.variable)("insplot_split");
    if panels.lines().count() < 2 {
        return push_plot(script, plot.source);
    }
    let numbered = (1..=MOST_PANELS).map(|number| (plot.variable)(&format!("insplot_parm_{number}")));
    let sources = std::iter::once(plot.source.to_owned()).chain(numbered).filter(|source| !source.trim().is_empty());
    script.push_str("set multiplot\n");
    for (settings, source) in panels.lines().zip(sources) {
        settings.split(';').for_each(|setting| push_setting(script, setting));
        push_plot(script, &source);
    }
    script.push_str("unset multiplot\n");
}

/// Makes one line of gnuplot from a formula: `^` is a power, and `1/2` is not 0.
fn translate(source: &str) -> String {
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.';
    let is_integer = |digits: &str| !digits.is_empty() && !digits.contains('.');
    let source = source.replace('^', "**").replace([';', '\n', '\r', '`'], " ");
    let mut pieces = source.split('/');
    let mut previous = pieces.next().unwrap_or("");
    let mut out = previous.to_owned();
    for piece in pieces {
        let numerator = &previous[previous.trim_end_matches(is_numeric).len()..];
        let (denominator, rest) = piece.split_at(piece.find(|c| !is_numeric(c)).unwrap_or(piece.len()));
        out.extend(["/", denominator, if is_integer(numerator) && is_integer(denominator) { ".0" } else { "" }, rest]);
        previous = piece;
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_does_not_carry_its_formula() {
        let svg = r#"<title>Gnuplot</title><g id="gnuplot_plot_1"><title>3*x+7</title><path/></g>"#;
        assert_eq!(without_titles(svg), r#"<g id="gnuplot_plot_1"><path/></g>"#);
    }

    #[test]
    fn the_script_follows_the_modules_variables() {
        let variable =
            |name: &str| if name == "insplot_set" { "size 0.5,0.25; nokey;xrange [0:1/2];" } else { "" }.to_owned();
        let (animation, deadline) = (Animation::STILL, Instant::now());
        let (script, size) =
            script(&Plot { source: "x^2/3;\n1.5/2", in_space: false, variable: &variable, animation, deadline });
        assert_eq!(size, (250, 100));
        assert!(script.ends_with("unset key\nset xrange [0:1/2.0]\nplot x**2/3.0  1.5/2\n\n"), "{script}");
    }
}
