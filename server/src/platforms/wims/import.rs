//! Making a class from a WIMS backup. The class, its users and their scores go in together or not at all.

use std::{
    collections::{BTreeSet, HashMap},
    path::PathBuf,
};

use ardoise_messages::Message;

use super::{
    Fields, assignments,
    backup::Backup,
    class::WimsClass,
    documents, exercises, field,
    history::{self, Learner},
    text, unpacking,
    users::{self, NewUser, SUPERVISOR},
};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        input::LONGEST_NAME,
    },
    content::catalog::editing::Files,
    database::{Database, Transaction},
    platforms::people::tidy,
    schools::{accounts::Passwords, audit},
    teaching::{
        classes::{
            Class,
            settings::{self, Settings},
            sheets::HEAVIEST,
        },
        grades::FULL_SCORE,
    },
};

pub struct Report {
    pub class: i64,
    pub number: String,
    pub name: String,
    pub students: usize,
    pub sheets: usize,
    pub exams: usize,
    pub scores: usize,
    /// What was not brought over as it was, and where the documents went.
    pub notes: Vec<Message>,
}

struct User {
    /// The name of their files, which starts with a dot in the trash.
    file: String,
    fields: Fields,
    password_hash: String,
}

/// Imports a tgz or a zip.
pub async fn import(database: &Database, passwords: &Passwords, caller: &Caller, archive: PathBuf) -> Result<Report> {
    caller.require(Role::Administrator)?;
    let unpacked = tokio::task::spawn_blocking(move || unpacking::unpack(&archive)).await.map_err(Error::internal)?;
    let (files, number) = unpacked.map_err(|cause| Error::invalid("", "error-backup", format!("{cause:#}")))?;
    store(database, passwords, caller, files, number.as_deref()).await
}

pub async fn store(
    database: &Database,
    passwords: &Passwords,
    caller: &Caller,
    files: Files,
    number: Option<&str>,
) -> Result<Report> {
    caller.require(Role::Administrator)?;
    let mut backup = Backup::new(files);
    let definition = text::definitions(&backup.text(".def"), "class_");
    let name = tidy(field(&definition, "description"), LONGEST_NAME);
    if name.is_empty() {
        return Err(Error::invalid("", "error-backup", ".def has no class_description"));
    }
    if !matches!(field(&definition, "type"), "" | "0" | "1") {
        return Err(Error::invalid("", "error-class-group", ""));
    }
    let mut wims = WimsClass::new(number, &definition);
    wims.connect_all(field(&definition, "connections"));
    if WimsClass::find(&mut database.enter(caller.school).await?, &wims.number).await?.is_some() {
        return Err(Error::invalid("", "error-class-number", &wims.number));
    }
    let users = read_users(passwords, &mut backup).await?;
    publish_modules(database, caller, &mut backup, &wims, &name).await?;
    let documents = documents::publish(database, caller, &mut backup, &wims).await?;

    let mut transaction = database.enter(caller.school).await?;
    wims.insert(&mut transaction, &name).await?;
    let blank = Class::open(&mut transaction, caller, wims.id).await?;
    write_settings(&mut transaction, &mut backup, &blank).await?;
    let class = Class::open(&mut transaction, caller, wims.id).await?;
    let (sheets, exams) = assignments::store(&mut transaction, &mut backup, &class, &wims).await?;
    let (mut students, mut scores) = (HashMap::new(), 0);
    for User { file, fields, password_hash } in users {
        let login = file.trim_start_matches('.');
        let account =
            users::insert(&mut transaction, &wims, NewUser { login, fields: &fields, password_hash, signs_in: true })
                .await?;
        if account.login != login.to_lowercase() {
            backup.note("note-login", format!("{login} → {}", account.login));
        }
        let learner = Learner { account: account.id, log: &format!("score/{file}") };
        scores += history::store(&mut transaction, &mut backup, &class.clock, &sheets, &exams, learner).await?;
        if file.starts_with('.') {
            sqlx::query!("DELETE FROM members WHERE account_id = $1", account.id).execute(&mut *transaction).await?;
        } else if login != SUPERVISOR {
            students.insert(file, account.id);
        }
    }
    write_marks(&mut transaction, &mut backup, &class, &students).await?;
    for address in documents.iter().chain([&wims.module]) {
        exercises::give_to_teacher(&mut transaction, &wims, address).await?;
    }
    audit::record(&mut transaction, caller, "class-imported", &name).await?;
    transaction.commit().await?;
    let (students, sheets, exams) = (students.len(), sheets.len(), exams.len());
    Ok(Report { class: class.id, number: wims.number, name, students, sheets, exams, scores, notes: backup.notes })
}

