//! What the school's rules make of a request to an attempt.
//!
//! A request is judged once, as of its arrival. Waiting for a worker or running again does not change the verdict.

use super::{
    Sender,
    reply::{ExamContext, TimeLeft},
    restrictions::{self, Restriction},
};
use crate::{
    base::{caller::Caller, error::Result},
    database::Transaction,
    teaching::grades::{self, Obstacle, OwnWork},
};

#[derive(Clone, Default)]
pub(super) struct Standing {
    pub restriction: Option<Restriction>,
    pub exam: Option<ExamContext>,
    /// What keeps an exam's item from being answered.
    pub obstacle: Option<Obstacle>,
}

impl Standing {
    pub async fn in_exam(
        transaction: &mut Transaction,
        player: &Caller,
        exam: i64,
        sitting: i64,
        sender: Sender<'_>,
    ) -> Result<Self> {
        let mut own = grades::own_work(transaction, player, exam).await?;
        own.class.clock.rewind_to(sender.arrived);
        let now = own.class.clock.now;
        own.work.sittings.retain(|other| other.id <= sitting || other.started_at <= now);
        let OwnWork { class, work, running_exams, .. } = &own;
        let clock = &class.clock;

        let restriction = match work.open_sitting(clock) {
            Some(open) if open.id != sitting => Some(Restriction::Sitting(work.sheet.title.clone())),
            _ => restrictions::of_sittings(transaction, player, running_exams, Some(&own)).await?,
        };
        let deadline = work.deadline_if_open(sitting, clock);
        let obstacle = deadline.map_or(Some(Obstacle::SittingOver), |_| work.seat(class, sender.address).err());
        let end = deadline.unwrap_or(now);
        let time_left = TimeLeft { seconds: end - now, ends_at: clock.time_of_day(end) };
        Ok(Self {
            restriction,
            obstacle,
            exam: Some(ExamContext { time_left, disclosure: work.sheet.disclosure(clock) }),
        })
    }
}
