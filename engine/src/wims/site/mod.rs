//! What a WIMS site gives every module: a few small scripts, and words in several languages.

pub(crate) mod labels;

use std::sync::LazyLock;

use super::machine::Machine;
use crate::host::package::Package;

pub(crate) static SCRIPTS: LazyLock<Package> = LazyLock::new(|| {
    Package::embedded(&[
        ("oef/var.def", include_str!("../../runtime/scripts/oef_var.def")),
        ("language", include_str!("../../runtime/scripts/language")),
        ("tabletheme", include_str!("../../runtime/scripts/tabletheme")),
        ("related.phtml", include_str!("../../runtime/scripts/related.phtml")),
        ("about.phtml", include_str!("../../runtime/scripts/about.phtml")),
        ("NEWS.phtml", include_str!("../../runtime/scripts/NEWS.phtml")),
        ("help.phtml", include_str!("../../runtime/scripts/help.phtml")),
        ("namewriting.phtml", include_str!("../../runtime/scripts/namewriting.phtml")),
    ])
});

impl Machine<'_> {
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
