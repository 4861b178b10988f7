//! `!date`: the usual options of the Unix command, with no shell.

use jiff::civil::{Date, DateTime};
use jiff::fmt::strtime::{BrokenDownTime, Config};
use jiff::tz::{Offset, TimeZone};
use jiff::{Span, Timestamp, ZonedDateTime};

use crate::error::Result;
use crate::runtime::Runtime;
use crate::wims::machine::Machine;

fn now(runtime: &Runtime<'_>) -> ZonedDateTime {
    let offset = Offset::from_seconds(runtime.host.site.utc_offset()).unwrap_or(Offset::UTC);
    let instant = Timestamp::try_from(runtime.host.site.now()).unwrap_or_default();
    ZonedDateTime::new(instant, if offset.is_zero() { TimeZone::UTC } else { TimeZone::fixed(offset) })
}

fn format(moment: &ZonedDateTime, format: &str) -> String {
    BrokenDownTime::from(moment).to_string_with_config(&Config::new().lenient(true), format).unwrap_or_default()
}

pub(crate) fn format_now(runtime: &Runtime<'_>, layout: &str) -> String {
    format(&now(runtime), layout)
}

/// Gives nothing for a date it cannot read, as the Unix command does.
pub(super) fn date(machine: &mut Machine<'_>, argument: &str) -> Result<String> {
    let mut moment = now(&machine.runtime);
    let (mut layout, mut description) = ("%a %b %e %H:%M:%S %Z %Y".to_owned(), None);
    let mut arguments = shell_words(argument).into_iter();
    while let Some(argument) = arguments.next() {
        match &*argument {
            "-u" | "--utc" | "--universal" => moment = ZonedDateTime::new(moment.timestamp(), TimeZone::UTC),
            "-d" | "--date" => description = arguments.next(),
            "-R" => layout = "%a, %d %b %Y %H:%M:%S %z".to_owned(),
            "-I" => layout = "%Y-%m-%d".to_owned(),
            _ => match (argument.strip_prefix('+'), argument.strip_prefix("--date=").or(argument.strip_prefix("-d"))) {
                (Some(given), _) => layout = given.to_owned(),
                (_, Some(given)) => description = Some(given.to_owned()),
                _ => return Ok(String::new()),
            },
        }
    }
    let moment = describe(moment, &description.unwrap_or_default());
    Ok(moment.map(|moment| format(&moment, &layout) + "\n").unwrap_or_default())
}

/// Cuts at spaces outside quotes, and drops the quotes.
fn shell_words(text: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for c in text.chars() {
        match (quote, c) {
            (None, '"' | '\'') => quote = Some(c),
            (Some(open), _) if open == c => quote = None,
            (None, _) if c.is_ascii_whitespace() => words.push(String::new()),
            _ => words.last_mut().into_iter().for_each(|word| word.push(c)),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Applies words such as `2020-02-29`, `14:30`, `@86400`, `tomorrow` and `3 weeks ago`.
fn describe(mut moment: ZonedDateTime, description: &str) -> Option<ZonedDateTime> {
    let zone = moment.time_zone().clone();
    let mut words = description.split_ascii_whitespace().peekable();
    let mut count = 1;
    while let Some(word) = words.next() {
        let sign = if words.next_if_eq(&"ago").is_some() { -1 } else { 1 };
        if let Some(span) = span(word, count * sign) {
            (moment, count) = (moment.checked_add(span).ok()?, 1);
        } else if let Some(seconds) = word.strip_prefix('@') {
            moment = ZonedDateTime::new(Timestamp::from_second(seconds.parse().ok()?).ok()?, zone.clone());
        } else if let Ok(civil) =
            word.parse::<DateTime>().or_else(|_| Date::strptime("%m/%d/%Y", word).map(DateTime::from))
        {
            moment = zone.to_zoned_datetime(civil).ok()?;
        } else if word.contains(':') {
            moment = zone.to_zoned_datetime(moment.date().to_datetime(word.parse().ok()?)).ok()?;
        } else {
            count = match word {
                "next" => 1,
                "last" => -1,
                number => number.parse::<i32>().ok()?.into(),
            };
        }
    }
    Some(moment)
}

fn span(unit: &str, count: i64) -> Option<Span> {
    let span = Span::new();
    match unit.strip_suffix('s').unwrap_or(unit) {
        "now" | "today" => Ok(span),
        "tomorrow" => span.try_days(1),
        "yesterday" => span.try_days(-1),
        "second" | "sec" => span.try_seconds(count),
        "minute" | "min" => span.try_minutes(count),
        "hour" => span.try_hours(count),
        "day" => span.try_days(count),
        "week" => span.try_weeks(count),
        "month" => span.try_months(count),
        "year" => span.try_years(count),
        _ => return None,
    }
    .ok()
}
