//! Marks that a teacher enters by hand, for work done outside Ardoise.

use std::collections::HashMap;

use super::{Gradebook, loading};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        input,
    },
    database::{Database, Transaction},
    schools::audit,
    teaching::classes::{Class, sheets::HEAVIEST},
};

pub struct Assessment {
    pub id: i64,
    pub title: String,
    pub weight: f64,
}

pub(super) async fn add_to(transaction: &mut Transaction, book: &mut Gradebook) -> Result<()> {
    let students: Vec<i64> = book.rows.iter().map(|row| row.student.id).collect();
    let assessments = sqlx::query!(
        "SELECT id, title, weight, students, shares FROM assessments, LATERAL (
             SELECT array_agg(account_id) AS students, array_agg(share) AS shares
             FROM marks WHERE assessment_id = id AND account_id = ANY($2)
         ) AS given
         WHERE class_id = $1 ORDER BY id",
        book.class.id,
        &students
    );
    for found in assessments.fetch_all(&mut **transaction).await? {
        let marks: HashMap<i64, f64> =
            found.students.into_iter().flatten().zip(found.shares.into_iter().flatten()).collect();
        book.rows.iter_mut().for_each(|row| row.marks.push(marks.get(&row.student.id).copied()));
        book.assessments.push(Assessment { id: found.id, title: found.title, weight: found.weight });
    }
    Ok(())
}

pub async fn create(database: &Database, caller: &Caller, class: i64, title: &str) -> Result<i64> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let title = input::name("title", title)?;
    let id = sqlx::query_scalar!(
        "INSERT INTO assessments (class_id, title, weight) VALUES ($1, $2, 1) RETURNING id",
        class.id,
        title
    )
    .fetch_one(&mut *transaction)
    .await?;
    transaction.commit().await?;
    Ok(id)
}

async fn teach(database: &Database, caller: &Caller, assessment: i64) -> Result<(Transaction, Class)> {
    let mut transaction = database.enter(caller.school).await?;
    let class = sqlx::query_scalar!("SELECT class_id FROM assessments WHERE id = $1", assessment);
    let class = class.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    let class = Class::open(&mut transaction, caller, class).await?;
    class.require_teacher()?;
    Ok((transaction, class))
}

/// A gradebook without sheets, and the place of the assessment in it.
pub async fn show(database: &Database, caller: &Caller, assessment: i64) -> Result<(Gradebook, usize)> {
    let (mut transaction, class) = teach(database, caller, assessment).await?;
    let students = class.students(&mut transaction).await?;
    let mut book = loading::gradebook(&mut transaction, class, Vec::new(), students).await?;
    add_to(&mut transaction, &mut book).await?;
    let place = book.assessments.iter().position(|found| found.id == assessment).ok_or_else(Error::not_found)?;
    Ok((book, place))
}

/// Sets the marks of the students named, on the class's scale, or with `None` erases them. Returns the class.
pub async fn enter(
    database: &Database,
    caller: &Caller,
    assessment: Assessment,
    marks: &[(i64, Option<f64>)],
) -> Result<i64> {
    let (mut transaction, class) = teach(database, caller, assessment.id).await?;
    let title = input::name("title", &assessment.title)?;
    let weight = input::number("weight", assessment.weight, HEAVIEST)?;
    sqlx::query!("UPDATE assessments SET title = $2, weight = $3 WHERE id = $1", assessment.id, title, weight)
        .execute(&mut *transaction)
        .await?;
    let marks: HashMap<i64, Option<f64>> = marks.iter().copied().collect();
    let (mut students, mut shares) = (Vec::new(), Vec::new());
    for student in class.students(&mut transaction).await? {
        let Some(mark) = marks.get(&student.id) else { continue };
        if mark.is_some_and(|mark| !(0.0..=class.scale).contains(&mark)) {
            return Err(Error::invalid("", "error-mark", student.name()));
        }
        students.push(student.id);
        shares.push(mark.map(|mark| mark / class.scale));
    }
    sqlx::query!(
        "WITH entered AS (SELECT * FROM unnest($2::bigint[], $3::float8[]) AS entered (student, share)),
         erased AS (DELETE FROM marks USING entered WHERE assessment_id = $1 AND account_id = student AND entered.share IS NULL)
         INSERT INTO marks (assessment_id, account_id, share) SELECT $1, * FROM entered WHERE share IS NOT NULL
         ON CONFLICT (school_id, assessment_id, account_id) DO UPDATE SET share = excluded.share",
        assessment.id,
        &students,
        shares as _
    )
    .execute(&mut *transaction)
    .await?;
    audit::record(&mut transaction, caller, "marks-entered", &format!("{title} · {}", class.name)).await?;
    transaction.commit().await?;
    Ok(class.id)
}

/// Returns the class.
pub async fn delete(database: &Database, caller: &Caller, assessment: i64) -> Result<i64> {
    let (mut transaction, class) = teach(database, caller, assessment).await?;
    let title = sqlx::query_scalar!("DELETE FROM assessments WHERE id = $1 RETURNING title", assessment);
    let title = title.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    audit::record(&mut transaction, caller, "marks-deleted", &format!("{title} · {}", class.name)).await?;
    transaction.commit().await?;
    Ok(class.id)
}
