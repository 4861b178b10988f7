//! Reading a class list, as people and spreadsheets write them. It touches no database.

mod decoding;
mod header;
#[cfg(test)]
mod invariants;
#[cfg(test)]
mod properties;
mod table;

use std::collections::{HashMap, HashSet};

use ardoise_messages::Message;
use serde::Serialize;

use self::{
    header::{Column, Header},
    table::Row,
};
use crate::base::names;

const MOST_STUDENTS: usize = 1000;
const LONGEST_GENERATED_LOGIN: usize = 40;

#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub login: String,
    pub firstname: String,
    pub lastname: String,
    pub email: String,
    /// Where it stands in the file, from 1.
    #[serde(skip)]
    pub row: usize,
    #[serde(skip)]
    pub login_is_generated: bool,
}

/// The students of a CSV or xlsx file. A refusal names the row and the cause.
pub fn read(file: &[u8]) -> Result<Vec<Entry>, Message> {
    let readings = table::readings(file)?;
    let headed = readings.iter().filter_map(|rows| Header::find(rows));
    // Of equally good readings, the first.
    let Some((header, rows)) = headed.min_by_key(|(header, _)| std::cmp::Reverse(header.known())) else {
        let first = readings.iter().flatten().next();
        return Err(
            first.map_or(Message::new("roster-empty"), |row| Message::new("roster-no-header").in_row(row.number))
        );
    };
    header.check()?;
    let rows = rows.iter().filter(|row| !header.is_repeated_in(row));
    let entries = rows.map(|row| entry(&header, row).map_err(|fault| fault.in_row(row.number)));
    let mut entries = entries.collect::<Result<Vec<_>, _>>()?;
    match entries.len() {
        0 => return Err(Message::new("roster-empty")),
        1..=MOST_STUDENTS => {}
        _ => return Err(Message::quoting("roster-too-long", MOST_STUDENTS)),
    }
    let mut seen = HashMap::new();
    for entry in entries.iter().filter(|entry| !entry.login_is_generated) {
        if let Some(first) = seen.insert(entry.login.clone(), entry.row) {
            return Err(Message::quoting("roster-login-twice", first).in_row(entry.row));
        }
    }
    let mut taken = seen.into_keys().collect();
    for entry in entries.iter_mut().filter(|entry| entry.login_is_generated) {
        entry.generate_login(&mut taken);
    }
    Ok(entries)
}

/// A small file that [`read`] takes for the same students. No cell holds a tab.
///
/// Each is written as `="text"`, so that a text that itself looks guarded comes back whole.
pub fn write<'a>(entries: impl Iterator<Item = &'a Entry>) -> String {
    let rows = entries.map(|entry| {
        let login = if entry.login_is_generated { "" } else { &entry.login };
        [login, &entry.firstname, &entry.lastname, &entry.email]
            .map(|cell| format!("\"=\"\"{}\"\"\"", cell.replace('"', "\"\"")))
            .join("\t")
    });
    ["sep=\t\nlogin\tfirstname\tlastname\temail".to_owned()].into_iter().chain(rows).collect::<Vec<_>>().join("\n")
}

