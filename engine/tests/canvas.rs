//! canvasdraw, as scripts and exercises call it.

use crate::support::{Attempt, run};

fn ids(page: &str) -> Vec<&str> {
    page.split("id=\"canvas_div").skip(1).filter_map(|rest| rest.split('"').next()).collect()
}

#[test]
fn canvases_have_their_own_repeatable_ids_and_draw_no_random_number() {
    let call = "!exec canvasdraw size 50,50;point random(9),9,red\n";
    let draw = "!set number=!randint 1,1000000\n$number";
    let page = run("main.phtml", &format!("{call}{call}{draw}"), &[]).unwrap();
    let [one, other] = ids(&page)[..] else { panic!("{page}") };
    assert!(one != other && one.parse::<u64>().is_ok());
    assert!(page.ends_with(&run("main.phtml", draw, &[]).unwrap()));
    assert_eq!(ids(&run("main.phtml", call, &[]).unwrap()), [one]);
}

#[test]
fn an_exercise_draws_without_the_library() {
    let source = "\\integer{n=7}\\text{a=canvasdraw(80,60\nstring red,9,9,first \\n)}\\text{both=\\a,\\a}\n\
                  \\statement{\\both[2] \\canvasdraw{90,60}{string red,9,9,second \\n\nlatex 9,40,\\sqrt{\\n}}}\n\
                  \\answer{It}{1}";
    let page = Attempt::new(&[("src/one.oef", source)]).send("cmd=new&exo=one");
    assert_eq!(ids(&page).len(), 2, "{page}");
    assert!(
        [">first 7<", ">second 7<", "<msqrt>", "data-size=\"90 60\""].iter().all(|part| page.contains(part)),
        "{page}"
    );
}

#[test]
fn what_a_learner_typed_is_drawn_as_text() {
    let page = "!set picture=!exec canvasdraw size 300,100\\\nstring red,9,9,$typed\\\ninput 9,50,5,0,$typed\n$picture";
    let mut attempt = Attempt::new(&[("var.def", "reply: typed"), ("var.proc", ""), ("main.phtml", page)]);
    attempt.send("cmd=new");
    let page =
        attempt.send("cmd=reply&typed=\"><svg onload=go()>\nhtml 9,80,<div onclick=go()>\nintooltip <img src=x>");
    assert!(["<svg onload", "<div onclick", "<img"].iter().all(|tag| !page.contains(tag)), "{page}");
    assert!(page.contains("<svg xmlns") && page.contains("&lt;svg onload"), "{page}");
}

#[test]
fn a_command_that_is_missing_is_named_in_the_page_and_fails_a_check() {
    let files = [("src/one.oef", "\\statement{\\canvasdraw{90,60}{protractor 1,1,5,1,-1,1}}\\answer{It}{1}")];
    assert!(Attempt::new(&files).send("cmd=new&exo=one").contains("lacks `protractor`"));
    let mut checked = Attempt::new(&files);
    checked.request.inspect = true;
    assert!(checked.try_send("cmd=new&exo=one").unwrap_err().to_string().contains("lacks `protractor`"));
}

#[test]
fn a_picture_too_large_for_a_variable_becomes_a_file() {
    let page = "!set picture=!exec canvasdraw size 900,900;lattice 5,5,6,0,0,6,140,140,red\n$picture";
    let mut attempt = Attempt::new(&[("var.proc", ""), ("main.phtml", page)]);
    let page = attempt.send("cmd=new");
    let name = page.split("special_parm=").nth(1).and_then(|rest| rest.split(['"', '&']).next()).unwrap();
    assert!(page.len() < 2000 && attempt.send(&format!("cmd=getins&special_parm={name}")).len() > 128 << 10);
}

#[test]
fn a_canvas_takes_answers_until_its_own_exercise_is_over() {
    let source = "\\text{a=canvasdraw(80,60\nuserdraw point,red)}\\statement{\\a}\\answer{It}{1}\n\
                  \\solution{\\canvasdraw{80,60}{userdraw line,red}}";
    let mut attempt = Attempt::new(&[("src/one.oef", source)]);
    let frozen = |page: String| page.matches(r#""isFrozen":true"#).count();
    assert_eq!(frozen(attempt.send("cmd=new&exo=one&qnum=2")), 0);
    assert_eq!(frozen(attempt.send("cmd=reply&reply1=2")), 1);
    let next = attempt.send("cmd=next");
    assert!(next.contains(r#""isFrozen":false"#), "{next}");
}
