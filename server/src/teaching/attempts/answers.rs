//! Answers and statements, as people read them.

use ardoise_engine::{Command, Response, oef::Report};
use regex::{Captures, regex};

use crate::base::input::Parameters;

/// Fields that steer a request and answer nothing.
pub(super) const STEERING: [&str; 7] = ["session", "module", "cmd", "lang", "worksheet", "wims_window", "special_parm"];
const LONGEST_MISTAKE: usize = 200;
/// A script does not say which answers were wrong. Those that end in less than this are taken to be.
const PASS_MARK: f64 = 5.0;

/// What the student filled in.
pub fn typed(parameters: &Parameters) -> impl Iterator<Item = &(String, String)> {
    parameters.iter().filter(|(name, value)| !STEERING.contains(&name.as_str()) && !value.trim().is_empty())
}

/// What a request answered, less the fields that hold just what was expected.
pub(super) fn mistake(parameters: &Parameters, response: &Response) -> Option<String> {
    let wrong: Vec<String> = match &response.exercise {
        _ if response.command != Command::Reply => return None,
        Some(report) if report.rejected.is_some() => return None,
        Some(report) => typed(parameters).filter_map(|(name, value)| unexpected(report, name, value.trim())).collect(),
        None if response.score? < PASS_MARK => typed(parameters).map(|(_, value)| value.trim().to_owned()).collect(),
        None => return None,
    };
    (!wrong.is_empty()).then(|| wrong.join(" ; ").chars().filter(|c| *c != '\0').take(LONGEST_MISTAKE).collect())
}

fn unexpected(report: &Report, name: &str, value: &str) -> Option<String> {
    let place = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
    if let Some(number) = name.strip_prefix("choice") {
        // Options are shuffled, so only their text means the same in two draws.
        let choice = report.choices.get(place(number)?)?;
        let option = choice.options.get(place(value)?)?;
        return (!choice.good.contains(option)).then(|| without_tags(option, |_| false));
    }
    let reply = report.replies.get(place(name.strip_prefix("reply")?)?)?;
    let squeezed = |text: &str| text.replace(char::is_whitespace, "");
    // Where labels or options follow the expected answer, a semicolon comes before them.
    let expected = reply.good.split([';', '|']).next().unwrap_or_default();
    (squeezed(value) != squeezed(expected)).then(|| value.to_owned())
}

/// The words and pictures of a page, whatever its fields, layout and buttons.
pub(super) fn substance(html: &str) -> String {
    let html = html.split(r#"<div class="oef-actions""#).next().unwrap_or(html);
    let mut in_drawing = false;
    without_tags(html, |tag| {
        in_drawing = (in_drawing || tag.starts_with("<svg")) && tag != "</svg>";
        in_drawing || tag.contains(" src=")
    })
}

fn without_tags(html: &str, mut keeps: impl FnMut(&str) -> bool) -> String {
    let text =
        regex!("<[^>]*>").replace_all(html, |tag: &Captures| if keeps(&tag[0]) { &tag[0] } else { " " }.to_owned());
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
