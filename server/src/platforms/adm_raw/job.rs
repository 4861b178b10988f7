//! One request, and the class, user and sheet that it names.

use serde_json::Value;

use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
    },
    database::{Database, Transaction},
    platforms::wims::{
        self, Fields,
        class::WimsClass,
        field,
        users::{self, WimsUser},
    },
    schools::{School, accounts::Passwords},
    teaching::classes::{
        Class,
        sheets::{self, Sheet, Status},
    },
};

pub struct Job<'a> {
    pub passwords: &'a Passwords,
    pub database: &'a Database,
    pub school: &'a School,
    pub caller: Caller,
    /// The scheme and host by which the client reached this server.
    pub origin: &'a str,
    pub parameters: Fields,
}

pub enum Reply {
    /// An object.
    Json(Value),
    File(Vec<u8>),
    Redirect(String),
}

/// A class with its sheets and exams, which WIMS numbers apart, from 1.
pub struct Course {
    pub wims: WimsClass,
    pub class: Class,
    pub sheets: Vec<Sheet>,
    pub exams: Vec<Sheet>,
}

pub fn refused(message: impl ToString) -> Error {
    Error::invalid("", "error-verbatim", message)
}

impl Job<'_> {
    /// Trimmed, and empty if it was not sent.
    pub fn get(&self, name: &str) -> &str {
        field(&self.parameters, name).trim()
    }

    /// The `name=value` lines of a parameter. wimsapi writes `None` for a value that it lacks.
    pub fn data(&self, name: &str) -> Fields {
        let pairs = self.get(name).lines().filter_map(|line| line.split_once('='));
        let pairs = pairs.filter(|pair| !matches!(pair, ("title" | "description", "None")));
        pairs.map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned())).collect()
    }

    pub fn options(&self) -> Vec<&str> {
        self.get("option").split([',', ' ']).filter(|word| !word.is_empty()).collect()
    }

    /// The fields that `option` names, or all of them.
    pub fn chosen(&self, mut fields: Value) -> Value {
        let options = self.options();
        if let Some(fields) = fields.as_object_mut().filter(|_| !options.is_empty()) {
            fields.retain(|name, _| options.contains(&name.as_str()));
        }
        fields
    }

    pub fn pair(&self) -> String {
        format!("{}/{}", self.get("ident"), self.get("rclass"))
    }

    pub async fn begin(&self) -> Result<Transaction> {
        Ok(self.database.enter(self.school.id).await?)
    }

    /// The only way to a class, so that no job can forget to check `rclass`.
    pub async fn class_numbered(&self, number: &str, to_change: bool) -> Result<WimsClass> {
        let class = WimsClass::find(&mut self.begin().await?, number).await?;
        let class = class.ok_or_else(|| refused(format!("class {number} not existing")))?;
        if !class.readers.contains(&self.pair()) {
            return Err(refused(format!("connection refused by requested class ({number})")));
        }
        if to_change && !class.writers.contains(&self.pair()) {
            return Err(refused("modification of class not allowed"));
        }
        Ok(class)
    }

    pub async fn class(&self) -> Result<WimsClass> {
        self.class_numbered(self.get("qclass"), false).await
    }

    pub async fn class_to_change(&self) -> Result<WimsClass> {
        self.class_numbered(self.get("qclass"), true).await
    }

    pub async fn course(&self) -> Result<Course> {
        self.course_of(self.class().await?).await
    }

    pub async fn course_to_change(&self) -> Result<Course> {
        self.course_of(self.class_to_change().await?).await
    }

    pub async fn course_of(&self, wims: WimsClass) -> Result<Course> {
        let (mut transaction, class) = Class::teach(self.database, &self.caller, wims.id).await?;
        let (exams, sheets) =
            sheets::of_class(&mut transaction, &class).await?.into_iter().partition(|sheet| sheet.exam.is_some());
        Ok(Course { wims, class, sheets, exams })
    }

    /// The number of a new sheet or exam. Another may have been added since the class was read.
    pub async fn number_of(&self, class: WimsClass, sheet: i64) -> Result<usize> {
        let Course { sheets, exams, .. } = self.course_of(class).await?;
        let place = [sheets, exams].iter().find_map(|all| all.iter().position(|other| other.id == sheet));
        Ok(place.ok_or_else(Error::not_found)? + 1)
    }

    /// Those in the trash and the teacher included.
    pub async fn users(&self, class: &WimsClass) -> Result<Vec<WimsUser>> {
        users::of_class(&mut self.begin().await?, class.id, None).await
    }

    /// Even one in the trash.
    pub async fn user_named(&self, class: &WimsClass, login: &str) -> Result<Option<WimsUser>> {
        Ok(users::of_class(&mut self.begin().await?, class.id, Some(login)).await?.pop())
    }

    pub async fn user(&self, class: &WimsClass) -> Result<WimsUser> {
        self.user_named(class, self.get("quser")).await?.filter(|user| !user.is_trashed).ok_or_else(|| self.no_user())
    }

    pub fn no_user(&self) -> Error {
        refused(format!("user {} not in this class ({})", self.get("quser"), self.get("qclass")))
    }

    /// The item at the position that a parameter gives.
    pub fn element<'a, T>(&self, items: &'a [T], parameter: &str, kind: &str) -> Result<&'a T> {
        let (position, class) = (self.get(parameter), self.get("qclass"));
        wims::numbered(items, position).ok_or_else(|| {
            refused(format!("element #{position} of type {kind} does not exist in this class ({class})"))
        })
    }
}

impl Course {
    pub fn sheet(&self, job: &Job<'_>) -> Result<&Sheet> {
        job.element(&self.sheets, "qsheet", "sheet")
    }

    pub fn exam(&self, job: &Job<'_>) -> Result<&Sheet> {
        job.element(&self.exams, "qexam", "exam")
    }

    pub fn expiration(&self, sheet: &Sheet) -> String {
        self.wims.expiration(&self.class.clock, sheet.schedule.closes_at)
    }
}

/// Whether deleting this one would renumber one that has left the draft stage, and that platforms may link to.
pub fn renumbers_published(all: &[Sheet], deleted: &Sheet) -> bool {
    all.iter().any(|sheet| sheet.id > deleted.id && sheet.status != Status::Draft)
}
