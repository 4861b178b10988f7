//! Which column holds what.

use ardoise_messages::Message;

use super::table::Row;
use crate::base::names;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Login,
    /// A student number, which serves as the login when no column gives one.
    Number,
    FirstName,
    LastName,
    /// The last name beside a column of first names, and else the whole name.
    Name,
    /// A whole name, in an order that its title does not give.
    Whole,
    FirstThenLast,
    LastThenFirst,
    Email,
}

impl Column {
    fn titled(title: &str) -> Option<Self> {
        let title = names::folded(title).replace(|c: char| !c.is_ascii_alphanumeric(), "");
        let suffixes = ["deleleve", "eleve", "deletudiant", "etudiant"];
        let bare = suffixes.iter().find_map(|suffix| title.strip_suffix(suffix)).or(title.strip_prefix("student"));
        Some(match bare.filter(|bare| !bare.is_empty()).unwrap_or(&title) {
            "login" | "username" | "user" | "userid" | "identifiant" | "utilisateur" | "nomdutilisateur" => Self::Login,
            "id" | "matricule" => Self::Number,
            "firstname" | "first" | "givenname" | "forename" | "prenom" | "prenoms" => Self::FirstName,
            "lastname" | "last" | "surname" | "familyname" | "nomdefamille" => Self::LastName,
            "name" | "nom" | "noms" => Self::Name,
            "student" | "pupil" | "eleve" | "etudiant" | "nomcomplet" => Self::Whole,
            "fullname" | "prenomnom" | "prenometnom" => Self::FirstThenLast,
            "nomprenom" | "nometprenom" => Self::LastThenFirst,
            "email"
            | "mail"
            | "emailaddress"
            | "courriel"
            | "mel"
            | "adresseemail"
            | "adressemail"
            | "adressedecourriel"
            | "adresseelectronique" => Self::Email,
            _ => return None,
        })
    }
}

pub struct Header<'a> {
    row: &'a Row,
    columns: Vec<Option<Column>>,
}

impl<'a> Header<'a> {
    /// The first row that names the most columns, and the rows under it.
    pub fn find(rows: &'a [Row]) -> Option<(Self, &'a [Row])> {
        let headers = rows.iter().enumerate().take(50).map(|(index, row)| {
            (Self { row, columns: row.cells.iter().map(|cell| Column::titled(cell)).collect() }, &rows[index + 1..])
        });
        let named = headers.filter(|(header, _)| header.has(header.last_name()) || header.whole_name().is_some());
        named.min_by_key(|(header, _)| std::cmp::Reverse(header.known()))
    }

    pub fn known(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn check(&self) -> Result<(), Message> {
        let is_second =
            |index: &usize| self.columns[*index].is_some() && self.columns[..*index].contains(&self.columns[*index]);
        match (0..self.width()).find(is_second) {
            Some(index) => Err(Message::quoting("roster-column-twice", &self.row.cells[index]).in_row(self.row.number)),
            None => Ok(()),
        }
    }

    pub fn is_repeated_in(&self, row: &Row) -> bool {
        row.cells == self.row.cells
    }

    fn has(&self, column: Column) -> bool {
        self.columns.contains(&Some(column))
    }

    pub fn last_name(&self) -> Column {
        if self.has(Column::LastName) { Column::LastName } else { Column::Name }
    }

    /// The column to split, if the names do not have one each.
    pub fn whole_name(&self) -> Option<Column> {
        let is_split = self.has(Column::LastName) || self.has(Column::FirstName) && self.has(Column::Name);
        let whole = [Column::FirstThenLast, Column::LastThenFirst, Column::Whole, Column::Name];
        whole.into_iter().find(|column| !is_split && self.has(*column))
    }

    pub fn cell<'r>(&self, row: &'r Row, column: Column) -> &'r str {
        let column = match column {
            Column::Login if !self.has(column) => Column::Number,
            Column::FirstName if !self.has(column) && self.has(Column::LastName) => Column::Name,
            other => other,
        };
        let place = self.columns.iter().position(|known| *known == Some(column));
        place.and_then(|place| row.cells.get(place)).map_or("", String::as_str)
    }
}

/// The first and last names in `Last, First`, in `LAST First`, or in two words whose order the column gives.
pub fn split_name(name: &str, column: Column) -> Result<(String, String), Message> {
    if let Some((last, first)) = name.split_once(',') {
        return Ok((first.trim().to_owned(), last.trim().to_owned()));
    }
    let words: Vec<&str> = name.split(' ').collect();
    let is_capitals =
        |word: &&str| word.chars().filter(|c| c.is_uppercase()).count() > 1 && !word.contains(char::is_lowercase);
    let (capitals, others): (Vec<&str>, Vec<&str>) = words.iter().copied().partition(is_capitals);
    match (&words[..], column) {
        ([last], _) => Ok((String::new(), (*last).to_owned())),
        _ if !capitals.is_empty() && !others.is_empty() => Ok((others.join(" "), capitals.join(" "))),
        ([first, last], Column::FirstThenLast) | ([last, first], Column::LastThenFirst) => {
            Ok(((*first).to_owned(), (*last).to_owned()))
        }
        _ => Err(Message::quoting("roster-name-unclear", name)),
    }
}
