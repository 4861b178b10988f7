//! What commands share to take their arguments apart and to write their results.

use super::Value;
use crate::error::{Error, Result};
use crate::math::number::push_int;
use crate::text::lists::{Whole, split_keyword};
use crate::wims::machine::Machine;
use crate::wims::template::Template;

type Bound<T> = Box<dyn Fn(&mut Machine<'_>) -> Result<T> + Send + Sync>;

pub(super) fn with_text<T>(
    argument: &str,
    run: impl Fn(&mut Machine<'_>, &str) -> Result<T> + Send + Sync + 'static,
) -> Bound<T> {
    let argument = Template::parse(argument);
    Box::new(move |machine| {
        let text = machine.expand(&argument)?;
        let result = run(machine, &text);
        machine.recycle_all([text]);
        result
    })
}

/// Runs with two substituted texts, which stand before and after `keyword`.
pub(super) fn with_pair(
    argument: &str,
    keyword: &str,
    usage: &str,
    run: impl Fn(&mut Machine<'_>, &str, &str) -> Result<String> + Send + Sync + 'static,
) -> Result<Value> {
    let (first, second) = require(argument, keyword, usage)?;
    let (first, second) = (Template::trimmed(first), Template::parse(second));
    Ok(Box::new(move |machine| {
        let (first, second) = (machine.expand(&first)?, machine.expand(&second)?);
        let result = run(machine, &first, &second);
        machine.recycle_all([first, second]);
        result
    }))
}

pub(super) fn malformed(usage: &str) -> Error {
    Error::script(format!("the command is malformed: write `!{usage}`"))
}

/// Cuts an argument at a keyword that the command needs.
pub(super) fn require<'t>(argument: &'t str, keyword: &str, usage: &str) -> Result<(&'t str, &'t str)> {
    split_keyword(argument, keyword).ok_or_else(|| Error::script(format!("`{keyword}` is missing: write `!{usage}`")))
}

/// What follows each keyword that is present, as far as the next one, in whatever order they come.
/// What stands before them all comes first.
pub(super) fn fields<'t, const N: usize>(argument: &'t str, keywords: [&str; N]) -> (&'t str, [Option<&'t str>; N]) {
    let places = keywords.map(|keyword| Whole::Word.find(argument, keyword));
    let until = |from: usize| {
        let end = places.iter().flatten().copied().filter(|&place| place >= from).min();
        argument[from..end.unwrap_or(argument.len())].trim_ascii()
    };
    (until(0), std::array::from_fn(|index| places[index].map(|place| until(place + keywords[index].len()))))
}

pub(super) fn yes_or_no(answer: bool) -> String {
    if answer { "yes" } else { "no" }.to_owned()
}

pub(super) fn number_list(numbers: impl IntoIterator<Item = usize>) -> String {
    let numbers = numbers.into_iter();
    let mut out = String::with_capacity(4 * numbers.size_hint().0);
    for number in numbers {
        push_int(&mut out, number as i64);
        out.push(',');
    }
    out.pop();
    out
}
