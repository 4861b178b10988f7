//! Commands that write the frame of a page, its links and its forms.

use super::Action;
use crate::Command;
use crate::error::Result;
use crate::text::html::escape;
use crate::text::lists::{first_word, head_and_rest, words};
use crate::text::query::{encode_query, encode_value};
use crate::wims::machine::Machine;
use crate::wims::script::Kind;
use crate::wims::site::labels::label;
use crate::wims::template::Template;

/// Gives the page its head. On `cmd=help`, the help then takes the place of the rest of the file.
pub(super) fn header(machine: &mut Machine<'_>, _: &str) -> Result<()> {
    if !machine.printing || machine.page.has_header {
        return Ok(());
    }
    write_head(machine)?;
    if machine.value("cmd") == "help" {
        let file = if machine.value("special_parm") == "about" { "about.phtml" } else { "help.phtml" };
        machine.read(file, "", Kind::Page)?;
        machine.exiting = true;
    }
    Ok(())
}

/// Makes the page's `<head>` from the module's variables.
pub(crate) fn write_head(machine: &mut Machine<'_>) -> Result<()> {
    machine.page.has_header = true;
    let (head, on_load) = (machine.fetch("wims_html_header"), machine.fetch("wims_html_onload"));
    let mut head = machine.substitute(&head)?.into_owned();
    if !on_load.trim_ascii().is_empty() {
        head += &format!("<script>addEventListener('load', function () {{ {on_load} }});</script>");
    }
    if machine.tainted {
        machine.runtime.typed.defuse(&mut head, 0);
    }
    machine.page.head = head;
    Ok(())
}

/// Takes the word `target=wims_…` out of an argument.
fn split_target(argument: &str) -> (String, &str) {
    match words(argument).find(|word| word.starts_with("target=wims_")) {
        Some(word) => (argument.replacen(word, "", 1), &word["target=".len()..]),
        None => (argument.to_owned(), ""),
    }
}

impl Machine<'_> {
    fn label(&self, name: &str) -> &'static str {
        label(name, &self.value("module_language")).unwrap_or_default()
    }

    fn target_attribute(&self, given: &str) -> String {
        let target = if given.is_empty() { self.value("wims_ref_target") } else { given.into() };
        attribute("target", &target)
    }

    /// The `id`, `class` and `title` that the script set for its next link.
    fn link_attributes(&mut self) -> String {
        ["id", "class", "title"].map(|name| attribute(name, &self.take(&format!("wims_ref_{name}")))).concat()
    }

    /// The URL for a query as an author writes it, completed with the language and the module.
    pub(crate) fn link_url(&self, query: &str) -> String {
        let query = query.replace("&amp;", "&").replace("&+", "&");
        let field = |name: &str| query.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        let mut implied = String::new();
        if field("lang").is_none() {
            implied += &format!("lang={}&", self.value("lang"));
        }
        if field("module").is_none() {
            implied += &format!("module={}&", encode_value(self.runtime.module.address()));
        }
        escape(&self.runtime.url(&(implied + &encode_query(&query))))
    }

    /// The query and text of a link that `!href` knows by name, such as `exo_renew`.
    fn standard_link(&self, name: &str) -> Option<(String, String)> {
        let (query, text) = match &*name.split_once('_')?.1.to_ascii_lowercase() {
            "renew" | "again" => (format!("cmd=renew&{}", self.value("module_init_parm")), "renew"),
            "intro" => (format!("cmd=intro&special_parm={}", self.value("wims_intro_parm")), "intro"),
            _ => return None,
        };
        Some((query, self.label(text).to_owned()))
    }

    /// Opens a form that returns to this attempt.
    pub(crate) fn open_form(&mut self, command: Option<Command>, attributes: &str) -> Result<()> {
        let method = match first_word(&self.value("wims_form_method").to_ascii_lowercase()) {
            "post" => r#"method="post""#,
            "file" => {
                // WIMS draws a name for the upload, and the draws that follow depend on it.
                self.runtime.random.draw();
                self.define("wims_form_method", "");
                r#"method="post""#
            }
            other if other != "get" && self.value("module_category").contains("tool") => r#"method="post""#,
            _ => r#"method="get""#,
        };
        let action = escape(&(self.runtime.request.endpoint.clone() + &self.take("wims_ref_anchor")));
        let id = attribute("id", &self.take("wims_form_id"));
        let mut form = format!(r#"<form action="{action}" {method}{id} {attributes}><div class="wims_form">"#);
        let fields = [
            ("session", &*self.value("session")),
            ("lang", &*self.value("lang")),
            ("module", &*self.value("module")),
            ("cmd", command.map_or("", Command::name)),
        ];
        form += &crate::text::html::hidden_fields(&fields);
        self.write(&(form + "\n"))
    }
}

