//! The pages of Ardoise: templates, view models and assets.
//!
//! This crate serves the `ardoise` binary, and its API may change in any release.

pub mod assets;
mod frame;
pub mod pages;

pub use ardoise_messages::{Language, Message, to_hundredths};
pub use askama::{Error as RenderError, Template};
pub use frame::{FormState, Frame, User};

#[cfg(test)]
mod tests {
    use std::fs;

    use super::Language;

    #[test]
    fn templates_use_only_known_keys() {
        let mut uses = 0;
        for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/templates")).unwrap() {
            let path = entry.unwrap().path();
            let template = fs::read_to_string(&path).unwrap();
            for call in ["t.text(\"", "t.count(\"", "t.quote(\""] {
                for rest in template.split(call).skip(1) {
                    let key = rest.split('"').next().unwrap();
                    assert_ne!(Language::English.text(key), key, "in {}", path.display());
                    uses += 1;
                }
            }
        }
        assert!(uses > 0);
    }
}
