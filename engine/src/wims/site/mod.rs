//! What a WIMS site gives every module: words in several languages, and a page about the module.

pub(crate) mod components;
pub(crate) mod labels;

use super::machine::Machine;

impl<'a> Machine<'a> {
    /// The learner's language, if the engine has words in it.
    pub(crate) fn learner_language(&self) -> Option<&'a str> {
        self.runtime.request.learner_language.as_deref().filter(|language| labels::is_spoken(language))
    }

    /// `$module_about`: the module's `INDEX` as a table.
    pub(crate) fn about_module(&self) -> String {
        let fields = ["Description", "Author", "Translator", "Levels", "Keywords", "Version", "Copyright"];
        let rows = fields.into_iter().filter_map(|field| {
            let value = self.runtime.module.index().get(&field.replace("Levels", "level").to_ascii_lowercase());
            let heading = labels::label(field, &self.value("module_language"))?;
            (!value.is_empty()).then(|| format!(r#"<tr><th scope="row">{heading}</th><td>{value}</td></tr>"#))
        });
        format!(r#"<table class="wimstable">{}</table>"#, rows.collect::<String>())
    }
}
