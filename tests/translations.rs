//! The languages of the pages.

use crate::support::{Page, Site};

#[tokio::test]
async fn pages_follow_the_browser_s_language_until_one_is_chosen() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    let visitor = site.visitor("north");
    let in_french =
        |path| Page::fetch(visitor.http.get(visitor.url(path)).header("accept-language", "de, fr-CA;q=0.8"));
    in_french("").await.shows("Mot de passe");
    in_french("nowhere").await.has_status(404).shows("Cette page n’existe pas");
    in_french("/language/en?next=/s/north/").await.shows("Password");
    in_french("/?school=North").await.shows("Password");
}

#[test]
fn every_message_of_the_server_has_a_translation() {
    let key = regex::Regex::new(r#""((?:error|menu|score)-[a-z-]+)""#).unwrap();
    let mut keys = 0;
    for entry in walkdir::WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src")) {
        let source = std::fs::read_to_string(entry.unwrap().path()).unwrap_or_default();
        for (_, [key]) in key.captures_iter(&source).map(|found| found.extract()) {
            assert_ne!(ardoise_admin_ui::Language::English.text(key), key);
            keys += 1;
        }
    }
    assert!(keys > 0);
}
