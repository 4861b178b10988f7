use proptest::prelude::*;
use serde_json::{Value, json};

use super::{Canvas, Content, draw};
use crate::ErrorKind;

/// Ten pixels a unit, with the origin in the middle. A pixel's centre is half a pixel in from its edge.
const FRAME: &str = "size 100,100\nxrange -5,5\nyrange -5,5\n";

fn canvas(commands: &str) -> Canvas {
    let canvas = draw(&format!("{FRAME}{commands}"), false, &mut |_| None).unwrap();
    assert!(canvas.problems.is_empty(), "{:?}", canvas.problems);
    canvas
}

fn html(canvas: &Canvas) -> String {
    canvas.html(0, "Picture", &mut |(Content::Tex(text) | Content::Html(text))| Ok(format!("[{text}]"))).unwrap()
}

fn controls(commands: &str) -> Value {
    serde_json::to_value(canvas(commands).controls).unwrap()
}

#[track_caller]
fn assert_draws(commands: &str, markup: &str) {
    let picture = canvas(commands).picture;
    assert!(picture.contains(markup), "{picture}");
}

#[test]
fn figures_follow_ranges_and_transformations() {
    assert_draws("segment 0,0,1+1,max(2,3),red", r##"stroke="#ff0000" stroke-width="2" d="M49.5 49.5 69.5 19.5""##);
    assert_draws("size 100,100\nsegment 10,10,20,10,red", "M9.5 89.5 19.5 89.5");
    assert_draws("rotate 90;segment 1,1,2,1,red", "M59.5 39.5 59.5 29.5");
    assert_draws("rotationcenter 0,0;rotate 90;segment 1,0,2,0,red", "M49.5 39.5 49.5 29.5");
    assert_draws(
        "affine 2,0,0,1,1,0;segment 0,0,1,0,red;kill affine;segment 0,1,1,1,red",
        "M59.5 49.5 79.5 49.5M49.5 39.5",
    );
    assert_draws("linewidth 9;segment 0,0,0,3,red", r#"d="M45.5 49.5 45.5 19.5 53.5 19.5 53.5 49.5z""#);
    assert_draws("arrows blue,10,0,0,4,0", r#"d="M89.5 49.5 79.5 54 79.5 45z""#);
    assert_draws("xrange 0,1\nyrange 1,100\nsegment 0,10,1,10,red\nylogscale 1,1,grey,grey", "M-0.5 49.5 99.5 49.5");
}

#[test]
fn keywords_last_for_one_object_unless_they_are_held() {
    let count = |commands: &str, markup: &str| canvas(commands).picture.matches(markup).count();
    let two = "rect 0,0,1,1,red\nrect 2,2,3,3,blue";
    assert_eq!(count(&format!("filled\n{two}"), r#"opacity="0.50""#), 1);
    assert_eq!(count(&format!("noreset\ndashed\n{two}"), "dasharray"), 2);
    assert_draws("opacity 255,0.2\nfillcolor lime\nftriangle 0,0,1,0,1,1,red", r##"fill="#00ff00" opacity="0.20""##);
}

#[test]
fn text_takes_its_font_its_escapes_and_its_indexes() {
    assert_draws(
        "fontfamily Italic 12pt Courier\nstring red,-4,0,a",
        r##"font-size="16.0" fill="#ff0000" font-family="monospace""##,
    );
    assert_draws(r"string red,-4,0,\u03c0; &eacute;, <b>", ">π; é, &lt;b&gt;</text>");
    assert_draws(
        "string red,-4,0,H_2 O",
        r#">H<tspan dy="3.0" font-size="9.0">2</tspan><tspan dy="-3.0" font-size="12.0">O"#,
    );
}

#[test]
fn a_grid_is_numbered_and_does_not_stop_a_fill() {
    let picture =
        canvas("size 400,400\nrange -0.4,0.4,-1,1\naxis\naxisnumbering\nnoyaxis\ngrid 0.1,1,grey,2,1,4,blue").picture;
    assert_eq!((picture.matches("<text").count(), picture.contains(">0.3<")), (7, true), "{picture}");
    let region = |commands: &str| {
        let picture = canvas(&format!("{commands}circle 0,0,60,black\nfill 0.5,0.5,red")).picture;
        picture.split("<path").find(|path| path.contains("#ff0000")).unwrap().to_owned()
    };
    assert_eq!(region("grid 1,1,grey\n"), region(""));
}

#[test]
fn a_curve_breaks_at_a_pole_and_a_box_plot_comes_from_its_data() {
    assert_eq!(canvas("curve red,1/(x-0.01)").picture.rsplit("<path").next().unwrap().matches('M').count(), 2);
    assert_eq!(canvas("boxplotdata 4,-4,0,2,-2\nboxplot x,2,0").picture, canvas("boxplot x,2,0,-4,-3,0,3,4").picture);
}

#[test]
fn what_is_not_seen_is_not_in_the_page() {
    let hidden = "string red,40,0,far\nlatex 40,0,far\nstring white,0,0,pale\nstring red,-2,0,under\n\
                  opacity 0,0\nfcircle 1,1,9,red\nstring red,0,3,clear\nopacity 255,255\nfrect -3,-1,3,2,white";
    let page = html(&canvas(hidden));
    assert!(["far", "pale", "under", "clear", "#ff0000"].iter().all(|secret| !page.contains(secret)), "{page}");
    assert_draws("string red,-2,0,tinted\nfrect -3,-1,3,2,blue", "tinted");
    assert_eq!(controls("snaptopoints 3,1,,-1,2,3,1")["snapPoints"], json!([[-1.0, 2.0], [3.0, 1.0]]));
}

#[test]
fn tools_take_the_settings_that_precede_them() {
    let one = controls("grid 2,1,grey\nsnaptogrid\nprecision 10\nuserdraw fpolys5,red\nprecision 1000");
    let tool = &one["tools"][0];
    let found = json!([one["grid"], tool["kind"], tool["corners"], tool["repeats"], tool["snap"], tool["decimals"]]);
    assert_eq!(found, json!([[2.0, 1.0], "poly", 5, true, "grid", 1]));
    assert_eq!(tool["fill"]["color"], "#ff0000");
    assert_eq!(controls("precision 1\nuserdraw point,red\nprecision 1000\nreplyformat 8")["tools"][0]["decimals"], 3);
    let tools = &controls("multistrokecolors red,blue\nmultisnap 0,2\nmultidraw point,arrows2")["tools"];
    let found = json!([tools[0]["repeats"], tools[1]["kind"], tools[1]["pen"]["color"], tools[1]["snap"]]);
    assert_eq!(found, json!([false, "arrow2", "#0000ff", "x"]));
    assert_eq!(controls("drag x\npoints red,0,0,1,1\npoint 2,2,red")["objects"].as_array().unwrap().len(), 2);
    assert_eq!(controls("clock 0,0,40,13,2,3,2,3")["clocks"][0]["time"], 3723);
}

#[test]
fn faulty_lines_are_skipped_and_missing_commands_named() {
    let canvas =
        draw("size 50,50\nsegmnet 1\npoint 1,red\nruler 0,0\nuserdraw arc,red\npoint 9,9,red", false, &mut |_| None);
    let Canvas { problems, unsupported, picture, .. } = canvas.unwrap();
    assert_eq!(problems, ["unknown command: segmnet 1", "wrong number of arguments: point 1,red"]);
    assert_eq!(unsupported, ["ruler", "userdraw arc"]);
    assert!(picture.contains("M8.5 40.5"), "{picture}");
}

#[test]
fn a_drawing_that_is_too_complex_is_an_error() {
    let error = draw(&"lattice 0,0,1,0,0,1,999,999,red\n".repeat(20), false, &mut |_| None).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

const NAMES: &str = "size xrange yrange affine rotate moebius linewidth fontsize fontfamily opacity dashtype drag filled \
    fillpattern precision trange axis axisnumbering xaxis xaxisup ylabel ylogbase grid ylogscale xylogscale sgraph numberline \
    angle farc arrowarc arrow arrows2 bezier fcircle circles curvedarrow ellipse xerrorbars halfline line parallel points \
    fpoly polyline rays roundrects square hyplines hyppolygon hypcircles curve jscurve levelcurve fill hatchfill textfill \
    bgcolor copy string stringup text centerstring latex input textarea barchart linegraph piechart boxplot boxplotdata \
    legend clock userdraw multidraw snaptopoints replyformat jsmath display";
const ITEMS: &str =
    "0 1 2 -1 3 0.5 40 -7 90 1e308 -1e308 1e-320 1/0 x 1/x red red red points é $ \\u0024 1:red 1:2:red ";

fn any_line() -> impl Strategy<Value = String> {
    let items = prop::collection::vec(prop::sample::select(Vec::from_iter(ITEMS.split(' ').take(12))), 0..9);
    let word = || prop::option::of(prop::sample::select(Vec::from_iter(ITEMS.split(' '))));
    let name = prop::sample::select(Vec::from_iter(NAMES.split_whitespace()));
    (name, word(), items, word(), word()).prop_map(|(name, first, numbers, next, last)| {
        format!("{name} {}", Vec::from_iter(first.into_iter().chain(numbers).chain(next).chain(last)).join(","))
    })
}

proptest! {
    #[test]
    fn any_source_gives_one_item_that_scripts_leave_alone(lines in prop::collection::vec(any_line(), 0..40)) {
        match draw(&format!("{FRAME}{}", lines.join("\n")), false, &mut |_| None) {
            Ok(canvas) => prop_assert!(!html(&canvas).contains([',', '$', '\\', '\n'])),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Limit),
        }
    }
}
