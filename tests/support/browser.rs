//! Headless Chromium, driven as a person would: by labels and visible text.

use std::{
    io::{BufRead, BufReader},
    os::unix::process::CommandExt,
    process::{Child, Command, Stdio},
    time::Duration,
};

use fantoccini::{ClientBuilder, Locator, elements::Element};
use hyper_util::client::legacy::connect::HttpConnector;
use nix::{
    sys::signal::{Signal, killpg},
    unistd::{Pid, geteuid},
};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::PATIENCE;

pub struct Browser {
    pub page: fantoccini::Client,
    _driver: Driver,
}

struct Driver(Child, #[expect(dead_code, reason = "deleted on drop")] TempDir);

impl Drop for Driver {
    fn drop(&mut self) {
        killpg(Pid::from_raw(self.0.id() as i32), Signal::SIGKILL).ok();
        self.0.wait().ok();
    }
}

impl Browser {
    pub async fn start() -> Self {
        Self::start_with(json!({})).await
    }

    pub async fn start_with(preferences: Value) -> Self {
        Self::launch(json!({ "prefs": preferences })).await
    }

    /// With a touch screen, 390 pixels wide.
    pub async fn phone() -> Self {
        let screen = json!({ "width": 390, "height": 800, "touch": true });
        Self::launch(json!({ "mobileEmulation": { "deviceMetrics": screen } })).await
    }

    async fn launch(mut options: Value) -> Self {
        options["prefs"]["intl.accept_languages"] = "en".into();
        let scratch = tempfile::tempdir().unwrap();
        let mut command = Command::new("chromedriver");
        command.arg("--port=0").env("TMPDIR", scratch.path()).stdout(Stdio::piped()).process_group(0);
        let mut driver = Driver(command.spawn().expect("chromedriver is not installed"), scratch);
        let port = (BufReader::new(driver.0.stdout.as_mut().unwrap()).lines().map(Result::unwrap))
            .find_map(|line| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned()))
            .expect("chromedriver did not start");
        let mut arguments = vec!["--headless", "--lang=en", "--window-size=1200,900", "--disable-dev-shm-usage"];
        arguments.extend(["--disable-gpu", "--disable-quic", "--disable-component-update"]);
        arguments.extend(geteuid().is_root().then_some("--no-sandbox"));
        options["args"] = arguments.into();
        let page = ClientBuilder::new(HttpConnector::new())
            .capabilities([("goog:chromeOptions".to_owned(), options)].into_iter().collect())
            .connect(&format!("http://127.0.0.1:{port}"))
            .await
            .unwrap();
        Self { page, _driver: driver }
    }

    pub async fn open(&self, url: &str) {
        self.page.goto(url).await.unwrap();
        self.arrive(url).await;
    }

    /// Waits for a new page, other than one that shows the progress of a job.
    pub async fn arrive(&self, from: &str) {
        let arrived =
            "return !document.querySelector('[data-left], [data-follows]') && document.readyState === 'complete'";
        let arrival = async {
            while !self.page.execute(arrived, Vec::new()).await.is_ok_and(|arrived| arrived == true) {
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        };
        tokio::time::timeout(PATIENCE, arrival).await.unwrap_or_else(|_| panic!("{from} led nowhere"));
    }

    pub async fn element(&self, xpath: &str) -> Element {
        let wait = self.page.wait().at_most(PATIENCE).every(Duration::from_millis(50));
        match wait.for_element(Locator::XPath(xpath)).await {
            Ok(element) => element,
            Err(error) => panic!("no {xpath} ({error}) in: {}", self.script("return document.body.innerText").await),
        }
    }

    /// Clicks the link or button with this text, and waits for the next page.
    pub async fn follow(&self, text: &str) {
        self.follow_in("", text).await;
    }

    /// The same, in the list item that holds `item`.
    pub async fn follow_in(&self, item: &str, text: &str) {
        let scope = if item.is_empty() { String::new() } else { format!("//li[contains(., '{item}')]") };
        let is_control = "self::a or self::button or self::input[@type='submit']";
        let control =
            self.element(&format!("{scope}//*[{is_control}][normalize-space()='{text}' or @value='{text}']")).await;
        self.script("document.documentElement.dataset.left = 'yes'").await;
        control.click().await.unwrap();
        self.arrive(text).await;
    }

    pub async fn fill(&self, name: &str, value: &str) {
        let field = self.element(&format!("//input[@name='{name}']")).await;
        field.clear().await.unwrap();
        field.send_keys(value).await.unwrap();
    }

    pub async fn text(&self, xpath: &str) -> String {
        let text = self.element(xpath).await.text().await.unwrap();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub async fn script(&self, body: &str) -> Value {
        self.page.execute(body, Vec::new()).await.unwrap()
    }

    pub async fn sign_in(&self, school: &str, login: &str, password: &str) {
        self.open(school).await;
        self.fill("login", login).await;
        self.fill("password", password).await;
        self.follow("Sign in").await;
    }
}
