//! A grade on its way to a webhook or a platform.

use crate::{
    base::ids::SchoolId,
    teaching::{classes::Class, grades::Work},
};

/// A student's work on a sheet, as it stands now.
pub struct Grade {
    pub school: SchoolId,
    pub class: Class,
    pub student: i64,
    pub work: Work,
}

impl Grade {
    /// When it was computed, to the millisecond: a platform ignores a score that is no later than the last.
    pub fn timestamp(&self) -> String {
        format!("{:.3}", jiff::Timestamp::from_millisecond((self.class.clock.now * 1000.0) as i64).unwrap_or_default())
    }
}