fn entry(header: &Header, row: &Row) -> Result<Entry, Message> {
    if let Some(stray) = row.cells.iter().skip(header.width()).find(|cell| !cell.is_empty()) {
        return Err(Message::quoting("roster-extra-cell", stray));
    }
    let cell = |column| match header.cell(row, column) {
        text if text.contains(char::REPLACEMENT_CHARACTER) => Err(Message::new("roster-unknown-encoding")),
        text if text.contains(char::is_control) => {
            Err(Message::quoting("roster-unreadable-cell", text.lines().next().unwrap_or_default()))
        }
        text if text.chars().count() > names::LONGEST_NAME => {
            Err(Message::quoting("error-too-long", names::LONGEST_NAME))
        }
        text => Ok(text.to_owned()),
    };
    let (firstname, lastname) = match header.whole_name() {
        Some(column) => header::split_name(&cell(column)?, column)?,
        None => (cell(Column::FirstName)?, cell(header.last_name())?),
    };
    if !lastname.contains(char::is_alphanumeric) {
        return Err(Message::new("roster-no-last-name"));
    }
    let (login, email) = (names::normal_login(&cell(Column::Login)?), cell(Column::Email)?);
    if !login.is_empty() && !names::is_login(&login) {
        return Err(Message::quoting("roster-bad-login", login));
    }
    if !email.is_empty() && !names::is_address(&email) {
        return Err(Message::quoting("roster-bad-email", email));
    }
    Ok(Entry { login_is_generated: login.is_empty(), login, firstname, lastname, email, row: row.number })
}

impl Entry {
    /// Takes `first.last`, with a number if that is taken.
    pub fn generate_login(&mut self, taken: &mut HashSet<String>) {
        let plain = |name: &str| {
            let kept = names::folded(name).replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "");
            Some(kept).filter(|kept| !kept.is_empty())
        };
        let mut stem =
            Vec::from_iter([&self.firstname, &self.lastname].into_iter().filter_map(|name| plain(name))).join(".");
        stem.truncate(LONGEST_GENERATED_LOGIN);
        if stem.is_empty() {
            stem.push_str("student");
        }
        self.login.clone_from(&stem);
        let mut number = 1;
        while !taken.insert(self.login.clone()) {
            number += 1;
            self.login = format!("{stem}{number}");
        }
    }
}

#[cfg(test)]
mod tests {
    use rust_xlsxwriter::{Format, Workbook};

    use super::*;

    fn students(file: &[u8]) -> Vec<String> {
        let entries = read(file).unwrap_or_else(|fault| panic!("{fault}: {}", String::from_utf8_lossy(file)));
        entries.iter().map(|entry| format!("{}|{}|{}", entry.login, entry.firstname, entry.lastname)).collect()
    }

    const BOTH: [&str; 2] = ["007|Zoé|Lefèvre", "emile.dubois|Émile|Du Bois"];

    #[test]
    fn every_usual_layout_gives_the_same_students() {
        for file in [
            "login,firstname,lastname\n007,Zoé,Lefèvre\n,Émile,Du Bois",
            "Classe de 4e B, 2026\r\n\r\nNOM;Prénom;Identifiant;Né le\r\nLefèvre;Zoé;007;1\r\n;;;\r\nDu Bois;Émile\r\n",
            "\u{feff}sep=|\rLast Name|First_Name|User name\r Lefèvre |Zoe\u{301}|=\"007\"\rDu\u{a0}Bois|Émile|",
            "Élève\tLogin\nLefèvre, Zoé\t'007\nÉlève\tLogin\nDu Bois, Émile\t",
        ] {
            assert_eq!(students(file.as_bytes()), BOTH);
        }
    }

    #[test]
    fn every_usual_encoding_gives_the_same_students() {
        let text = "Identifiant;Prénom;Nom\n007;Zoé;Lefèvre\n;Émile;Du Bois\n";
        let little = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        let files = [
            [b"\xff\xfe", &little[..]].concat(),
            little,
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
            encoding_rs::MACINTOSH.encode(text).0.into(),
            b"Identifiant;Pr\x82nom;Nom\n007;Zo\x82;Lef\x8avre\n;\x90mile;Du Bois\n".into(),
        ];
        for file in files {
            assert_eq!(students(&file), BOTH);
        }
    }

    #[test]
    fn a_western_name_is_read_even_alone() {
        for name in [
            "Éléa",
            "Öz",
            "Conceição",
            "Väätäinen",
            "LEFÈVRE",
            "Ténéré",
            "N’Guessan",
            "Šárka Nováková",
            "Groß",
            "Mª José",
            "Küçük",
            "Ñáñez",
            "Guðrún",
            "Þór",
            "Sigurðsson",
        ] {
            let text = format!("name;first name;fee\n{name};Al;5 €");
            let entries = read(&encoding_rs::WINDOWS_1252.encode(&text).0).unwrap();
            assert_eq!(entries[0].lastname, name);
        }
    }

