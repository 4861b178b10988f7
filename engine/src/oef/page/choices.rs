//! The controls of `\choice`.

use super::fields::{Layout, described};
use super::picks::{is_rich, menu};
use super::{results, text_markup, word};
use crate::error::Result;
use crate::oef::answers::Verdict;
use crate::oef::round::Field;
use crate::oef::variables as var;
use crate::wims::machine::Machine;

pub(super) fn markup(machine: &mut Machine<'_>, number: usize, layout: Layout<'_>) -> Result<String> {
    let (field, round) = (Field::Choice(number), machine.extension.round());
    let Some(choice) = round.choices.get(number - 1).cloned() else { return Ok(String::new()) };
    let (is_open, drafts, count) = (round.is_asking(field), round.drafts_of(field), choice.options.len());
    let may_pass = var::OFFERS_DONT_KNOW.value(machine) != "0"
        && !var::CHOICE_OPTIONS.of(number).value(machine).contains("noidontknow");
    let mut entries = Vec::from_iter((1..).zip(choice.options.iter().map(String::as_str)));
    entries.extend(round.offers_none.then(|| (count + 2, word(machine, "none_of_these"))));
    entries.extend(may_pass.then(|| (count + 1, word(machine, "dont_know"))));
    let is_right = |place: usize, text: &str| {
        choice.right.iter().any(|right| right == text) || choice.right.is_empty() && place == count + 2
    };
    let attributes = described(machine, field, layout)?;
    let verdict = if choice.is_right() { Verdict::Right } else { Verdict::Wrong };

    if layout.is_embedded && !is_open {
        let Some((_, picked)) = entries.iter().find(|(place, _)| Some(*place) == choice.picked) else {
            return Ok(results::BLANK.to_owned());
        };
        let right =
            entries.iter().filter(|(place, text)| is_right(*place, text)).map(|(_, text)| text_markup(machine, text));
        let (right, picked) = (right.collect::<Result<Vec<_>>>()?.join(", "), text_markup(machine, picked)?);
        return Ok(results::beside_expected(machine, &picked, verdict, &right));
    }
    if layout.is_embedded && !choice.options.iter().any(|text| is_rich(text)) {
        let entries = Vec::from_iter(entries.iter().map(|(place, text)| (place.to_string(), *text)));
        return Ok(menu(machine, field, &(attributes + " required"), &entries));
    }
    let mut options = String::new();
    for (place, text) in entries {
        let is_picked = if is_open { drafts.contains(&place.to_string()) } else { choice.picked == Some(place) };
        let class = match () {
            () if is_open => "",
            () if is_picked => results::class(verdict),
            () if verdict == Verdict::Wrong && results::reveals(machine) && is_right(place, text) => "expected",
            () => "",
        };
        let state = [if is_picked { " checked" } else { "" }, if is_open { " required" } else { " disabled" }].concat();
        let (text, note) = (text_markup(machine, text)?, results::note(machine, class));
        options += &format!(
            r#"<label class="oef-option {class}"><input type="radio" name="{field}" value="{place}"{state}><span>{text}</span>{note}</label>"#
        );
    }
    let stacked = if layout.is_embedded { "" } else { " stacked" };
    Ok(format!(r#"<span class="oef-options{stacked}" role="group" {attributes}>{options}</span>"#))
}
