//! Answering on a canvasdraw picture, in Chromium.

use fantoccini::{
    actions::{Actions, InputSource, MOUSE_BUTTON_LEFT, MouseActions, PointerAction, TouchActions},
    key::Key,
};
use serde_json::{Value, json};

use crate::support::{Browser, Site};

const AXE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../node_modules/axe-core/axe.min.js");
/// Wider than a phone.
const FRAME: &str = "size 600,600;range -5,5,-5,5;grid 1,1,grey;precision 10";
const MARKING: &str = "!if $cmd=reply\nstatus=done\n!if $given issametext -2,1,3,2\n\
    module_score=10\n!else\nmodule_score=0\n!endif\n!endif";
const PAGE: &str = r#"!header
!set picture=!exec canvasdraw FRAME;COMMANDS
$picture
<p id="score">$module_score</p>
!form reply
<input type="hidden" name="given"><button onclick="this.form.given.value = read_canvas()">Send</button>
!formend
!tail"#;

struct Learner {
    site: Site,
    browser: Browser,
}

fn mouse() -> MouseActions {
    MouseActions::new("mouse".to_owned())
}

fn finger() -> TouchActions {
    TouchActions::new("finger".to_owned())
}

impl Learner {
    async fn start() -> Self {
        let site = Site::start();
        site.run(&["school", "create", "north", "--public"]);
        Self { site, browser: Browser::start().await }
    }

    async fn open(&self, commands: &str) {
        self.open_in("en", commands).await;
    }

    async fn open_in(&self, language: &str, commands: &str) {
        let page = PAGE.replace("FRAME", FRAME).replace("COMMANDS", &commands.replace('\n', "\\\n"));
        let index = &*format!("title=Canvas\nlanguage={language}\nscoring=yes\n");
        let files = [("INDEX", index), ("var.def", "reply: given"), ("var.proc", MARKING), ("main.phtml", &page)];
        self.site.import("north", &format!("canvas.{language}"), &files);
        self.browser.open(&self.site.url(&format!("/language/{language}"))).await;
        self.browser.open(&self.site.url(&format!("/s/north/wims.cgi?module=canvas.{language}&cmd=new"))).await;
    }

    /// Presses at the first point of each stroke, and lets go at its last.
    async fn touch(
        &self,
        mut pointer: impl InputSource<Action = PointerAction> + Into<Actions>,
        strokes: &[&[(f64, f64)]],
    ) {
        let find = "const stage = document.querySelector('.canvas-stage'); stage.scrollIntoView();
            const { left, top, width } = stage.getBoundingClientRect(); return [left, top, width]";
        let [left, top, side]: [f64; 3] = serde_json::from_value(self.browser.script(find).await).unwrap();
        for stroke in strokes {
            for (index, (x, y)) in stroke.iter().enumerate() {
                let (x, y) = ((left + side * (x + 5.0) / 10.0).round(), (top + side * (5.0 - y) / 10.0).round());
                pointer = pointer.then(PointerAction::MoveTo { duration: None, x, y });
                if index == 0 {
                    pointer = pointer.then(PointerAction::Down { button: MOUSE_BUTTON_LEFT });
                }
            }
            pointer = pointer.then(PointerAction::Up { button: MOUSE_BUTTON_LEFT });
        }
        self.browser.page.perform_actions(pointer).await.unwrap();
    }

    async fn press(&self, xpath: &str, keys: &str) {
        self.browser.element(xpath).await.send_keys(keys).await.unwrap();
    }

    async fn click(&self, button: &str) {
        self.browser.element(&format!("//button[.='{button}' or @aria-label='{button}']")).await.click().await.unwrap();
    }

    async fn read(&self, function: &str) -> Value {
        self.browser.script(&format!("return window['{function}' + canvas_scripts[0]]()")).await
    }

    async fn score(&self) -> String {
        self.browser.follow("Send").await;
        self.browser.text("//*[@id='score']").await
    }

    async fn expect_accessible(&self) {
        let run = "axe.run('.canvas', { preload: false }).then(({ violations }) => arguments[0](violations))";
        let script = format!("{};\n{run}", std::fs::read_to_string(AXE).unwrap());
        assert_eq!(self.browser.page.execute_async(&script, Vec::new()).await.unwrap(), json!([]));
    }
}

