//! The logins of a WIMS class. Each has an account of its own in the school.

use sqlx::types::Json;

use super::{Fields, class::WimsClass, field};
use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::Result,
        input::LONGEST_NAME,
    },
    database::{Database, Transaction},
    platforms::people::{self, Person},
    schools::accounts::{self, register},
    teaching::classes::members,
};

/// The login of the class's teacher.
pub const SUPERVISOR: &str = "supervisor";
/// What is kept for clients to read back, besides the names.
pub const KEPT_FIELDS: [&str; 16] = [
    "email",
    "comments",
    "regnum",
    "photourl",
    "participate",
    "courses",
    "classes",
    "supervise",
    "supervisable",
    "external_auth",
    "agreecgu",
    "regprop1",
    "regprop2",
    "regprop3",
    "regprop4",
    "regprop5",
];

pub struct WimsUser {
    pub login: String,
    pub account: i64,
    pub first_name: String,
    pub last_name: String,
    pub password_hash: String,
    pub fields: Json<Fields>,
    pub is_trashed: bool,
}

impl WimsUser {
    pub fn is_learner(&self) -> bool {
        !self.is_trashed && self.login != SUPERVISOR
    }

    /// Every field but the password.
    pub fn describe(&self) -> Fields {
        let kept = KEPT_FIELDS.map(|name| (name, field(&self.fields, name)));
        let names = [("firstname", self.first_name.as_str()), ("lastname", &self.last_name)];
        kept.into_iter().chain(names).map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
    }

    /// Sets the fields that `data` holds and no other, so that two changes at once both last.
    pub async fn change(
        &self,
        transaction: &mut Transaction,
        data: &Fields,
        password_hash: Option<&str>,
    ) -> Result<()> {
        sqlx::query!(
            "WITH named AS (UPDATE accounts SET first_name = coalesce($2, first_name), last_name = coalesce($3, last_name)
                            WHERE id = $1)
             UPDATE wims_users SET fields = fields || $4, password_hash = coalesce($5, password_hash) WHERE account_id = $1",
            self.account,
            data.get("firstname").map(|name| people::tidy(name, LONGEST_NAME)),
            data.get("lastname").map(|name| crate::base::input::name("lastname", name)).transpose()?,
            Json(super::only(data, &KEPT_FIELDS)) as _,
            password_hash
        )
        .execute(&mut **transaction)
        .await?;
        Ok(())
    }

    /// Erases the account, unless the school has since given it another use.
    pub async fn erase(&self, database: &Database, caller: &Caller, class: i64) -> Result<()> {
        let mut transaction = database.enter(caller.school).await?;
        let others = sqlx::query_scalar!(
            r#"WITH forgotten AS (DELETE FROM wims_users WHERE account_id = $1)
               SELECT count(*) AS "others!" FROM members WHERE account_id = $1 AND class_id <> $2"#,
            self.account,
            class
        );
        let others = others.fetch_one(&mut *transaction).await?;
        let account = accounts::load(&mut transaction, self.account).await?;
        transaction.commit().await?;
        if others == 0 && account.role <= Role::Teacher {
            register::erase(database, caller, account.id, &account.login).await
        } else if self.is_learner() {
            members::remove(database, caller, class, account.id).await
        } else {
            Ok(())
        }
    }
}

/// All of them, or the one that has a login.
pub async fn of_class(transaction: &mut Transaction, class: i64, login: Option<&str>) -> Result<Vec<WimsUser>> {
    let query = sqlx::query_as!(
        WimsUser,
        r#"SELECT wims_users.login, accounts.id AS account, first_name, last_name, wims_users.password_hash,
                  fields AS "fields: _", teaches IS NULL AS "is_trashed!"
           FROM wims_users JOIN accounts ON accounts.id = account_id LEFT JOIN members USING (class_id, account_id)
           WHERE class_id = $1 AND wims_users.login = coalesce($2, wims_users.login) ORDER BY last_name, first_name, 1"#,
        class,
        login
    );
    Ok(query.fetch_all(&mut **transaction).await?)
}

pub struct NewUser<'a> {
    pub login: &'a str,
    pub fields: &'a Fields,
    pub password_hash: String,
    /// Whether they sign in at Ardoise's own page, with their password and if possible their login.
    pub signs_in: bool,
}

pub async fn insert(transaction: &mut Transaction, class: &WimsClass, user: NewUser<'_>) -> Result<Account> {
    let teaches = user.login == SUPERVISOR;
    let plain: String =
        accounts::normal_login(user.login).chars().filter(|c| accounts::is_login(&c.to_string())).take(60).collect();
    let qualified = format!("{plain}.{}", class.number);
    let wishes =
        (user.signs_in && !teaches && !plain.is_empty()).then_some(plain).into_iter().chain([qualified.clone()]);
    let free = sqlx::query_scalar!(
        "SELECT wish FROM unnest($1::text[]) WITH ORDINALITY AS wishes (wish, place)
         WHERE NOT EXISTS (SELECT FROM accounts WHERE login = wish) ORDER BY place LIMIT 1",
        &Vec::from_iter(wishes)
    );
    let free = free.fetch_optional(&mut **transaction).await?.flatten();
    let name = |name| people::tidy(field(user.fields, name), LONGEST_NAME);
    let last_name = Some(name("lastname")).filter(|name| !name.is_empty());
    let person = Person {
        login: &free.unwrap_or_else(|| format!("{qualified}.{:04x}", rand::random::<u16>())),
        first_name: &name("firstname"),
        last_name: &last_name.unwrap_or_else(|| people::tidy(user.login, LONGEST_NAME)),
        // An address lets its owner ask for a password.
        email: if user.signs_in { people::usable_email(field(user.fields, "email")) } else { "" },
        teaches,
    };
    let own_hash = if user.signs_in { user.password_hash.clone() } else { String::new() };
    let account = people::insert(transaction, &person, own_hash).await?;
    members::add(transaction, class.id, account.id, teaches).await?;
    sqlx::query!(
        "INSERT INTO wims_users (class_id, login, account_id, password_hash, fields) VALUES ($1, $2, $3, $4, $5)",
        class.id,
        user.login,
        account.id,
        user.password_hash,
        Json(super::only(user.fields, &KEPT_FIELDS)) as _
    )
    .execute(&mut **transaction)
    .await?;
    Ok(account)
}
