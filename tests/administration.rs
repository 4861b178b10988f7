//! Trust, accounts and schools, as administrators and operators manage them.

use std::io::{Cursor, Read};

use crate::support::{Browser, Client, PASSWORD, School, Site, eventually};

async fn school_with_head(site: &Site, slug: &str) -> (School, Client) {
    let school = School::create(site, slug).await;
    site.create_account(slug, "head", "administrator");
    (school, site.visitor(slug).signed_in("head").await)
}

#[tokio::test]
async fn each_privilege_works_while_its_version_is_trusted() {
    let site = Site::start();
    let ((school, head), operator) = (school_with_head(&site, "north").await, site.operator().await);
    let main = "!if $use=listfile\n!listfile data\n!endif\n!if $use=setdef\n!setdef colour=blue in data/settings\n!defof colour in data/settings\n\
                !endif\n!if $use=mexec\n!mexec tool\n!endif\nEnd";
    let mut files = [
        ("var.def", "init: use"),
        ("var.proc", "!if $use=restart\n!restart module=marker.en&cmd=new&level=77\n!endif"),
        ("data/settings", "colour=red\n"),
        ("tool", "echo $((6 * 7)) $w_use"),
        ("main.phtml", main),
    ];
    site.import("north", "tool.en", &files);
    let working = async || {
        let mut working = Vec::new();
        for (command, sign) in
            [("listfile", "settings End"), ("setdef", "blue"), ("restart", "level [77]"), ("mexec", "42 mexec")]
        {
            let page = school.student.get(&format!("wims.cgi?module=tool.en&cmd=new&use={command}")).await;
            working.extend(page.text().contains(sign).then_some(command));
        }
        working
    };
    assert_eq!(working().await, [""; 0]);
    head.get("trust").await.shows("asks for !setdef").hides("marker.en");
    head.get("trust/review?module=tool.en").await.shows("var.proc:2").shows("main.phtml:9");
    school.teacher.get("trust/review?module=tool.en").await.has_status(403);

    let usual = ["listfile", "setdef", "restart"];
    head.trust("", "tool.en", &["mexec"]).await.has_status(403);
    head.trust("", "tool.en", &usual).await.shows("It is saved");
    assert_eq!(working().await, usual);
    let root = operator.get("").await.find(r"/admin/(schools/\d+/)school");
    operator.trust(&root, "tool.en", &["listfile", "mexec"]).await.has_status(200);
    assert_eq!(working().await, ["listfile", "mexec"]);
    head.get("audit").await.shows("Trust granted !mexec: tool.en").shows("Trust withdrawn !setdef");

    let reviewed = head.get("trust/review?module=tool.en").await.field("version");
    files[3].1 = "echo $((7 * 6)) $w_use";
    site.import("north", "tool.en", &files);
    assert_eq!(working().await, [""; 0]);
    let late =
        head.submit("trust/review", &[("module", "tool.en"), ("version", &reviewed), ("privilege", "listfile")]).await;
    late.has_status(422).shows("-echo $((6 * 7))").shows("+echo $((7 * 6))");
}

