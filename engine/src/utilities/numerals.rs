//! `moneyprint`, `scienceprint` and `sigdigits`: how a number is written.
//!
//! They work on the digits as given, so 1.005 rounds up. Scripts look for the word `error` in what
//! they print. It never quotes the text, which a learner may have typed.

use bigdecimal::{BigDecimal, RoundingMode, Zero};

use crate::math::number::leading_int;

const LONGEST: usize = 400;
const MOST_DECIMALS: i64 = 32;
const MOST_DIGITS: i64 = 64;
/// The SI prefixes, from 10^-24 to 10^24.
const SYMBOLS: [&str; 17] = ["y", "z", "a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P", "E", "Z", "Y"];
const PREFIXES: [&str; 17] = [
    "yocto", "zepto", "atto", "femto", "pico", "nano", "micro", "milli", "", "kilo", "mega", "giga", "tera", "peta",
    "exa", "zetta", "yotta",
];

/// `-12.50`, `1.2e3`, `1.2*10^(-3)` or `10^3`.
struct Numeral<'t> {
    is_negative: bool,
    whole: &'t str,
    fraction: &'t str,
    exponent: Option<i32>,
}

impl<'t> Numeral<'t> {
    fn parse(text: &'t str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let bare_power = unsigned.strip_prefix("10^");
        let parts = unsigned.split_once(['e', 'E']).or_else(|| unsigned.split_once("*10^"));
        let (mantissa, exponent) = match (bare_power, parts) {
            (Some(exponent), _) => ("", Some(exponent)),
            (_, Some((mantissa, exponent))) => (mantissa, Some(exponent)),
            _ => (unsigned, None),
        };
        let exponent = exponent.map(|text| text.trim_matches(['(', ')']).parse()).transpose().ok()?;
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let numeral = Self { is_negative: text.starts_with('-'), whole, fraction, exponent };
        let digits = numeral.digits();
        let is_number =
            digits.bytes().all(|byte| byte.is_ascii_digit()) && (bare_power.is_some() || !digits.is_empty());
        (is_number && digits.len() <= LONGEST).then_some(numeral)
    }

    fn digits(&self) -> String {
        [self.whole, self.fraction].concat()
    }

    fn significant_count(&self) -> usize {
        self.digits().trim_start_matches('0').len()
    }

    /// Its value without its power of ten, times `10^shift`.
    fn mantissa(&self, shift: i64) -> BigDecimal {
        let size = BigDecimal::new(self.digits().parse().unwrap_or(1.into()), self.fraction.len() as i64 - shift);
        if self.is_negative { -size } else { size }
    }
}

fn rounded(value: &BigDecimal, decimals: i64) -> BigDecimal {
    value.with_scale_round(decimals, RoundingMode::HalfUp)
}

/// `moneyprint 1.5,2;3 DECIMALS`.
pub(crate) fn money(text: &str) -> String {
    let (list, decimals) = match text.split_whitespace().collect::<Vec<_>>()[..] {
        [list] => (list, 2),
        [list, decimals] => (list, i64::from(leading_int(decimals))),
        _ => return "error: moneyprint takes numbers with no space between them, then a number of decimals".to_owned(),
    };
    if !(0..=MOST_DECIMALS).contains(&decimals) {
        return format!("error: moneyprint writes from 0 to {MOST_DECIMALS} decimals");
    }
    let mut printed = String::new();
    for piece in list.split_inclusive([',', ';']).filter(|piece| ![",", ";"].contains(piece)) {
        let number = piece.trim_end_matches([',', ';']);
        let Some(numeral) = Numeral::parse(number) else { return "error: moneyprint takes only numbers".to_owned() };
        let power = numeral.exponent.map(|exponent| format!("*10^{exponent}")).unwrap_or_default();
        printed.extend([&rounded(&numeral.mantissa(0), decimals).to_plain_string(), &power, &piece[number.len()..]]);
    }
    printed.trim_end_matches([',', ';']).to_owned()
}

