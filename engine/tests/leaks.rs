//! The source of an unanswered page does not tell the answer.

use std::collections::BTreeMap;

use crate::support::Attempt;

const PICTURES: [(&str, &str); 5] = [
    ("images/one/right.png", "R"),
    ("images/one/wrong.png", "W"),
    ("images/one/deep/l'Île right.JPG", "I"),
    ("images/right.gif", "G"),
    ("images/one/right.mp3", "S"),
];

fn drawn(source: &str, seed: u32) -> (Attempt, String) {
    let mut attempt = Attempt::new(&[&PICTURES[..], &[("src/one.oef", source)]].concat());
    attempt.request.seed = seed;
    attempt.request.inspect = true;
    let page = attempt.send("cmd=new");
    (attempt, page)
}

/// What follows each `start`, up to the next `end`.
fn each<'p>(page: &'p str, start: &str, end: &[char]) -> Vec<&'p str> {
    page.split(start).skip(1).filter_map(|rest| rest.split(end).next()).collect()
}

/// The content of each hidden picture of a page.
fn pictures(attempt: &mut Attempt, page: &str) -> String {
    let names = each(page, "special_parm=picture-", &['"', '\'', ' ', '\\']);
    names.iter().map(|name| attempt.send(&format!("cmd=getfile&special_parm=picture-{name}"))).collect()
}

#[track_caller]
fn assert_evenly_spread(source: &str, orders: usize, order_of: impl Fn(&mut Attempt, &str) -> String) {
    let mut counts = BTreeMap::<String, usize>::new();
    for seed in 0..50 * orders as u32 {
        let (mut attempt, page) = drawn(source, seed);
        *counts.entry(order_of(&mut attempt, &page)).or_default() += 1;
    }
    assert!(counts.len() == orders && counts.values().all(|count| (25..80).contains(count)), "{source}: {counts:?}");
}

#[test]
fn every_order_is_as_likely_as_the_right_one() {
    for (items, left, orders) in [("k1,k2", "a,b", 2), ("k1,k2,k3", "a,b,c", 6)] {
        let (first, others) = items.split_once(',').unwrap();
        for question in [
            format!(r"\answer{{}}{{{items}}}{{type=reorder}}"),
            format!(r"\answer{{}}{{{left};{items}}}{{type=correspond}}"),
            format!(r"\answer{{}}{{{items}}}{{type=dragfill}}"),
            format!(r"\answer{{}}{{{items}}}{{type=dragfill}}{{option=keeporder}}"),
            format!(r"\answer{{}}{{{first};{others}}}{{type=clickfill}}{{option=shuffle}}"),
            format!(r"\answer{{}}{{1;{items}}}{{type=radio}}{{option=shuffle}}"),
            format!(r"\answer{{}}{{1;{items}}}{{type=flashcard}}{{option=shuffle}}"),
            format!(r"\choice{{}}{{{first}}}{{{others}}}{{option=shuffle}}"),
        ] {
            let source = format!(r"\statement{{Go.}}{question}");
            assert_evenly_spread(&source, orders, |_, page| each(page, ">k", &['<']).concat());
        }
    }
    let equal_values = r"\statement{Go.}\choice{}{1/2}{2/4,3/6}";
    assert_evenly_spread(equal_values, 6, |_, page| each(page, "><span>", &['<']).concat());
}

#[test]
fn the_order_does_not_follow_from_the_numbers_drawn() {
    let source = r"\integer{n=randint(1..2)}\statement{<b>k\n</b>}\answer{}{k1,k2}{type=dragfill}";
    assert_evenly_spread(source, 4, |_, page| each(page, ">k", &['<']).concat());
}

#[test]
fn a_page_is_the_same_whichever_answer_is_right() {
    for (one, other, rest) in [
        ("a,b,c", "c,a,b", "{type=reorder}"),
        ("x,y;a,b", "x,y;b,a", "{type=correspond}"),
        ("a;b,c", "c;a,b", "{type=dragfill}"),
        ("a;b,c", "c;a,b", "{type=clickfill}{option=keeporder}"),
        ("a;c,a,b", "b;c,a,b", "{type=dragfill}{option=keeporder}"),
        ("1;a,b,c", "1;c,a,b", "{type=menu}{option=shuffle}"),
        ("1;a,b,c", "1;c,a,b", "{type=click}{option=shuffle}"),
    ] {
        let page = |good| drawn(&format!(r"\statement{{Go.}}\answer{{}}{{{good}}}{rest}"), 7).1;
        assert_eq!(page(one), page(other), "{rest}");
    }
}

