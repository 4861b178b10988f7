//! Documents, and the glossary.

use ardoise_engine::host::MemorySource;
use ardoise_engine::{Content, Library, Module};

use crate::support::Attempt;

/// A module whose one document has these files.
fn document(files: &[(&str, &str)]) -> Attempt {
    let named = Vec::from_iter(files.iter().map(|(name, text)| (format!("doc/1/{name}"), *text)));
    let mut files = vec![
        ("INDEX", "title=Shapes\nlanguage=en\nvardef=docu/var.def"),
        ("var.proc", "doclist=1\n!changeto docu/var.proc"),
        ("main.phtml", "!changeto docu/main.phtml"),
        ("doc/aliases", "2/1=module=maths/sums.en&exo=carry"),
    ];
    files.extend(named.iter().map(|(path, text)| (path.as_str(), *text)));
    let mut attempt = Attempt::new(&files);
    let sums = MemorySource::from_iter([("INDEX", "title=Sums"), ("main.phtml", "1+1")]);
    attempt.host.site.modules.push(Module::new("maths/sums.en", sums).unwrap().into());
    attempt
}

fn shown(source: &str) -> String {
    document(&[("src/main", source)]).send("")
}

#[track_caller]
fn assert_has(page: &str, parts: &[&str]) {
    for part in parts {
        assert!(page.contains(part), "no {part} in {page}");
    }
}

