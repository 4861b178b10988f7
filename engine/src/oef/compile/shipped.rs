//! Reading a `.def` file, the script that WIMS makes of an exercise, when its source is lost.

use hashbrown::HashMap;

use crate::oef::exercise::{Exercise, Header};
use crate::oef::program::Program;
use crate::oef::round::Field;
use crate::text::lists::{first_word, items, logical_lines};
use crate::wims::script::{Kind, Script};

/// What stands for a text that has a section of its own.
const IN_SECTION: &str = "__EXECUTED";

pub(in crate::oef) fn read(file: &str, text: &str) -> Exercise {
    let mut sections = HashMap::<String, Vec<(u32, String)>>::new();
    let (mut label, mut header) = (String::new(), Header::default());
    for (number, line) in logical_lines(text) {
        if let Some(name) = line.strip_prefix(':') {
            label = first_word(name).to_owned();
            continue;
        }
        let definition =
            line.trim_start_matches("!set ").split_once('=').filter(|_| label.is_empty() || label == "stat");
        if let Some((name, value)) = definition.filter(|(name, _)| !name.starts_with(['!', ' '])) {
            header.set(name.strip_prefix("oef").unwrap_or(name), value);
        }
        if line != "!goto stat" {
            sections.entry(label.clone()).or_default().push((number, line.into_owned()));
        }
    }
    let section = |label: &str, kind| {
        let lines =
            sections.get(label).filter(|lines| lines.iter().any(|(_, line)| !matches!(line.trim(), "" | "!exit")));
        lines.map(|lines| {
            Program::Shipped(Script::from_lines(file, lines.iter().map(|(number, line)| (*number, line)), kind).into())
        })
    };
    let prose = |name| match header.get(name).trim_start_matches("!nosubst") {
        "" => None,
        text if text.starts_with(IN_SECTION) => section(name, Kind::Page),
        text => Some(Program::Shipped(Script::from_lines(file, [(1, format!("$(){text}"))], Kind::Page).into())),
    };
    let count = |name| header.get(name).parse().unwrap_or(0).min(100);
    let mut order: Vec<bool> =
        items(header.get("ansorder")).take(super::MOST_FIELDS).map(|letter| letter == "c").collect();
    if order.is_empty() {
        order = [vec![true; count("choicecnt")], vec![false; count("replycnt")]].concat();
    }
    Exercise {
        file: file.to_owned(),
        fields: Field::number(order),
        field_lines: Vec::new(),
        statement_line: 1,
        condition_count: count("conditioncnt"),
        has_open_steps: header.get("dynsteps") == "yes",
        draw: section("", Kind::Variables),
        statement: prose("question"),
        hint: prose("hint"),
        help: prose("help"),
        solution: prose("solution"),
        analysis: section("postdef", Kind::Variables),
        feedback: section("feedback", Kind::Page),
        conditions: section("test", Kind::Variables),
        kept: items(header.get("vsavelist")).filter_map(|number| number.parse().ok()).collect(),
        names: String::new(),
        needs: Vec::new(),
        warnings: Vec::new(),
        header,
    }
}
