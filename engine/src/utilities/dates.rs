//! `date.pl`: between a day and the seconds since 1970, in UTC.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;

/// `1 DAY MONTH YEAR` gives seconds. `2 SECONDS` gives the day, the month, the year, the day of the
/// week from Sunday, the day of the year from 0, and a 0 for "no summer time".
pub(crate) fn convert(text: &str) -> Option<String> {
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        ["1", day, month, year] => {
            let date = Date::new(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?).ok()?;
            Some(Offset::UTC.to_timestamp(date.into()).ok()?.as_second().to_string())
        }
        ["2", seconds] => {
            let date = Offset::UTC.to_datetime(Timestamp::from_second(seconds.parse().ok()?).ok()?).date();
            Some(format!("{} {} 0", date.strftime("%d %m %Y %w"), date.day_of_year() - 1))
        }
        _ => None,
    }
}
