//! What the page around a module does for it, in Chromium.

use serde_json::json;

use crate::support::{Browser, Site, write_files};

async fn open(statement: &str) -> (Site, Browser) {
    let site = Site::start();
    site.run(&["school", "create", "open", "--public"]);
    let exercise = format!(r"\title{{Page}}\statement{{{statement}}}\answer{{It}}{{1}}{{type=numeric}}");
    site.import("open", "page.en", &[("INDEX", "title=Page\nlanguage=en\n"), ("src/page.oef", &exercise)]);
    let browser = Browser::start().await;
    // Chromium has no narrower window.
    browser.page.set_window_size(500, 900).await.unwrap();
    browser.open(&site.url("/s/open/wims.cgi?module=page.en&cmd=new")).await;
    (site, browser)
}

#[tokio::test]
async fn a_module_s_scripts_have_storage_for_as_long_as_their_page() {
    let script = "<output></output><script>
        const before = localStorage.getItem('code');
        localStorage.setItem('code', 12); localStorage.other = true; localStorage.removeItem('other');
        document.querySelector('output').textContent =
          JSON.stringify([before, localStorage.code, localStorage.length, localStorage.key(0), sessionStorage.length]);
        </script>";
    let (_site, browser) = open(script).await;
    for _ in 0..2 {
        assert_eq!(browser.text("//output").await, r#"[null,"12",1,"code",0]"#);
        browser.page.refresh().await.unwrap();
    }
}

#[tokio::test]
async fn wide_parts_wrap_shrink_or_say_that_they_scroll() {
    let table = |id, width| {
        format!(r#"<table id="{id}"><tr><td><div style="min-width:{width}px">Cell</div></td></tr></table>"#)
    };
    let formula = format!(r#"<p id="formula">\({}=0\)</p>"#, ["(x-1)(x+2)"; 12].join("+"));
    let banner = r#"<div id="banner" style="font-size:60px;background:var(--wims_ref_bgcolor)">Heading
        <div id="inset" style="background:#fff">Text</div></div>"#;
    let (_site, browser) = open(&[&table("wide", 560), &table("huge", 2000), &formula, banner].concat()).await;
    assert_eq!(browser.text("//*[@id='huge']/preceding-sibling::*[1]").await, "Scroll sideways to see the rest");
    browser.element("//*[@id='huge'][@tabindex=0]").await;
    let found = "const part = (id) => document.getElementById(id), style = (id) => getComputedStyle(part(id));
        const pieces = [...part('formula').querySelectorAll('math')];
        const module = part('ardoise-module'), scrolls = (box) => box.scrollWidth > box.clientWidth;
        return [[module, part('wide'), part('huge')].map(scrolls), document.querySelectorAll('.ardoise-cue').length,
                pieces.length, pieces[1].textContent, style('banner').fontSize, style('banner').color,
                style('inset').color === getComputedStyle(module).color]";
    let expected = json!([[false, false, true], 1, 13, "+(x−1)(x+2)", "21px", "rgb(255, 255, 255)", true]);
    assert_eq!(browser.script(found).await, expected);
}

#[tokio::test]
async fn a_page_that_calls_jquery_gets_the_library_s() {
    let (site, browser) = open("<output>without</output><script>window.jQuery && jQuery()</script>").await;
    assert_eq!(browser.text("//output").await, "without");
    let library = "function jQuery() { document.querySelector('output').textContent = 'with'; }";
    write_files(&site.folder.path().join("scripts"), &[("js/external/jquery/jquery.min.js", library)]);
    site.run(&["import", "scripts", "--library", "--school", "open"]);
    browser.page.refresh().await.unwrap();
    assert_eq!(browser.text("//output").await, "with");
}