/// `scienceprint NUMBER,DIGITS,STYLE …`.
pub(crate) fn scientific(text: &str) -> String {
    let print = |word: &str| match word.split(',').collect::<Vec<_>>()[..] {
        [number, digits] => in_style(&Numeral::parse(number)?, digits.parse().ok()?, "0"),
        [number, digits, style] => in_style(&Numeral::parse(number)?, digits.parse().ok()?, style),
        _ => None,
    };
    let printed = text.split_whitespace().map(print).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty());
    printed.map_or("error: scienceprint takes words of the form number,digits,style".to_owned(), |all| all.join(","))
}

fn in_style(numeral: &Numeral<'_>, digits: i64, style: &str) -> Option<String> {
    let given = numeral.significant_count() as i64;
    let decimals = match digits {
        -1 => (given - 1).max(0),
        0..=MOST_DIGITS => (digits - 1).max(0),
        _ => return None,
    };
    let mut shift = if given == 0 { 0 } else { given - 1 - numeral.fraction.len() as i64 };
    // Rounding 9.996 carries into a new digit.
    shift += i64::from(rounded(&numeral.mantissa(-shift), decimals).abs() >= 10);
    let mantissa = rounded(&numeral.mantissa(-shift), decimals);
    let exponent = if mantissa.is_zero() { 0 } else { shift + i64::from(numeral.exponent.unwrap_or(0)) };
    let mantissa = mantissa.to_plain_string();
    let html = |exponent| match exponent {
        0 => mantissa.clone(),
        _ => format!("{mantissa}&times;10<sup>{exponent}</sup>"),
    };
    Some(match style {
        _ if exponent == 0 => html(0),
        "3" | "5" if exponent.abs() <= 24 => {
            let names = if style == "3" { SYMBOLS } else { PREFIXES };
            format!("{} {}", html(exponent % 3), names[(exponent / 3 + 8) as usize])
        }
        "1" | "3" | "5" => html(exponent),
        "2" => format!("{mantissa} \\times 10^{{{exponent}}}"),
        "4" => format!(
            "<math xmlns=\"http://www.w3.org/1998/Math/MathML\" display=\"inline\"><mn>{mantissa}</mn>\
             <mo>&times;</mo><msup><mn>10</mn><mn>{exponent}</mn></msup></math>"
        ),
        _ => format!("{mantissa}*10^{exponent}"),
    })
}

/// `sigdigits NUMBER …`: for each, a line with its significant digits, its digits before and after
/// the point, its base and exponent, and whether it is well written.
pub(crate) fn significance(text: &str) -> String {
    let describe = |word| {
        let numeral = Numeral::parse(word)?;
        let Numeral { whole, fraction, exponent, .. } = numeral;
        let is_well_written = match exponent {
            Some(_) => whole.len() == 1 && whole != "0",
            None => whole.len() < 2 || !whole.starts_with('0'),
        };
        let (before, after) = (whole.len().max(usize::from(!fraction.is_empty())), fraction.len());
        let (base, exponent) = exponent.map_or((1, 0), |exponent| (10, exponent));
        Some(format!(
            "{},{before},{after},{base},{exponent},{}",
            numeral.significant_count(),
            u8::from(is_well_written)
        ))
    };
    let line = |word| describe(word).unwrap_or_else(|| "error: sigdigits takes only numbers".to_owned());
    let words = text.split_whitespace().chain(text.trim().is_empty().then_some(""));
    words.map(line).collect::<Vec<_>>().join("\n")
}

/// `toascii`: the sum of the character codes of each item of the first word.
pub(crate) fn code_sums(text: &str) -> String {
    let Some(list) = text.split_whitespace().next() else { return "error: toascii takes a list of items".to_owned() };
    let sum = |item: &str| item.chars().map(u64::from).sum::<u64>().to_string();
    list.split(',').filter(|item| !item.is_empty()).map(sum).collect::<Vec<_>>().join(",")
}
