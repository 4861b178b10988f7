//! What a teacher does with past attempts, and with a sheet on paper.

use crate::support::{PASSWORD, Page, School, Site};

/// A module whose exercise asks for the double of a number, and expects `factor` times it.
fn import_double(site: &Site, question: &str, factor: u8) {
    let source = format!(
        "\\title{{Double}}\\integer{{n = randint(1000..999999)}}\\integer{{good = {factor}*\\n}}\
         \\text{{dot = draw(40,40\ncircle 20,20,30,blue)}}\
         \\statement{{{question} \\n? <img src=\"\\dot\" alt=\"\">}}\\answer{{It}}{{\\good}}{{type=numexp}}"
    );
    site.import("north", "double.en", &[("INDEX", "title=Double\nlanguage=en\n"), ("src/double.oef", &source)]);
}

fn number(page: &Page) -> u64 {
    page.find(r"double of (\d+)").parse().unwrap()
}

#[tokio::test]
async fn attempts_are_reviewed_regraded_and_overridden() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let (teacher, student) = (&school.teacher, &school.student);
    import_double(&site, "What is the double of", 3);
    let sheet = school.draft(false, &[("double.en", "exo=double&qnum=1&seedrepeat=2")]).await;
    school.open(&sheet).await;
    let (results, regrade) =
        (format!("exercises/{}", sheet.exercises[0]), format!("exercises/{}/regrade", sheet.exercises[0]));

    // The right answer, then on the same statement the faulty exercise's own, then a wrong one twice.
    let (mut attempts, mut numbers) = (Vec::new(), Vec::new());
    for factor in [2, 3, 0, 0] {
        let page = school.start(&sheet.exercises[0]).await;
        student
            .play(&page, &[("cmd", "reply"), ("reply1", &format!(" {}", factor * number(&page)))])
            .await
            .shows("It is recorded");
        attempts.push(format!("attempts/{}", &page.field("session")[..32]));
        numbers.push(number(&page));
    }
    assert!(numbers[0] == numbers[1] && numbers[2] == numbers[3]);
    let charts = teacher.get(&results).await;
    charts.shows("Mean score 2.5 / 10").shows("0 : 3 1 : 0").shows("wrong answers 0 1 student · 2 times");
    teacher.get(&format!("classes/{}/live", school.class)).await.shows("1 student at work").shows("0 10 0 0");
    teacher.get(&regrade).await.shows("Would gain 0 Would lose 0 Unchanged 4");
    teacher
        .submit(&format!("{}/score", attempts[3]), &[("score", "4"), ("comment", "<b>Good method")])
        .await
        .shows("0 → 4 set by hand");
    student.get(&sheet.path("")).await.shows("Good method").hides("<b>");

    import_double(&site, "Find the double of", 2);
    let reworded = teacher.get(&regrade).await;
    reworded.shows("Would gain 1 Would lose 1").shows("0 10 The statement would change").shows("Set by hand: kept");
    teacher.submit(&regrade, &[("version", &reworded.field("version"))]).await.shows("Mean score 3.5 / 10");

    import_double(&site, "What is the double of", 2);
    let outdated = teacher.submit(&regrade, &[("version", &reworded.field("version"))]).await;
    outdated.has_status(422).shows("has changed again").shows("Nothing was changed");
    let version = teacher.get(&regrade).await.hides("The statement would change").field("version");
    teacher.submit(&regrade, &[("version", &version), ("keeps_higher", "yes")]).await.shows("Mean score 6 / 10");
    teacher.submit(&regrade, &[("version", &version)]).await.shows("Mean score 3.5 / 10");
    student.get(&attempts[1]).await.shows("10 → 0 regraded").hides("Set the score");
    assert_eq!(site.count("SELECT count(*) FROM audit_log WHERE action IN ('regraded', 'mark-overridden')").await, 4);

    // The pages are those of the faulty version, and give no right to play.
    assert_eq!(teacher.get(&attempts[0]).await.find(r#"as-typed">([^<]*)"#), format!(" {}", 2 * numbers[0]));
    teacher.get(&format!("{}/pages/1", attempts[3])).await.shows(&(3 * numbers[3]).to_string());
    let statement = teacher.get(&format!("{}/pages/0", attempts[0])).await;
    assert_eq!(
        (number(&statement), statement.header("content-security-policy")),
        (numbers[0], "sandbox allow-scripts")
    );
    let picture = statement.find(r#"src="([^"]*getfile[^"]*)""#).replace("&amp;", "&");
    assert!(site.visitor("north").get(&picture).await.body.contains("<svg"));
    teacher.play(&statement, &[("cmd", "renew")]).await.has_status(404);
}

#[tokio::test]
async fn each_student_gets_a_variant_that_the_key_answers() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    import_double(&site, "What is the double of", 2);
    let classmate = [("login", "classmate"), ("last_name", "Classmate"), ("password", PASSWORD)];
    school.teacher.submit(&format!("classes/{}/students", school.class), &classmate).await;
    let sheet = school.draft(false, &[("double.en", "exo=double&qnum=2"), ("marker.en", "")]).await;
    let all = |page: &Page, pattern| -> Vec<u64> {
        regex::Regex::new(pattern).unwrap().captures_iter(&page.body).map(|found| found[1].parse().unwrap()).collect()
    };

    let papers = school.teacher.get(&sheet.path("/print")).await;
    let numbers = all(&papers, r"double of (\d+)");
    assert!(
        numbers.len() == 4 && numbers[..2] != numbers[2..] && papers.body.contains("data:image/svg+xml;base64,"),
        "{numbers:?}"
    );
    let key = school.teacher.get(&sheet.path("/print?key=yes")).await;
    assert_eq!(
        all(key.shows("does not tell its answer"), r"<code>(\d+)"),
        Vec::from_iter(numbers.iter().map(|number| 2 * number))
    );
    assert_eq!(site.count("SELECT count(*) FROM attempts").await, 0);
}
