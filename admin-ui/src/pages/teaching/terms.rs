//! The forms that set up a sheet. Numbers and dates are as their fields hold them.

use askama::Template;

use crate::{Frame, pages::Named};

#[derive(Template)]
#[template(path = "sheet_settings.html")]
pub struct SheetSettings {
    pub frame: Frame,
    pub sheet: Named,
    pub description: String,
    pub weight: String,
    pub dates: DateFields,
    /// WIMS's numbers for them.
    pub formula: String,
    pub indicator: String,
    pub exam: Option<ExamFields>,
    /// The class's groups, and whether each has its own terms.
    pub groups: Vec<(String, bool)>,
}

impl SheetSettings {
    fn uses_rare_options(&self) -> bool {
        let is_unusual =
            |exam: &ExamFields| exam.bonus != "0" || !exam.course_threshold.is_empty() || !exam.cut_times.is_empty();
        !self.dates.access.is_empty() || self.exam.as_ref().is_some_and(is_unusual)
    }
}

pub struct DateFields {
    pub opens_at: String,
    pub closes_at: String,
    pub access: String,
    pub zone: String,
}

pub struct ExamFields {
    pub minutes: String,
    pub sittings: String,
    pub bonus: String,
    pub course_threshold: String,
    pub cut_times: String,
    pub shows_scores: bool,
}

#[derive(Template)]
#[template(path = "group_terms.html")]
pub struct GroupTerms {
    pub frame: Frame,
    pub sheet: Named,
    pub group: String,
    pub assigned: bool,
    pub dates: DateFields,
    pub demands: Vec<DemandFields>,
}

pub struct DemandFields {
    pub exercise: Named,
    pub required: String,
    pub weight: String,
}

#[derive(Template)]
#[template(path = "exercise_settings.html")]
pub struct ExerciseSettings {
    pub frame: Frame,
    pub sheet: Named,
    pub is_exam: bool,
    pub is_draft: bool,
    pub id: i64,
    pub title: String,
    pub required: String,
    pub weight: String,
    pub prerequisites: String,
    pub parameters: String,
    pub variant_of: String,
    /// The items that it may be a variant of.
    pub others: Vec<Named>,
}
