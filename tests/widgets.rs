//! Every built-in answer type, answered in Chromium.

use fantoccini::{
    actions::{InputSource, MOUSE_BUTTON_LEFT, MouseActions, PointerAction, TouchActions},
    key::Key,
};

use crate::support::{Browser, Site};

/// A type, its expected answer, and what the learner types.
const TYPED: [(&str, &str, &str); 22] = [
    ("default", "12", "12"),
    ("numeric", "-1.5", "−1,5"),
    ("numexp", "6/8", "3÷4"),
    ("range", "1,2", "1.25"),
    ("complex", "1+2*i", "2i+1"),
    ("function", "x^2+1", "1+x²"),
    ("equation", "y=2*x", "4x-2y=0"),
    ("formal", "sin(x)^2", "1-cos(x)^2"),
    ("algexp", "2*x+1", "1+2×x"),
    ("litexp", "2*x+1", "2x+1"),
    ("set", "a,b", "b, a"),
    ("fset", "1/2,sqrt(4)", "2,2/4"),
    ("aset", "1/3,2", "2,0.3333333"),
    ("vector", "1,2", "(1, 2)"),
    ("matrix", "1,2;3,4", "1,2\n3,4"),
    ("units", "1500 m", "1,5 km"),
    ("sigunits", "1234 g#2", "1.2 kg"),
    ("raw", "a<b", "a<b"),
    ("case", "Paris", "Paris"),
    ("nocase", "Genève", "GENEVE"),
    ("atext", "the red fox", "A red fox!"),
    ("wlist", "2 oak elm ash", "ash, oak"),
];

/// A type, its expected answer, and the texts that the learner picks.
const PICKED: [(&str, &str, &[&str]); 10] = [
    ("radio", "2;one,two", &["two"]),
    ("menu", "2;one,two", &["two"]),
    ("checkbox", "1,3;one,two,three", &["one", "three"]),
    ("mark", "2,3;one,two,three", &["two", "three"]),
    ("flashcard", "1,2;one,two;?", &["?", "?"]),
    ("multipleclick", "3;one,two,three", &["three"]),
    ("clickfill", "one,one;two", &["one", "one"]),
    ("dragfill", "two,one;three", &["two", "one"]),
    ("correspond", "1,2,3;one,two,three", &["one", "two", "three"]),
    ("reorder", "one,two,three", &["one", "two", "three"]),
];

const PICTURE: &str = "\\text{url=draw(200,100\nfcircle 150,50,30,red)}";

struct Player {
    site: Site,
    browser: Browser,
}

impl Player {
    async fn start() -> Self {
        let simple =
            |kind: &str, good: &str| format!("\\statement{{Go: \\embed{{r1}}}}\\answer{{It}}{{{good}}}{{type={kind}}}");
        let typed = (1..)
            .zip(TYPED)
            .map(|(number, (kind, good, _))| format!("\\answer{{Answer {number}}}{{{good}}}{{type={kind}}}\n"));
        let mut files = Vec::from_iter(PICKED.map(|(kind, good, _)| (format!("src/{kind}.oef"), simple(kind, good))));
        files.extend([
            ("INDEX".to_owned(), "title=Types\nlanguage=en\n".to_owned()),
            ("src/typed.oef".to_owned(), "\\statement{Go.}".to_owned() + &typed.collect::<String>()),
            ("src/click.oef".to_owned(), simple("click", "2;one,two")),
            ("src/coord.oef".to_owned(), PICTURE.to_owned() + &simple("coord", "\\url;bound,\\url,150,50")),
            ("src/formula.oef".to_owned(), simple("function", "x^2/2") + "\\hint{Halve it.}"),
        ]);
        let site = Site::start();
        site.run(&["school", "create", "north", "--public"]);
        site.import("north", "types.en", &Vec::from_iter(files.iter().map(|(path, text)| (path.as_str(), text))));
        Self { site, browser: Browser::start().await }
    }

    async fn open(&self, exercise: &str) {
        self.browser.open(&self.site.url(&format!("/s/north/wims.cgi?module=types.en&cmd=new&exo={exercise}"))).await;
    }

    async fn expect_full_marks(&self, exercise: &str) {
        let page = || self.browser.text("//*[@id='ardoise-module']");
        assert_eq!(self.browser.text("//*[@id='oef-score']").await, "Score: 10/10", "{exercise}: {}", page().await);
    }

    async fn send(&self, exercise: &str) {
        self.browser.follow("Check my answer").await;
        self.expect_full_marks(exercise).await;
    }

    async fn press(&self, keys: &str) {
        self.browser.page.active_element().await.unwrap().send_keys(keys).await.unwrap();
    }

