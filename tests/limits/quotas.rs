//! What a school, an attempt or a platform may use up.

use std::{
    io::{Read, Write},
    net::TcpListener,
};

use serde_json::json;

use super::{assert_in_manual, assert_within_memory_cap, capped_server};
use crate::{
    lms::clients::Api,
    support::{PASSWORD, Page, School, eventually},
};

#[tokio::test]
async fn written_bytes_stop_at_their_quota_and_requests_at_their_rate() {
    assert_in_manual("1,000 files and 8 MiB");
    let (site, visitor) = capped_server();
    let page = "!set a=!text repeat a to 40000\n!for i=1 to 25\n!filewrite $(batch)_$i $a\n!next\nWritten";
    site.import("open", "hoard.en", &[("var.def", "init: batch"), ("main.phtml", page)]);
    for batch in 1..=8 {
        visitor.get(&format!("wims.cgi?module=hoard.en&batch={batch}")).await.shows("Written");
    }
    visitor.get("wims.cgi?module=hoard.en&batch=9").await.shows("quota of 1000 files and 8 MiB");

    let token = site.run(&["token", "create", "--school", "open", "--rate", "3"]);
    let mut statuses = Vec::new();
    for _ in 0..8 {
        statuses
            .push(Page::fetch(visitor.http.get(site.url("/api/v1/modules")).bearer_auth(token.trim())).await.status);
    }
    assert!(statuses.starts_with(&[200; 3]) && statuses.contains(&429), "{statuses:?}");
    assert_within_memory_cap(&site);
}

#[tokio::test]
async fn attempts_answers_files_mail_and_sign_ins_stop_at_their_limits() {
    let (site, visitor) = capped_server();
    let school = School::create(&site, "north").await;

    assert_in_manual("2,000 requests");
    let drawn = school.draw().await;
    site.execute("UPDATE attempts SET steps = 1999").await;
    let last = school.mark(&drawn, "1").await;
    school.mark(last.shows("replies [1]"), "2").await.has_status(404).shows("Start it again");

    assert_in_manual("16 KiB in a WIMS script, and 128 KiB");
    for (entry, longest) in [("main.phtml", 16 << 10), ("main.opus", 128 << 10)] {
        site.import("open", "echo.en", &[(entry, "Received"), ("var.def", "any: text")]);
        let send =
            async |length| visitor.post("wims.cgi", &[("module", "echo.en"), ("text", &"a".repeat(length))]).await;
        send(longest).await.shows("Received");
        send(longest + 1).await.has_status(400).shows("an answer is too long");
    }

    assert_in_manual("the editor | 300 KiB");
    let [fits, large] = [0, 1].map(|excess| "a".repeat((300 << 10) + excess));
    site.import("north", "long.en", &[("main.phtml", fits), ("large", large)]);
    school.teacher.get("module/file?module=long.en&path=main.phtml").await.has_status(200).hides("too large");
    school.teacher.get("module/file?module=long.en&path=large").await.shows("too large to edit");

    assert_in_manual("10,000 waiting");
    let operator = site.operator().await;
    site.execute(
        "INSERT INTO outbox (school_id, recipient, subject, body) SELECT 0, '', '', '' FROM generate_series(1, 9999)",
    )
    .await;
    let mail = async || operator.submit("mail/test", &[("recipient", "a@example.org")]).await;
    mail().await.has_status(200);
    mail().await.shows("10000 messages are already waiting");

    assert_in_manual("8 to 200 characters");
    let long = "a".repeat(201);
    let student = [("login", "new"), ("last_name", "New"), ("password", &long)];
    school
        .teacher
        .submit(&format!("classes/{}/students", school.class), &student)
        .await
        .shows("at most 200 characters");

    assert_in_manual("session | 12 hours");
    let others = "SELECT count(*) FROM sessions WHERE expires_at - now() NOT BETWEEN '11.5 hours' AND '12 hours'";
    assert_eq!(site.count(others).await, 0);

    assert_in_manual("50 in all");
    site.visitor("north").try_sign_in("north-student", "wrong").await.has_status(422);
    site.execute(
        "INSERT INTO sign_in_failures (school_id, login_hash, address, expires_at)
         SELECT school_id, login_hash, n, expires_at FROM sign_in_failures, generate_series(1, 49) AS n",
    )
    .await;
    site.visitor("north").try_sign_in("north-student", PASSWORD).await.has_status(429).shows("Too many wrong");
    assert_within_memory_cap(&site);
}

#[tokio::test]
async fn webhooks_are_few_and_a_platform_cannot_answer_for_ever() {
    assert_in_manual("10 seconds, and a reply of 8 MiB");
    let (site, _) = capped_server();
    let (school, api) = (School::create(&site, "north").await, Api::new(&site, "north", &[]));
    let [talkative, silent] = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let webhook = |listener: &TcpListener| json!({ "url": format!("http://{}/", listener.local_addr().unwrap()) });
    for listener in [&talkative, &silent] {
        api.expect(201, "POST webhooks", webhook(listener)).await;
    }
    std::thread::spawn(move || {
        for mut stream in talkative.incoming().flatten().take(20) {
            // It fails once the server has had enough.
            let _ = stream
                .read(&mut [0; 4096])
                .and_then(|_| stream.write_all(&[&b"HTTP/1.1 200 OK\r\n\r\n"[..], &vec![0; 32 << 20]].concat()));
        }
    });
    school.mark(&school.draw().await, "10").await;
    for cause in ["the reply is larger than 8 MiB", "timed out"] {
        let reported = async || api.get("webhooks").await.to_string().contains(cause).then_some(());
        eventually(cause, reported).await;
    }

    assert_in_manual("Webhooks | 10");
    for _ in 2..10 {
        api.expect(201, "POST webhooks", webhook(&silent)).await;
    }
    assert_eq!(api.expect(422, "POST webhooks", webhook(&silent)).await["detail"], "A school has at most 10 webhooks.");
    assert_within_memory_cap(&site);
}

#[tokio::test]
async fn a_picture_that_is_linked_to_without_end_fills_neither_a_preview_nor_the_papers() {
    assert_in_manual("The papers of a sheet | 128 MiB");
    let (site, _) = capped_server();
    let school = School::create(&site, "north").await;
    let script = "!set a=!text repeat a to 40000\n!filewrite getfile/a.svg $a\n\
                  !for i=1 to 20000\n\"cmd=getfile&special_parm=a.svg\"\n!next";
    let draft = [("module", "marker.en"), ("path", "main.phtml"), ("content", script)];
    let preview = school.teacher.submit("module/preview", &draft).await;
    assert_eq!(preview.body.matches("data:image/svg+xml;base64").count(), 210);

    site.import("north", "heavy.en", &[("main.phtml", script)]);
    let sheet = school.draft(false, &[("heavy.en", ""); 12]).await;
    school.teacher.get(&sheet.path("/print")).await.shows("more than 128 MiB");
    assert_within_memory_cap(&site);
}
