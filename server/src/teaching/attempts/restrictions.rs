//! What exams and private modules keep a learner from playing.

use ardoise_engine::State;
use sqlx::types::Json;

use crate::{
    base::{
        caller::{Caller, Role},
        clock::Clock,
        error::{Error, Result},
        input,
    },
    content::catalog::Edition,
    database::Transaction,
    schools::School,
    teaching::{
        classes::sheets::Sheet,
        grades::{self, OwnWork},
    },
};

/// Why an attempt may be neither played nor seen for now.
#[derive(Clone)]
pub(super) enum Restriction {
    /// The player is sitting the exam of this title.
    Sitting(String),
    /// The exercise is an item of an exam that is under way.
    InExam,
    /// The module at this address is not shared with the player.
    NotShared(String),
}

impl From<Restriction> for Error {
    fn from(restriction: Restriction) -> Self {
        match restriction {
            Restriction::Sitting(exam) => Self::invalid("", "error-sitting-open", exam),
            Restriction::InExam => Self::invalid("", "error-in-exam", ""),
            Restriction::NotShared(address) => Self::missing("error-no-module", address),
        }
    }
}

/// Refuses what a player asks for during a sitting, unless it belongs to the sitting of `own`.
///
/// `exams` are their running exams. Should two have open sittings, the one begun first is the one that counts.
pub(super) async fn of_sittings(
    transaction: &mut Transaction,
    player: &Caller,
    exams: &[i64],
    own: Option<&OwnWork>,
) -> Result<Option<Restriction>> {
    for &exam in exams {
        if let Some(OwnWork { class, work, .. }) = own.filter(|own| own.work.sheet.id == exam) {
            match work.open_sitting(&class.clock) {
                Some(_) => return Ok(None),
                None => continue,
            }
        }
        match grades::own_work(transaction, player, exam).await {
            Ok(OwnWork { class, work, .. }) if work.open_sitting(&class.clock).is_some() => {
                return Ok(Some(Restriction::Sitting(work.sheet.title.clone())));
            }
            Ok(_) | Err(Error::NotFound(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

/// Refuses a player who has an open sitting.
pub(super) async fn require_no_sitting(transaction: &mut Transaction, player: &Caller) -> Result<()> {
    let exams = sqlx::query_scalar!(
        r#"SELECT sheet_id AS "sheet!" FROM running_sittings WHERE account_id = $1 ORDER BY id"#,
        player.account_id()
    );
    let exams = exams.fetch_all(&mut **transaction).await?;
    of_sittings(transaction, player, &exams, None).await?.map_or(Ok(()), |restriction| Err(restriction.into()))
}

/// What one player may practise of one module.
#[derive(Default)]
pub(super) struct Practice {
    /// What keeps them from the whole module.
    whole: Option<Restriction>,
    /// The OEF exercises that are in an exam.
    reserved: Vec<String>,
}

impl Practice {
    /// An exam keeps its items from its class and from visitors. It does not from teachers, who can read them.
    pub async fn of(
        transaction: &mut Transaction,
        school: &School,
        player: Option<&Caller>,
        edition: &Edition,
    ) -> Result<Self> {
        let mut practice = Self::default();
        if !edition.is_guarded {
            return Ok(practice);
        }
        let role = player.map_or(Role::Student, |player| player.role);
        let row = sqlx::query!(
            r#"SELECT may_see(modules, $2, $3) AS "is_shared!", epoch(clock_timestamp()) AS "now!", ARRAY(
                   SELECT document FROM sheet_documents WHERE $3 = 'student' AND id IN (
                       SELECT id FROM open_sheets
                       WHERE is_exam AND id IN (SELECT sheet_id FROM exercises WHERE module_id = $1)
                         AND ($2::bigint IS NULL OR class_id IN (SELECT class_id FROM members WHERE account_id = $2)))
               ) AS "exams!: Vec<Json<Sheet>>"
               FROM modules WHERE id = $1"#,
            edition.module_id,
            player.and_then(Caller::account_id),
            role as Role
        );
        let row = row.fetch_one(&mut **transaction).await?;
        let clock = Clock::new(&school.time_zone, row.now);
        let items = row.exams.iter().filter(|exam| exam.is_under_way(&clock)).flat_map(|exam| &exam.exercises);
        for item in items.filter(|item| item.module == edition.address) {
            let names = named_exercises(&item.parameters)?;
            if names.is_empty() {
                practice.whole = Some(Restriction::InExam);
            }
            practice.reserved.extend(names);
        }
        if !row.is_shared {
            practice.whole = Some(Restriction::NotShared(edition.address.clone()));
        }
        Ok(practice)
    }

    /// What keeps them from an attempt that has this state. An opening page has none.
    pub fn restriction(&self, state: Option<&State>) -> Option<Restriction> {
        // A script module may mean anything by `exo`, so all of it is kept.
        let is_reserved = |drawn: &[String]| drawn.is_empty() || drawn.iter().any(|name| self.reserved.contains(name));
        let is_in_exam = !self.reserved.is_empty() && state.map(State::exercises).is_some_and(is_reserved);
        self.whole.clone().or(is_in_exam.then_some(Restriction::InExam))
    }

    pub fn require(&self, state: Option<&State>) -> Result<()> {
        self.restriction(state).map_or(Ok(()), |restriction| Err(restriction.into()))
    }
}

/// The OEF exercises that an item's settings choose. None if it may draw any.
fn named_exercises(settings: &str) -> Result<Vec<String>> {
    let settings = input::parse_query(settings.as_bytes())?;
    let lists = settings.iter().filter(|(name, _)| name == "exo");
    let names = lists.flat_map(|(_, list)| list.split(',')).map(str::trim_ascii).filter(|name| !name.is_empty());
    Ok(names.map(str::to_owned).collect())
}