#[test]
fn wrong_labels_are_not_told_by_their_number() {
    let labels = |first, second| {
        let source = format!(
            r"\statement{{Go.}}\answer{{}}{{{first}}}{{type=dragfill}}{{option=sort}}\answer{{}}{{{second}}}{{type=dragfill}}"
        );
        each(&drawn(&source, 1).1, ">k", &['<']).concat()
    };
    assert_eq!(labels("k1;k3,k4", "k2;k3,k4"), "1234");
    assert_eq!(labels("k1;k2", "k1;k2"), "1122");
}

#[test]
fn a_place_in_the_source_is_not_an_answer() {
    for (kind, guess) in [("flashcard", "1"), ("click", "~1")] {
        let source = format!(r"\statement{{Go.}}\answer{{}}{{1;a,b,c}}{{type={kind}}}{{option=shuffle}}");
        let wins = |seed: &u32| {
            let (mut attempt, _) = drawn(&source, *seed);
            attempt.send(&format!("cmd=reply&reply1={guess}"));
            attempt.score() == Some(10.0)
        };
        assert!((0..30).filter(wins).count() < 20, "{kind}");
        let (mut attempt, _) = drawn(&source, 1);
        let model = attempt.last.take().unwrap().exercise.unwrap().model_answer.unwrap();
        attempt.send(&format!("cmd=reply&reply1={}", model[0].1));
        assert_eq!(attempt.score(), Some(10.0));
    }
}

