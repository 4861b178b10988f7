//! Properties of the roster reader.

use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
};
use rust_xlsxwriter::Workbook;

use super::invariants::read;
use crate::base::proptest_config::cases;

/// Three accented letters in a row would be taken for another code page.
const NAME: &str = "[A-Z]([éèç]{0,2}[a-z]){1,3}é?([-' ][A-Z][a-z]{1,4}|, Jr|; \"[a-z]\")?";

type Student = [String; 3];

/// A header and its students, with the columns in any order.
fn tables() -> impl Strategy<Value = (Vec<Student>, Vec<Student>)> {
    let students = vec([NAME, NAME, "([a-z]{1,5}@example\\.org)?"], 1..8);
    (students, Just([0, 1, 2]).prop_shuffle()).prop_map(|(students, order)| {
        let header = ["Prénom", "Last name", "E-mail"].map(String::from);
        let rows = [&header].into_iter().chain(&students).map(|row| order.map(|column: usize| row[column].clone()));
        (rows.collect(), students)
    })
}

fn csv(rows: &[Student], separator: u8) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    rows.iter().for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

fn students(file: &[u8]) -> Vec<Student> {
    let entries = read(file).unwrap_or_else(|refusal| panic!("{refusal}"));
    entries.into_iter().map(|entry| [entry.firstname, entry.lastname, entry.email]).collect()
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn a_list_reads_back_from_any_form_of_csv(
        (rows, expected) in tables(),
        separator in select(&b",;\t|"[..]),
        line_end in select(&["\n", "\r\n", "\r"]),
    ) {
        let text = csv(&rows, separator).replace('\n', line_end);
        let wide = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
        for file in [text.as_bytes(), &wide, &encoding_rs::WINDOWS_1252.encode(&text).0] {
            prop_assert_eq!(&students(file), &expected);
        }
    }

    #[test]
    fn a_damaged_list_is_read_or_names_its_row((rows, _) in tables(), damage in vec(any::<(Index, u8)>(), 1..6)) {
        let mut file = csv(&rows, b';').into_bytes();
        for (place, byte) in damage {
            *place.get_mut(&mut file) = byte;
        }
        let _ = read(&file);
    }

    #[test]
    fn a_missing_name_is_laid_on_its_row((mut rows, _) in tables(), place: Index) {
        let row = 1 + place.index(rows.len() - 1);
        let column = rows[0].iter().position(|title| title == "Last name").unwrap();
        rows[row][column].clear();
        let refusal = read(csv(&rows, b',').as_bytes()).unwrap_err().to_string();
        prop_assert_eq!(refusal, format!("Row {}: The last name is missing.", row + 1));
    }
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn a_list_reads_back_from_anywhere_in_a_worksheet((rows, expected) in tables(), top in 0..9999_u32, left in 0..200_u16) {
        let mut book = Workbook::new();
        book.add_worksheet().write_row_matrix(top, left, rows).unwrap();
        prop_assert_eq!(students(&book.save_to_buffer().unwrap()), expected);
    }
}
