//! Dates, as stamps such as `2024-02-04 09:05:00`, in UTC.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{Span, Timestamp};

use super::Builtin;
use crate::error::Error;
use crate::opus::machine::{Flow, Machine, fault};
use crate::opus::syntax::Expression;
use crate::opus::value::Value;

const STAMP: &str = "%Y-%m-%d %H:%M:%S";

#[derive(Clone, Copy)]
enum Part {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    /// The weekday of a date, or weeks between two.
    Week,
}

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "TIME" => (0..=0, |m, _| Ok(Value::string(now(m).strftime("%a %b %e %H:%M:%S %Y").to_string()))),
        "GETDATESTAMP" => (0..=0, |m, _| stamp(Some(now(m)))),
        "GETDATEPART" => (2..=2, |m, a| {
            let date = parse(m.named(&a[0])?)?;
            Ok(Value::Int(Part::parse(m, &a[1])?.of(date)))
        }),
        "SETDATEPART" => (3..=3, set_part),
        "DATEARITH" => (3..=3, |m, a| {
            let (date, part, count) = (parse(m.named(&a[0])?)?, Part::parse(m, &a[1])?, m.int(&a[2])?);
            stamp(part.add(date, count.into()))
        }),
        "DATEDIF" => (3..=3, |m, a| {
            let (later, earlier) = (parse(m.named(&a[0])?)?, parse(m.named(&a[1])?)?);
            Ok(Value::Int(Part::parse(m, &a[2])?.between(later, earlier) as i32))
        }),
        _ => return None,
    })
}

fn now(machine: &Machine<'_, '_>) -> DateTime {
    Offset::UTC.to_datetime(Timestamp::try_from(machine.runtime.host.site.now()).unwrap_or_default())
}

fn parse(value: &Value) -> Flow<DateTime> {
    let text = value.text()?;
    let date = DateTime::strptime(STAMP, &*text).ok().filter(|date| date.strftime(STAMP).to_string() == text);
    Ok(date.ok_or_else(|| value.mismatch("a date stamp such as 2024-02-04 09:05:00"))?)
}

fn stamp(date: Option<DateTime>) -> Flow {
    let date =
        date.filter(|date| date.year() >= 1).ok_or_else(|| Error::script("the date leaves the years 1 to 9999"))?;
    Ok(Value::string(date.strftime(STAMP).to_string()))
}

fn set_part(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let name = machine.name(&arguments[0])?;
    let (part, wanted) = (Part::parse(machine, &arguments[1])?, machine.int(&arguments[2])?);
    let date = parse(machine.variable(&name)?)?;
    let (least, most, unit) = match part {
        Part::Year => (1, 9999, part),
        Part::Month => (1, 12, part),
        Part::Day => (1, date.days_in_month().into(), part),
        Part::Hour => (0, 23, part),
        Part::Minute | Part::Second => (0, 59, part),
        Part::Week => (0, 6, Part::Day),
    };
    if !(least..=most).contains(&wanted) {
        return fault(format!("this part of the date goes from {least} to {most}, not {wanted}"));
    }
    machine.set(name, stamp(unit.add(date, (wanted - part.of(date)).into()))?)
}

impl Part {
    fn parse(machine: &mut Machine<'_, '_>, letter: &Expression) -> Flow<Self> {
        let letter = machine.evaluate(letter)?;
        Ok(match &*letter.text()? {
            "Y" => Self::Year,
            "M" => Self::Month,
            "D" => Self::Day,
            "h" => Self::Hour,
            "m" => Self::Minute,
            "s" => Self::Second,
            "W" => Self::Week,
            _ => return Err(letter.mismatch("one of the date parts Y, M, D, h, m, s and W").into()),
        })
    }

    fn of(self, date: DateTime) -> i32 {
        match self {
            Self::Year => date.year().into(),
            Self::Month => date.month().into(),
            Self::Day => date.day().into(),
            Self::Hour => date.hour().into(),
            Self::Minute => date.minute().into(),
            Self::Second => date.second().into(),
            Self::Week => date.weekday().to_sunday_zero_offset().into(),
        }
    }

    /// Its length: in months, or else in seconds.
    fn length(self) -> (i64, bool) {
        match self {
            Self::Year => (12, true),
            Self::Month => (1, true),
            Self::Week => (7 * 86_400, false),
            Self::Day => (86_400, false),
            Self::Hour => (3600, false),
            Self::Minute => (60, false),
            Self::Second => (1, false),
        }
    }

    fn add(self, date: DateTime, count: i64) -> Option<DateTime> {
        let span = match self.length() {
            (months, true) => Span::new().try_months(count * months),
            (seconds, false) => Span::new().try_seconds(count * seconds),
        };
        date.checked_add(span.ok()?).ok()
    }

    fn between(self, later: DateTime, earlier: DateTime) -> i64 {
        let (length, in_months) = self.length();
        if !in_months {
            return later.duration_since(earlier).as_secs() / length;
        }
        let month = |date: DateTime| 12 * i64::from(date.year()) + i64::from(date.month());
        let months = month(later) - month(earlier);
        let rest = (later.day(), later.time()).cmp(&(earlier.day(), earlier.time())) as i64;
        (if rest == -months.signum() { months + rest } else { months }) / length
    }
}
