//! The product in a browser.

use nix::sys::signal::Signal;

use crate::support::{Browser, PASSWORD, Site};

const MODULE: &str = "//*[@id='ardoise-module']";
const SCORE: &str = "//*[@id='ardoise-score']";

/// Every whole number in the formulas of the page.
async fn numbers(browser: &Browser) -> Vec<i64> {
    let numbers = browser.script("return [...document.querySelectorAll('math mn')].map(n => Number(n.textContent))");
    serde_json::from_value(numbers.await).unwrap()
}

/// Every whole number in the first paragraph of the module's page.
async fn statement_numbers(browser: &Browser) -> Vec<u32> {
    browser.text("//article//p").await.split(|c: char| !c.is_ascii_digit()).filter_map(|n| n.parse().ok()).collect()
}

async fn answer(browser: &Browser, field: &str, value: impl ToString) {
    browser.fill(field, &value.to_string()).await;
    browser.follow("Check").await;
    browser.follow("Back to the sheet").await;
}

async fn add_the_fractions(browser: &Browser) {
    let [a, b, c, d] = numbers(browser).await[..] else { panic!("the statement is not two fractions") };
    let (top, bottom) = (a * d + c * b, b * d);
    let common = (1..=bottom).rfind(|n| top % n == 0 && bottom % n == 0).unwrap();
    browser.fill("numerator", &(top / common).to_string()).await;
    browser.fill("denominator", &(bottom / common).to_string()).await;
    browser.follow("Check").await;
}

#[tokio::test]
async fn a_teacher_sets_work_a_student_does_it_and_the_score_outlives_a_restart() {
    let mut site = Site::start();
    site.run(&["school", "create", "north"]);
    site.run(&["import", concat!(env!("CARGO_MANIFEST_DIR"), "/demo-modules"), "--school", "north"]);
    site.create_account("north", "teacher", "teacher");
    let (browser, school) = (Browser::start().await, site.url("/s/north/"));

    browser.sign_in(&school, "teacher", PASSWORD).await;
    browser.fill("name", "Year 8").await;
    browser.follow("Create the class").await;
    for (field, value) in [("first_name", "First"), ("last_name", "Student"), ("login", "s1"), ("password", PASSWORD)] {
        browser.fill(field, value).await;
    }
    browser.follow("Add the student").await;
    browser.fill("title", "Homework").await;
    browser.follow("Create the sheet").await;
    browser.follow("Add an exercise").await;
    browser.fill("q", "FRACTION").await;
    browser.follow("Search").await;
    browser.follow("Try").await;
    browser.follow("15").await;
    browser.follow("Add to a sheet").await;
    browser.follow("Add the exercise").await;
    assert!(browser.text("//ol").await.contains("arithmetic/fractions.en largest=15"));
    browser.follow("Open to students").await;
    browser.follow("Sign out").await;

    browser.sign_in(&school, "s1", PASSWORD).await;
    browser.follow("Homework").await;
    browser.follow("Start").await;
    browser.fill("numerator", "0").await;
    browser.fill("denominator", "1").await;
    browser.follow("Check").await;
    assert!(browser.text(MODULE).await.contains("Try 2 of 3"));
    site.restart(Signal::SIGKILL);
    add_the_fractions(&browser).await;
    assert!(browser.text(SCORE).await.starts_with("Score: 7 / 10 It is recorded"));
    browser.follow("Back to the sheet").await;
    assert!(browser.text("//ol").await.contains("7 / 10 points"));
    browser.follow("Sign out").await;

    // 70 % done with a quality of 7 gives 10 × 0.7 × 0.7^0.3.
    browser.sign_in(&school, "teacher", PASSWORD).await;
    browser.follow("Scores").await;
    assert_eq!(browser.text("//tbody").await, "First Student 6.29 6.29");
    site.restart(Signal::SIGTERM);
    browser.page.refresh().await.unwrap();
    assert_eq!(browser.text("//tbody").await, "First Student 6.29 6.29");
}

