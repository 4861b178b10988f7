//! Time as a school reads it. The database's clock decides, so that replicas agree.

use std::time::Instant;

use ardoise_messages::Language;
use jiff::{Timestamp, ZonedDateTime, civil::DateTime, tz::TimeZone};

use crate::base::error::{Error, Result};

/// Seconds since 1970, as the SQL function `epoch` gives them.
pub type Moment = f64;

pub const MINUTE: f64 = 60.0;

#[derive(Clone)]
pub struct Clock {
    zone: TimeZone,
    pub now: Moment,
}

impl Clock {
    pub fn new(zone: &str, now: Moment) -> Self {
        Self { zone: TimeZone::get(zone).unwrap_or(TimeZone::UTC), now }
    }

    /// Sets a clock that has just been read back to the arrival of a request.
    pub fn rewind_to(&mut self, arrival: Instant) {
        self.now -= arrival.elapsed().as_secs_f64();
    }

    pub fn zone_name(&self) -> &str {
        self.zone.iana_name().unwrap_or("UTC")
    }

    pub fn local(&self, moment: Moment) -> ZonedDateTime {
        Timestamp::from_second(moment as i64).unwrap_or_default().to_zoned_datetime(self.zone.clone())
    }

    pub fn moment(&self, local: DateTime) -> Option<Moment> {
        Some(self.zone.to_timestamp(local).ok()?.as_second() as f64)
    }

    /// How many seconds the school is ahead of UTC.
    pub fn offset(&self) -> i32 {
        self.local(self.now).offset().seconds()
    }

    /// Reads a date field, which may be empty.
    pub fn parse(&self, field: &'static str, text: &str) -> Result<Option<Moment>> {
        if text.trim().is_empty() {
            return Ok(None);
        }
        let local = text.trim().parse::<DateTime>().ok().filter(|local| local.year() >= 1970);
        local.and_then(|local| self.moment(local)).map(Some).ok_or_else(|| Error::invalid(field, "error-date", text))
    }

    /// What [`Self::parse`] reads.
    pub fn field_value(&self, moment: Option<Moment>) -> String {
        moment.map(|moment| self.local(moment).strftime("%Y-%m-%dT%H:%M").to_string()).unwrap_or_default()
    }

    pub fn time_of_day(&self, moment: Moment) -> String {
        self.local(moment).strftime("%H:%M:%S").to_string()
    }

    pub fn display(&self, moment: Moment, language: Language) -> String {
        self.local(moment).strftime(&language.text("date-format")).to_string()
    }
}
