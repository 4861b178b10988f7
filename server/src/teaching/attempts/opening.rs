//! The settings that a script module's opening page sends if nothing is changed. Many modules need them.

use ardoise_engine::Content;
use html5gum::{StartTag, Token as Markup, Tokenizer};

use super::{Runner, Token, dry_run::DryRun, run_options::RunOptions};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        input::{self, Parameters, parameter},
    },
    content::catalog,
    schools::School,
    teaching::classes::sheets,
};

/// As a query string. It is empty for a module of OEF exercises, which needs none.
pub async fn default_settings(runner: &Runner, school: &School, caller: &Caller, address: &str) -> Result<String> {
    catalog::entry(&runner.database, caller, address).await?;
    if !catalog::exercises(&runner.modules, &runner.executor, school.id, address).await?.is_empty() {
        return Ok(String::new());
    }
    read_defaults(&mut DryRun::new(runner, school, address, None).await?, caller).await
}

pub(super) async fn read_defaults(dry_run: &mut DryRun<'_>, caller: &Caller) -> Result<String> {
    let intro = vec![("cmd".to_owned(), "intro".to_owned())];
    let response = match dry_run.run(caller, &Token::new(), &intro, "GET", None, RunOptions::default()).await {
        Err(error @ Error::Module(_)) if !error.is_outage() => return Ok(String::new()),
        run => run?.response,
    };
    Ok(match response.content {
        // A module with no opening page has started instead.
        Content::Page(page) if !response.command.starts_attempt() => sheets::settings(&first_start(&page.body)),
        _ => String::new(),
    })
}

fn attribute(tag: &StartTag<()>, name: &str) -> Option<String> {
    tag.attributes.get(name.as_bytes()).map(|value| String::from_utf8_lossy(value).into_owned())
}

/// A list in a form.
struct Select {
    name: String,
    is_multiple: bool,
    /// The value of each option, and whether it is selected.
    options: Vec<(String, bool)>,
    /// Whether the last option has no `value`, and so sends its text.
    wants_text: bool,
}

impl Select {
    fn sent(self) -> impl Iterator<Item = (String, String)> {
        let has_choice = self.is_multiple || self.options.iter().any(|(_, is_selected)| *is_selected);
        let options = self.options.into_iter().enumerate();
        let sent = options.filter(move |(place, (_, is_selected))| if has_choice { *is_selected } else { *place == 0 });
        sent.map(move |(_, (value, _))| (self.name.clone(), value.trim().to_owned()))
    }
}

/// What the first form that starts the module would send, or else the first link that does.
fn first_start(page: &str) -> Parameters {
    let (mut forms, mut links) = (Vec::<Parameters>::new(), Vec::new());
    let mut select: Option<Select> = None;
    for Ok(markup) in Tokenizer::new(page) {
        match (markup, forms.last_mut()) {
            (Markup::StartTag(tag), form) => {
                let (name, value) = (attribute(&tag, "name").unwrap_or_default(), attribute(&tag, "value"));
                let has = |flag| attribute(&tag, flag).is_some();
                match (&tag.name[..], form, &mut select) {
                    (b"form", ..) => forms.push(Vec::new()),
                    (b"a", ..) => links.extend(attribute(&tag, "href")),
                    (b"input", Some(form), _) if !has("disabled") => {
                        match &*attribute(&tag, "type").unwrap_or_default().to_lowercase() {
                            "submit" | "button" | "image" | "reset" | "file" => {}
                            "radio" | "checkbox" if !has("checked") => {}
                            "checkbox" => form.push((name, value.unwrap_or("on".to_owned()))),
                            "radio" => {
                                form.retain(|(other, _)| *other != name);
                                form.push((name, value.unwrap_or("on".to_owned())));
                            }
                            _ => form.push((name, value.unwrap_or_default())),
                        }
                    }
                    (b"select", ..) => {
                        select =
                            Some(Select { name, is_multiple: has("multiple"), options: Vec::new(), wants_text: false });
                    }
                    (b"option", _, Some(select)) => {
                        select.wants_text = value.is_none();
                        select.options.push((value.unwrap_or_default(), has("selected")));
                    }
                    _ => {}
                }
            }
            (Markup::String(text), _) => {
                if let Some((value, _)) =
                    select.as_mut().filter(|it| it.wants_text).and_then(|it| it.options.last_mut())
                {
                    *value += &String::from_utf8_lossy(&text);
                }
            }
            (Markup::EndTag(tag), Some(form)) if tag.name == b"select" => {
                form.extend(select.take().into_iter().flat_map(Select::sent));
            }
            _ => {}
        }
    }
    let links = links.iter().filter_map(|link| input::parse_query(link.split_once('?')?.1.as_bytes()).ok());
    let mut starts = forms.into_iter().chain(links).filter(|sent| matches!(parameter(sent, "cmd"), "new" | "renew"));
    let sent = starts.next().unwrap_or_default().into_iter();
    sent.filter(|(name, value)| !name.is_empty() && !value.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sent(page: &str) -> String {
        sheets::settings(&first_start(page))
    }

    #[test]
    fn a_form_sends_what_a_browser_would() {
        let page = r#"<form><input name=cmd value=help><input name=topic value=1></form>
            <a href="wims.cgi?cmd=new&amp;by=link">Start</a>
            <FORM><input type=hidden name=cmd value=new><input name=size value="a&amp;b"><input name=blank>
            <input type=radio name=level value=1 checked><input type=RADIO name=level value=2 checked>
            <input type=checkbox name=timed><input type=checkbox name=signs checked>
            <select name=first><option> five <option>six</select>
            <select name=chosen><option value=1>A<option value=2 selected>B</select>
            <select name=none multiple><option>A</select><input type=submit name=go value=Go></form>"#;
        assert_eq!(sent(page), "size=a%26b&level=2&signs=on&first=five&chosen=2");
    }

    #[test]
    fn without_a_form_the_first_link_that_starts_is_taken() {
        let page = r#"<a href="?cmd=help&x=1">?</a><a href="wims.cgi?session=s&+cmd=new&+type=2">2</a><a href="?cmd=new&type=3">"#;
        assert_eq!(sent(page), "type=2");
        assert_eq!(sent("<p>Nothing starts here"), "");
    }
}
