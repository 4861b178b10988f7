//! The addresses of data modules' files in a finished page.

use crate::text::markup::{Role, pieces};

const FOLDER: &str = "modules/data/";

/// Moves each address below `files_url`, by which a host knows that the browser was given one of its pages.
pub(crate) fn authorise(html: &mut String, files_url: &str) {
    if !html.contains(FOLDER) {
        return;
    }
    let mut out = String::with_capacity(html.len());
    for (role, text) in pieces(html) {
        // What a form sends must come back as it is.
        let is_sent = matches!(role, Role::Value { attribute, .. } if attribute.eq_ignore_ascii_case("value"));
        let mut copied = 0;
        for (at, _) in text.match_indices(FOLDER).filter(|_| role != Role::Plain && !is_sent) {
            if at == 0 || text[..at].ends_with(['"', '\'', '(']) {
                out.extend([&text[copied..at], files_url, "/"]);
                copied = at;
            }
        }
        out += &text[copied..];
    }
    *html = out;
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_addresses_that_a_browser_fetches_are_moved() {
        let page = r#"<img src=@modules/data/a.png><script>f("@modules/data/b", "x/modules/data/c")</script>
            modules/data/d <input value="modules/data/e" style="background:url(@modules/data/f)">"#;
        let mut html = page.replace('@', "");
        super::authorise(&mut html, "/files/1");
        assert_eq!(html, page.replace('@', "/files/1/"));
    }
}
