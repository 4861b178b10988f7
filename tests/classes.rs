//! Filling a class, and getting its grades out.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use crate::support::{PASSWORD, School, Site, write_files};

#[tokio::test]
async fn a_class_list_is_previewed_and_then_imported_once() {
    let site = Site::start();
    let School { teacher, class, .. } = School::create(&site, "north").await;
    site.create_account("north", "one.eleve", "student");
    let roster = format!("classes/{class}/roster");
    let list = "4e B\nNom;Prénom;Identifiant;Courriel\nÉlève;One;;\nÉlève;Two;007;two@example.org\n";
    let preview = teacher.submit(&roster, &[("pasted", list)]).await;
    preview.shows("3 Élève One one.eleve2 New account 4 Élève Two 007");
    assert_eq!(site.count("SELECT count(*) FROM accounts").await, 3);

    let import = async || teacher.submit(&format!("{roster}/import"), &[("file", &preview.field("file"))]).await;
    let password_of_007 = r"(?s)<code>007</code>.*?<code>([^<]*)";
    let password = import().await.find(password_of_007);
    site.visitor("north").try_sign_in("007", &password).await.shows("north-sheet");
    import().await.shows("One Élève");
    assert_eq!(site.count("SELECT count(*) FROM accounts").await, 5);
    assert_eq!(site.count("SELECT count(*) FROM accounts WHERE email = 'two@example.org'").await, 1);

    let clash = teacher.submit(&roster, &[("pasted", "nom,prénom,login\nA,B,new\nC,D,north-teacher")]).await;
    clash.has_status(422).shows("Row 3: The login “north-teacher” belongs to someone else").shows("A,B,new");
    let renewed = teacher.submit(&format!("classes/{class}/slips"), &[("student", "all")]).await.find(password_of_007);
    site.visitor("north").try_sign_in("007", &password).await.has_status(422);
    site.visitor("north").try_sign_in("007", &renewed).await.has_status(200);

    write_files(site.folder.path(), &[("list.csv", list), ("bad.csv", "nom,prénom\n,One")]);
    let read: serde_json::Value = serde_json::from_str(&site.run(&["roster", "list.csv"])).unwrap();
    assert_eq!(
        read[1],
        serde_json::json!({"login": "007", "firstname": "Two", "lastname": "Élève", "email": "two@example.org"})
    );
    assert!(site.fail(1, &["roster", "bad.csv"]).contains("bad.csv: Row 2: The last name is missing"));
}

