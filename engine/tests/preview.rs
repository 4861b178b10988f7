//! The live preview of a typed answer, and the field that a refusal points to.

use crate::support::Attempt;

fn drawn(fields: &str) -> Attempt {
    let mut attempt = Attempt::new(&[("src/one.oef", &format!(r"\statement{{In x.}}{fields}"))]);
    attempt.send("cmd=new");
    attempt
}

fn preview(kind: &str, good: &str, typed: &str) -> String {
    let mut attempt = drawn(&format!(r"\answer{{}}{{{good}}}{{type={kind}}}"));
    attempt.send(&format!("cmd=getfile&special_parm=preview.txt&field=1&text={typed}"))
}

#[test]
fn the_preview_shows_the_reading_that_is_marked() {
    assert_eq!(preview("function", "x", r"\frac{1}{2}sinx"), preview("function", "x", "1/2*sin(x)"));
    assert!(preview("numeric", "1", "12 000").contains(">12000<"));
    assert_eq!(preview("units", "1 s", "1h30"), "1 h 30 min");
    assert_eq!(preview("units", "1 J", "2 J/(kg.K)"), "2 J.kg^-1.K^-1");
    assert_eq!(preview("set", "1", "1,5"), "{1 ; 5}");
    assert_eq!(preview("set", "a", "<b>,c"), "{&lt;b&gt; ; c}");
}

#[test]
fn the_preview_gives_the_refusal_that_sending_would_give() {
    for (kind, good, typed) in [
        ("numeric", "1", "1,500"),
        ("numeric", "1", "2*3"),
        ("numexp", "1", "2/4"),
        ("function", "x", "sin x/2"),
        ("function", "x", "2q"),
        ("vector", "1,2", "1,a"),
        ("units", "1 K", "2 °C"),
        ("units", "1 m", "2 <b>"),
    ] {
        let shown = preview(kind, good, typed);
        let reason = shown.strip_prefix("<small>").and_then(|shown| shown.strip_suffix("</small>")).unwrap();
        let page = drawn(&format!(r"\answer{{}}{{{good}}}{{type={kind}}}")).send(&format!("cmd=reply&reply1={typed}"));
        assert!(page.contains(&format!("<strong>{reason}</strong>")) && !reason.contains('<'), "{reason}: {page}");
    }
}

#[test]
fn the_preview_is_the_same_whatever_the_expected_value() {
    for (kind, goods, answers) in [
        ("numexp", ["7/3", "1"], ["14/6", "7/3"]),
        ("function", ["5", "2*x"], ["1,5x", "x=1"]),
        ("algexp", ["(x+1)^2", "3"], ["x^2+2x+1", "1,5"]),
        ("fset", ["1,5", "1.5"], ["1,5", "1;2;3"]),
        ("vector", ["1,2", "1,2,3"], ["1,a", "1,2"]),
    ] {
        for typed in answers {
            assert_eq!(preview(kind, goods[0], typed), preview(kind, goods[1], typed), "{kind}: {typed}");
        }
    }
}

#[test]
fn a_scripted_refusal_waits_for_the_other_fields_and_does_not_name_its_own() {
    let source = r"\statement{Go.}\answer{}{a}{type=fussy}\answer{}{b}{type=fussy}\answer{}{1}";
    let script = "!if $(reply$i)=$(replygood$i)\ntest=NaN\n!endif";
    let refusal = |answers: &str| {
        let files = [("src/one.oef", source), ("anstype/fussy", script), ("anstype/fussy.input", "")];
        let mut attempt = Attempt::new(&files);
        attempt.send("cmd=new");
        let page = attempt.send(&format!("cmd=reply&{answers}"));
        page.split("oef-refusal\" role").nth(1).unwrap().split("</p>").next().unwrap().to_owned()
    };
    assert_eq!(refusal("reply1=a&reply2=z&reply3=abc"), refusal("reply1=z&reply2=z&reply3=abc"));
    assert_eq!(refusal("reply1=a&reply2=b&reply3=1"), refusal("reply1=z&reply2=b&reply3=1"));
}
