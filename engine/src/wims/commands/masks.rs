//! `!text`: operations on texts place by place, most of them through a mask.

use hashbrown::HashSet;

use super::Value;
use super::arguments::{malformed, require};
use crate::error::{Error, Result};
use crate::math::number::{leading_int, to_int};
use crate::text::latin::code;
use crate::text::lists::{head_and_rest, items, lines, split_keyword};
use crate::wims::machine::Machine;
use crate::wims::template::Template;

/// WIMS's longest value, where `repeat` and `expand` stop.
const LONGEST: usize = 45_000;

struct Operands<'t> {
    first: &'t str,
    second: &'t str,
    table: &'t str,
    mask: &'t str,
}

type Operation = fn(&mut Machine<'_>, &Operands<'_>) -> Result<String>;

/// The keyword between an operation's two texts, whether it takes a mask, and what it does.
fn operation(name: &str) -> Option<(Option<&'static str>, bool, Operation)> {
    Some(match name {
        "copy" => (None, true, |_, o| Ok(o.unmasked(o.first.chars()).collect())),
        "reverse" => (None, false, |_, o| Ok(o.first.chars().rev().collect())),
        "common" => (Some("and"), true, |_, o| Ok(o.pairs().filter_map(|(a, b)| (a == b).then_some(a)).collect())),
        "diff" | "differ" => {
            (Some("from"), true, |_, o| Ok(o.pairs().filter_map(|(a, b)| (a != b).then_some(a)).collect()))
        }
        "min" => {
            (Some("and"), true, |_, o| Ok(o.pairs().map(|(a, b)| if code(a) < code(b) { a } else { b }).collect()))
        }
        "max" => (Some("and"), true, |_, o| {
            Ok(o.unmasked(o.padded()).filter_map(|pair| pair.into_iter().flatten().max_by_key(|&c| code(c))).collect())
        }),
        "compare" => (Some("and"), false, |_, o| Ok(o.padded().map(|[a, b]| bit(a != b)).collect())),
        "count" => (Some("in"), true, |_, o| Ok(o.listed().filter(|(_, listed)| *listed).count().to_string())),
        "mark" => (Some("in"), false, |_, o| Ok(o.listed().map(|(_, listed)| bit(listed)).collect())),
        "select" | "extract" | "pick" | "pickup" => {
            (Some("in"), true, |_, o| Ok(o.listed().filter_map(|(c, listed)| listed.then_some(c)).collect()))
        }
        "remove" | "drop" | "delete" => {
            (Some("in"), true, |_, o| Ok(o.listed().filter_map(|(c, listed)| (!listed).then_some(c)).collect()))
        }
        "occur" | "appear" | "occurrence" => (Some("in"), true, |_, o| {
            let mut present: HashSet<char> = o.unmasked(o.second.chars()).collect();
            Ok(o.first.chars().filter(|c| present.remove(c)).collect())
        }),
        "insert" => (Some("into"), true, |_, o| {
            let mut new = o.first.chars();
            Ok(o.second
                .chars()
                .zip(o.open())
                .map(|(old, open)| open.then(|| new.next()).flatten().unwrap_or(old))
                .collect())
        }),
        "expand" => (Some("using"), false, |_, o| {
            let mut left = o.first.chars().peekable();
            let places = o.second.chars().cycle().take(LONGEST);
            Ok(places.map_while(|place| if place == '0' { left.peek().map(|_| ' ') } else { left.next() }).collect())
        }),
        "repeat" => (Some("to"), false, |machine, o| {
            let length = to_int(machine.evaluate(o.second)?).max(0) as usize;
            Ok(o.first.chars().cycle().take(length.min(LONGEST)).collect())
        }),
        "reorder" => (Some("by"), false, |_, o| Ok(reorder(o.first, o.second))),
        "interact" => (Some("and"), true, |_, o| o.interact()),
        _ => return None,
    })
}

