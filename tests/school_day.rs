//! A teacher's and a student's journeys, in a browser.

use crate::support::{Browser, PASSWORD, School, Site, write_files};

const SUM: &str = "\\title{Sum}\\statement{What is 20 + 22?}\\answer{Sum}{42}{type=numexp}\\choice{It is}{even}{odd}";

async fn type_the_answer(browser: &Browser, answer: &str) {
    browser.fill("reply1", answer).await;
    browser.element("//label[contains(., 'even')]").await.click().await.unwrap();
}

async fn send(browser: &Browser) {
    let label = browser.text("//*[@class='oef-actions']/button").await;
    browser.follow(&label).await;
}

#[tokio::test]
async fn from_a_class_list_to_marked_homework() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    site.import("north", "sum.en", &[("INDEX", "title=Sum\nlanguage=en\n"), ("src/sum.oef", SUM)]);
    site.create_account("north", "teacher", "teacher");
    write_files(site.folder.path(), &[("list.csv", b"Nom;Pr\xe9nom\r\n\xc9l\xe8ve;One\r\n")]);
    let (browser, school) = (Browser::start().await, site.url("/s/north/"));

    browser.sign_in(&school, "teacher", PASSWORD).await;
    browser.fill("name", "Year 8").await;
    browser.follow("Create the class").await;
    browser.follow("Import a class list").await;
    let list = site.folder.path().join("list.csv");
    browser.element("//input[@type='file']").await.send_keys(list.to_str().unwrap()).await.unwrap();
    browser.follow("Preview").await;
    assert_eq!(browser.text("//tbody").await, "2 Élève One one.eleve New account");
    browser.follow("Import these students").await;
    let password = browser.text("//dd[2]").await;
    browser.follow("Back to the class").await;
    browser.fill("title", "Homework").await;
    browser.follow("Create the sheet").await;
    browser.follow("Add an exercise").await;
    browser.follow("Add to a sheet").await;
    browser.follow("Add the exercise").await;
    browser.follow("Open to students").await;
    browser.follow("Sign out").await;

    browser.sign_in(&school, "one.eleve", &password).await;
    browser.follow("Homework").await;
    browser.follow("Start").await;
    type_the_answer(&browser, "84/2").await;
    site.until("SELECT count(*) FROM attempts WHERE draft LIKE 'reply1=84%2F2&choice1=_'").await;
    let typed =
        "return [...new FormData(document.querySelector('form'))].filter(([name]) => name.endsWith('1')).join()";
    let before = browser.script(typed).await;
    browser.page.refresh().await.unwrap();
    assert_eq!(browser.script(typed).await, before);
    // As on another day, or another computer.
    browser.follow("← Back to the sheet").await;
    browser.follow("Sign out").await;
    browser.sign_in(&school, "one.eleve", &password).await;
    browser.follow("Homework").await;
    browser.follow("Continue").await;
    assert_eq!(browser.script(typed).await, before);
    browser.fill("reply1", "42").await;
    send(&browser).await;
    browser.follow("Back to the sheet").await;
    assert!(browser.text("//ol").await.contains("10 / 10 points · 1 try"));
    assert_eq!(site.count("SELECT count(*) FROM attempts").await, 1);
    browser.follow("Sign out").await;

    browser.sign_in(&school, "teacher", PASSWORD).await;
    browser.follow("Scores").await;
    assert_eq!(browser.text("//tbody").await, "One Élève 10 10");
    browser.follow("One Élève").await;
    browser.follow("Sum").await;
    browser.follow("Statement").await;
    browser.page.enter_frame(0).await.unwrap();
    assert_eq!(browser.element("//input[@name='reply1']").await.prop("value").await.unwrap().unwrap(), "42");
}

#[tokio::test]
async fn an_exam_is_sat_while_the_teacher_watches() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    site.import("north", "sum.en", &[("INDEX", "title=Sum\nlanguage=en\n"), ("src/sum.oef", SUM)]);
    let exam = school.draft(true, &[("sum.en", "exo=sum&qnum=1"), ("marker.en", "")]).await;
    school.set_exam(&exam, &[]).await.has_status(200);
    school.open(&exam).await;
    let (browser, home) = (Browser::start().await, site.url("/s/north/"));

    browser.sign_in(&home, "north-student", PASSWORD).await;
    browser.follow("Test").await;
    browser.follow("Open").await;
    browser.element("//*[@role='timer']//strong[starts-with(., '29:')]").await;
    type_the_answer(&browser, "42").await;
    send(&browser).await;
    browser.page.back().await.unwrap();
    let may_answer_again = browser.script("return document.querySelector('[name=reply1]') !== null").await;
    if may_answer_again == true {
        type_the_answer(&browser, "1").await;
        send(&browser).await;
    }
    let score = browser.text("//*[@id='ardoise-score']").await;
    assert!(score.starts_with("Score: 10 / 10"), "{score}");
    browser.follow("Back to the exam").await;
    browser.follow("Sign out").await;

    browser.sign_in(&home, "north-teacher", PASSWORD).await;
    browser.follow("north-class").await;
    browser.follow("Live").await;
    assert!(browser.text("//*[@id='live']").await.contains("Has answered Exam until"));
    school.student.clone().signed_in("north-student").await;
    school.start(&exam.exercises[1]).await.has_status(200);
    browser.element("//*[@id='live']//*[.='Working']").await;
    browser.follow("Scores").await;
    assert_eq!(browser.text("//tbody//td[2]").await, "5");
}
