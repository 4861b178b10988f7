//! A person's cookies and requests, without a browser.

use std::time::{Duration, Instant};

use regex::Regex;
use reqwest::{RequestBuilder, Url, header::HeaderMap};

use super::{PASSWORD, PATIENCE};

#[derive(Clone)]
pub struct Client {
    pub http: reqwest::Client,
    /// Paths are relative to it.
    pub home: Url,
}

#[derive(Debug)]
pub struct Page {
    pub status: u16,
    /// After redirects.
    pub url: Url,
    pub headers: HeaderMap,
    pub body: String,
}

impl Client {
    pub fn new(home: String) -> Self {
        let http =
            reqwest::Client::builder().cookie_store(true).no_proxy().tls_certs_only([]).pool_max_idle_per_host(0);
        Self { http: http.build().unwrap(), home: home.parse().unwrap() }
    }

    pub fn url(&self, path: &str) -> Url {
        self.home.join(path).unwrap()
    }

    pub async fn get(&self, path: &str) -> Page {
        self.outcome(Page::fetch(self.http.get(self.url(path))).await).await
    }

    /// Sends exactly these fields.
    pub async fn post(&self, path: &str, fields: &[(&str, &str)]) -> Page {
        self.outcome(Page::fetch(self.http.post(self.url(path)).form(fields)).await).await
    }

    /// The page itself, or what takes its place if it shows the progress of a job.
    async fn outcome(&self, mut page: Page) -> Page {
        let started = Instant::now();
        while page.status == 202 {
            assert!(started.elapsed() < PATIENCE, "{} never ends", page.url);
            tokio::time::sleep(Duration::from_millis(100)).await;
            page = Page::fetch(self.http.get(page.url)).await;
        }
        page
    }

    /// Sends a form as one of Ardoise's pages would.
    pub async fn submit(&self, path: &str, fields: &[(&str, &str)]) -> Page {
        let csrf = self.get("").await.field("csrf");
        self.post(path, &[fields, &[("csrf", &csrf)]].concat()).await
    }

    pub async fn try_sign_in(&self, login: &str, password: &str) -> Page {
        self.submit("sign-in", &[("login", login), ("password", password)]).await
    }

    pub async fn signed_in(self, login: &str) -> Self {
        self.try_sign_in(login, PASSWORD).await.shows("Sign out");
        self
    }

    /// Sets the privileges of a module's current version. `root` leads to its school's pages.
    pub async fn trust(&self, root: &str, module: &str, privileges: &[&str]) -> Page {
        let version = self.get(&format!("{root}trust/review?module={module}")).await.field("version");
        let privileges = privileges.iter().map(|privilege| ("privilege", *privilege));
        self.submit(
            &format!("{root}trust/review"),
            &Vec::from_iter(privileges.chain([("module", module), ("version", &version)])),
        )
        .await
    }

    /// Sends a request from a module's page.
    pub async fn play(&self, from: &Page, fields: &[(&str, &str)]) -> Page {
        self.post("wims.cgi", &[fields, &[("session", &from.field("session"))]].concat()).await
    }
}

impl Page {
    pub async fn fetch(request: RequestBuilder) -> Self {
        Self::try_fetch(request).await.unwrap()
    }

    pub async fn try_fetch(request: RequestBuilder) -> reqwest::Result<Self> {
        let response = request.send().await?;
        let (status, url, headers) = (response.status().as_u16(), response.url().clone(), response.headers().clone());
        Ok(Self { status, url, headers, body: String::from_utf8_lossy(&response.bytes().await?).into_owned() })
    }

    /// The first group of `pattern` in the markup.
    #[track_caller]
    pub fn find(&self, pattern: &str) -> String {
        let found = Regex::new(pattern).unwrap().captures(&self.body);
        found.unwrap_or_else(|| panic!("no {pattern} in {}", self.body))[1].to_owned()
    }

    #[track_caller]
    pub fn field(&self, name: &str) -> String {
        self.find(&format!(r#"name="{name}" value="([^"]*)""#))
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    /// The number that ends the page's address.
    pub fn id(&self) -> String {
        self.url.path().rsplit('/').next().unwrap().to_owned()
    }

    /// Without tags, and with single spaces.
    pub fn text(&self) -> String {
        let text = Regex::new("<[^>]*>|&nbsp;").unwrap().replace_all(&self.body, " ");
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    pub fn shows(&self, text: &str) -> &Self {
        assert!(self.text().contains(text), "no {text:?} at {}: {}", self.url, self.text());
        self
    }

    #[track_caller]
    pub fn hides(&self, markup: &str) -> &Self {
        assert!(!self.body.contains(markup), "{markup:?} is at {}: {}", self.url, self.body);
        self
    }

    #[track_caller]
    pub fn has_status(&self, status: u16) -> &Self {
        assert_eq!(self.status, status, "at {}: {}", self.url, self.text());
        self
    }
}

/// For a test that sends the cookie itself.
pub async fn sign_in_cookie(site: &super::Site, school: &str, login: &str) -> String {
    let cookie_of = |page: &Page| page.header("set-cookie").split(';').next().unwrap().to_owned();
    let form = site.visitor(school).get("").await;
    let http = reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none()).build().unwrap();
    let request = http.post(site.url(&format!("/s/{school}/sign-in"))).header("cookie", cookie_of(&form));
    let fields = [("csrf", &*form.field("csrf")), ("login", login), ("password", PASSWORD)];
    cookie_of(&Page::fetch(request.form(&fields)).await)
}
