//! Links, sent by mail, that let someone choose a password: invitations and resets.

use ardoise_messages::Language;

use super::{NewAccount, Passwords, normal_login, random_password, sessions};
use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::{Error, Result},
        secret::Secret,
    },
    database::{Database, Transaction},
    schools::{
        School, audit,
        mail::{self, Message},
    },
};

const INVITATION_HOURS: i32 = 7 * 24;
const RESET_HOURS: i32 = 2;
/// So that nobody can fill another's mailbox, or use up the school's mail.
const MINUTES_BETWEEN_RESETS: i32 = 10;

/// Queues a link if the account has an address, and replaces any earlier one that is old enough.
async fn send(
    transaction: &mut Transaction,
    school: &School,
    login: &str,
    language: Language,
    is_invitation: bool,
) -> Result<()> {
    let secret = Secret::random();
    let (kind, hours, minutes) = if is_invitation {
        ("invitation", INVITATION_HOURS, 0)
    } else {
        ("reset", RESET_HOURS, MINUTES_BETWEEN_RESETS)
    };
    let recipient = sqlx::query_scalar!(
        "WITH link AS (
             INSERT INTO password_links (account_id, secret_hash, expires_at)
             SELECT id, $2, now() + make_interval(hours => $3) FROM accounts WHERE login = $1 AND email <> ''
             ON CONFLICT (school_id, account_id) DO UPDATE
             SET secret_hash = $2, created_at = now(), expires_at = excluded.expires_at
             WHERE password_links.created_at <= now() - make_interval(mins => $4)
             RETURNING account_id)
         SELECT email FROM accounts JOIN link ON id = account_id",
        login,
        secret.hash(),
        hours,
        minutes
    );
    let Some(recipient) = recipient.fetch_optional(&mut **transaction).await? else { return Ok(()) };
    let message = Message {
        recipient,
        subject: language
            .quote(&format!("mail-{kind}-subject"), if school.name.is_empty() { "Ardoise" } else { &school.name }),
        body: language.quote(&format!("mail-{kind}-body"), login),
        link: format!("{}/password?link={}", school.base(), secret.reveal()),
    };
    mail::queue(transaction, &message).await
}

/// Creates an account. With an address and no password, its holder is invited to choose one.
pub async fn enrol(
    database: &Database,
    passwords: &Passwords,
    school: &School,
    caller: &Caller,
    account: NewAccount<'_>,
    email: &str,
    language: Language,
) -> Result<Account> {
    let (email, unknown) = (mail::optional_address("email", email)?, random_password());
    let is_invited = account.password.is_empty() && !email.is_empty();
    let password = if is_invited { &unknown } else { account.password };
    let (mut transaction, account) =
        super::begin_creation(database, passwords, caller, NewAccount { password, ..account }, email).await?;
    if is_invited {
        send(&mut transaction, school, &account.login, language, true).await?;
    }
    transaction.commit().await?;
    Ok(account)
}

pub async fn invite(
    database: &Database,
    school: &School,
    caller: &Caller,
    login: &str,
    language: Language,
) -> Result<()> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    send(&mut transaction, school, login, language, true).await?;
    Ok(transaction.commit().await?)
}

/// Anyone may ask, and learns nothing of whether the account exists.
pub async fn ask_reset(database: &Database, school: &School, login: &str, language: Language) -> Result<()> {
    let mut transaction = database.enter(school.id).await?;
    send(&mut transaction, school, &normal_login(login), language, false).await?;
    Ok(transaction.commit().await?)
}

/// The account whose link this is.
pub async fn holder(database: &Database, school: &School, link: &str) -> Result<Account> {
    let mut transaction = database.enter(school.id).await?;
    let hash = Secret::parse(link).map(|secret| secret.hash());
    let id = sqlx::query_scalar!(
        "SELECT account_id FROM password_links WHERE secret_hash = $1 AND expires_at > now()",
        hash
    );
    let id = id.fetch_optional(&mut *transaction).await?.ok_or_else(|| Error::missing("error-link", ""))?;
    super::load(&mut transaction, id).await
}

/// Sets the password, spends the link, and signs the account out everywhere.
pub async fn redeem(
    database: &Database,
    passwords: &Passwords,
    school: &School,
    link: &str,
    password: &str,
) -> Result<()> {
    let account = holder(database, school, link).await?;
    let hash = passwords.hash(password).await?;
    let mut transaction = database.enter(school.id).await?;
    let spent = sqlx::query!(
        "WITH spent AS (DELETE FROM password_links WHERE secret_hash = $1 RETURNING account_id)
         UPDATE accounts SET password_hash = $2, signed_out_at = now() FROM spent WHERE id = account_id",
        Secret::parse(link).map(|secret| secret.hash()),
        hash
    );
    if spent.execute(&mut *transaction).await?.rows_affected() == 0 {
        return Err(Error::missing("error-link", ""));
    }
    let login = account.login.clone();
    sessions::forget(&mut transaction, account.id, &login).await?;
    audit::record(&mut transaction, &Caller::signed_in(school.id, account), "password-reset", &login).await?;
    Ok(transaction.commit().await?)
}

pub(super) async fn withdraw(transaction: &mut Transaction, account: i64) -> Result<()> {
    sqlx::query!("DELETE FROM password_links WHERE account_id = $1", account).execute(&mut **transaction).await?;
    Ok(())
}
