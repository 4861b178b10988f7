//! `!formselect`, `!formradio`, `!formcheckbox` and `!formbar`.

use std::fmt::Write;

use super::Action;
use super::arguments::{malformed, require};
use crate::error::Result;
use crate::text::lists::{Whole, head_and_rest, listed_items, split_keyword};
use crate::wims::machine::Machine;
use crate::wims::template::Template;

const MOST_OPTIONS: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Select,
    Radio,
    Checkbox,
    Bar,
}

enum Options {
    Range(Template, Template),
    List(Template),
}

struct Choice<'t> {
    value: String,
    prompt: &'t str,
    chosen: bool,
}

pub(super) fn menu(style: Style, argument: &str) -> Result<Action> {
    const USAGE: &str = "formselect name from 1 to 9 [prompt …]` or `!formselect name list a,b,c [prompt …]";
    let (name, rest) = head_and_rest(argument);
    let (rest, prompts) = split_keyword(rest, "prompt").unwrap_or((rest, ""));
    let options = match head_and_rest(rest) {
        ("list", list) => Options::List(Template::parse(list)),
        ("from", range) => {
            require(range, "to", USAGE).map(|(a, b)| Options::Range(Template::parse(a), Template::parse(b)))?
        }
        _ => return Err(malformed(USAGE)),
    };
    let (name, prompts) = (Template::parse(name), Template::parse(prompts));
    Ok(Box::new(move |machine| {
        let values: Vec<String> = match &options {
            Options::List(list) => {
                listed_items(&machine.expand(list)?).into_iter().map(str::to_owned).take(MOST_OPTIONS).collect()
            }
            Options::Range(first, last) => {
                (machine.integer(first)?..=machine.integer(last)?).take(MOST_OPTIONS).map(|n| n.to_string()).collect()
            }
        };
        let (prompts, name) = (machine.expand(&prompts)?, machine.expand(&name)?);
        let (prompts, current) = (listed_items(&prompts), machine.value(&name).into_owned());
        let takes_several = matches!(style, Style::Select | Style::Checkbox);
        let choices = values.iter().enumerate().map(|(index, value)| Choice {
            value: value.replace('"', "&quot;"),
            prompt: prompts.get(index).copied().unwrap_or(value),
            chosen: *value == current || (takes_several && Whole::Item.find(&current, value).is_some()),
        });
        let markup = style.markup(machine, &name, &choices.collect::<Vec<_>>());
        machine.print(&markup)
    }))
}

impl Style {
    fn markup(self, machine: &mut Machine<'_>, name: &str, choices: &[Choice<'_>]) -> String {
        let [class, id, wrapper] =
            ["wims_ref_class", "wims_ref_id", "wims_html_mode"].map(|setting| machine.take(setting));
        let id = if id.is_empty() { name } else { &id };
        let wrapper = if wrapper.is_empty() { "span" } else { &wrapper };
        let mut out = match self {
            Self::Select => {
                format!(
                    r#"<select {} class="{class}" name="{name}" id="{id}">"#,
                    machine.value("wims_formselect_switch")
                )
            }
            Self::Bar => format!(r#"<span class="wims_bar {class}" role="radiogroup"><b>&minus;</b>"#),
            Self::Radio | Self::Checkbox => String::new(),
        };
        for (number, Choice { value, prompt, chosen }) in
            (1..).zip(choices).filter(|(_, choice)| !choice.value.is_empty())
        {
            let id = if choices.len() > 1 { format!("{id}_{number}") } else { id.to_owned() };
            let kind = if self == Self::Checkbox { "checkbox" } else { "radio" };
            let state = if !chosen {
                ""
            } else if self == Self::Select {
                " selected"
            } else {
                " checked"
            };
            let input = format!(r#"<input type="{kind}" name="{name}" id="{id}" value="{value}"{state}"#);
            let _ = match self {
                Self::Select => writeln!(out, r#"<option value="{value}"{state}>{prompt}</option>"#),
                Self::Bar => write!(out, r#"{input} aria-label="{value}">"#),
                Self::Radio | Self::Checkbox => writeln!(
                    out,
                    r#"<{wrapper} class="wims_choice {class}">{input}><label for="{id}">{prompt}</label></{wrapper}>"#
                ),
            };
        }
        out + match self {
            Self::Select => "</select>",
            Self::Bar => "<b>+</b></span>",
            Self::Radio | Self::Checkbox => "",
        }
    }
}
