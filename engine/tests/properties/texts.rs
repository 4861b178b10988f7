//! Texts come through OPUS, Meta-HTML and WMLScript as they went in.

use proptest::collection::vec;
use proptest::prelude::*;

use super::cases;
use crate::support::run;

const TEXT: &str = r#"[\[\]<>"'\\%$;=&a-c0-9é😀 \n]{0,20}"#;

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_text_reads_back_from_its_literal(text in TEXT) {
        let opus = String::from_iter(text.bytes().map(|byte| format!("%{byte:02X}")));
        prop_assert_eq!(&run("main.opus", &format!(r#"[CONCAT "{opus}"]"#), &[]).unwrap(), &text);
        let wmlscript = String::from_iter(text.encode_utf16().map(|unit| format!(r"\u{unit:04x}")));
        let source = format!("extern function main() {{ return '{wmlscript}'; }}");
        prop_assert_eq!(&run("main.wmls", &source, &[]).unwrap(), &text);
        prop_assume!(!text.contains(";;;") && !text.contains('<'));
        let source = format!(r#"<concat "{}">"#, text.replace('\\', r"\\").replace('"', r#"\""#));
        prop_assert_eq!(&run("main.mhtml", &source, &[]).unwrap(), &text);
    }

    #[test]
    fn typed_text_comes_back_whole(text in TEXT) {
        for (path, source) in [
            ("main.opus", "[PUT d.db k $typed][FLUSH d.db][FCOPY d.db e.db][EXEC [CONCAT - [GET e.db k]]]"),
            ("main.mhtml", "<defun echo text>-<get-var text></defun><echo <get-var typed>>"),
            ("main.wmls", "extern function main() { return '-' + WMLBrowser.getVar('typed'); }"),
        ] {
            prop_assert_eq!(run(path, source, &[("typed", &text)]).unwrap(), format!("-{text}"), "{}", path);
        }
    }

    #[test]
    fn appending_to_a_string_leaves_its_copies_alone(steps in vec(0..5_usize, 0..8)) {
        const STEPS: [&str; 5] = ["s += 1;", "s = s + copy + s;", "copy = s;", "s += (s = 'x');", "s = s + 2 + 3;"];
        let (mut s, mut copy) = ("a".to_owned(), "b".to_owned());
        for step in &steps {
            match step {
                0 => s += "1",
                1 => s = format!("{s}{copy}{s}"),
                2 => copy.clone_from(&s),
                3 => s += "x",
                _ => s += "23",
            }
        }
        let body = String::from_iter(steps.iter().map(|step| STEPS[*step]));
        let source = format!("extern function main() {{ var s = 'a', copy = 'b'; {body} return s + '|' + copy; }}");
        prop_assert_eq!(run("main.wmls", &source, &[]).unwrap(), format!("{s}|{copy}"));
    }
}
