//! What a platform sends.

use reqwest::{Method, RequestBuilder};
use serde_json::Value;

use crate::support::{Client, Page, Site};

pub struct Api {
    client: Client,
    pub token: String,
}

impl Api {
    pub fn new(site: &Site, school: &str, options: &[&str]) -> Self {
        Self::with_token(site, site.run(&[&["token", "create", "--school", school], options].concat()).trim())
    }

    pub fn with_token(site: &Site, token: &str) -> Self {
        Self { client: Client::new(site.url("/api/v1/")), token: token.to_owned() }
    }

    /// `call` is a method and a path.
    pub fn request(&self, call: &str, body: &Value) -> RequestBuilder {
        let (method, path) = call.split_once(' ').unwrap();
        let request =
            self.client.http.request(method.parse::<Method>().unwrap(), self.client.url(path)).bearer_auth(&self.token);
        if body.is_null() { request } else { request.json(body) }
    }

    pub async fn expect(&self, status: u16, call: &str, body: Value) -> Value {
        let page = Page::fetch(self.request(call, &body)).await;
        page.has_status(status);
        if status >= 400 {
            assert_eq!(page.header("content-type"), "application/problem+json", "{call}");
        }
        serde_json::from_str(&page.body).unwrap_or_default()
    }

    pub async fn get(&self, path: &str) -> Value {
        self.expect(200, &format!("GET {path}"), Value::Null).await
    }
}

pub struct Raw {
    client: Client,
    pub password: String,
}

impl Raw {
    /// Its name is `lms`.
    pub fn new(site: &Site, school: &str) -> Self {
        Self::with_password(site, school, site.run(&["connection", "create", "lms", "--school", school]).trim())
    }

    pub fn with_password(site: &Site, school: &str, password: &str) -> Self {
        Self { client: site.visitor(school), password: password.to_owned() }
    }

    /// Unless `fields` says otherwise, it is about the class 7551739, as `rc1`.
    pub async fn send(&self, job: &str, fields: &[(&str, &str)]) -> Vec<u8> {
        let usual = [("module", "adm/raw"), ("ident", "lms"), ("passwd", &self.password), ("code", "7"), ("job", job)];
        let form = [&usual, &[("qclass", "7551739"), ("rclass", "rc1")][..], fields].concat();
        let response = self.client.http.post(self.client.url("wims.cgi/")).form(&form).send().await.unwrap();
        assert_eq!(response.status(), 200);
        response.bytes().await.unwrap().into()
    }

    pub async fn ok(&self, job: &str, fields: &[(&str, &str)]) -> Value {
        let reply: Value = serde_json::from_slice(&self.send(job, fields).await).unwrap();
        assert_eq!(reply["status"], "OK", "{job}: {reply}");
        reply
    }

    /// Gives the message.
    pub async fn refused(&self, job: &str, fields: &[(&str, &str)]) -> String {
        let reply: Value = serde_json::from_slice(&self.send(job, fields).await).unwrap();
        assert_eq!((&reply["status"], &reply["code"]), (&"ERROR".into(), &"7".into()), "{job}: {reply}");
        reply["message"].as_str().unwrap().to_owned()
    }

    pub async fn grades(&self) -> String {
        String::from_utf8_lossy(&self.send("getcsv", &[("option", "login,average1,sheets,exams")]).await).into_owned()
    }
}
