//! Following the links of Ardoise's pages in a browser.

use std::collections::{BTreeSet, VecDeque};

use regex::Regex;

use super::Browser;

const LINKS: &str = "return [...document.links].filter((link) => link.host === location.host).map((link) => link.href)";

pub struct Crawl {
    queue: VecDeque<String>,
    skipped: Regex,
    varying: Regex,
}

impl Crawl {
    pub fn new(start: &str, skipped: &str) -> Self {
        let varying = Regex::new(r"[?#].*|/[-0-9a-f]{36}|/\d+").unwrap();
        Self { queue: VecDeque::from([start.to_owned()]), skipped: Regex::new(skipped).unwrap(), varying }
    }

    /// Opens the next page, if there is one. A link is followed if its kind is new: its address without ids or query.
    pub async fn next(&mut self, browser: &Browser, kinds: &mut BTreeSet<String>) -> bool {
        let Some(address) = self.queue.pop_front() else { return false };
        browser.open(&address).await;
        let links: Vec<String> = serde_json::from_value(browser.script(LINKS).await).unwrap();
        let is_new =
            |link: &String| !self.skipped.is_match(link) && kinds.insert(self.varying.replace_all(link, "/").into());
        self.queue.extend(links.into_iter().filter(is_new));
        true
    }
}
