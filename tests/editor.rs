//! Writing and mending modules in the browser.

use crate::support::{Browser, PASSWORD, School, Site};

#[tokio::test]
async fn a_teacher_writes_checks_and_saves_an_exercise() {
    let site = Site::start();
    School::create(&site, "north").await;
    let browser = Browser::start().await;
    browser.sign_in(&site.url("/s/north/"), "north-teacher", PASSWORD).await;
    browser.follow("Catalog").await;
    browser.follow("New exercise").await;
    browser.fill("title", "Équations [1]").await;
    browser.follow("Open the editor").await;
    let preview_shows = async |text: &str| {
        browser.page.enter_frame(0).await.unwrap();
        browser.element(&format!("//main[contains(., '{text}')]")).await;
        browser.page.enter_parent_frame().await.unwrap();
    };
    preview_shows("Expected answers").await;
    assert_eq!(browser.script("return document.querySelector('.code .command').textContent").await, "\\title");

    let source = browser.element("//textarea").await;
    source.clear().await.unwrap();
    source.send_keys("\\integer{n=randint(1..9)}\n\\statement{Halve (\\n.}").await.unwrap();
    browser.element("//pre/div[2][@class='faulty']").await;
    preview_shows("has no mate").await;
    source.clear().await.unwrap();
    source
        .send_keys("\\integer{n=randint(0..9)}\n\\statement{Invert \\n.}\\answer{It}{1/\\n}{type=numeric}")
        .await
        .unwrap();
    browser.element("//button[@name='check']").await.click().await.unwrap();
    preview_shows("Draws made: 100").await;
    preview_shows("holds NaN").await;
    browser.follow("Save").await;
    browser.open(&site.url("/s/north/wims.cgi?module=local/by-north-teacher/equations-1.en")).await;
    assert!(browser.text("//*[@class='oefstatement']").await.starts_with("Invert"));
}

#[tokio::test]
async fn an_edit_is_a_version_that_can_be_undone_and_exported() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let School { teacher, student, .. } = &school;
    school.give_module(&site, "marker.en").await;
    let (file, play) = ("module/file?module=marker.en&path=main.phtml", "wims.cgi?module=marker.en");
    for path in [file, "module?module=marker.en", "module/data?module=marker.en", "module/export?module=marker.en"] {
        student.get(path).await.has_status(403);
    }
    let seen = teacher.get(file).await.field("seen");
    let save = async |path, content| {
        teacher
            .submit("module/file", &[("module", "marker.en"), ("path", path), ("seen", &seen), ("content", content)])
            .await
    };
    save("main.phtml", "Mended </textarea>").await.shows("It is saved").hides("Mended </textarea>");
    save("main.phtml", "From a stale tab").await.has_status(422).shows("From a stale tab");
    save("../other/main.phtml", "Outside").await.has_status(400);
    student.get(play).await.shows("Mended");

    let archive =
        teacher.http.get(teacher.url("module/export?module=marker.en")).send().await.unwrap().bytes().await.unwrap();
    let first = teacher.get("module?module=marker.en").await.find(r#"name="version" value="(\d+)""#);
    teacher.submit("module", &[("module", "marker.en"), ("version", &first)]).await.has_status(200);
    student.get(play).await.shows("level [");
    let zip = site.folder.path().join("export.zip");
    std::fs::write(&zip, archive).unwrap();
    assert!(site.run(&["import", zip.to_str().unwrap(), "--school", "north"]).starts_with("0 added, 1 updated"));
    student.get(play).await.shows("Mended");
}

#[tokio::test]
async fn a_teacher_mends_what_scripts_have_stored() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let School { teacher, student, .. } = &school;
    let script = "!fileappend visits x\n!record 0 of writable/visits";
    site.import("north", "log.en", &[("INDEX", "level=H1, H2\ndomain=history"), ("main.phtml", script)]);
    school.give_module(&site, "log.en").await;
    student.get("wims.cgi?module=log.en").await;
    let page = teacher.get("module/data?module=log.en").await;
    let (path, seen) = (page.field("path"), page.field("seen"));
    let change = [("module", "log.en"), ("path", &path), ("seen", &seen), ("content", "mended\r\n")];
    teacher.submit("module/data", &change).await.shows("It is saved");
    student.get("wims.cgi?module=log.en").await.shows("mended x");
    teacher.submit("module/data", &change).await.has_status(422);

    teacher.get("catalog?level=H2&subject=history").await.shows("log.en").hides("marker.en");
    teacher.get("catalog?level=H3").await.hides("log.en");
}

#[tokio::test]
async fn a_preview_holds_its_own_pictures() {
    let site = Site::start();
    let School { teacher, .. } = &School::create(&site, "north").await;
    site.import("north", "round.en", &[("INDEX", "title=Round"), ("src/round.oef", r"\statement{To come}")]);
    let content = "\\text{picture=draw(40,40\ncircle 20,20,30,red)}\\statement{<img src=\"\\picture\">}";
    let draft = [("module", "round.en"), ("path", "src/round.oef"), ("content", content)];
    let page = teacher.submit("module/preview", &draft).await;
    assert!(page.body.contains(r#" src="data:image/svg+xml;base64,"#), "{}", page.body);
}
