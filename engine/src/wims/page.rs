//! Writing the page.

use super::commands::text::detag;
use super::extension::{Attached, Extension};
use super::machine::Machine;
use super::template::{Part, Template};
use crate::error::Result;
use crate::text::brackets::split_group;
use crate::text::html::plain_text;
use crate::text::query::encode_value;
use crate::{Command, MenuKind, MenuLink, Page};

#[derive(Debug, Default)]
pub(crate) struct PageWriter {
    pub(crate) head: String,
    pub(crate) body: String,
    pub(crate) unmarked_body: Option<String>,
    pub(crate) has_header: bool,
    /// Whether `\(…)` in printed text is a formula.
    pub(crate) inline_math: bool,
    /// Whether the tags named by `$wims_parm_detag` are removed from printed lines.
    pub(crate) detag: bool,
    /// Kept only for a request that inspects.
    pub(crate) formula_count: usize,
    pub(crate) broken_formulas: Vec<String>,
    /// The names of the pictures that were inserted, in order.
    pub(crate) pictures: Vec<String>,
}

impl Machine<'_> {
    pub(crate) fn print_line(&mut self, line: &Template) -> Result<()> {
        let mut body = std::mem::take(&mut self.page.body);
        let start = body.len();
        for part in &line.parts {
            let printed = body.len();
            self.tainted = false;
            self.expand_part(part, &mut body)?;
            if self.tainted && !matches!(part, Part::Number(_)) {
                self.runtime.typed.defuse(&mut body, printed);
            }
            self.runtime.budget.check_output(body.len())?;
        }
        self.tainted = false;
        if self.page.detag {
            let line = body.split_off(start);
            body.push_str(&detag(self, &line)?);
        }
        self.runtime.budget.work(body.len() - start)?;
        self.page.body = body;
        self.set_formulas(start)?;
        self.write("\n")
    }

    /// Prints what a command made: it may hold typed text and formulas.
    pub(crate) fn print(&mut self, text: &str) -> Result<()> {
        let start = self.page.body.len();
        self.write(text)?;
        if self.tainted {
            self.runtime.typed.defuse(&mut self.page.body, start);
        }
        self.set_formulas(start)
    }

    /// Prints finished markup. A variable file prints nothing.
    pub(crate) fn write(&mut self, markup: &str) -> Result<()> {
        if self.printing {
            self.page.body.push_str(markup);
        }
        self.runtime.budget.check_output(self.page.body.len())
    }

    /// Sets each `\(…)` or `\(…\)` printed from `start` on as a formula.
    fn set_formulas(&mut self, start: usize) -> Result<()> {
        if !self.page.inline_math || !self.page.body[start..].contains("\\(") {
            return Ok(());
        }
        let printed = self.page.body.split_off(start);
        let mut rest = &printed[..];
        while let Some(at) = rest.find("\\(") {
            let Some((formula, after)) = split_group(&rest[at + 1..]) else { break };
            if rest[..at].ends_with('\\') {
                self.write(&rest[..rest.len() - after.len()])?;
            } else {
                self.write(&rest[..at])?;
                self.insert_math(formula.strip_suffix('\\').unwrap_or(formula))?;
            }
            rest = after;
        }
        self.write(rest)
    }

    /// The page as it stands, with its title and menu.
    pub(crate) fn finish_page(&mut self, command: Command) -> Page {
        let title = self.value("wims_title_title");
        let title = plain_text(&if title.is_empty() { self.value("module_title") } else { title });
        let language = match &*self.value("module_language") {
            "cn" => "zh-Hans",
            "tw" => "zh-Hant",
            "si" => "sl",
            other => other,
        }
        .to_owned();
        let PageWriter { head, body, unmarked_body, .. } = std::mem::take(&mut self.page);
        Page { title, language, head, body, unmarked_body, menu: self.menu(command) }
    }

    fn menu(&self, command: Command) -> Vec<MenuLink> {
        let is_set = |name| self.value(name) == "yes";
        let (is_help, is_started) = (command == Command::Help, self.runtime.request.state.is_some());
        let entries = [
            (MenuKind::Resume, "resume", is_help && is_started),
            (
                MenuKind::Intro,
                "intro",
                (is_set("module_has_intro") || Attached::needs_opening_page(self.runtime.module))
                    && command != Command::Intro,
            ),
            (MenuKind::Help, "help", is_set("module_has_help") && !is_help),
            (MenuKind::About, "help&special_parm=about", is_set("module_has_about") && !is_help),
        ];
        let link = |(kind, command, _)| {
            let (module, language) = (encode_value(self.runtime.module.address()), self.value("lang"));
            MenuLink { kind, url: self.runtime.url(&format!("lang={language}&module={module}&cmd={command}")) }
        };
        entries.into_iter().filter(|(.., offered)| *offered).map(link).collect()
    }
}
