//! The rows of a CSV file or of a workbook.

use std::io::{self, Cursor, Read};

use ardoise_messages::Message;
use calamine::{DataRef, Reader, Xlsx};
use unicode_normalization::UnicodeNormalization;

use super::{MOST_STUDENTS, decoding::decode};

const SEPARATORS: [u8; 4] = *b";,\t|";
const LARGEST_WORKBOOK: u64 = 32 << 20;
const MOST_COLUMNS: usize = 256;
const MOST_ROWS: usize = 10_000;
const MOST_WORKSHEETS: usize = 20;

/// A row that is not blank.
pub struct Row {
    pub number: usize,
    pub cells: Vec<String>,
}

/// The tables that the file may hold: one for each worksheet, or for each separator.
pub fn readings(file: &[u8]) -> Result<Vec<Vec<Row>>, Message> {
    if file.starts_with(b"PK\x03\x04") {
        return worksheets(file).map_err(|cause| Message::quoting("roster-bad-workbook", cause));
    }
    if file.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Message::new("roster-old-workbook"));
    }
    let text = decode(file);
    let first_line = text.lines().next().unwrap_or_default().trim_matches(['"', ' ']).to_ascii_lowercase();
    let declared = first_line.strip_prefix("sep=").and_then(|rest| rest.bytes().next()).filter(u8::is_ascii);
    let separators = declared.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
    let tables = Vec::from_iter(separators.iter().map(|separator| separated(&text, *separator)));
    if tables.iter().any(|rows| rows.len() > MOST_ROWS) {
        return Err(Message::quoting("roster-too-long", MOST_STUDENTS));
    }
    Ok(tables)
}

fn separated(text: &str, separator: u8) -> Vec<Row> {
    // A quote opens a cell only as its first character.
    let spaced = format!("{} \"", char::from(separator));
    let closed_up = |(place, piece): (usize, &str)| match piece.strip_suffix(" \"") {
        Some(before) if place % 2 == 0 && piece.ends_with(&spaced) => format!("{before}\""),
        _ => piece.to_owned(),
    };
    let text = String::from_iter(text.split_inclusive('"').enumerate().map(closed_up));
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let rows = reader.records().flatten().map(|record| {
        let (line, start) = record.position().map_or((0, 0), |place| (place.line() as usize, place.byte() as usize));
        // A record's position is that of the empty lines before it.
        let skipped = text.bytes().skip(start).take_while(|byte| *byte == b'\n').count();
        Row { number: line + skipped, cells: record.iter().take(MOST_COLUMNS).map(tidy).collect() }
    });
    let is_text = |c: char| c.is_alphanumeric() || c == char::REPLACEMENT_CHARACTER;
    rows.filter(|row| row.cells.iter().any(|cell| cell.contains(is_text))).take(MOST_ROWS + 1).collect()
}

fn worksheets(file: &[u8]) -> anyhow::Result<Vec<Vec<Row>>> {
    let (mut archive, mut room) = (zip::ZipArchive::new(Cursor::new(file))?, LARGEST_WORKBOOK);
    for index in 0..archive.len() {
        room -= io::copy(&mut archive.by_index(index)?.take(room), &mut io::sink())?;
        anyhow::ensure!(room > 0, "it unpacks to more than {} MiB", LARGEST_WORKBOOK >> 20);
    }
    let mut book = Xlsx::new(Cursor::new(file))?;
    // Cells can share one long text, or stand far apart, so what they take is counted too.
    let (mut tables, mut size) = (Vec::new(), 0);
    for name in book.sheet_names().iter().take(MOST_WORKSHEETS) {
        // Cell by cell, since a whole range takes memory for every empty cell. A chart has no cells.
        let Ok(mut cells) = book.worksheet_cells_reader(name) else { continue };
        let mut rows: Vec<Row> = Vec::new();
        while let Some((cell, style)) = cells.next_cell_with_style_id()? {
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let text = shown(cell.get_value(), format.map_or("", |format| &format.format_code));
            size += text.len();
            anyhow::ensure!(size as u64 <= LARGEST_WORKBOOK, "its cells take more than {} MiB", LARGEST_WORKBOOK >> 20);
            let text = tidy(&text);
            let (number, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            if text.is_empty() || column >= MOST_COLUMNS {
                continue;
            }
            if rows.last().is_none_or(|row| row.number != number) {
                anyhow::ensure!(rows.len() < MOST_ROWS, "“{name}” has more than {MOST_ROWS} rows");
                rows.push(Row { number, cells: Vec::new() });
            }
            if let Some(row) = rows.last_mut() {
                size += (column + 1).saturating_sub(row.cells.len()) * size_of::<String>();
                row.cells.resize(row.cells.len().max(column + 1), String::new());
                row.cells[column] = text;
            }
        }
        tables.push(rows);
    }
    Ok(tables)
}

/// A format such as `000` shows 7 as `007`.
fn shown(value: &DataRef<'_>, format: &str) -> String {
    let width = if format.bytes().all(|byte| byte == b'0') { format.len().min(30) } else { 0 };
    match value {
        DataRef::Int(number) => format!("{number:0width$}"),
        DataRef::Float(number) => format!("{number:0width$}"),
        other => calamine::Data::from(other.clone()).to_string(),
    }
}

/// Drops invisible marks, spare spaces, and what spreadsheets put around a text to keep it from becoming a number.
fn tidy(cell: &str) -> String {
    let cell: String =
        cell.chars().filter(|c| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')).nfc().collect();
    let cell = cell.trim();
    let guarded =
        cell.strip_prefix('\'').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || "=+-@".contains(c)));
    let cell = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).or(guarded).unwrap_or(cell);
    let words = cell.split(|c: char| c.is_whitespace() && c != '\n').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}
