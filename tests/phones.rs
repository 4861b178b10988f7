//! A module's page on a phone, in Chromium.

use serde_json::{Value, json};

use crate::support::{Browser, Site};

async fn open(exercise: &str) -> (Site, Browser) {
    let site = Site::start();
    site.run(&["school", "create", "open", "--public"]);
    site.import("open", "page.fr", &[("INDEX", "title=Page\nlanguage=fr\n"), ("src/page.oef", exercise)]);
    let browser = Browser::phone().await;
    browser.open(&site.url("/s/open/wims.cgi?module=page.fr&cmd=new")).await;
    (site, browser)
}

/// The visible cells of a table, as the lines that a reader sees.
async fn lines(browser: &Browser, id: &str) -> Value {
    let script = format!(
        "const cells = [...document.querySelectorAll('#{id} :is(td, th)')].map((cell) => [cell.getBoundingClientRect(), cell]);
         if (cells.some(([box]) => box.right > innerWidth)) return 'too wide';
         cells.sort(([a], [b]) => Math.round(a.top - b.top) || a.left - b.left);
         return [...Map.groupBy(cells, ([box]) => Math.round(box.top)).values()]
             .map((line) => line.map(([, cell]) => cell.textContent).join(' '))"
    );
    browser.script(&script).await
}

#[tokio::test]
async fn a_wide_table_is_cut_in_bands_and_a_wide_figure_is_seen_whole() {
    let cell = |text: &str, width| format!(r#"<td><div style="width:{width}px">{text}</div></td>"#);
    let row = |label, width, values: &str, each| {
        format!(
            "<tr>{}{}</tr>",
            cell(label, width),
            values.split(' ').map(|value| cell(value, each)).collect::<String>()
        )
    };
    let table = |id, rows: [String; 2]| format!(r#"<table id="{id}">{}</table>"#, rows.concat());
    let statement = [
        table("values", [row("x", 20, "1 2 3 4 5 6", 80), row("y", 20, "7 8 9 10 11 12", 80)]),
        table("signs", [row("x", 250, "1 2 3 4", 70), row("f", 250, "+ - + -", 70)]),
        table("pairs", [row("a", 300, "b", 300), row("c", 300, "d", 300)]),
        r#"<div class="wims_scrollable"><div class="jxgbox" style="width:1000px;height:200px"></div></div>"#.to_owned(),
    ];
    let (_site, browser) = open(&format!(r"\statement{{{}}}\answer{{It}}{{1}}", statement.concat())).await;
    let enlarge = browser.element("//button[.='Full size']").await;
    assert_eq!(lines(&browser, "values").await, json!(["x 1 2 3", "y 7 8 9", "x 4 5 6", "y 10 11 12"]));
    assert_eq!(lines(&browser, "signs").await, json!(["x", "1 2 3 4", "f", "+ - + -"]));
    assert_eq!(lines(&browser, "pairs").await, json!(["a", "b", "c", "d"]));

    let figure = "return [document.querySelector('.jxgbox').getBoundingClientRect().right <= innerWidth,
                          document.querySelectorAll('.ardoise-cue').length]";
    assert_eq!(browser.script(figure).await, json!([true, 0]));
    enlarge.click().await.unwrap();
    assert_eq!(browser.script(figure).await, json!([false, 1]));
}

#[tokio::test]
async fn the_keypad_suits_the_field_and_the_buttons_are_in_the_learner_s_language() {
    let exercise = r"\statement{\(f(t)=t+a\)}\answer{Mot}{oui}{type=raw}\answer{Nombre}{-1/2}{type=numexp}
                     \answer{Formule}{sqrt(t)/pi}{type=function}";
    let (_site, browser) = open(exercise).await;
    let touch = async |xpath: &str| browser.element(xpath).await.click().await.unwrap();
    let keys = "return [...document.querySelectorAll('#ardoise-keypad button')]
                    .filter((key) => key.checkVisibility()).map((key) => key.textContent).join(' ')";
    browser.fill("reply1", "oui").await;
    assert_eq!(browser.script(keys).await, "");
    browser.fill("reply2", "-1/2").await;
    assert_eq!(browser.script(keys).await, "− a⁄b ×10ⁿ");
    touch("//input[@name='reply3']").await;
    assert_eq!(browser.script(keys).await, "t a + − × a⁄b aⁿ √ ( ) π");

    touch("//button[@aria-label='Square root']").await;
    touch("//*[@id='ardoise-keypad']/button[.='t']").await;
    browser.element("//input[@name='reply3']").await.send_keys("\u{e010}").await.unwrap();
    touch("//button[@aria-label='Fraction']").await;
    touch("//button[@aria-label='Pi']").await;
    browser.element("//output[not(@hidden)]//*[local-name()='mfrac']").await;
    let state = "const [preview, send] = ['oef-preview', 'oef-send'].map((id) => document.getElementById(id).getBoundingClientRect());
        return [document.activeElement.value, preview.bottom <= send.top || preview.left >= send.right]";
    assert_eq!(browser.script(state).await, json!(["sqrt(t)/pi", true]));
    browser.follow("Check my answer").await;
    assert!(browser.text("//main").await.contains("Score: 10/10"));
}
