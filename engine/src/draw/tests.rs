use std::io::Cursor;

use super::*;
use crate::ErrorKind;

fn render(source: &str, size: (u32, u32), images: Images<'_>) -> Result<Drawing> {
    animate(source, size, Animation::STILL, images)
}

fn draw(source: &str) -> Drawing {
    render(source, (100, 100), &mut |name| (name == "halves.png").then(halves)).unwrap()
}

fn zones(source: &str) -> Zones {
    Zones::new(source, (100, 100), &mut |_| Some(halves())).unwrap()
}

/// A 20 by 10 picture, cut in two by a black column.
fn halves() -> Vec<u8> {
    let image = image::RgbImage::from_fn(20, 10, |x, _| image::Rgb(if x == 10 { [0; 3] } else { [255; 3] }));
    let mut file = Cursor::new(Vec::new());
    image.write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}

#[track_caller]
fn assert_draws(source: &str, markup: &str) {
    let drawing = draw(source);
    assert!(drawing.problems.is_empty(), "{:?}", drawing.problems);
    assert!(drawing.svg.contains(markup), "{}", drawing.svg);
}

#[test]
fn figures_follow_ranges_variables_and_transformations() {
    assert_draws("xrange -5,5;yrange -5,5;a=2;segment 0,0,a,max(a,3),red", r##"stroke="#ff0000" d="M50 50 70 20""##);
    assert_draws(
        "rotate 90\ntranslate 50,0\nfpoly 0,0,255,0,0,10,0,10,10",
        r##"stroke="#0000ff" d="M50 0 50 10 40 10z""##,
    );
    assert_draws("line 10,10,20,10,green", r##"stroke="#00a000" d="M-1 10 100 10""##);
    assert_draws(
        "linewidth 3;dashed;circle 5,6,20,black",
        r##"rx="10.0" ry="10.0" stroke="#000000" stroke-width="3" stroke-dash"##,
    );
    assert_draws("parallel 0,0,0,9,5,0,3,black", "M0 0 0 9M5 0 5 9M10 0 10 9\"");
}

#[test]
fn curves_break_where_they_jump_or_are_undefined() {
    assert_draws("plotsteps 4;plotjump 40;plot black,50*floor(x/60)", "M0 0 25 0 50 0M75 50 100 50\"");
    assert_draws("plotsteps 4;trange -2,2;plot black,t,sqrt(t)", "d=\"M0 0 1 1 2 1.4\"");
    let circle = zones("levelcurve black,(x-50)^2+(y-50)^2,900");
    assert!(circle.are_connected((50, 50), (77, 50)) && !circle.are_connected((50, 50), (83, 50)));
}

#[test]
fn a_colour_among_the_numbers_stands_for_its_channels() {
    assert_draws("xrange -5,5;yrange -5,5;hline black,0,255", r##"stroke="#0000ff" d="M0 50 100 50""##);
}

#[test]
fn a_faulty_line_is_skipped_and_reported() {
    let drawing =
        draw("nosuch 1\nsegment 0,0,1/0,1,red\nsegment 0,0,1,1,reddish\ncopy 0,0,-1,-1,-1,-1,no.gif\npoint 7,7,red");
    let causes: Vec<_> = drawing.problems.iter().filter_map(|problem| problem.split(':').next()).collect();
    assert_eq!(causes, ["unknown command", "not a number", "unknown colour", "no such image"]);
    assert!(drawing.svg.contains("M7 7h0"));
}

#[test]
fn text_stays_text() {
    assert_draws("text black,1,1,small,a<b, \"red\" & é", ">a&lt;b, &quot;red&quot; &amp; é</text>");
}

#[test]
fn a_fill_goes_under_its_border_and_around_holes() {
    let svg = draw("rect 10,10,30,30,black;frect 15,15,25,25,blue;fill 12,12,red").svg;
    let outer = svg.find(r##"<path fill="#ff0000" d="M10.5 9.5h19v1h1v19h-1v1h-19v-1h-1v-19h1zM"##).unwrap();
    assert!(outer < svg.find("#000000").unwrap());
    let filled = zones("circle 50,50,60,black;segment 0,0,99,99,blue;filltoborder 60,40,black,red");
    assert!(filled.are_connected((60, 40), (40, 60)) && !filled.have_same_color((60, 40), (95, 5)));
}

#[test]
fn solid_lines_stop_a_fill_and_dashed_ones_do_not() {
    assert!(!zones("line 0,3,40,90,black").are_connected((5, 80), (80, 5)));
    assert!(zones("dline 0,3,40,90,black").are_connected((5, 80), (80, 5)));
}

#[test]
fn an_image_is_embedded_once_and_has_zones() {
    let svg = draw("copy 0,0,-1,-1,-1,-1,halves.png;copyresized 0,0,9,9,50,50,69,69,halves.png").svg;
    assert_eq!(svg.matches("data:image/png;base64,").count(), 1);
    assert!(svg.contains("matrix(2.0000 0.0000 0.0000 2.0000 49.5 49.5)"));
    let image = zones("existing halves.png");
    assert!(image.are_connected((0, 0), (9, 9)) && !image.are_connected((0, 0), (11, 0)));
    assert!(image.have_same_color((0, 0), (11, 0)) && !image.are_connected((0, 0), (0, 10)));
}

#[test]
fn an_animation_has_a_group_for_each_frame() {
    let animation = Animation { frames: 4, ..Animation::STILL };
    let svg = animate("point 100*s,animstep,red", (100, 100), animation, &mut |_| None).unwrap().svg;
    assert_eq!(svg.matches("<animate ").count(), 4);
    assert!(svg.contains("M75 3h0"));
    assert_eq!(svg.matches(r#"calcMode="discrete""#).count(), 4, "Chromium ignores the animation without it");
}

#[test]
fn what_the_picture_does_not_show_is_not_in_its_source() {
    let grid = "parallel 0,0,0,99,10,0,10,gray;parallel 0,0,99,0,0,10,10,gray";
    for shape in [
        "text C,30,40,small,42",
        "textup C,40,60,small,42",
        "segment 30,40,60,55,C",
        "dsegment 30,40,60,55,C",
        "point 41,43,C",
        "circle 45,45,20,C",
        "fcircle 45,45,20,C",
        "ftriangle 30,30,60,35,40,60,C",
        "trange 0,6;plot C,45+9*cos(t),45+9*sin(t)",
    ] {
        for (before, color, after) in [
            ("translate 200,0", "red", ""),
            ("translate 0,-70", "red", ""),
            ("", "red", "frect 20,20,70,70,blue"),
            ("", "red", "frect 20,20,45,70,blue;frect 46,20,70,70,green"),
            ("", "red", "fcircle 45,45,70,white"),
            ("", "red", "linewidth 60;segment 30,45,60,45,blue"),
            ("", "red", "rect 9,9,80,80,black;frect 11,11,13,13,green;filltoborder 10,10,black,blue"),
            ("", "red", "copyresized -1,-1,-1,-1,10,10,89,89,halves.png"),
            ("", "white", ""),
            ("transparent red", "red", ""),
            ("fill 1,1,blue", "blue", ""),
            ("frect 20,20,70,70,blue", "blue", ""),
        ] {
            let with = draw(&format!("{before};{};{after}", shape.replace('C', color))).svg;
            assert_eq!(with, draw(&format!("{before};{after}")).svg, "{before};{shape};{after}");
        }
        let svg = draw(&format!("{grid};{};fcircle 80,80,12,blue", shape.replace('C', "red"))).svg;
        assert!(svg.contains("#ff0000"), "{shape}");
    }
    for source in [
        &format!("{grid};text white,30,40,small,42"),
        "text black,30,40,small,42;text white,30,40,small,42",
        "text 254,254,254,30,40,small,42",
        "text black,30,40,small,42;fill 1,1,black",
        "text black,30,-12,small,42",
        "copyresized -1,-1,-1,-1,0,0,99,99,halves.png;text white,5,40,small,42",
    ] {
        assert!(!draw(source).svg.contains("<text"), "{source}");
    }
    assert!(!draw("segment 20,20,40,40,red;segment 60,60,10,10,black").svg.contains("#ff0000"));
}

#[test]
fn what_shows_only_in_part_is_cut() {
    assert_draws("text black,10,10,small,x=42;frect 22,10,40,22,blue", ">x=</text>");
    assert_draws("text black,-12,10,small,42=x", ">  =x</text>");
    assert_draws("text black,88,10,small,x=42", ">x=</text>");
    assert_draws("segment 10,10,700,10,red", r#"d="M10 10 102 10""#);
    assert_draws("polyline red,10,10,60,10,70,20;frect 40,0,99,50,blue", r#"d="M10 10 41 10""#);
    // Dashes repeat every 8 pixels.
    assert_draws("dsegment -83,10,50,10,red", r#"d="M-3 10 50 10""#);
}

#[test]
fn what_shows_stays() {
    assert_draws("frect 20,20,70,70,black;text white,30,40,small,42", ">42</text>");
    assert_draws("parallel 0,0,99,0,0,1,100,black;text white,30,40,small,42", ">42</text>");
    assert_draws("text black,30,40,small,42;rect 9,9,80,80,red;hatchfill 20,20,5,5,blue", ">42</text>");
    assert_draws("segment 5,5,50,50,red;segment 5,5,50,50,red", "M5 5 50 50");
    assert_draws("linewidth 5;segment 5,5,50,5,red;linewidth 1;segment 5,5,50,5,white", r##"#ffffff" d="M5 5 50 5"##);
    assert_draws("frect 9,9,80,80,red;fcircle 45,45,20,white", "<ellipse");
    assert_draws(
        "text black,2,2,small,e\u{301}e\u{301}e\u{301}e\u{301}e\u{301}e\u{301}e\u{301}e\u{301}e\u{301}!",
        "!</text>",
    );
}

#[test]
fn a_copied_picture_loses_the_parts_that_are_hidden() {
    use base64::Engine;
    let opacity = |source: &str| {
        let svg = draw(source).svg;
        let data = svg.split("base64,").nth(1).unwrap().split('"').next().unwrap();
        let file = base64::engine::general_purpose::STANDARD.decode(data).unwrap();
        let pixels = image::load_from_memory(&file).unwrap().into_rgba8();
        [2, 17].map(|x| pixels.get_pixel(x, 5)[3])
    };
    assert_eq!(opacity("copy 30,30,-1,-1,-1,-1,halves.png"), [255, 255]);
    assert_eq!(opacity("copy 30,30,0,0,8,10,halves.png"), [255, 0]);
    assert_eq!(opacity("copy -12,30,-1,-1,-1,-1,halves.png"), [0, 255]);
    assert_eq!(opacity("copy 30,30,-1,-1,-1,-1,halves.png;frect 40,20,60,50,red"), [255, 0]);
}

#[test]
fn work_is_bounded() {
    for line in ["lattice 0,0,1,0,0,1,256,256,red\n", "levelstep 1;levelcurve red,x*y,1,2,3,4\n"] {
        let error = render(&line.repeat(500), (2000, 2000), &mut |_| None).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}

#[test]
fn extreme_numbers_give_well_formed_pictures() {
    let names = "angle arc arrow2 arrows fcircle circles crosshairs fellipse halfline hlines lattice lines parallel fpoly \
        rays fsquare triangles hypcircles hyplines fhyptriangle hyprays plot levelcurve textup hatchfill diafill textfill \
        imagefill copy copyresized multicopy affine moebius range xrange linewidth settransform setparallelogram setstyle";
    let names: Vec<_> = names.split(' ').collect();
    let mut random = crate::math::random::Random::new(1);
    for _ in 0..400 {
        let mut source = String::new();
        for _ in 0..4 {
            let numbers = (0..[3, 6, 8, 12][random.index(4)])
                .map(|_| ["0", "1", "-1", "0.5", "7", "1e300", "-1e300"][random.index(7)]);
            let numbers = numbers.collect::<Vec<_>>().join(",");
            source += &format!("{} {numbers},halves.png\n", names[random.index(names.len())]);
        }
        match render(&(source.clone() + "fill 0,0,red"), (20, 20), &mut |_| Some(halves())) {
            Ok(drawing) => assert!(!drawing.svg.contains("NaN") && !drawing.svg.contains("inf"), "{source}"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Limit),
        }
    }
}
