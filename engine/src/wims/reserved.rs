//! The variables that the server gives a meaning.
//!
//! Most are worked out only when a script reads them, so a request pays for none in advance.

use std::borrow::Cow;

use super::commands::date;
use super::machine::Machine;
use super::site::labels;
use super::variables::Name;
use crate::math::number::leading_int;
use crate::math::symbols::symbol;
use crate::runtime::names::{is_internal, is_request_name, is_valid};

/// The release of WIMS whose behaviour the engine follows.
const WIMS_VERSION: &str = "4.31c";
pub(super) const USUAL_COMPARE_PRECISION: f64 = 10_000.0;

#[inline]
pub(crate) fn is_special(name: &str) -> bool {
    name.starts_with("wims_") || is_request_name(name)
}

/// Whether an `INDEX` entry becomes a `$module_…` variable.
fn is_index_field(field: &str) -> bool {
    let translated = field.rsplit_once('_').filter(|(_, language)| language.len() == 2);
    let is_translatable =
        |field| matches!(field, "title" | "description" | "keywords" | "translator" | "translator_address");
    is_translatable(translated.map_or(field, |(field, _)| field))
        || matches!(
            field,
            "address"
                | "author"
                | "category"
                | "copyright"
                | "data"
                | "deprecated"
                | "domain"
                | "help"
                | "language"
                | "level"
                | "maintainer"
                | "maintainer_address"
                | "mode"
                | "require"
                | "scoring"
                | "translation_language"
                | "vardef"
                | "version"
                | "wims_version"
        )
}

impl<'a> Machine<'a> {
    /// Whether a script may set a special name; takes note of the ones that steer the engine.
    #[cold]
    pub(crate) fn accepts(&mut self, name: Name<&str>, value: &str) -> bool {
        match name.text {
            "wims_print_precision" => {
                let digits = leading_int(value);
                if (1..100).contains(&digits) {
                    self.precision = digits.clamp(2, 32) as usize;
                }
            }
            "wims_backslash_insmath" => self.page.inline_math = value.eq_ignore_ascii_case("yes"),
            "wims_parm_detag" => self.page.detag = !value.is_empty(),
            text if is_request_name(text) => return self.lookup(name).is_none() && text != "empty",
            text => return is_valid(text) && !is_internal(text),
        }
        true
    }

    /// The value of a variable that was never set.
    #[inline]
    pub(crate) fn preset(&self, name: &str) -> Option<Cow<'a, str>> {
        if name.starts_with(['m', 'w', 's', 'i']) { self.find_preset(name) } else { None }
    }

    fn find_preset(&self, name: &str) -> Option<Cow<'a, str>> {
        let (module, request) = (self.runtime.module, self.runtime.request);
        if let Some(name) = name.strip_prefix("m_") {
            return symbol(name);
        }
        if let Some(label) = name.strip_prefix("wims_name_") {
            return labels::label(label, &self.value("module_language")).map(Cow::from);
        }
        let now = |format| date::format_now(&self.runtime, format).into();
        let has = |file| Cow::from(if module.files.contains(file) { "yes" } else { "" });
        Some(match name {
            "module" => module.address().into(),
            "session" | "wims_session" => request.session.as_str().into(),
            "module_dir" => self.runtime.files_url(),
            "module_language" => module.language().into(),
            "module_has_intro" => has("intro.phtml"),
            "module_has_help" => has("help.phtml"),
            "module_has_about" => has("about.phtml"),
            "module_about" => self.about_module().into(),
            "wims_ref_name" => request.endpoint.as_str().into(),
            "wims_version" => WIMS_VERSION.into(),
            "wims_now" => now("%Y%m%d.%H:%M:%S"),
            "wims_nowseconds" => now("%s"),
            "wims_req_time" => now("%Y-%m-%d.%H:%M:%S=%s"),
            "wims_print_precision" => "8".into(),
            "wims_compare_precision" => USUAL_COMPARE_PRECISION.to_string().into(),
            "wims_ismanager" => "0".into(),
            "wims_theme" => "standard".into(),
            "wims_main_font" => "utf-8".into(),
            "wims_main_dirn" => "ltr".into(),
            "wims_bgcolor" => "#ffffff".into(),
            "wims_ref_bgcolor" => "#e4eaf0".into(),
            "wims_punct_colon" => if self.value("module_language") == "fr" { "&nbsp;:" } else { ":" }.into(),
            "ins_format" => "svg".into(),
            _ => module.index().get(name.strip_prefix("module_").filter(|field| is_index_field(field))?).into(),
        })
    }
}