#[tokio::test]
async fn every_exercise_of_the_demo_can_be_won() {
    let mut site = Site::stopped();
    let password = site.serve(&["--demo"]).word_after("student");
    let browser = Browser::start().await;
    browser.sign_in(&site.url("/s/demo/"), "student", &password).await;
    browser.follow("First steps").await;

    browser.follow_in("Adding fractions", "Start").await;
    add_the_fractions(&browser).await;
    browser.follow("Back to the sheet").await;

    browser.follow_in("Area of a triangle", "Start").await;
    let drawing = browser.script("return document.querySelector('#ardoise-module :is(svg, img)').outerHTML").await;
    let sizes = regex::Regex::new(r"base is (\d) squares long and whose height is (\d)").unwrap();
    let (_, sizes) = sizes.captures(drawing.as_str().unwrap()).unwrap().extract();
    let [base, height] = sizes.map(|size| size.parse::<f64>().unwrap());
    browser.fill("area", &(base * height / 2.0).to_string()).await;
    browser.follow("Check").await;
    browser.follow("Back to the sheet").await;

    browser.follow_in("Chemical symbols", "Start").await;
    for question in 1..=5 {
        let record = format!("\n:{}\n", browser.text("//legend/span").await);
        let (_, entry) = include_str!("../examples/modules/science/elements.en/elements").split_once(&record).unwrap();
        let name = entry.lines().next().unwrap();
        browser.element(&format!("//input[@value='{name}']")).await.click().await.unwrap();
        browser.follow("Check").await;
        browser.follow(if question < 5 { "Next question" } else { "Back to the sheet" }).await;
    }

    browser.follow_in("Division with remainder", "Start").await;
    let [dividend, divisor] = statement_numbers(&browser).await[..] else { panic!("the statement is not a division") };
    browser.fill("quotient", &(dividend / divisor).to_string()).await;
    answer(&browser, "remainder", dividend % divisor).await;

    browser.follow_in("Irregular plurals", "Start").await;
    let noun = format!("{} ", browser.text("//article//em").await);
    let (_, plurals) = include_str!("../examples/modules/language/plurals.en/nouns.mhtml").split_once(&noun).unwrap();
    answer(&browser, "plural", plurals.split(['\n', '|']).next().unwrap()).await;

    browser.follow_in("Reading binary numbers", "Start").await;
    answer(&browser, "decimal", u32::from_str_radix(&browser.text("//article//code").await, 2).unwrap()).await;

    browser.follow_in("Times tables leaderboard", "Start").await;
    browser.fill("product", &statement_numbers(&browser).await.iter().product::<u32>().to_string()).await;
    browser.follow("Check").await;
    assert_eq!(browser.text("//article//ol").await, "Demo student: 1");
    browser.follow("Back to the sheet").await;

    browser.follow_in("Lines and equations", "Start").await;
    let statement = browser.text("//*[@class='oefstatement']").await;
    let metres = statement.split(' ').filter_map(|word| word.parse::<u32>().ok()).product::<u32>() * 1000 / 60;
    browser.fill("reply1", &format!("{metres} m")).await;
    browser.follow("Check my answer").await;
    browser.follow("Back to the sheet").await;

    browser.follow_in("Dérivée", "Start").await;
    let [a, b, 2, c] = numbers(&browser).await[..] else { panic!("the statement is not (ax ± b)(x² + c)") };
    let sign = if browser.text(MODULE).await.contains('−') { '-' } else { '+' };
    browser.fill("answer", &format!("{a}(x^2+{c}) + 2x({a}x{sign}{b})")).await;
    browser.follow("Valider").await;
    browser.follow("Back to the sheet").await;

    assert_eq!(browser.text("//dl").await, "Grade 10 / 10 Progress 100 % Quality 10 / 10");
}
