//! Webhooks, received by a server that the test starts.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Read, Write},
    net::TcpListener,
    sync::mpsc,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use nix::sys::signal::Signal;
use ring::hmac;
use serde_json::{Value, json};

use super::{clients::Api, eventually};
use crate::support::{PATIENCE, School, Site};

/// The headers and the body.
type Call = (HashMap<String, String>, String);

/// Answers one request with each status, then stops. Gives its port.
pub fn receiver(statuses: &'static [u16]) -> (u16, mpsc::Receiver<Call>) {
    let (listener, (sender, calls)) = (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        for status in statuses {
            let mut stream = BufReader::new(listener.accept().unwrap().0);
            let lines = stream.by_ref().lines().skip(1).map(Result::unwrap);
            let headers: HashMap<_, _> = lines
                .map_while(|line| line.split_once(": ").map(|(name, value)| (name.to_owned(), value.to_owned())))
                .collect();
            let mut body = vec![0; headers["content-length"].parse().unwrap()];
            stream.read_exact(&mut body).unwrap();
            write!(stream.get_mut(), "HTTP/1.1 {status} Status\r\ncontent-length: 0\r\nconnection: close\r\n\r\n")
                .unwrap();
            sender.send((headers, String::from_utf8(body).unwrap())).unwrap();
        }
    });
    (port, calls)
}

#[tokio::test]
async fn a_signed_grade_arrives_after_a_failure_and_a_restart() {
    let mut site = Site::stopped();
    site.environment.push(("ARDOISE_ALLOW_HOSTS", "127.0.0.1".into()));
    site.serve(&[]);
    let (school, (port, calls)) = (School::create(&site, "north").await, receiver(&[503, 200]));
    let api = Api::new(&site, "north", &[]);
    let webhook = api.expect(201, "POST webhooks", json!({ "url": format!("http://127.0.0.1:{port}/") })).await;
    school.mark(&school.draw().await, "10").await;
    let (refused, _) = calls.recv_timeout(PATIENCE).unwrap();
    eventually("the failure is noted", async || {
        (site.count("SELECT max(tries)::bigint FROM deliveries").await > 0).then_some(())
    })
    .await;
    site.restart(Signal::SIGTERM);
    // In case the server was stopped while it held the delivery.
    site.end_leases().await;

    let (headers, body) = calls.recv_timeout(PATIENCE).unwrap();
    assert_eq!(headers["webhook-id"], refused["webhook-id"]);
    assert_eq!(serde_json::from_str::<Value>(&body).unwrap()["data"]["grade"], 10.0);
    let key = BASE64_STANDARD.decode(&webhook["secret"].as_str().unwrap()["whsec_".len()..]).unwrap();
    let signed = format!("{}.{}.{body}", headers["webhook-id"], headers["webhook-timestamp"]);
    let signature = BASE64_STANDARD.decode(&headers["webhook-signature"]["v1,".len()..]).unwrap();
    hmac::verify(&hmac::Key::new(hmac::HMAC_SHA256, &key), signed.as_bytes(), &signature).unwrap();
}

#[tokio::test]
async fn a_private_address_is_not_called_unless_it_is_allowed() {
    let site = Site::start();
    let (school, (port, calls)) = (School::create(&site, "north").await, receiver(&[200]));
    let api = Api::new(&site, "north", &[]);
    api.expect(422, "POST webhooks", json!({ "url": format!("http://127.0.0.1:{port}/") })).await;
    api.expect(201, "POST webhooks", json!({ "url": format!("http://localhost:{port}/") })).await;
    school.mark(&school.draw().await, "10").await;
    let error =
        eventually("a refusal", async || api.get("webhooks").await["items"][0]["error"].as_str().map(String::from))
            .await;
    assert!(error.contains("localhost is a private address"), "{error}");
    assert!(calls.try_recv().is_err());
}
