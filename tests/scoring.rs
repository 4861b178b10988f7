//! The grades that WIMS 4.31c gave, replayed through the pages. Only the cap on a grade differs.

use std::collections::HashMap;

use serde_json::Value;

use crate::support::{Page, School, Site, Work};

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn place(number: &Value) -> usize {
    number.as_u64().unwrap() as usize - 1
}

/// One recorded case, in a class of its own.
struct Case<'a> {
    site: &'a Site,
    school: &'a School,
    recorded: &'a Value,
    sheets: Vec<Work>,
    exams: Vec<Work>,
}

impl Case<'_> {
    async fn set_up(&mut self) {
        let (school, recorded) = (self.school, self.recorded);
        let percent = recorded["manual"]["percent"].as_f64().unwrap_or(0.0).to_string();
        school
            .set_class(&[("scale", &recorded["scoremax"].to_string()), ("manual_percent", &percent)])
            .await
            .has_status(200);
        for (weight, mark) in items(&recorded["manual"]["weights"]).iter().zip(items(&recorded["manual"]["marks"])) {
            school.mark_by_hand(&weight.to_string(), &mark.to_string()).await;
        }
        for set in items(&recorded["sheets"]) {
            let exercises = items(&set["exercises"]);
            let sheet = school.draft(false, &vec![("marker.en", ""); exercises.len()]).await;
            for (id, own) in sheet.exercises.iter().zip(exercises) {
                let options =
                    ["seedrepeat", "exotrymax"].iter().filter_map(|name| Some(format!("{name}={}", own.get(name)?)));
                let form = [
                    ("required", &*own["required"].to_string()),
                    ("weight", &own["weight"].to_string()),
                    ("prerequisites", own["depends"].as_str().unwrap_or("")),
                    ("parameters", &options.collect::<String>()),
                ];
                school.set_exercise(id, &form).await.has_status(200);
            }
            let [weight, formula, indicator] = ["weight", "formula", "indicator"].map(|name| set[name].to_string());
            school
                .set_sheet(&sheet.id, &[("weight", &weight), ("formula", &formula), ("indicator", &indicator)])
                .await
                .has_status(200);
            school.open(&sheet).await;
            self.sheets.push(sheet);
        }
        for set in items(&recorded["exams"]) {
            let mut exam = school.draft(true, &[]).await;
            for item in items(&set["items"]) {
                let source = &self.sheets[place(&item["exercise"][0])].exercises[place(&item["exercise"][1])];
                let id = school
                    .teacher
                    .submit(&exam.path("/copy"), &[("source", source)])
                    .await
                    .find(r"(?s).*exercises/(\d+)/start");
                school.set_exercise(&id, &[("weight", &item["weight"].to_string())]).await.has_status(200);
                exam.exercises.push(id);
            }
            let [minutes, sittings, bonus, weight] =
                ["duration", "attempts", "bonus", "weight"].map(|name| set[name].to_string());
            let form = [("minutes", &*minutes), ("sittings", &sittings), ("bonus", &bonus), ("weight", &weight)];
            school.set_exam(&exam, &form).await.has_status(200);
            school.open(&exam).await;
            self.exams.push(exam);
        }
    }

    /// Returns the statement of each `new`, numbered in order of appearance.
    async fn play(&self) -> Vec<usize> {
        let (school, student) = (self.school, &self.school.student);
        let (mut pages, mut browser) = (HashMap::<u64, Page>::new(), 1);
        let (mut exam, mut sittings_over, mut statements, mut draws) = (0, None, Vec::new(), Vec::new());
        for event in items(&self.recorded["events"]) {
            let sheet = || &self.sheets[place(&event[1])];
            let page = match event[0].as_str().unwrap() {
                "new" => school.start(&sheet().exercises[place(&event[2])]).await,
                command @ ("renew" | "hint") => student.play(&pages[&browser], &[("cmd", command)]).await,
                "score" => school.mark(&pages[&browser], &event[1].to_string()).await,
                "suspend" => student.submit(&sheet().path("/suspension"), &[("suspended", "yes")]).await,
                "resume" => student.submit(&sheet().path("/suspension"), &[]).await,
                "window" => school.set_sheet(&sheet().id, &[("access", event[2].as_str().unwrap())]).await,
                "status" => {
                    let status = ["draft", "active", "expired", "hidden"][event[2].as_u64().unwrap() as usize];
                    school.teacher.submit(&sheet().path("/status"), &[("status", status)]).await
                }
                "exam_end" => student.submit(&self.exams[exam].path("/hand-in"), &[]).await,
                "exam_start" => {
                    exam = place(&event[1]);
                    sittings_over = Some(sittings_over.map_or(0, |over| over + 1));
                    student.get(&self.exams[exam].path("")).await
                }
                "exam_score" => {
                    let path = format!("exercises/{}/start", self.exams[exam].exercises[place(&event[1])]);
                    let item = student.submit(&path, &[("sittings_over", &sittings_over.unwrap().to_string())]).await;
                    if item.status == 400 {
                        continue;
                    }
                    // An item that has been answered shows no form.
                    let (_, session) = item.url.query_pairs().find(|(name, _)| name == "session").unwrap();
                    student
                        .post("wims.cgi", &[("session", &session), ("cmd", "reply"), ("mark", &event[2].to_string())])
                        .await
                }
                "browser" => {
                    browser = event[1].as_u64().unwrap();
                    continue;
                }
                "wait" => {
                    self.site.age_sittings(event[1].as_f64().unwrap()).await;
                    continue;
                }
                other => panic!("unknown event {other}"),
            };
            page.has_status(200);
            if event[0] == "new" {
                let statement = page.find(r"drawn \[(\d+)\]");
                let known = statements.iter().position(|known| *known == statement);
                draws.push(known.unwrap_or(statements.len()) + 1);
                statements.extend(known.is_none().then_some(statement));
            }
            pages.insert(browser, page);
        }
        draws
    }

    /// Compares figures with the columns of an export.
    async fn check(&self, export: &str, figures: &[(String, &Value)]) {
        let file = self.school.teacher.get(&format!("{export}/scores.csv")).await.body;
        let row: HashMap<String, String> =
            csv::Reader::from_reader(file.as_bytes()).deserialize().next().unwrap().unwrap();
        for (column, expected) in figures {
            let (found, mut expected) = (row[column].parse::<f64>().unwrap(), expected.as_f64().unwrap());
            if ["Grade", "Sheets and exams"].contains(&column.as_str()) {
                expected = expected.min(self.recorded["scoremax"].as_f64().unwrap());
            }
            assert!(
                (found - expected).abs() <= 0.005,
                "{}: {column} is {found}, not {expected}",
                self.recorded["name"]
            );
        }
    }

    async fn check_all(&self) {
        let expect = &self.recorded["expect"];
        let shared = [("Best", "best"), ("Level", "level"), ("Quality", "quality")];
        for (sheet, expected) in self.sheets.iter().zip(items(&expect["sheets"])) {
            let own = shared.iter().chain(&[("Grade", "grade"), ("Points", "cumulative")]);
            let mut figures = Vec::from_iter(own.map(|(column, name)| (column.to_string(), &expected[name])));
            for (number, expected) in (1..).zip(items(&expected["exercises"])) {
                let own = shared.iter().chain(&[("Points", "points"), ("Last score", "last"), ("Tries", "tries")]);
                figures.extend(own.map(|(column, name)| (format!("{number}. {column}"), &expected[name])));
            }
            self.check(&sheet.path(""), &figures).await;
        }
        for (exam, expected) in self.exams.iter().zip(items(&expect["exams"])) {
            let grade =
                (expected["score"].as_f64().unwrap() * self.recorded["scoremax"].as_f64().unwrap() / 10.0).into();
            self.check(&exam.path(""), &[("Grade".into(), &grade), ("Sittings".into(), &expected["attempts"])]).await;
        }
        let mut averages = vec![("Sheets and exams".to_owned(), &expect["class_grade"])];
        let optional = [("Teacher’s marks", "manual_grade"), ("Average", "overall_grade")];
        averages.extend(optional.iter().filter_map(|(column, name)| Some((column.to_string(), expect.get(name)?))));
        self.check(&format!("classes/{}", self.school.class), &averages).await;
        for (formula, grades) in items(&expect["grade_grid"]).iter().enumerate() {
            for (indicator, grade) in items(grades).iter().enumerate() {
                let form = [("formula", &*formula.to_string()), ("indicator", &indicator.to_string())];
                self.school.set_sheet(&self.sheets[0].id, &form).await;
                self.check(&self.sheets[0].path(""), &[("Grade".into(), grade)]).await;
            }
        }
    }
}

#[tokio::test]
async fn every_recorded_case_gets_the_same_figures() {
    let site = Site::start();
    let mut school = School::create(&site, "north").await;
    let cases: Vec<Value> =
        include_str!("scoring.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(cases.len(), 25);
    school.set_class(&[]).await;
    for recorded in &cases {
        school
            .teacher
            .submit(&format!("classes/{}/delete", school.class), &[("confirmation", "Class")])
            .await
            .has_status(200);
        school.class = school.teacher.submit("classes", &[("name", "Class")]).await.id();
        school.teacher.submit(&format!("classes/{}/members", school.class), &[("member", "north-student")]).await;
        let mut case = Case { site: &site, school: &school, recorded, sheets: Vec::new(), exams: Vec::new() };
        case.set_up().await;
        let draws = case.play().await;
        if let Some(expected) = recorded["expect"].get("draws") {
            assert_eq!(&Value::from(draws), expected, "{}", recorded["name"]);
        }
        case.check_all().await;
    }
}
