//! Gradebooks as spreadsheets.

use ardoise_messages::{Language, to_hundredths};
use rust_xlsxwriter::{Format, Workbook};

use super::{Gradebook, Row, Work};
use crate::base::error::{Error, Result};

enum Cell {
    Text(String),
    Number(f64),
    Empty,
}

/// Its first row is the header.
pub struct Table {
    rows: Vec<Vec<Cell>>,
    language: Language,
}

impl Table {
    /// A grade for each sheet, exam and assessment, then the averages.
    pub fn of_class(book: &Gradebook, language: Language) -> Self {
        let titles =
            book.sheets.iter().map(|sheet| &sheet.title).chain(book.assessments.iter().map(|column| &column.title));
        let averages = ["average-online", "average-manual", "average"].map(|key| language.text(key));
        Self::new(book, language, titles.cloned().chain(averages), |row| {
            let averages = book.averages(row);
            let manual = (!book.assessments.is_empty()).then_some(averages.manual);
            book.grades(row).into_iter().chain([Some(averages.class), manual, Some(averages.overall)]).collect()
        })
    }

    /// Every figure of the gradebook's first sheet.
    pub fn of_sheet(book: &Gradebook, language: Language) -> Self {
        let (own, each): (&[&str], &[&str]) = match book.sheets.first().and_then(|sheet| sheet.exam.as_ref()) {
            Some(_) => (&["grade", "sittings"], &["score"]),
            None => (
                &["grade", "cumulative", "best", "level", "quality"],
                &["cumulative", "best", "level", "quality", "last-figure", "tries-figure"],
            ),
        };
        let items = book.sheets.iter().take(1).flat_map(|sheet| sheet.items().enumerate());
        let items =
            items.flat_map(|(place, _)| each.iter().map(move |key| format!("{}. {}", place + 1, language.text(key))));
        Self::new(book, language, own.iter().map(|key| language.text(key)).chain(items), |row| {
            row.works
                .first()
                .filter(|work| work.assigned)
                .map(|work| figures(work, book.class.scale))
                .unwrap_or_default()
        })
    }

    fn new(
        book: &Gradebook,
        language: Language,
        titles: impl Iterator<Item = String>,
        numbers: impl Fn(&Row) -> Vec<Option<f64>>,
    ) -> Self {
        let header = ["last-name", "first-name", "login"].into_iter().map(|key| language.text(key)).chain(titles);
        let students = book.rows.iter().map(|row| {
            let names = [&row.student.last_name, &row.student.first_name, &row.student.login];
            let numbers = numbers(row).into_iter().map(|number| number.map_or(Cell::Empty, Cell::Number));
            names.into_iter().cloned().map(Cell::Text).chain(numbers).collect()
        });
        Self { rows: [header.map(Cell::Text).collect()].into_iter().chain(students).collect(), language }
    }

    /// With the separator, decimal mark and byte-order mark that Excel expects in the table's language.
    pub fn csv(&self) -> Result<Vec<u8>> {
        let separator = if self.language.text("decimal-mark") == "," { b';' } else { b',' };
        let mut format = csv::WriterBuilder::new();
        // Quotes keep a text in one cell, whichever separator the reader assumes.
        format.delimiter(separator).flexible(true).quote_style(csv::QuoteStyle::NonNumeric);
        let mut writer = format.from_writer("\u{feff}".as_bytes().to_vec());
        for row in &self.rows {
            let cells = row.iter().map(|cell| match cell {
                Cell::Text(text) => defused(text),
                Cell::Number(number) => self.language.number(number),
                Cell::Empty => String::new(),
            });
            writer.write_record(cells).map_err(Error::internal)?;
        }
        writer.into_inner().map_err(|error| Error::internal(error.into_error()))
    }

    pub fn xlsx(&self) -> Result<Vec<u8>> {
        // Formatted as text, a name stays text even after its cell is edited.
        let text = Format::new().set_num_format("@");
        let title = text.clone().set_bold();
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        for (row, cells) in (0..).zip(&self.rows) {
            for (column, cell) in (0..=u16::MAX).zip(cells) {
                let written = match cell {
                    Cell::Text(own) => {
                        sheet.write_string_with_format(row, column, own, if row == 0 { &title } else { &text })
                    }
                    Cell::Number(number) => sheet.write_number(row, column, to_hundredths(*number)),
                    Cell::Empty => continue,
                };
                written.map_err(Error::internal)?;
            }
        }
        sheet.autofit().set_freeze_panes(1, 2).map_err(Error::internal)?;
        book.save_to_buffer().map_err(Error::internal)
    }
}

fn figures(work: &Work, scale: f64) -> Vec<Option<f64>> {
    let (grade, sheet) = (work.share() * scale, &work.figures);
    if work.sheet.exam.is_some() {
        let best = work.best_sitting();
        let scores = work.sheet.items().map(|item| best?.answer(item.id)?.score);
        return [Some(grade), Some(work.real_sittings().count() as f64)].into_iter().chain(scores).collect();
    }
    let exercises = sheet
        .exercises
        .iter()
        .flat_map(|own| [own.points, own.best, own.level, own.quality, own.last, own.tries as f64]);
    [grade, sheet.cumulative, sheet.best, sheet.level, sheet.quality].into_iter().chain(exercises).map(Some).collect()
}

/// An apostrophe keeps a spreadsheet from running the text as a formula.
pub fn defused(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}