    /// Presses Tab until the control in focus, or its label, reads `text`.
    async fn tab_to(&self, text: &str) {
        let in_focus = "const it = document.activeElement; return it.matches('.oef-slot') ? '' : (it.labels?.[0] ?? it).innerText.trim()";
        for _ in 0..40 {
            self.press(&Key::Tab).await;
            if self.browser.script(in_focus).await == text {
                return;
            }
        }
        panic!("the keyboard does not reach {text}");
    }

    async fn drag(
        &self,
        pointer: impl InputSource<Action = PointerAction> + Into<fantoccini::actions::Actions>,
        from: &str,
        to: &str,
    ) {
        let mut pointer = pointer;
        for (xpath, action) in [
            (from, PointerAction::Down { button: MOUSE_BUTTON_LEFT }),
            (to, PointerAction::Up { button: MOUSE_BUTTON_LEFT }),
        ] {
            let element = self.browser.element(xpath).await;
            pointer =
                pointer.then(PointerAction::MoveToElement { element, duration: None, x: 0.0, y: 0.0 }).then(action);
        }
        self.browser.page.perform_actions(pointer).await.unwrap();
    }
}

#[tokio::test]
async fn each_type_is_answered_with_the_mouse() {
    let player = Player::start().await;
    player.open("typed").await;
    for (number, (_, _, typed)) in (1..).zip(TYPED) {
        player.browser.element(&format!("//*[@name='reply{number}']")).await.send_keys(typed).await.unwrap();
    }
    player.send("typed").await;
    for (kind, _, texts) in PICKED {
        player.open(kind).await;
        for (place, text) in (1..).zip(texts) {
            let control = match kind {
                "flashcard" => format!("(//label[contains(@class, 'oef-tile')])[{place}]"),
                _ => format!("//*[self::label or self::option or @class='oef-label'][normalize-space()='{text}']"),
            };
            player.browser.element(&control).await.click().await.unwrap();
        }
        player.send(kind).await;
    }
    player.open("click").await;
    player.browser.follow("two").await;
    player.expect_full_marks("click").await;

    player.open("coord").await;
    let element = player.browser.element("//*[@class='oef-picture'][.//*[@class='oef-marker']]/img").await;
    let aim = MouseActions::new("mouse".to_owned()).then(PointerAction::MoveToElement {
        element,
        duration: None,
        x: 55.0,
        y: 5.0,
    });
    let click = aim
        .then(PointerAction::Down { button: MOUSE_BUTTON_LEFT })
        .then(PointerAction::Up { button: MOUSE_BUTTON_LEFT });
    player.browser.page.perform_actions(click).await.unwrap();
    player.send("coord").await;
}

#[tokio::test]
async fn widgets_work_with_the_keyboard_alone_and_by_dragging() {
    let player = Player::start().await;
    for (kind, _, texts) in PICKED.into_iter().filter(|(kind, ..)| !["radio", "menu"].contains(kind)) {
        player.open(kind).await;
        for text in texts {
            player.tab_to(text).await;
            player.press(" ").await;
        }
        player.tab_to("Check my answer").await;
        player.press(&Key::Enter).await;
        player.expect_full_marks(kind).await;
    }
    player.open("coord").await;
    let picture = player.browser.element("//*[@class='oef-picture'][.//*[@class='oef-marker']]").await;
    picture.send_keys(&(Key::Right.repeat(10) + &Key::Enter)).await.unwrap();
    player.expect_full_marks("coord").await;

    // The labels go in backwards, then change places.
    player.open("dragfill").await;
    let (label, slot) =
        (|text| format!("//*[@class='oef-label'][.='{text}']"), |place| format!("(//*[@data-pool])[{place}]"));
    player.drag(MouseActions::new("mouse".to_owned()), &label("two"), &slot(2)).await;
    player.drag(TouchActions::new("finger".to_owned()), &label("one"), &slot(1)).await;
    player.drag(MouseActions::new("mouse".to_owned()), &slot(1), &slot(2)).await;
    player.send("dragfill").await;
}

#[tokio::test]
async fn a_learner_sees_how_a_formula_is_read_and_loses_nothing_by_a_slip() {
    let player = Player::start().await;
    player.open("formula").await;
    player.browser.fill("reply1", "1/x²").await;
    player
        .browser
        .element("//*[@id='oef-preview']//*[local-name()='mfrac']/*[local-name()='msup' or *[local-name()='msup']]")
        .await;

    player.browser.fill("reply1", "(x^2/2").await;
    player.browser.follow("Check my answer").await;
    assert!(player.browser.text("//*[@role='alert']").await.starts_with("The brackets do not match."));
    player.browser.follow("Hint").await;
    assert_eq!(player.browser.text("//section").await, "Hint Halve it.");
    player.browser.element("//input[@value='(x^2/2']").await.send_keys(&(")".to_owned() + &Key::Enter)).await.unwrap();
    player.expect_full_marks("formula").await;
}