#[test]
fn blocks_have_titles_and_lead_to_their_neighbours() {
    let mut lesson = document(&[
        (
            ".def",
            "tit=Polygons\nheader=<link href=\"html/themes/a.css\"><script>jQuery(m).menu()</script><style>b{color:red}</style>",
        ),
        ("src/main", r"See \link{square}, or \link{square,this,top,parm1=4}. \link{lost}"),
        ("src/square", r#"Side \parm1. <img src="\filedir/a.png">"#),
        ("src/square.hd", "!set titb=The square\n!set prev=main\n!set next=kite"),
        ("src/kite", "Kites"),
        ("kite.def", "!set titb=The kite\n!exit\n:content\ntitb=no"),
    ]);
    let links = ["block=square\">The square</a>, or", "block=square&amp;parm1=4#top\">this</a>.", "here\">lost</a>"];
    assert_has(&lesson.send(""), &links);
    let page = lesson.send("block=square&parm1=4");
    assert_has(&page, &["<h1>Polygons</h1>", ">The square</h2>", "Side 4.", "module.en/doc/1/files/a.png"]);
    assert_has(&page, &["block=main\" rel=\"prev\"", "block=kite\" rel=\"next\"><small>Next</small> <span>The kite"]);
    let Content::Page(page) = &lesson.last.as_ref().unwrap().content else { panic!("not a page") };
    assert_eq!((&*page.title, &*page.head), ("The square · Polygons", "<style>b{color:red}</style>"));
}

#[test]
fn a_block_outside_its_dates_or_its_folder_is_not_shown() {
    let mut lesson = document(&[
        ("src/main", r"\embed{key} \fold{key}"),
        ("src/key", "SECRET"),
        ("src/key.hd", "!set titb=SECRET\n!set dat1=23990101"),
    ]);
    assert!(!lesson.send("").contains("SECRET"));
    for block in ["key", "key.hd", "../src/key", "<b>"] {
        let page = lesson.send(&format!("block={block}"));
        assert!(page.contains("does not exist") && !page.contains("SECRET") && !page.contains("<b>"), "{page}");
    }
}

#[test]
fn definitions_loops_and_formulas_run_in_the_order_of_the_text() {
    let page = shown(
        r"\def{text l=4,5,6}\for{k=1 to 3}{\def{integer s=\l[\k]^2}\s;}\if{\s>9}{big}{small}
          \while{\s>33}{\def{integer s=\s-1}-}\comment{no}$1 \\n \(x^\s) ]0;1[ \draw{20,20}{circle 0,0,\s,red}",
    );
    assert_has(&page, &["16;25;36;big ---&#36;1 \\n <math", "<mn>33</mn>", "]0;1[ <span", "<ellipse"]);
}

#[test]
fn reloading_draws_again() {
    let mut lesson = document(&[("src/main", r"\def{integer n=randint(1..1000000)}=\n= \reload{Again}")]);
    let (first, second) = (lesson.send("parm2=a"), lesson.send("parm2=a"));
    assert_has(&first, &["block=main&amp;parm2=a\">Again</a>"]);
    assert_ne!(first, second);
}

#[test]
fn an_embedded_block_shares_its_values_and_a_folded_one_does_not() {
    let page = document(&[
        ("src/main", r"\def{integer n=1}\fold{more}{Open}=\n \embed{more}=\n \fold{}{Why}{Since \n} \fold{main}"),
        ("src/more", r"\def{integer n=\n+1}(\n)"),
    ])
    .send("");
    assert_has(
        &page,
        &["<summary>Open</summary><div>(2)</div></details>=1 (2)=2", "<div>Since 2</div>", "<div><a href"],
    );
}

#[test]
fn links_and_frames_open_the_schools_modules() {
    let page = shown(
        r"\exercise{https://a.example/wims.cgi?session=OLD&+module=maths%2Fsums&+cmd=reply&+exo=a} \exercise{2/1}{Try}
          \tool{module=no/such}{Plot} \embed{maths/sums.en}{}{exo=b;qnum=2} \slib{no/script}{1}",
    );
    assert_has(&page, &["sums.en&amp;exo=a\" class=\"doc-module\">Sums</a>", "exo=carry\" class=\"doc-module\">Try"]);
    assert_has(&page, &["here\">Plot</a>", "cmd=new&amp;exo=b&amp;qnum=2\" title=\"Sums\"", "here\">no/script"]);
    assert!(!page.contains("OLD") && !page.contains("reply"));
}

#[test]
fn a_missing_figure_leaves_the_lesson_readable() {
    let mut lesson = document(&[("src/main", r"Text \slib{figure}{1}")]);
    let library = MemorySource::from_iter([("slib/figure", "slib_out=GeoGebra is not installed")]);
    lesson.host.site.library = Some(Library::new(library).unwrap().into());
    assert_has(&lesson.send(""), &["Text <span", "here\">figure"]);
    assert!(lesson.last.unwrap().obstacle.is_none());
}

#[test]
fn what_a_reader_types_is_never_markup() {
    let source = r#"\form{.}{f}{<input name="parm1" value="\parm1">} \def{text t=\parm1}\t \link{\t} \link{.}{\t}{\t}{parm1=\t}
        \exercise{\t} \href{\t} \embed{\t}{\t} \embed{maths/sums.en}{}{\t}{\t} \fold{\t} \tooltip{\t}{\t} \(\t) \reload{}"#;
    let page = document(&[("src/main", source)]).send(r#"parm1="><script>alert(1)</script>$module \link{x}"#);
    assert_has(
        &page,
        &["<form action=", "name=\"block\" value=\"main\"", "value=\"&quot;&gt;&lt;script", "&#36;module"],
    );
    assert!(!page.contains("<script"), "{page}");
}

#[test]
fn a_damaged_source_is_shown_or_refused() {
    let source =
        r"é\def{text a=1,2}\a[é]\for{i in \a}{\if{\i=1}{\(\frac{\i}{2}\)}{\link{.,é}}}\fold{}{é}{\\(\)}\embed{main}";
    for (cut, _) in source.char_indices() {
        for part in [&source[..cut], &source[cut..]] {
            let page = document(&[("src/main", part)]).try_send("");
            assert!(page.as_ref().is_ok_and(|page| page.contains("doc-block")), "{part}: {page:?}");
        }
    }
    assert_has(&shown(&(r"\if{1=1}{".repeat(5000) + "deep" + &"}".repeat(5000))), &["deep"]);
    assert_has(&shown(&(r"\link{\(".repeat(20_000) + "end")), &["end"]);
}

#[test]
fn the_glossary_explains_a_word_if_the_library_has_it() {
    let exercise =
        r"\statement{<p>The \special{glossary maths/en/mode,tooltip=[usual value,300px] }?</p>} \answer{n}{1}";
    assert_has(&Attempt::new(&[("src/a.oef", exercise)]).send("cmd=new"), &["The usual value?"]);
    let mut attempt = Attempt::new(&[("src/a.oef", exercise)]);
    let entry = "!set gl_title=Mode\n:\n:\n:\n:\n<div>The commonest \\(x\\)</div>\n:\nAn example";
    let library = Library::new(MemorySource::from_iter([("data/glossary/maths/en/mode", entry)])).unwrap();
    attempt.host.site.library = Some(library.into());
    let page = attempt.send("cmd=new");
    assert_has(&page, &[r#"usual value<span role="tooltip"><span data-block="div">The commonest <math"#]);
    assert!(!page.contains("An example"));
}
