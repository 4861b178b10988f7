//! Who owns a module, who may find it, and which open work depends on it.

use serde::{Deserialize, Serialize};
use sqlx::types::Json;
use utoipa::ToSchema;

use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::{Error, Result},
    },
    database::{Database, Transaction},
    schools::{accounts, audit},
};

/// Who finds a module in the catalog. A student always meets it in the work that it is assigned in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "module_audience", rename_all = "lowercase")]
pub enum Audience {
    /// With the administrators, and the teachers of a class that has it.
    Owner,
    Teachers,
    /// Students too, and the visitors of a public school.
    School,
}

impl Audience {
    pub fn name(self) -> &'static str {
        match self {
            Self::Owner => "owner",
            Self::Teachers => "teachers",
            Self::School => "school",
        }
    }
}

/// A module, as one teacher stands towards it.
pub struct Access {
    pub module: i64,
    /// The current one.
    pub version: i64,
    pub audience: Audience,
    pub owner: Option<Account>,
    pub may_change: bool,
}

impl Access {
    /// A module's files hold its answers, so they are for teachers.
    pub async fn to_read(transaction: &mut Transaction, caller: &Caller, address: &str) -> Result<Self> {
        caller.require(Role::Teacher)?;
        let row = sqlx::query!(
            r#"SELECT id, version_id, audience AS "audience: Audience",
                      (SELECT json_build_object('id', id, 'login', login, 'first_name', first_name, 'last_name', last_name,
                                                'role', role)
                       FROM accounts WHERE id = owner_id) AS "owner: Json<Account>"
               FROM modules WHERE address = $1 AND address <> '' AND may_see(modules, $2, $3)"#,
            address,
            caller.account_id(),
            caller.role as Role
        );
        let row =
            row.fetch_optional(&mut **transaction).await?.ok_or_else(|| Error::missing("error-no-module", address))?;
        let owner = row.owner.map(|owner| owner.0);
        let is_owner = owner.as_ref().is_some_and(|owner| Some(owner.id) == caller.account_id());
        let may_change = is_owner || caller.role >= Role::Administrator;
        Ok(Self { module: row.id, version: row.version_id, audience: row.audience, owner, may_change })
    }

    /// For its owner and the administrators.
    pub async fn to_change(transaction: &mut Transaction, caller: &Caller, address: &str) -> Result<Self> {
        let access = Self::to_read(transaction, caller, address).await?;
        if access.may_change { Ok(access) } else { Err(Error::Forbidden) }
    }
}

/// A sheet or an exam that students can still work on.
pub struct OpenWork {
    pub sheet: i64,
    pub title: String,
    pub class: String,
    /// An exam keeps the version that it opened with, and a sheet draws the current one.
    pub is_exam: bool,
    /// Whether the caller can open it.
    pub is_taught: bool,
}

/// The caller's access to a module, and the open work that uses it.
pub async fn show(database: &Database, caller: &Caller, address: &str) -> Result<(Access, Vec<OpenWork>)> {
    let mut transaction = database.enter(caller.school).await?;
    let access = Access::to_read(&mut transaction, caller, address).await?;
    let query = sqlx::query_as!(
        OpenWork,
        r#"SELECT open_sheets.id AS "sheet!", title AS "title!", name AS class, is_exam AS "is_exam!",
                  $3 OR EXISTS (SELECT FROM members WHERE class_id = classes.id AND account_id = $2 AND teaches) AS "is_taught!"
           FROM open_sheets JOIN classes ON classes.id = class_id
           WHERE open_sheets.id IN (SELECT sheet_id FROM exercises WHERE module_id = $1) ORDER BY name, open_sheets.id"#,
        access.module,
        caller.account_id(),
        caller.role >= Role::Administrator
    );
    Ok((access, query.fetch_all(&mut *transaction).await?))
}

/// What is `None` stays as it is.
pub struct Change<'a> {
    pub audience: Option<Audience>,
    /// A teacher's login, or empty for no owner. Only an administrator hands a module over.
    pub owner: Option<&'a str>,
}

pub async fn change(database: &Database, caller: &Caller, address: &str, change: Change<'_>) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let access = Access::to_change(&mut transaction, caller, address).await?;
    if let Some(audience) = change.audience.filter(|audience| *audience != access.audience) {
        store_audience(&mut transaction, access.module, audience).await?;
        audit::record(&mut transaction, caller, &format!("module-for-{}", audience.name()), address).await?;
    }
    let old_owner = access.owner.map(|owner| owner.login).unwrap_or_default();
    if let Some(login) = change.owner.map(accounts::normal_login).filter(|login| *login != old_owner) {
        caller.require(Role::Administrator)?;
        let teacher = sqlx::query_scalar!("SELECT id FROM accounts WHERE login = $1 AND role <> 'student'", login);
        let teacher = teacher.fetch_optional(&mut *transaction).await?;
        if teacher.is_none() && !login.is_empty() {
            return Err(Error::invalid("owner", "error-no-teacher", &login));
        }
        sqlx::query!("UPDATE modules SET owner_id = $2 WHERE id = $1", access.module, teacher)
            .execute(&mut *transaction)
            .await?;
        audit::record(&mut transaction, caller, "module-handed-over", &format!("{address} → {login}")).await?;
    }
    Ok(transaction.commit().await?)
}

pub async fn store_audience(transaction: &mut Transaction, module: i64, audience: Audience) -> Result<()> {
    sqlx::query!(
        "UPDATE modules SET audience = $2, revision = revision + 1 WHERE id = $1",
        module,
        audience as Audience
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

/// The addresses of the caller's copies of a module.
pub async fn copies(transaction: &mut Transaction, caller: &Caller, address: &str) -> Result<Vec<String>> {
    let query = sqlx::query_scalar!(
        "SELECT address FROM modules
         WHERE original_id = (SELECT id FROM modules WHERE address = $1) AND playable AND owner_id = $2 ORDER BY id",
        address,
        caller.account_id()
    );
    Ok(query.fetch_all(&mut **transaction).await?)
}