pub(super) fn text(argument: &str) -> Result<Value> {
    let (name, rest) = head_and_rest(argument);
    let (keyword, takes_mask, run) =
        operation(name).ok_or_else(|| Error::script(format!("`!text {name}` is not an operation")))?;
    let usage = format!("text {name} … {} …", keyword.unwrap_or(""));
    let cut = |text, keyword| split_keyword(text, keyword).map(|(text, field)| (text.trim_ascii_end(), field));
    let (rest, mask) = cut(rest, "mask").filter(|_| takes_mask).unwrap_or((rest, ""));
    let (rest, table) = match name {
        "interact" => cut(rest, "table").ok_or_else(|| malformed("text interact … and … table …"))?,
        _ => (rest, ""),
    };
    let (first, second) = keyword.map_or(Ok((rest, "")), |keyword| require(rest, keyword, &usage))?;
    let first = if name == "reverse" { first } else { first.trim_ascii_end() };
    let [mask, first, second, table] =
        [mask.trim_ascii_end(), first, second, table.trim_ascii_end()].map(Template::parse);
    Ok(Box::new(move |machine| {
        let (mask, first) = (machine.expand(&mask)?, machine.expand(&first)?);
        let (second, table) = (machine.expand(&second)?, machine.expand(&table)?);
        run(machine, &Operands { first: &first, second: &second, table: &table, mask: &mask })
    }))
}

fn bit(set: bool) -> char {
    if set { '1' } else { '0' }
}

impl Operands<'_> {
    /// Whether each place is unmasked. A mask repeats, unless it ends with `+` or `-`.
    fn open(&self) -> impl Iterator<Item = bool> {
        let written = self.mask.strip_suffix(['+', '-']).unwrap_or(self.mask);
        let turns = if written.len() < self.mask.len() { written.len() } else { usize::MAX };
        let places = written.bytes().cycle().take(turns).map(|place| place != b'0');
        places.chain(std::iter::repeat(!self.mask.ends_with('-')))
    }

    fn unmasked<T>(&self, places: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        places.zip(self.open()).filter_map(|(place, open)| open.then_some(place))
    }

    fn pairs(&self) -> impl Iterator<Item = (char, char)> {
        self.unmasked(self.first.chars().zip(self.second.chars()))
    }

    /// Both texts side by side, to the end of the longer.
    fn padded(&self) -> impl Iterator<Item = [Option<char>; 2]> {
        let (mut first, mut second) = (self.first.chars(), self.second.chars());
        std::iter::repeat_with(move || [first.next(), second.next()]).take_while(|pair| *pair != [None; 2])
    }

    /// The unmasked characters of the second text, and whether the first lists each.
    fn listed(&self) -> impl Iterator<Item = (char, bool)> {
        let list: HashSet<char> = self.first.chars().collect();
        self.unmasked(self.second.chars()).map(move |c| (c, list.contains(&c)))
    }

    fn interact(&self) -> Result<String> {
        let table: Vec<Vec<char>> = lines(self.table).map(|line| line.chars().collect()).collect();
        let square = table.split_first().filter(|(_, rows)| table.iter().all(|line| line.len() == rows.len()));
        let (alphabet, rows) = square.ok_or_else(|| Error::script("the table must have n+1 lines of n characters"))?;
        let place = |c: char| alphabet.iter().position(|&known| known == c);
        Ok(self.pairs().filter_map(|(row, column)| Some(rows[place(row)?][place(column)?])).collect())
    }
}

fn reorder(text: &str, order: &str) -> String {
    let order: Vec<usize> = items(order).map(|number| leading_int(number).max(0) as usize).collect();
    if order.is_empty() || order.iter().any(|number| !(1..=order.len()).contains(number)) {
        return String::new();
    }
    let chars: Vec<char> = text.chars().collect();
    let blocks = chars.chunks(order.len());
    blocks.flat_map(|block| order.iter().filter_map(|number| block.get(number - 1))).take(chars.len()).collect()
}