fn attribute(name: &str, value: &str) -> String {
    if value.trim_ascii().is_empty() { String::new() } else { format!(r#" {name}="{}""#, value.replace('"', "&quot;")) }
}

pub(super) fn link(argument: &str) -> Result<Action> {
    let (argument, target) = split_target(argument);
    let (query, text) = head_and_rest(&argument);
    let [query, text, target] = [query, text, target].map(Template::parse);
    Ok(Box::new(move |machine| {
        if !machine.printing {
            return Ok(());
        }
        let mut parts = (machine.expand_owned(&query)?, machine.expand_owned(&text)?);
        if parts.1.is_empty() && !parts.0.contains('=') {
            let Some(standard) = machine.standard_link(parts.0.trim_ascii()) else { return Ok(()) };
            parts = standard;
        }
        let (target, attributes) = (machine.expand(&target)?, machine.link_attributes());
        let (url, target) = (machine.link_url(&parts.0), machine.target_attribute(&target));
        machine.write(&format!(r#"<a href="{url}"{target}{attributes}>"#))?;
        // With no text, the author writes the content and the end tag.
        machine.print(&parts.1)?;
        machine.write(if parts.1.is_empty() { "" } else { "</a>" })
    }))
}

pub(super) fn form(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    if !machine.printing {
        return Ok(());
    }
    let (argument, target) = split_target(argument);
    let (command, attributes) = head_and_rest(&argument);
    machine.open_form(Command::parse(command), &(attributes.to_owned() + &machine.target_attribute(target)))
}

pub(super) fn file_link(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let (name, text) = head_and_rest(argument);
    let (url, attributes) = (escape(&machine.runtime.attempt_file_url(name)), machine.link_attributes());
    machine.write(&format!(r#"<a href="{url}"{attributes}>"#))?;
    machine.print(if text.is_empty() { name } else { text })?;
    machine.write("</a>")
}

/// Explains the doubts that `!rawmath` or `!rawmatrix` left.
pub(super) fn warning(machine: &mut Machine<'_>, subject: &str) -> Result<()> {
    let raised = machine.value(&format!("wims_warn_{}", first_word(subject))).into_owned();
    let mut doubts: Vec<&str> = words(&raised).collect();
    doubts.sort_unstable();
    doubts.dedup();
    let name = escape(&machine.value("wims_warn_rawmath_parm"));
    for doubt in doubts {
        let text = machine.label(&format!("warn_{doubt}")).replace("{}", &name);
        if !text.is_empty() {
            machine.write(&format!(r#"<p class="wims_msg warning">{text}</p>"#))?;
        }
    }
    Ok(())
}

pub(super) fn message(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let (code, detail) = head_and_rest(argument);
    machine.define("wims_error", code);
    machine.define("wims_error_parm", detail);
    let text = escape(&format!("{} {detail}", code.replace('_', " ")));
    machine.write(&format!(r#"<p class="wims_msg alert"><b>{}.</b> {}</p>"#, machine.label("Error"), text.trim_end()))
}
