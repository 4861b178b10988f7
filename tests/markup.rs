//! In a browser, what people type stays text, and what a module's author writes cannot reach an account.

use std::collections::BTreeSet;

use crate::support::{Browser, Crawl, PASSWORD, School, Site};

/// Breaks out of an attribute, a title and a text area, if it is not escaped.
const HOSTILE: &str = r#""'></title></textarea><i class=planted>planted</i>"#;
const PLANT_IN_EVERY_NAME: &str = r#"DO $$
    DECLARE
        hostile text := '"''></title></textarea><i class=planted>planted</i>';
    BEGIN
        UPDATE schools SET name = hostile WHERE id <> 0;
        UPDATE accounts SET first_name = hostile, last_name = hostile;
        UPDATE classes SET name = hostile;
        UPDATE members SET group_name = hostile;
        UPDATE group_terms SET group_name = hostile;
        UPDATE sheets SET title = hostile, description = hostile;
        UPDATE exercises SET title = hostile;
        UPDATE modules SET title = hostile, description = hostile;
        UPDATE assessments SET title = hostile;
        UPDATE score_changes SET comment = hostile;
        UPDATE audit_log SET actor = hostile, subject = hostile;
        UPDATE outbox SET subject = hostile, error = hostile;
        UPDATE api_tokens SET name = hostile;
    END $$"#;
const DOWNLOADS: &str = r"\.csv$|\.json$|\.xlsx$|/export|/language/";
const GREETING: &str =
    "\\title{Greeting}\n\\text{name=wims($wims_firstname)}\n\\statement{Hello \\name}\n\\answer{Word}{yes}{type=raw}\n";

/// Whether the open page shows the hostile text. It must hold no element made from it.
async fn shows_as_text(browser: &Browser) -> bool {
    let address = browser.page.current_url().await.unwrap();
    assert_eq!(browser.script("return document.querySelectorAll('.planted').length").await, 0, "at {address}");
    browser.script("return document.body.textContent.includes('<i class=planted>')").await == true
}

#[tokio::test]
async fn names_titles_and_answers_stay_text_on_every_page() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    site.import("north", "greeting.en", &[("INDEX", "title=Greeting\nlanguage=en\n"), ("src/greeting.oef", GREETING)]);
    site.create_account("north", "head", "administrator");
    site.run(&["token", "create", "--school", "north"]);
    let operator_password = site.run(&["account", "create", "root", "--role", "operator"]);
    school.mark(&school.draw().await, "8").await;
    school.use_everything().await;
    let head = site.visitor("north").signed_in("head").await;
    let invited = [("login", "new"), ("last_name", "New"), ("role", "student"), ("email", "a@example.org")];
    head.submit("accounts", &invited).await.has_status(200);
    let homework = school.draft(false, &[("greeting.en", "exo=greeting&qnum=1")]).await;
    school.open(&homework).await;
    site.execute(PLANT_IN_EVERY_NAME).await;

    let (browser, home) = (Browser::start().await, site.url("/s/north/"));
    browser.sign_in(&home, HOSTILE, PASSWORD).await;
    shows_as_text(&browser).await;
    browser.sign_in(&home, "north-student", PASSWORD).await;
    browser.open(&format!("{home}{}", homework.path(""))).await;
    browser.follow("Start").await;
    browser.fill("reply1", HOSTILE).await;
    browser.element("//input[@name='reply1']").await.send_keys("\n").await.unwrap();
    browser.element("//*[@id='ardoise-score']").await;
    assert!(shows_as_text(&browser).await);
    let attempt = school.student.get(&homework.path("")).await.find(r#"(attempts/[-\w]+)""#);

    let search = format!("?q={}", form_urlencoded::byte_serialize(HOSTILE.as_bytes()).collect::<String>());
    let answered = [format!("{attempt}/pages/1"), attempt, format!("exercises/{}", homework.exercises[0])];
    let searched = ["", "catalog", "accounts"].map(|list| format!("{list}{search}"));
    let tours = [
        (home.clone(), "north-student", PASSWORD, Vec::new()),
        (home, "head", PASSWORD, [answered, searched].concat()),
        (site.url("/admin/"), "root", operator_password.trim(), Vec::new()),
    ];
    let mut pages_with_text = 0;
    for (home, login, password, others) in tours {
        browser.open(&home).await;
        browser.page.delete_all_cookies().await.unwrap();
        browser.sign_in(&home, login, password).await;
        let mut kinds = BTreeSet::new();
        for start in [String::new()].into_iter().chain(others) {
            let mut crawl = Crawl::new(&format!("{home}{start}"), DOWNLOADS);
            while crawl.next(&browser, &mut kinds).await {
                pages_with_text += usize::from(shows_as_text(&browser).await);
            }
        }
    }
    assert!(pages_with_text >= 40, "only {pages_with_text} pages showed the text");
}