#[tokio::test]
async fn people_come_and_go() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let (teacher, class) = (&school.teacher, format!("classes/{}", school.class));
    site.execute(
        "WITH pupils AS (
             INSERT INTO accounts (school_id, login, first_name, last_name, role, password_hash)
             SELECT school_id, n, 'Élève', n, 'student', '' FROM classes, generate_series(101, 160) AS n RETURNING id
         ) INSERT INTO members (school_id, class_id, account_id, teaches)
           SELECT school_id, classes.id, pupils.id, false FROM classes, pupils",
    )
    .await;
    teacher
        .get(&format!("{class}/scores?q=ELEVE&page=2"))
        .await
        .shows("Élève 151")
        .hides("Élève 150")
        .hides("north-student");

    site.create_account("north", "head", "administrator");
    let head = site.visitor("north").signed_in("head").await;
    let refused = head.submit("accounts", &[("role", "student")]).await;
    let next = refused.has_status(422).hides("Élève 151").find(r#"href="([^"]*page=2)""#);
    head.get(&next).await.shows("Élève 151").shows("2 / 2").hides("Élève 150");

    let code =
        teacher.submit(&format!("{class}/code"), &[("open", "yes")]).await.find(r#"join-code">([^<]*)"#).to_uppercase();
    let sign_up = |code, login| [("code", code), ("login", login), ("last_name", "Joiner"), ("password", PASSWORD)];
    site.visitor("north")
        .submit("join", &sign_up("wrong", "joiner"))
        .await
        .has_status(422)
        .shows("No class has this code");
    site.visitor("north").submit("join", &sign_up(&code, "joiner")).await.shows("north-sheet");

    school.mark(&school.draw().await, "10").await;
    let record = teacher.get(&format!("{class}?q=north")).await.hides("Joiner").find(r#"(classes/\d+/members/\d+)""#);
    teacher.submit(&format!("{record}/remove"), &[]).await.hides("north-student");
    school.student_sheet().await.has_status(404);
    school.student.submit("join", &[("code", &code)]).await.shows("Grade 10 / 10");
    teacher.submit(&format!("{class}/code"), &[]).await;
    site.visitor("north").submit("join", &sign_up(&code, "late")).await.has_status(422);

    site.create_account("north", "colleague", "teacher");
    let colleague = site.visitor("north").signed_in("colleague").await;
    teacher.submit(&format!("{class}/teachers"), &[("teacher", "joiner")]).await.has_status(422);
    let removal = teacher
        .submit(&format!("{class}/teachers"), &[("teacher", "Colleague")])
        .await
        .find(r"(classes/\d+/members/\d+/remove)");
    colleague.get(&format!("{class}/scores?q=north")).await.shows("north-student 10");
    site.execute("DELETE FROM accounts WHERE login = 'north-teacher'").await;
    colleague.submit(&removal, &[]).await.has_status(422).shows("at least one teacher");
    colleague.submit(&format!("{class}/delete"), &[("confirmation", "yes")]).await.has_status(422);
}

#[tokio::test]
async fn an_export_holds_the_grades_and_no_formula() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let (teacher, class) = (&school.teacher, format!("classes/{}", school.class));
    school.mark(&school.draw().await, "7").await;
    let column = school.mark_by_hand("1", "4,5").await;
    let field = teacher.get(&column).await.find(r#"name="(mark-\d+)""#);
    teacher
        .submit(&column, &[("title", "Oral"), ("weight", "1"), (&field, "11")])
        .await
        .has_status(422)
        .shows("north-student is not");
    let student = [("login", "007"), ("first_name", "@a,=1"), ("last_name", "=2+2"), ("password", PASSWORD)];
    teacher.submit(&format!("{class}/students"), &student).await.has_status(200);

    let csv = teacher.get(&format!("{class}/scores.csv")).await.body;
    assert!(csv.contains("\n\"'=2+2\",\"'@a,=1\",007,") && csv.contains("\"north-student\",6.29,4.5,"), "{csv}");
    let file =
        teacher.http.get(teacher.url(&format!("{class}/scores.xlsx"))).send().await.unwrap().bytes().await.unwrap();
    let mut book = Xlsx::new(Cursor::new(file)).unwrap();
    assert!(book.worksheet_formula("Sheet1").unwrap().is_empty());
    let cells = book.worksheet_range("Sheet1").unwrap();
    assert_eq!([&cells[(1, 0)], &cells[(1, 2)]], [&Data::String("=2+2".into()), &Data::String("007".into())]);
    assert_eq!(cells[(2, 3)], Data::Float(6.29));
}

#[tokio::test]
async fn a_class_s_pages_and_forms_are_for_its_teachers() {
    let site = Site::start();
    let (school, other) = (School::create(&site, "north").await, School::create(&site, "south").await);
    let School { class, sheet, exercise, .. } = &school;
    school.mark(&school.draw().await, "8").await;
    let (record, column) = (school.record().await, school.mark_by_hand("1", "5").await);
    let attempt = school.student_sheet().await.find(r#"(attempts/[-\w]+)""#);
    site.create_account("north", "colleague", "teacher");
    site.create_account("north", "classmate", "student");
    school.teacher.submit(&format!("classes/{class}/members"), &[("member", "classmate")]).await;
    let (colleague, classmate) =
        (site.visitor("north").signed_in("colleague").await, site.visitor("north").signed_in("classmate").await);

    let under = |root: String, rests: &str| Vec::from_iter(rests.split(',').map(|rest| format!("{root}{rest}")));
    let pages = [
        under(format!("classes/{class}"), "/settings,/roster,/live,/scores.csv"),
        under(format!("sheets/{sheet}"), "/settings,/group,/print,/scores.xlsx"),
        under(format!("exercises/{exercise}"), ",/settings,/regrade"),
        under(attempt.clone(), ",/pages/0"),
        vec![record.clone(), column.clone()],
    ];
    let forms = [
        under(
            format!("classes/{class}"),
            "/settings,/teachers,/delete,/code,/roster,/roster/import,/slips,/assessments",
        ),
        under(format!("sheets/{sheet}"), "/settings,/group,/delete,/copy"),
        under(format!("exercises/{exercise}"), "/settings,/regrade"),
        under(attempt, "/score,/resume"),
        under(record, ",/extension,/remove"),
        under(column, ",/delete"),
    ];
    let fields = [("student", "all"), ("sheet", sheet), ("source", exercise)];
    for page in pages.concat() {
        school.teacher.get(&page).await.has_status(200);
        for outsider in [&classmate, &colleague, &other.teacher] {
            assert!([403, 404].contains(&outsider.get(&page).await.status), "{page}");
        }
    }
    for form in forms.concat() {
        for outsider in [&classmate, &colleague, &other.teacher] {
            assert!([403, 404].contains(&outsider.submit(&form, &fields).await.status), "{form}");
        }
    }
}

#[tokio::test]
async fn enrolling_another_teacher_s_student_does_not_give_their_password() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    site.create_account("north", "colleague", "teacher");
    let colleague = site.visitor("north").signed_in("colleague").await;
    let class = format!("classes/{}", colleague.submit("classes", &[("name", "Other")]).await.id());
    let enrolled = colleague.submit(&format!("{class}/members"), &[("member", "north-student")]).await;
    let student = enrolled.find(r#"members/(\d+)""#);

    let sheet = colleague.submit(&format!("{class}/sheets"), &[("title", "Bait")]).await.id();
    let bait = colleague.submit("assign", &School::assignment(&sheet)).await.find(r"exercises/(\d+)/start");
    colleague.submit(&format!("sheets/{sheet}/status"), &[("status", "active")]).await;
    school.start(&bait).await.has_status(200);

    let slips = format!("{class}/slips");
    colleague.submit(&slips, &[("student", &student)]).await.has_status(400).shows("did not create this account");
    colleague.get(&format!("{class}/members/{student}")).await.hides("/slips");
    let own = [("login", "own"), ("last_name", "Own"), ("password", PASSWORD)];
    colleague.submit(&format!("{class}/students"), &own).await.has_status(200);
    colleague.submit(&format!("{class}/roster/import"), &[("file", &hex::encode("last name\nListed"))]).await;
    let renewed = colleague.submit(&slips, &[("student", "all")]).await;
    renewed.shows("Login own").shows("Login listed").shows("keep their passwords: north-student");
    school.draw().await.has_status(200);

    site.create_account("north", "head", "administrator");
    let head = site.visitor("north").signed_in("head").await;
    head.submit(&slips, &[("student", &student)]).await.shows("Login north-student");
    head.submit("school/passwords", &[("teachers_renew", "yes")]).await.shows("It is saved");
    colleague.submit(&slips, &[("student", &student)]).await.shows("Login north-student");
    head.submit("school/passwords", &[]).await;
    colleague.submit(&slips, &[("student", &student)]).await.has_status(400);
}

#[tokio::test]
async fn only_an_appointment_changes_a_member_s_part() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let (teacher, class) = (&school.teacher, format!("classes/{}", school.class));
    let code = teacher.submit(&format!("{class}/code"), &[("open", "yes")]).await.find(r#"join-code">([^<]*)"#);
    teacher.submit("join", &[("code", &code)]).await.has_status(403);
    teacher.submit(&format!("{class}/members"), &[("member", "north-teacher")]).await.has_status(422);
    let list = hex::encode("last name,login\nnorth-teacher,north-teacher");
    teacher.submit(&format!("{class}/roster/import"), &[("file", &list)]).await.has_status(422);

    site.execute("UPDATE accounts SET role = 'teacher'").await;
    school.student_sheet().await.has_status(200).hides("/settings");
    teacher.submit(&format!("{class}/teachers"), &[("teacher", "north-student")]).await.has_status(200);
    assert!(school.student_sheet().await.body.contains("/settings"));
    assert_eq!(site.count("SELECT count(*) FROM members WHERE teaches").await, 2);
}