#[tokio::test]
async fn an_administrator_changes_an_account_then_erases_it_with_its_work() {
    let site = Site::start();
    let (school, head) = school_with_head(&site, "north").await;
    school.mark(&school.draw().await, "8").await;
    let account = async |login: &str| head.get(&format!("accounts?q={login}")).await.find(r#"(accounts/\d+)""#);
    let (student, own) = (account("STUDENT").await, account("head").await);
    school.teacher.get(&student).await.has_status(403);
    head.submit(&own, &[("last_name", "Head"), ("role", "teacher")]).await.shows("your own account");
    head.submit(&student, &[("last_name", "Kept"), ("role", "student"), ("email", "nonsense")])
        .await
        .has_status(422)
        .shows("one email");

    let password = head.submit(&format!("{student}/password"), &[]).await.find(r#"id="new-password">([^<]+)"#);
    school.student.get("").await.shows("Forgot your password?");
    site.visitor("north").try_sign_in("north-student", &password).await.shows("Sign out");

    head.submit(&format!("{student}/erase"), &[("confirmation", "yes")]).await.has_status(422);
    head.submit(&format!("{student}/erase"), &[("confirmation", "north-student")]).await.hides("north-student");
    head.get("audit").await.shows("Account erased").shows("north-teacher").hides("north-student");
    assert_eq!(site.count("SELECT count(*) FROM attempts").await, 0);
}

#[tokio::test]
async fn the_operator_limits_suspends_exports_and_erases_a_school() {
    let site = Site::start();
    let ((north, head), (south, _)) = (school_with_head(&site, "north").await, school_with_head(&site, "south").await);
    for school in [&north, &south] {
        school.mark(&school.draw().await, "8").await;
    }
    let operator = site.operator().await;
    let page = operator.get("?q=north").await.find(r"/admin/(schools/\d+/school)");
    let terms = [("name", "North"), ("most_accounts", "3"), ("most_mebibytes", "1"), ("mails_per_hour", "0")];
    head.submit("school", &terms).await.has_status(403);
    operator.submit(&page, &terms).await.shows("3 / 3");
    let extra = [("login", "extra"), ("last_name", "Extra"), ("role", "student"), ("password", PASSWORD)];
    head.submit("accounts", &extra).await.shows("has its 3 accounts");
    let large = "x".repeat(600_000);
    for (path, status) in [("one", 200), ("two", 422)] {
        let file = [("module", "marker.en"), ("path", path), ("content", &format!("{path}{large}"))];
        head.submit("module/file", &file).await.has_status(status);
    }

    let token = north.draw().await.field("session");
    let form = [("csrf", head.get("").await.field("csrf"))];
    let export = head.http.post(head.url("school/export")).form(&form).send().await.unwrap().bytes().await.unwrap();
    let (mut archive, mut everything) = (zip::ZipArchive::new(Cursor::new(export)).unwrap(), String::new());
    for index in 0..archive.len() {
        archive.by_index(index).unwrap().read_to_string(&mut everything).unwrap();
    }
    assert!(["north-student", "north-sheet", "\"score\": 8"].iter().all(|part| everything.contains(part)));
    assert!(!everything.contains("south") && !everything.contains("argon2"));
    let secret = &token[32..64];
    assert!(!everything.contains(secret) && !everything.contains(&hex::encode(secret)), "a play token is exported");

    let erase = async |word| operator.submit(&format!("{page}/erase"), &[("confirmation", word)]).await;
    erase("north").await.shows("Suspend the school first");
    operator.submit(&page, &[&terms[..], &[("suspended", "yes")]].concat()).await.shows("Suspended");
    let refusal = async || Some(north.student.get("").await).filter(|page| page.status == 404);
    eventually("the school is closed", refusal).await.shows("suspended");
    erase("south").await.has_status(422);
    erase("north").await.has_status(200).hides("/s/north/");
    let left = "SELECT sum((xpath('//n/text()', query_to_xml(format(
                    'SELECT count(*) n FROM %I WHERE school_id NOT IN (SELECT id FROM schools)', table_name), false, true, '')))[1]::text::int)
                FROM information_schema.columns WHERE column_name = 'school_id' AND table_schema = 'public'";
    assert_eq!(site.count(left).await, 0);
    south.student_sheet().await.shows("8 / 10 points");
}

#[tokio::test]
async fn in_a_browser_the_operator_opens_a_school_whose_administrator_trusts_a_module() {
    let site = Site::start();
    let password = site.run(&["account", "create", "root", "--role", "operator"]);
    let browser = Browser::start().await;
    let fill = async |fields: &[(&str, &str)]| {
        for (name, value) in fields {
            browser.fill(name, value).await;
        }
    };
    browser.sign_in(&site.url("/admin/"), "root", password.trim()).await;
    fill(&[("name", "North"), ("slug", "north"), ("last_name", "Head"), ("login", "head"), ("password", PASSWORD)])
        .await;
    browser.follow("Create the school").await;
    browser.follow("North").await;
    fill(&[("most_accounts", "1")]).await;
    browser.follow("Save").await;
    site.import("north", "list.en", &[("INDEX", "title=Lister"), ("main.phtml", "!listfile data"), ("data/found", "")]);

    browser.sign_in(&site.url("/s/north/"), "head", PASSWORD).await;
    browser.follow("Administration").await;
    fill(&[("last_name", "Teacher"), ("login", "teacher"), ("password", PASSWORD)]).await;
    browser.follow("Create the account").await;
    assert!(browser.text("//*[@role='alert']").await.contains('1'), "the quota is named");
    browser.follow("Trusted modules").await;
    browser.follow("Lister").await;
    browser.element("//input[@value='listfile']").await.click().await.unwrap();
    browser.follow("Save").await;
    browser.open(&site.url("/s/north/wims.cgi?module=list.en")).await;
    assert_eq!(browser.text("//*[@id='ardoise-module']").await, "Lister found");
}

#[tokio::test]
async fn an_account_whose_invitation_is_refused_is_not_made() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    site.create_account("north", "head", "administrator");
    site.execute(
        "INSERT INTO outbox (school_id, recipient, subject, body, link)
         SELECT school_id, 'a@example.org', '', '', '' FROM accounts, generate_series(1, 10000)",
    )
    .await;
    let invited = [("login", "new"), ("last_name", "New"), ("role", "student"), ("email", "new@example.org")];
    site.visitor("north").signed_in("head").await.submit("accounts", &invited).await.has_status(422);
    assert_eq!(site.count("SELECT count(*) FROM accounts").await, 1);
}