    #[test]
    fn another_code_page_is_refused_rather_than_misread() {
        for (encoding, student) in [
            (encoding_rs::SHIFT_JIS, "田中,太郎"),
            (encoding_rs::SHIFT_JIS, "サイトウ,アイ"),
            (encoding_rs::EUC_KR, "김,민준"),
            (encoding_rs::GBK, "王,伟"),
            (encoding_rs::BIG5, "陳,怡君"),
            (encoding_rs::WINDOWS_1251, "Иванов,Пётр"),
            (encoding_rs::WINDOWS_1253, "Παππάς,Νίκος"),
            (encoding_rs::WINDOWS_1255, "כהן,דוד"),
            (encoding_rs::WINDOWS_1250, "Wałęsa,Łukasz"),
        ] {
            let text = format!("last name,first name\nRoy,Al\n{student}\n");
            let refusal = read(&encoding.encode(&text).0).expect_err(student).to_string();
            assert!(refusal.starts_with("Row 3: A character cannot be read"), "{student}: {refusal}");
        }
    }

    #[test]
    fn a_workbook_keeps_the_zeros_that_it_shows() {
        let mut book = Workbook::new();
        book.add_worksheet().write(0, 0, "Notes").unwrap();
        let sheet = book.add_worksheet();
        sheet
            .write_row_matrix(2, 1, [["Prénom", "Nom", "Login"], ["Zoé", "Lefèvre", ""], ["Émile", "Du Bois", ""]])
            .unwrap();
        sheet.write_with_format(3, 3, 7, &Format::new().set_num_format("000")).unwrap();
        assert_eq!(students(&book.save_to_buffer().unwrap()), BOTH);
    }

    #[test]
    fn a_name_that_looks_guarded_is_written_whole() {
        assert_eq!(invariants::read(b"nom\n\"Roy, '1\"").unwrap()[0].firstname, "'1");
    }

    #[test]
    fn generated_logins_are_distinct() {
        let logins = students("Nom complet,login\nROY Léa,\nLea ROY,\nROY Li,lea.roy".as_bytes());
        assert_eq!(logins, ["lea.roy2|Léa|ROY", "lea.roy3|Lea|ROY", "lea.roy|Li|ROY"]);
    }

    #[test]
    fn an_ambiguous_file_is_refused_with_its_row_and_cause() {
        for (file, expected) in [
            ("\nZoé,Roy\n", "Row 2: No header"),
            ("login,nom,prénom\na,Roy,Zoé\n\nA,Roy,Léa", "Row 4: This login is also in row 2"),
            ("nom,prénom\nRoy,Jr,Zoé", "Row 2: “Zoé” is in no column"),
            ("nom,prénom,first name\nRoy,a,b", "Row 1: Two columns"),
            ("nom,prénom\n,Zoé", "Row 2: The last name is missing"),
            ("nom,prénom\n+,Zoé", "Row 2: The last name is missing"),
            ("élève\nJean Paul Martin", "Row 2: In “Jean Paul Martin”"),
            ("nom,prénom\n\"Roy,Zoé\nDu Bois,Émile", "Row 2: “Roy,Zoé”"),
            ("nom,prénom,mail\nRoy,Zoé,zoe", "Row 2: “zoe” is not an e-mail"),
            ("nom,prénom\n", "The file lists no student"),
            ("PK\x03\x04", "This workbook cannot be read"),
        ] {
            let refusal = read(file.as_bytes()).unwrap_err().to_string();
            assert!(refusal.starts_with(expected), "{file:?}: {refusal}");
        }
    }
}
