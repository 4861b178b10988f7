//! Reading what students did. The number of queries does not depend on how many they are.

use std::{collections::HashMap, sync::Arc};

use sqlx::types::Json;

use super::{
    Gradebook, Row, Work,
    rules::{ExerciseFigures, History, SheetFigures},
    sittings::Sitting,
};
use crate::{
    base::{caller::Account, clock::Moment, error::Result},
    database::Transaction,
    teaching::classes::{Class, sheets::Sheet},
};

/// The lowest and highest ids of the students. An index is read far faster by range than by list.
type Span = (i64, i64);

/// What is stored of one student on one sheet, besides their draws.
pub(super) struct Record<'a> {
    pub student: i64,
    pub group: &'a str,
    pub extra_time: f64,
    pub extended_to: Option<Moment>,
    pub suspended: bool,
    pub sittings: Vec<Sitting>,
}

impl Work {
    /// `sheet` is on the terms of the student's group, and `draws` are those of its exercises.
    pub(super) fn new(class: &Class, sheet: Arc<Sheet>, draws: &[Draws], record: Record<'_>) -> Self {
        let Record { student, group, extra_time, extended_to, suspended, sittings } = record;
        let exercises = sheet.exercises.iter().zip(draws);
        let figures =
            exercises.map(|(set, draws)| ExerciseFigures::new(set.required, set.weight, &draws.history(student)));
        Self {
            assigned: sheet.is_assigned_to(group),
            figures: SheetFigures::new(figures.collect()),
            suspended: suspended && class.allows_suspension,
            sheet,
            sittings,
            extended_to,
            extra_time,
        }
    }
}

pub async fn gradebook(
    transaction: &mut Transaction,
    class: Class,
    sheets: Vec<Sheet>,
    students: Vec<Account>,
) -> Result<Gradebook> {
    let ids = || students.iter().map(|student| student.id);
    let span = (ids().min().unwrap_or(0), ids().max().unwrap_or(0));
    let sheet_ids: Vec<i64> = sheets.iter().map(|sheet| sheet.id).collect();
    let members = sqlx::query!(
        "SELECT account_id, group_name, extra_time FROM members WHERE class_id = $1 AND account_id BETWEEN $2 AND $3",
        class.id,
        span.0,
        span.1
    );
    let members = members.map(|row| (row.account_id, (row.group_name, row.extra_time)));
    let mut members: HashMap<_, _> = members.fetch_all(&mut **transaction).await?.into_iter().collect();
    let arrangements = sqlx::query!(
        "SELECT account_id, sheet_id, epoch(extended_to) AS extended_to, suspended FROM arrangements
         WHERE sheet_id = ANY($1) AND account_id BETWEEN $2 AND $3",
        &sheet_ids,
        span.0,
        span.1
    );
    let arrangements = arrangements.map(|row| ((row.account_id, row.sheet_id), (row.extended_to, row.suspended)));
    let arrangements: HashMap<_, _> = arrangements.fetch_all(&mut **transaction).await?.into_iter().collect();
    let draws = Draws::of(transaction, &sheets, span).await?;
    let mut sittings = sittings(transaction, &sheet_ids, span).await?;

    let sheets: Vec<Arc<Sheet>> = sheets.into_iter().map(Arc::new).collect();
    let mut by_group = HashMap::new();
    let rows = students.into_iter().map(|student| {
        let (group, extra_time) = members.remove(&student.id).unwrap_or((String::new(), 1.0));
        let works = sheets.iter().zip(&draws).map(|(sheet, draws)| {
            let sheet = match sheet.terms_of(&group) {
                Some(terms) => by_group.entry((sheet.id, &terms.name)).or_insert_with(|| Arc::new(sheet.under(terms))),
                None => sheet,
            };
            let (extended_to, suspended) = arrangements.get(&(student.id, sheet.id)).copied().unwrap_or_default();
            let sittings = sittings.remove(&(student.id, sheet.id)).unwrap_or_default();
            let record = Record { student: student.id, group: &group, extra_time, extended_to, suspended, sittings };
            Work::new(&class, sheet.clone(), draws, record)
        });
        Row { works: works.collect(), marks: Vec::new(), student, group, extra_time }
    });
    Ok(Gradebook { rows: rows.collect(), assessments: Vec::new(), class, sheets })
}

/// The registered draws of one exercise, by student and then in the order in which they counted.
pub(super) struct Draws {
    students: Vec<i64>,
    /// NaN where the draw has no score that counts.
    scores: Vec<f64>,
    hinted: Vec<i64>,
}

impl Draws {
    /// By sheet and exercise. An exam has none: its figures come from its sittings.
    pub async fn of(transaction: &mut Transaction, sheets: &[Sheet], span: Span) -> Result<Vec<Vec<Self>>> {
        fn graded(sheet: &Sheet) -> impl Iterator<Item = i64> {
            sheet.exercises.iter().filter(|_| sheet.exam.is_none()).map(|exercise| exercise.id)
        }
        let exercises = Vec::from_iter(sheets.iter().flat_map(graded));
        let query = sqlx::query_as!(
            Self,
            r#"SELECT coalesce(students, '{}') AS "students!", coalesce(scores, '{}') AS "scores!",
                      coalesce(hinted, '{}') AS "hinted!"
               FROM unnest($1::bigint[]) WITH ORDINALITY AS asked (exercise, place), LATERAL (
                   SELECT array_agg(account_id) AS students,
                          array_agg(CASE WHEN counted_at IS NULL THEN 'NaN' ELSE score END) AS scores,
                          array_agg(account_id) FILTER (WHERE hinted) AS hinted
                   FROM (SELECT account_id, score, counted_at, hinted FROM attempts
                         WHERE exercise_id = exercise AND account_id BETWEEN $2 AND $3 AND registered
                           AND NOT (is_excused AND score IS NULL)
                         ORDER BY account_id, counted_at) AS ordered
               ) AS draws
               ORDER BY place"#,
            &exercises,
            span.0,
            span.1
        );
        let all = if exercises.is_empty() { Vec::new() } else { query.fetch_all(&mut **transaction).await? };
        let mut all = all.into_iter();
        Ok(sheets.iter().map(|sheet| all.by_ref().take(graded(sheet).count()).collect()).collect())
    }

    fn history(&self, student: i64) -> History<'_> {
        let start = self.students.partition_point(|other| *other < student);
        let draws = self.students[start..].iter().take_while(|other| **other == student).count();
        let scores = &self.scores[start..start + draws];
        let counted = scores.iter().take_while(|score| !score.is_nan()).count();
        History { scores: &scores[..counted], draws, hinted: self.hinted.binary_search(&student).is_ok() }
    }
}

/// By student and exam, oldest first.
async fn sittings(
    transaction: &mut Transaction,
    sheets: &[i64],
    span: Span,
) -> Result<HashMap<(i64, i64), Vec<Sitting>>> {
    let rows = sqlx::query!(
        r#"SELECT account_id AS "student!", sheet_id AS "sheet!", document AS "sitting!: Json<Sitting>"
           FROM sitting_documents WHERE sheet_id = ANY($1) AND account_id BETWEEN $2 AND $3 ORDER BY id"#,
        sheets,
        span.0,
        span.1
    );
    let mut sittings = HashMap::<_, Vec<Sitting>>::new();
    for row in rows.fetch_all(&mut **transaction).await? {
        sittings.entry((row.student, row.sheet)).or_default().push(row.sitting.0);
    }
    Ok(sittings)
}
