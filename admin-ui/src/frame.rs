//! What surrounds every page, and the state of a refused form.

use crate::Language;

/// The header and footer of a page.
#[derive(Clone, Default)]
pub struct Frame {
    pub language: Language,
    /// The address that the page's links start with, such as `/s/demo`.
    pub base: String,
    /// This page's address, to come back to after changing language.
    pub here: String,
    pub school: String,
    pub user: Option<User>,
    /// Proves that a form comes from this page.
    pub csrf: String,
    pub form: FormState,
}

impl Frame {
    /// Whether this is one of the operator's pages.
    pub(crate) fn is_site(&self) -> bool {
        self.base == "/admin"
    }

    /// Whether this is the page at `path` below the base.
    pub(crate) fn is_at(&self, path: &str) -> bool {
        self.here.split('?').next() == Some(&format!("{}/{path}", self.base))
    }
}

/// Who is signed in.
#[derive(Clone)]
pub struct User {
    pub name: String,
    pub teaches: bool,
    pub administers: bool,
}

/// What was typed into a form, and why it was refused.
#[derive(Clone, Default)]
pub struct FormState {
    pub values: Vec<(String, String)>,
    /// The field at fault; empty when it is the form as a whole.
    pub field: &'static str,
    pub error: Option<String>,
}

impl FormState {
    pub(crate) fn value<'a>(&'a self, field: &str, default: &'a str) -> &'a str {
        let typed = self.values.iter().find(|(name, _)| name == field);
        typed.map_or(default, |(_, value)| value)
    }

    pub(crate) fn error_of(&self, field: &str) -> Option<&str> {
        self.error.as_deref().filter(|_| self.field == field)
    }

    pub(crate) fn was_sent(&self, field: &str) -> bool {
        self.values.iter().any(|(name, _)| name == field)
    }
}
