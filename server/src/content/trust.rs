//! Trust: letting one version of a module use privileged commands.

use std::collections::{BTreeMap, BTreeSet};

use ardoise_engine::Grants;
use similar::TextDiff;

use super::catalog::privileges::{PRIVILEGES, Use, uses};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        paging::Listing,
    },
    content::catalog::{Edition, editing},
    database::{Database, Transaction},
    schools::audit,
};

/// A module whose current version asks for privileges, or has some.
pub struct Candidate {
    pub address: String,
    pub title: String,
    pub wanted: Vec<String>,
    pub granted: Vec<String>,
}

pub struct Review {
    pub version: i64,
    pub uses: Vec<Use>,
    /// Each privilege, whether it is granted, and whether the caller may grant it.
    pub privileges: Vec<(&'static str, bool, bool)>,
    /// What changed since the last other version that was trusted, if there is one, as a unified diff.
    pub changes: Option<String>,
}

async fn granted(transaction: &mut Transaction, version: i64) -> Result<Vec<String>> {
    Ok(sqlx::query_scalar!("SELECT privilege FROM trust WHERE version_id = $1", version)
        .fetch_all(&mut **transaction)
        .await?)
}

/// What a run of this edition may do.
pub async fn grants(database: &Database, school: SchoolId, edition: &Edition) -> Result<Grants> {
    let granted = granted(&mut database.enter(school).await?, edition.version_id).await?;
    let held = PRIVILEGES.into_iter().filter(|(_, name, _)| granted.iter().any(|granted| granted == name));
    Ok(held.map(|(privilege, ..)| privilege).collect())
}

pub async fn candidates(database: &Database, caller: &Caller, listing: Listing<'_>) -> Result<Vec<Candidate>> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let query = sqlx::query_as!(
        Candidate,
        r#"SELECT modules.address, title, privileges AS wanted, granted AS "granted!"
           FROM modules JOIN versions ON versions.id = modules.version_id,
                LATERAL (SELECT ARRAY(SELECT privilege FROM trust WHERE trust.version_id = versions.id) AS granted) AS given
           WHERE playable AND privileges || granted <> '{}' AND strpos(search_text, $1) > 0
           ORDER BY modules.address LIMIT $2 OFFSET $3"#,
        crate::base::input::folded(listing.words),
        Listing::LIMIT,
        listing.offset()
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

pub async fn review(database: &Database, caller: &Caller, address: &str) -> Result<Review> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let version = editing::current_version(&mut transaction, address).await?;
    let (files, granted) =
        (editing::files_of(&mut transaction, version).await?, granted(&mut transaction, version).await?);
    let earlier = sqlx::query_scalar!(
        "SELECT version_id FROM trust JOIN versions ON id = version_id WHERE address = $1 AND id <> $2 ORDER BY granted_at DESC LIMIT 1",
        address,
        version
    );
    let changes = match earlier.fetch_optional(&mut *transaction).await? {
        Some(earlier) => Some(differences(&editing::files_of(&mut transaction, earlier).await?, &files)),
        None => None,
    };
    let standing = |(_, name, role)| (name, granted.iter().any(|granted| granted == name), caller.role >= role);
    Ok(Review { version, uses: uses(&files), privileges: PRIVILEGES.map(standing).into(), changes })
}

fn differences(old: &BTreeMap<String, Vec<u8>>, new: &BTreeMap<String, Vec<u8>>) -> String {
    let mut text = String::new();
    for path in old
        .keys()
        .chain(new.keys())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .filter(|path| old.get(*path) != new.get(*path))
    {
        let [before, after] = [old, new].map(|files| files.get(path).map_or(Ok(""), |content| str::from_utf8(content)));
        text += &format!("=== {path}\n");
        if let (Ok(before), Ok(after)) = (before, after) {
            let diff = TextDiff::configure().timeout(std::time::Duration::from_millis(200)).diff_lines(before, after);
            text += &diff.unified_diff().missing_newline_hint(false).to_string();
        }
    }
    text
}

/// Makes `wanted` the privileges of the version that was reviewed. An administrator may withdraw any.
pub async fn decide(database: &Database, caller: &Caller, address: &str, reviewed: i64, wanted: &[&str]) -> Result<()> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    sqlx::query!("UPDATE modules SET revision = revision + 1 WHERE address = $1", address)
        .execute(&mut *transaction)
        .await?;
    if editing::current_version(&mut transaction, address).await? != reviewed {
        return Err(Error::invalid("", "error-version-changed", ""));
    }
    super::catalog::faults::outdate(&mut transaction, address).await?;
    let granted = granted(&mut transaction, reviewed).await?;
    for (_, name, role) in PRIVILEGES {
        let subject = format!("!{name}: {address} #{reviewed}");
        match (granted.iter().any(|granted| granted == name), wanted.contains(&name)) {
            (false, true) => {
                caller.require(role)?;
                sqlx::query!("INSERT INTO trust (version_id, privilege) VALUES ($1, $2)", reviewed, name)
                    .execute(&mut *transaction)
                    .await?;
                audit::record(&mut transaction, caller, "trust-granted", &subject).await?;
            }
            (true, false) => {
                // From every version, as attempts in progress keep theirs.
                sqlx::query!(
                    "DELETE FROM trust USING versions WHERE id = version_id AND address = $1 AND privilege = $2",
                    address,
                    name
                )
                .execute(&mut *transaction)
                .await?;
                audit::record(&mut transaction, caller, "trust-revoked", &subject).await?;
            }
            _ => {}
        }
    }
    Ok(transaction.commit().await?)
}
