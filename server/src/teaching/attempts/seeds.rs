//! Keeps the seed of a draw that counts from every draw that does not.

use ardoise_engine::State;
use uuid::Uuid;

use super::from_json;
use crate::{
    base::{
        caller::{Caller, Role},
        error::Result,
        input::{Parameters, parameter},
    },
    database::Transaction,
};

/// A learner may ask for a seed below this, and the server never picks one.
const FIRST_SECRET: u32 = 10_000;

pub(super) fn fresh() -> u32 {
    rand::random_range(FIRST_SECRET..1 << 31)
}

/// Takes out of a request for practice a seed that the server may have picked for a draw that counts.
pub(super) fn drop_secret(parameters: &mut Parameters, player: Option<&Caller>) {
    if player.is_none_or(|player| player.role < Role::Teacher) {
        parameters.retain(|(name, value)| name != "seed" || value.parse().is_ok_and(|seed: u32| seed < FIRST_SECRET));
    }
}

/// A teacher can have any draw again, even that of a script module, which reads no `seed` itself.
pub(super) fn asked_by_teacher(parameters: &Parameters, player: Option<&Caller>) -> Option<u32> {
    let seed = parameter(parameters, "seed").parse().ok();
    seed.filter(|seed| *seed < 1 << 31 && player.is_some_and(|player| player.role >= Role::Teacher))
}

/// Whether a teacher's settings give the same statement several times.
pub(super) fn are_repeated(settings: &Parameters) -> bool {
    settings.iter().any(|(name, value)| name == "seedrepeat" && !value.is_empty())
}

/// The state whose seed a new draw may repeat. Draws that count and draws that do not each follow their own kind,
/// and none that counts follows one that was marked without counting.
pub(super) async fn to_repeat(
    transaction: &mut Transaction,
    player: &Caller,
    exercise: i64,
    registered: bool,
) -> Result<Option<State>> {
    let state = sqlx::query_scalar!(
        "SELECT CASE WHEN NOT registered OR score IS NULL OR counted_at IS NOT NULL THEN state END
         FROM attempts WHERE exercise_id = $1 AND account_id = $2 AND registered = $3 ORDER BY id DESC LIMIT 1",
        exercise,
        player.account_id(),
        registered
    );
    state.fetch_optional(&mut **transaction).await?.flatten().as_deref().map(from_json).transpose()
}

/// Whether a later draw that counts may have taken this one's seed.
pub(super) async fn is_passed_on(transaction: &mut Transaction, attempt: Uuid) -> Result<bool> {
    let query = sqlx::query_scalar!(
        r#"SELECT EXISTS (SELECT FROM attempts AS own JOIN attempts AS later USING (exercise_id, account_id)
                          WHERE own.id = $1 AND later.id > $1 AND later.registered
                            AND later.previous_state IS NOT NULL) AS "passed_on!""#,
        attempt
    );
    Ok(query.fetch_one(&mut **transaction).await?)
}
