//! axe-core, on every page of Ardoise that links lead to. A new page is checked as soon as it is linked.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::{Browser, Crawl, PASSWORD, School, Site};

const AXE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../node_modules/axe-core/axe.min.js");
/// Downloads, switches of language, and the sandboxed pages that hold the authors' markup.
const NOT_PAGES: &str = r"\.csv$|\.json$|\.xlsx$|/export|/print|/language/|wims\.cgi";
const RUN: &str = "const [tags, done] = arguments;
    document.querySelectorAll('details').forEach((details) => { details.open = true; });
    axe.run({ runOnly: tags, iframes: false, preload: false, resultTypes: ['violations'] }).then(
      ({ violations }) => done(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)),
      (error) => done([String(error)]));";

struct Audit {
    browser: Browser,
    axe: String,
    violations: Vec<String>,
    /// Addresses without their ids and queries.
    kinds: BTreeSet<String>,
}

impl Audit {
    /// Checks the page that is open.
    async fn check(&mut self) {
        let tags = json!(["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]);
        let page = &self.browser.page;
        let found = page.execute_async(&format!("{};\n{RUN}", self.axe), vec![tags]).await.unwrap();
        let address = page.current_url().await.unwrap();
        self.violations.extend(found.as_array().unwrap().iter().map(|violation| format!("{address}: {violation}")));
    }

    /// Checks `start`, and one page of each new kind that can be reached from it.
    async fn crawl(&mut self, start: &str) {
        let mut crawl = Crawl::new(start, NOT_PAGES);
        while crawl.next(&self.browser, &mut self.kinds).await {
            self.check().await;
        }
    }
}

#[tokio::test]
async fn no_page_breaks_wcag_2_2_aa() {
    let axe = std::fs::read_to_string(AXE).expect("axe-core is missing: run `npm ci`");
    let site = Site::start();
    let school = School::create(&site, "north").await;
    school.teacher.submit(&school.record().await, &[("extra_time", "1"), ("group", "B")]).await;
    school.mark(&school.draw().await, "2").await;
    school.mark(&school.draw().await, "8").await;
    school.use_everything().await;
    let exam = school.exam(2, &[]).await;
    school.start(&exam.exercises[0]).await;
    let draft = school.draft(false, &[("marker.en", "")]).await;
    site.create_account("north", "head", "administrator");
    let operator_password = site.run(&["account", "create", "root", "--role", "operator"]);
    let home = site.url("/s/north/");
    let mut audit = Audit { browser: Browser::start().await, axe, violations: Vec::new(), kinds: BTreeSet::new() };

    for start in ["/", "/s/north/", "/s/absent/"] {
        audit.crawl(&site.url(start)).await;
    }
    audit.browser.sign_in(&home, "head", PASSWORD).await;
    audit.crawl(&home).await;
    for other_state in [exam.path(""), exam.path("/settings"), draft.path("")] {
        audit.crawl(&format!("{home}{other_state}")).await;
    }
    // These answer a form, so no link leads to them.
    audit.browser.open(&format!("{home}classes/{}/roster", school.class)).await;
    audit.browser.follow("Preview").await;
    audit.check().await;
    audit.browser.element("//textarea").await.send_keys("first name,last name\nSecond,Student").await.unwrap();
    for button in ["Preview", "Import these students"] {
        audit.browser.follow(button).await;
        audit.check().await;
    }
    audit.browser.follow("Sign out").await;

    audit.browser.sign_in(&home, "north-teacher", PASSWORD).await;
    let hold = site.hold_enrolments().await;
    let job = school.start_import("last name\nThird").await;
    audit.browser.open(&home).await;
    audit.check().await;
    audit.browser.page.goto(job.has_status(202).url.as_str()).await.unwrap();
    audit.check().await;
    drop(hold);
    audit.browser.arrive("the job").await;
    assert!(audit.browser.text("//main").await.contains("third"), "the page follows its job to the login slips");
    audit.browser.follow("Sign out").await;

    audit.browser.sign_in(&home, "north-student", PASSWORD).await;
    for page in [String::new(), format!("sheets/{}", school.sheet), exam.path("")] {
        audit.crawl(&format!("{home}{page}")).await;
    }
    audit.browser.follow("Continue").await;
    audit.check().await;
    audit.browser.sign_in(&site.url("/admin/"), "root", operator_password.trim()).await;
    audit.crawl(&site.url("/admin/")).await;

    assert!(audit.violations.is_empty(), "{}", audit.violations.join("\n\n"));
    assert!(audit.kinds.len() >= 30, "the crawl found only {:?}", audit.kinds);
    audit.browser.script("document.body.append(document.createElement('input'))").await;
    audit.check().await;
    assert_eq!(audit.violations.len(), 1, "a field without a label must be found");
}