/// Tries to read the account and to act as it, then says what it was allowed.
const PROBE: &str = "const outcome = async (act) => { try { await act(); return 'allowed'; } catch { return 'refused'; } };
    addEventListener('load', async () => {
      const found = [origin, await outcome(() => document.cookie), await outcome(() => indexedDB.open('any'))];
      found.push(await outcome(() => fetch('/s/north/', { credentials: 'include' })));
      const frame = Object.assign(document.createElement('iframe'), { src: '/s/north/' });
      await new Promise((loaded) => { frame.onload = loaded; document.body.append(frame); });
      found.push(await outcome(() => frame.contentDocument.body.innerHTML));
      const form = { method: 'POST', mode: 'no-cors', credentials: 'include', body: new URLSearchParams('name=Planted') };
      await outcome(() => fetch('/s/north/classes', form));
      document.body.append(Object.assign(document.createElement('output'), { textContent: found.join(' ') }));
    });";
const SHUT_OUT: &str = "null refused refused refused refused";

#[tokio::test]
async fn a_module_loads_its_files_but_cannot_read_or_act_as_the_teacher() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let page = "!header\n<img src=\"$module_dir/dot.svg\"><script src=\"$module_dir/probe.js\"></script>\n\
                !form reply\n!formend\n!tail\n";
    let dot = r#"<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"><script href="probe.js"/></svg>"#;
    site.import("north", "probe.en", &[("main.phtml", page), ("probe.js", PROBE), ("dot.svg", dot)]);
    let homework = school.draft(false, &[("probe.en", "")]).await;
    school.open(&homework).await;
    school.start(&homework.exercises[0]).await;
    let attempt = school.student.get(&homework.path("")).await.find(r#"(attempts/[-\w]+)"#);

    let (browser, home) = (Browser::start().await, site.url("/s/north/"));
    browser.sign_in(&home, "north-teacher", PASSWORD).await;
    browser.open(&format!("{home}wims.cgi?module=probe.en")).await;
    assert_eq!(browser.text("//output").await, SHUT_OUT);
    let picture = browser.script("const { naturalWidth, src } = document.images[0]; return [naturalWidth, src]").await;
    assert_eq!(picture[0], 7);

    // These show the module's markup at addresses that the teacher's cookie opens.
    let others = [format!("{home}{attempt}/pages/0"), format!("{home}{}", homework.path("/print"))];
    for address in others.iter().map(String::as_str).chain(picture[1].as_str()) {
        browser.open(address).await;
        let seen = "return [origin, document.querySelectorAll('script[src$=\"probe.js\"], script[href]').length]";
        assert_eq!(browser.script(seen).await, serde_json::json!(["null", 1]), "at {address}");
    }
    browser.open(&format!("{home}module/file?module=probe.en&path=main.phtml")).await;
    browser.element("//iframe").await.enter_frame().await.unwrap();
    assert_eq!(browser.text("//output").await, SHUT_OUT);
    assert_eq!(site.count("SELECT count(*) FROM classes").await, 1);
}