/// Hashing is slow, so this comes before the transaction.
async fn read_users(passwords: &Passwords, backup: &mut Backup) -> Result<Vec<User>> {
    let mut files = backup.folder(".users/");
    files.insert(SUPERVISOR.to_owned(), backup.text(SUPERVISOR));
    let mut users = Vec::new();
    for (file, content) in &files {
        let (login, fields) = (file.trim_start_matches('.'), text::definitions(content, "user_"));
        let is_superseded = login != file && files.contains_key(login);
        if is_superseded
            || login.is_empty()
            || login.contains(char::is_control)
            || (fields.is_empty() && login != SUPERVISOR)
        {
            backup.note("note-user", format!(".users/{file}"));
            continue;
        }
        // Several words are passwords for one use each.
        let password_hash = match Vec::from_iter(field(&fields, "password").split_whitespace())[..] {
            [password] => passwords.hash_legacy(password).await?,
            _ => {
                backup.note("note-password", login);
                String::new()
            }
        };
        users.push(User { file: file.clone(), fields, password_hash });
    }
    for log in backup.folder("score/").into_keys().filter(|name| !name.ends_with(".bin")) {
        if !files.contains_key(log.strip_suffix(".exam").unwrap_or(&log)) {
            backup.note("note-user", format!("score/{log}"));
        }
    }
    Ok(users)
}

/// The class's own exercises, and a place for each module that the school lacks, so that its scores count.
async fn publish_modules(
    database: &Database,
    caller: &Caller,
    backup: &mut Backup,
    wims: &WimsClass,
    name: &str,
) -> Result<()> {
    let records = Vec::from_iter(assignments::sheet_files(backup).flat_map(|path| backup.records(&path)));
    let mut wanted = BTreeSet::from_iter(records.iter().map(|record| wims.module_address(record.get(0))));
    let sources: Files = backup.files.extract_if(.., |path, _| path.starts_with("src/")).collect();
    if wanted.remove(wims.module.as_str()) || !sources.is_empty() {
        let mut transaction = exercises::begin_change(database, caller).await?;
        exercises::publish(&mut transaction, caller, wims, name, sources).await?;
        transaction.commit().await?;
    }
    for address in wanted {
        let playable =
            sqlx::query_scalar!("SELECT playable FROM modules WHERE address = $1 AND address <> ''", address);
        let playable = playable.fetch_optional(&mut *database.enter(caller.school).await?).await?;
        if playable.is_none() {
            exercises::reserve(database, caller, address).await.map_err(|error| match error {
                Error::Invalid { .. } => {
                    Error::invalid("", "error-backup", format!("a sheet names the module {address:?}: {error}"))
                }
                error => error,
            })?;
        }
        if playable != Some(true) {
            backup.note("note-module", address);
        }
    }
    Ok(())
}

async fn write_settings(transaction: &mut Transaction, backup: &mut Backup, class: &Class) -> Result<()> {
    let (severity, security, marks) =
        (backup.text("sheets/.severity"), backup.text(".security"), backup.records(".grades"));
    let (allowed, excepted) = security.split_once("EXCEPT").unwrap_or((&security, ""));
    let scale = severity.lines().next().unwrap_or_default();
    let settings = Settings {
        scale: backup.number("sheets/.severity", scale, FULL_SCORE, 1.0..=settings::LARGEST_SCALE),
        manual_percent: backup.number(".grades", marks.first().map_or("", |header| header.get(0)), 0.0, 0.0..=100.0),
        allowed: &backup.window(".security", allowed),
        excepted: &backup.window(".security", excepted),
        ..Settings::of(class)
    };
    settings::store(transaction, class, settings).await
}

/// The marks that the teacher entered. Each list starts with a login and a name.
async fn write_marks(
    transaction: &mut Transaction,
    backup: &mut Backup,
    class: &Class,
    students: &HashMap<String, i64>,
) -> Result<()> {
    let records = backup.records(".grades");
    let Some((header, rows)) = records.split_first() else { return Ok(()) };
    fn item(list: &str, place: usize) -> &str {
        list.split(',').nth(place).unwrap_or_default().trim()
    }
    for (place, title) in header.get(1).split(',').enumerate().skip(2).filter(|(_, title)| !title.trim().is_empty()) {
        let marked = rows.iter().filter_map(|row| Some((*students.get(item(row.get(0), 0))?, item(row.get(0), place))));
        let marked = marked.filter(|(_, mark)| !mark.is_empty());
        let (accounts, shares): (Vec<i64>, Vec<f64>) = marked
            .map(|(account, mark)| (account, backup.number(".grades", mark, 0.0, 0.0..=class.scale) / class.scale))
            .unzip();
        sqlx::query!(
            "WITH assessment AS (INSERT INTO assessments (class_id, title, weight) VALUES ($1, $2, $3) RETURNING id)
             INSERT INTO marks (assessment_id, account_id, share)
             SELECT * FROM assessment, unnest($4::bigint[], $5::float8[]) ON CONFLICT DO NOTHING",
            class.id,
            tidy(&text::plain(title), LONGEST_NAME),
            backup.number(".grades", item(header.get(2), place), 1.0, 0.0..=HEAVIEST),
            &accounts,
            &shares
        )
        .execute(&mut **transaction)
        .await?;
    }
    Ok(())
}