#[tokio::test]
async fn an_arrow_is_drawn_by_mouse_by_keyboard_and_by_touch_on_a_phone() {
    let learner = Learner::start().await;
    let arrows = "snaptogrid;replyformat 22;userdraw arrows,blue";
    learner.open(arrows).await;
    learner.touch(mouse(), &[&[(4.0, 4.0), (0.0, 0.0)]]).await;
    learner.click("Undo").await;
    learner.touch(mouse(), &[&[(-2.2, 0.8)], &[(3.1, 2.3)]]).await;
    assert_eq!(learner.score().await, "10");
    assert_eq!(learner.browser.script("return document.querySelector('.canvas-pad')").await, Value::Null);

    learner.open(arrows).await;
    learner.touch(mouse(), &[&[(3.0, 2.0), (-2.0, 1.0)]]).await;
    assert_eq!(learner.score().await, "0");

    learner.open(arrows).await;
    let start = [&*Key::Enter, &Key::Backspace, &Key::Left.repeat(2), &Key::Up, &Key::Enter].concat();
    learner.press("//*[@aria-label='Drawing area']", &[&*start, &Key::Right.repeat(5), &Key::Up, " "].concat()).await;
    let announced = learner.browser.script("return document.querySelector('.canvas-status').textContent").await;
    assert_eq!(announced, "Point placed at (3, 2). Figures drawn: 1.");
    learner.expect_accessible().await;
    assert_eq!(learner.score().await, "10");

    learner.browser.page.set_window_size(390, 900).await.unwrap();
    for strokes in [&[&[(-2.0, 1.0)][..], &[(3.0, 2.0)]][..], &[&[(-2.0, 1.0), (0.0, 0.0), (3.0, 2.0)]]] {
        learner.open(arrows).await;
        assert_eq!(
            learner
                .browser
                .script("return document.documentElement.scrollWidth <= innerWidth && innerWidth < 600")
                .await,
            true
        );
        learner.touch(finger(), strokes).await;
        assert_eq!(learner.score().await, "10");
    }
}

#[tokio::test]
async fn each_kind_of_control_gives_the_reply_that_scripts_expect() {
    let learner = Learner::start().await;
    learner.open("snaptogrid;multidraw points,circles,closedpoly,text").await;
    learner.touch(mouse(), &[&[(1.0, 2.0)], &[(1.0, 2.0)]]).await;
    learner.click("Circle").await;
    learner.touch(mouse(), &[&[(-1.0, 0.0), (2.0, 4.0)]]).await;
    learner.click("Polygon").await;
    learner.touch(mouse(), &[&[(0.0, 0.0)], &[(3.0, 0.0)], &[(0.0, 3.0)], &[(0.0, 0.0)]]).await;
    learner.click("Text").await;
    learner.press("//label[.='Text to place']/input", "<b>A").await;
    learner.touch(mouse(), &[&[(4.0, 4.0)]]).await;
    assert_eq!(learner.read("read_canvas").await, " 1;2\n-1;0;5\n\n\n\n\n\n\n0,3,0;0,0,3\n\n4;4;<b>A\n\n\n\n\n");
    assert_eq!(learner.browser.text("//*[@class='canvas-layer']//*[local-name()='text']").await, "<b>A");
    learner.expect_accessible().await;

    learner.open("snaptogrid;drag xy;point 1,1,red;drag x;latex -3,3,x^2\nonclick;segment -4,-2,4,-2,blue").await;
    learner.touch(finger(), &[&[(1.0, 1.0), (2.0, 2.0), (3.2, 3.9)]]).await;
    learner.touch(mouse(), &[&[(0.0, -2.1)]]).await;
    learner.press("//*[@data-object='1']", &[&*Key::Right, &Key::Down].concat()).await;
    assert_eq!(learner.read("read_dragdrop").await, json!(["3:4:0:0", "-2:3:0:0", 1]));
    learner.expect_accessible().await;

    learner.open("clock 0,0,200,11,59,30,2,1").await;
    learner.click("+1 min").await;
    learner.browser.script("set_clock(0, 3, -45)").await;
    assert_eq!(learner.read("read_canvas").await, json!(["11:59:45"]));

    learner.open("input 0,0,3,0,fixed\ninput 0,2,3,1,a\nuserinput function").await;
    learner.press("//label[.='f(x)=']/input", &["-x^2+2(x+1)", &Key::Enter].concat()).await;
    assert_eq!(learner.read("read_canvas").await, json!(["a", "-x^2+2(x+1)"]));
    let curve = learner.browser.script("return document.querySelector('.canvas-layer path').getAttribute('d')").await;
    assert!(curve.as_str().unwrap().contains(" 300,180 "), "{curve}");
    learner.expect_accessible().await;
}

#[tokio::test]
async fn points_land_on_a_zoomed_or_logarithmic_canvas_and_the_controls_speak_french() {
    let learner = Learner::start().await;
    learner.open("yrange 1,10000;ylogscale 1,1,grey,grey;precision 1;userinput_xy;userdraw points,red;zoom red").await;
    learner.press("//label[.='x =']/input", "6/2").await;
    learner.press("//label[.='y =']/input", &["10^3", &Key::Enter].concat()).await;
    learner.click("Zoom in").await;
    learner.touch(mouse(), &[&[(1.0, 2.5)]]).await;
    let points = learner.read("read_canvas").await;
    let (x, y) = points[1].as_str().unwrap().split_once(':').unwrap();
    assert!(points[0] == "3:1000" && x == "1" && (985..1015).contains(&y.parse().unwrap()), "{points}");

    learner.open_in("fr", "userdraw point,red").await;
    assert_eq!(learner.browser.text("//*[@class='canvas-hint']").await, "Cliquez ou touchez pour dessiner.");
}
