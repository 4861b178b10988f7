//! Signing in, roles and forms.

use crate::support::{Client, PASSWORD, School, Site};

#[tokio::test]
async fn sessions_begin_and_end_on_the_server() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    let password = site.run(&["account", "create", "T.One", "--school", "north", "--role", "teacher"]);
    assert_eq!(site.count("SELECT count(*) FROM accounts WHERE password_hash LIKE '$argon2id$%'").await, 1);
    let teacher = site.visitor("north");
    let form = teacher.get("catalog?q=sum").await;
    assert!(form.header("set-cookie").contains("HttpOnly; SameSite=Lax; Path=/s/north/"));

    teacher.try_sign_in("t.one", "wrong").await.has_status(422).shows("The login or the password is wrong");
    let fields = [("login", " T.ONE "), ("password", password.trim()), ("next", "/s/north/catalog?q=sum")];
    assert!(form.body.contains(r#"name="next" value="/s/north/catalog?q=sum""#));
    let landing = teacher.submit("sign-in", &fields).await;
    assert_eq!(landing.shows("Sign out").url.query(), Some("q=sum"));
    assert_ne!(landing.field("csrf"), form.field("csrf"), "signing in changes the cookie");
    teacher.submit("sign-out", &[]).await.shows("Password");
    assert_eq!(site.count("SELECT count(*) FROM sessions").await, 0);

    let elsewhere = [("login", "t.one"), ("password", password.trim()), ("next", "//127.0.0.1/s/north/")];
    assert_eq!(teacher.submit("sign-in", &elsewhere).await.url, teacher.home);
    let renewed = site.run(&["account", "password", "t.one", "--school", "north"]);
    teacher.get("").await.shows("Password");
    teacher.try_sign_in("t.one", password.trim()).await.has_status(422);
    teacher.try_sign_in("t.one", renewed.trim()).await.shows("Sign out");
    site.execute("UPDATE sessions SET expires_at = now()").await;
    teacher.get("").await.shows("Password");
}

#[tokio::test]
async fn a_form_needs_the_token_of_its_own_session() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let foreign = school.student.get("").await.field("csrf");
    for csrf in ["", &foreign] {
        school.teacher.post("classes", &[("name", "Forged"), ("csrf", csrf)]).await.has_status(403);
    }
    school.teacher.get("").await.hides("Forged");
    site.visitor("north").post("sign-in", &[("login", "north-teacher"), ("password", PASSWORD)]).await.has_status(403);
}

#[tokio::test]
async fn guessing_locks_one_login_and_not_the_classroom() {
    let site = Site::start();
    School::create(&site, "north").await;
    let guesser = site.visitor("north");
    guesser.get("").await;
    let mut guesses = tokio::task::JoinSet::new();
    for guess in 0..25 {
        let guesser = guesser.clone();
        guesses.spawn(async move { guesser.try_sign_in("north-teacher", &guess.to_string()).await.status });
    }
    assert_eq!(guesses.join_all().await.iter().filter(|status| **status == 422).count(), 10);
    guesser.try_sign_in("north-teacher", PASSWORD).await.has_status(429).shows("Try again in 5 minutes");

    // An address that has failed on hundreds of logins gets two tries at each, and still signs in.
    site.execute(
        "INSERT INTO sign_in_failures (school_id, login_hash, address, expires_at)
         SELECT id, int4send(n), '127.0.0.1', now() + '1 hour' FROM schools, generate_series(1, 200) AS n",
    )
    .await;
    for status in [422, 422, 429] {
        guesser.try_sign_in("someone", "wrong").await.has_status(status);
    }
    site.visitor("north").signed_in("north-student").await;
    site.execute("UPDATE sign_in_failures SET expires_at = now()").await;
    guesser.signed_in("north-teacher").await;
}

#[tokio::test]
async fn the_operator_makes_a_school_whose_administrator_makes_accounts() {
    let site = Site::start();
    let password = site.run(&["account", "create", "root", "--role", "operator"]);
    let operator = Client::new(site.url("/admin/"));
    let school = |slug, password| {
        [("name", "<b>North</b>"), ("slug", slug), ("last_name", "Head"), ("login", "head"), ("password", password)]
    };
    operator.submit("schools", &school("north", PASSWORD)).await.shows("Password");
    operator.try_sign_in("root", password.trim()).await.shows("There is no school yet");
    operator.submit("schools", &school("North!", PASSWORD)).await.has_status(422).shows("lower-case letters");
    let refused = operator.submit("schools", &school("north", "short")).await;
    assert!(refused.has_status(422).shows("at least 8").hides("\"short\"").body.contains(r#"value="north""#));
    operator.submit("schools", &school("north", PASSWORD)).await.shows("/s/north/").hides("<b>");

    let head = site.visitor("north").signed_in("head").await;
    let account = |role| [("last_name", "<i>One"), ("login", "one"), ("password", PASSWORD), ("role", role)];
    head.submit("accounts", &account("operator")).await.has_status(403);
    head.submit("accounts", &account("teacher")).await.shows("The account is created").hides("<i>");
    head.submit("accounts", &account("student")).await.has_status(422).shows("already taken");
    let teacher = site.visitor("north").signed_in("one").await;
    teacher.get("accounts").await.has_status(403);
    teacher.submit("accounts", &account("administrator")).await.has_status(403);
}
