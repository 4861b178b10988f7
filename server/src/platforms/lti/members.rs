//! A platform's users, as accounts and as members of a class.

use serde::Deserialize;

use crate::{
    base::{error::Result, input::LONGEST_NAME, secret::Secret},
    database::Transaction,
    platforms::people::{self, Person},
    teaching::classes,
};

const COURSE_ROLE: &str = "http://purl.imsglobal.org/vocab/lis/v2/membership";

/// As both a launch and a roster give them.
#[derive(Deserialize)]
pub struct Names {
    given_name: Option<String>,
    family_name: Option<String>,
    name: Option<String>,
}

/// Only a role in the course counts: the institution's administrator may be a learner here.
pub fn teaches(roles: &[String]) -> bool {
    roles.iter().any(|role| {
        let role = role.strip_prefix(COURSE_ROLE).map_or(role.as_str(), |rest| rest.trim_start_matches(['#', '/']));
        matches!(role.split('#').next(), Some("Instructor" | "ContentDeveloper" | "Administrator"))
    })
}

/// Launches and rosters of one platform take turns, so that no user or course is made twice.
pub async fn take_turn(transaction: &mut Transaction, platform: i64) -> Result<()> {
    sqlx::query!("SELECT FROM lti_platforms WHERE id = $1 FOR NO KEY UPDATE", platform)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}

/// Finds or makes the account of `subject`, and puts it in the class. No account is ever matched by name or address.
///
/// A teacher who comes as a learner, as platforms let them do to see a course, still teaches.
pub async fn admit(
    transaction: &mut Transaction,
    platform: i64,
    class: i64,
    subject: &str,
    names: &Names,
    teaches: bool,
) -> Result<i64> {
    let tidy = |name: &Option<String>| Some(people::tidy(name.as_ref()?, LONGEST_NAME)).filter(|name| !name.is_empty());
    let last_name = tidy(&names.family_name).or_else(|| tidy(&names.name));
    let first_name = tidy(&names.given_name).filter(|_| tidy(&names.family_name).is_some());
    let known = sqlx::query_scalar!(
        "UPDATE accounts SET first_name = coalesce($3, first_name), last_name = coalesce($4, last_name),
                             role = CASE WHEN $5 THEN greatest(role, 'teacher') ELSE role END
         FROM lti_users WHERE id = account_id AND platform_id = $1 AND subject = $2 RETURNING id",
        platform,
        subject,
        first_name,
        last_name,
        teaches
    );
    let account = match known.fetch_optional(&mut **transaction).await? {
        Some(account) => account,
        None => {
            let login = &format!("lti-{}", &Secret::random().reveal()[..12]);
            let (first_name, last_name) =
                (first_name.as_deref().unwrap_or_default(), last_name.as_ref().unwrap_or(login));
            let account = people::insert(
                transaction,
                &Person { login, first_name, last_name, email: "", teaches },
                String::new(),
            )
            .await?;
            sqlx::query!(
                "INSERT INTO lti_users (platform_id, subject, account_id) VALUES ($1, $2, $3)",
                platform,
                subject,
                account.id
            )
            .execute(&mut **transaction)
            .await?;
            account.id
        }
    };
    classes::members::add(transaction, class, account, teaches).await?;
    Ok(account)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_course_roles_give_a_teacher_s_rights() {
        let has = |role: &str| teaches(&[role.replace("LIS", "http://purl.imsglobal.org/vocab/lis/v2")]);
        for role in ["LIS/membership#Instructor", "LIS/membership/Instructor#TeachingAssistant", "Instructor"] {
            assert!(has(role), "{role}");
        }
        for role in [
            "LIS/institution/person#Instructor",
            "LIS/system/person#Administrator",
            "LIS/membership/Learner#Instructor",
        ] {
            assert!(!has(role), "{role}");
        }
    }
}