#[test]
fn an_option_that_a_prompt_replaces_is_not_spelt_out() {
    let (mut attempt, page) = drawn(r"\statement{\embed{r1,1,A} \embed{r1,2,B}}\answer{}{1;good,bad}{type=radio}", 1);
    assert!(!page.contains("good"), "{page}");
    attempt.send(&format!("cmd=reply&reply1=~~{}", each(&page, r#"value="~~"#, &['"'])[0]));
    assert_eq!(attempt.score(), Some(10.0));
}

#[test]
fn a_picture_does_not_show_its_name_however_it_is_written() {
    for (markup, content) in [
        (r#"<img src="\imagedir/right.png">"#, "R"),
        (r"<IMG SRC = '\imagedir//right.png?v=2'>", "R"),
        (r"<img src=\imagedir/right.png width=9>", "R"),
        (r"<img src=\imagedir/../right.gif>", "G"),
        (r#"<img src="\imagedir/deep/l'Île right.JPG">"#, "I"),
        (r#"<img src="\imagedir/deep/l%27%C3%8Ele%20right.JPG">"#, "I"),
        (r#"<img src="\module_dir/images/right.gif">"#, "G"),
        (r#"<img src="$module_dir/images/right.gif">"#, "G"),
        (r#"<img srcset="\imagedir/right.png 2x">"#, "R"),
        (r#"<img style="background:url(\imagedir/right.png)">"#, "R"),
        (r#"<audio controls><source src="\imagedir/right.mp3"></audio>"#, "S"),
    ] {
        for source in [
            r"\statement{X}\answer{}{1}",
            r"\statement{Go.}\answer{X}{1}",
            r"\statement{Go.}\answer{}{1;X,b}{type=radio}",
            r"\statement{Go.}\answer{}{1;X,b}{type=menu}",
            r"\statement{Go.}\answer{}{X,b}{type=reorder}",
            r"\statement{Go.}\answer{}{X,b;c,d}{type=correspond}",
            r"\statement{Go.}\answer{}{X;b}{type=clickfill}",
            r"\statement{Go.}\choice{}{X}{b}",
        ] {
            let source = source.replace('X', markup);
            let (mut attempt, page) = drawn(&source, 1);
            let statement = attempt.last.take().unwrap().exercise.unwrap().statement;
            assert!(!page.contains("right") && !statement.contains("right"), "{source}: {page}");
            assert_eq!(pictures(&mut attempt, &page), content, "{source}: {page}");
        }
    }
    for source in [
        r"\statement{Go.}\answer{}{\imagedir/right.png;circle,5,5,9}{type=coord}",
        r"\statement{<style>p{background:url('\imagedir/right.png')}</style>}\answer{}{1}",
        r#"\statement{<script>flag.src = "\imagedir/right.png";</script>}\answer{}{1}"#,
        r#"\statement{<img src="\imagedir/right-but-missing.png">\img{\imagedir/right.png}}\answer{}{1}"#,
        r"\statement{<!-- right -->\img{\imagedir/right.png}}\answer{}{1}",
    ] {
        let (mut attempt, page) = drawn(source, 1);
        assert!(!page.contains("right"), "{page}");
        assert_eq!(pictures(&mut attempt, page.rsplit("src=").next().unwrap()), "R");
    }
}

#[test]
fn pictures_are_not_sorted_by_their_hidden_names() {
    let (right, wrong) = (r#"<img src="\imagedir/right.png">"#, r#"<img src="\imagedir/wrong.png">"#);
    for question in [
        format!(r"\choice{{}}{{{right}}}{{{wrong}}}"),
        format!(r"\answer{{}}{{{right};{wrong}}}{{type=clickfill}}"),
        format!(r"\answer{{}}{{1;{right},{wrong}}}{{type=radio}}{{option=sort}}"),
    ] {
        assert_evenly_spread(&format!(r"\statement{{Go.}}{question}"), 2, pictures);
    }
}

#[test]
fn a_hidden_name_lasts_for_one_draw() {
    let (mut attempt, page) = drawn(r#"\statement{<img src="\imagedir/right.png">}\answer{}{1}"#, 1);
    let name = |page: &str| each(page, "picture-", &['"']).concat();
    assert_eq!(name(&attempt.send("cmd=resume")), name(&page));
    assert_ne!(name(&attempt.send("cmd=renew")), name(&page));
}

#[test]
fn scripts_keep_the_addresses_that_they_compute_with() {
    for markup in [
        r#"<script>var folder = "\imagedir/"; a.src = folder + "right.png";</script>"#,
        r"<script>a.src = '\imagedir/' + name + '.png';</script>",
        r#"<script>a.src = "\imagedir/N.png".replace("N", name); b.src = "\imagedir/right.png?" + now;</script>"#,
        r#"<script>var first = "\imagedir/right.png";</script>"#,
        r#"<img src="\imagedir/right.png" onclick="this.src = this.src.replace('right', 'wrong')">"#,
    ] {
        let page = drawn(&format!(r"\statement{{{markup}}}\answer{{}}{{1}}"), 1).1;
        assert!(page.contains(&markup.replace(r"\imagedir", "modules/test/module.en/images/one")), "{page}");
    }
}

#[test]
fn a_typed_address_fetches_nothing() {
    let (mut attempt, _) = drawn(r"\statement{Go.}\answer{}{a}{type=raw}\answer{}{1}\feedback{1=1}{\reply1}", 1);
    for rest in ["", "&reply2=1"] {
        let page = attempt.send(&format!("cmd=reply&reply1=modules/test/module.en/images/right.gif{rest}"));
        assert!(!page.contains("picture-"), "{page}");
    }
}

#[test]
fn a_scripted_type_gets_back_the_labels_that_it_wrote() {
    let files = [
        ("src/one.oef", r#"\statement{Go.}\answer{}{<img src="\imagedir/right.png">}{type=own}"#),
        ("anstype/own.input", "<script>label = '$(replygood$i)'</script>"),
        ("anstype/own", "!if $(reply$i) issametext $(replygood$i)\ndiareply$i=good\nfreegot=1\n!endif"),
        PICTURES[0],
    ];
    let mut attempt = Attempt::new(&files);
    let page = attempt.send("cmd=new");
    assert!(!page.contains("right"), "{page}");
    let label = each(&page, "label = '", &['\''])[0];
    attempt.request.parameters = vec![("cmd".into(), "reply".into()), ("reply1".into(), label.into())];
    assert_eq!(attempt.module.run(&attempt.request, attempt.host.host()).unwrap().score, Some(10.0));
}
