//! Physical quantities, such as `1.70 g/L` or `2 h 30 min`.

use std::f64::consts::PI;

use crate::math::number::push_general;
use crate::text::latin::deaccent;
use crate::text::pattern::Pattern;

/// The powers of the metre, kilogram, second, ampere, kelvin, mole and candela.
pub(crate) type Dimension = [i32; 7];

const NONE: Dimension = [0; 7];
const LENGTH: Dimension = [1, 0, 0, 0, 0, 0, 0];
const AREA: Dimension = [2, 0, 0, 0, 0, 0, 0];
const MASS: Dimension = [0, 1, 0, 0, 0, 0, 0];
const TIME: Dimension = [0, 0, 1, 0, 0, 0, 0];
const TEMPERATURE: Dimension = [0, 0, 0, 0, 1, 0, 0];
const RATE: Dimension = [0, 0, -1, 0, 0, 0, 0];
const ENERGY: Dimension = [2, 1, -2, 0, 0, 0, 0];
const PRESSURE: Dimension = [-1, 1, -2, 0, 0, 0, 0];

/// The symbols of a unit, its names in lower case with no accent, and its size. A temperature is a difference.
const UNITS: [(&str, &str, f64, Dimension); 44] = [
    ("m", "metre meter metro", 1.0, LENGTH),
    ("g", "gramme gram grammo gramo", 1e-3, MASS),
    ("s", "seconde second secondo segundo sec", 1.0, TIME),
    ("A", "ampere", 1.0, [0, 0, 0, 1, 0, 0, 0]),
    ("K °C ℃", "kelvin", 1.0, TEMPERATURE),
    ("mol", "mole", 1.0, [0, 0, 0, 0, 0, 1, 0]),
    ("cd lm", "candela lumen", 1.0, [0, 0, 0, 0, 0, 0, 1]),
    ("lx", "lux", 1.0, [-2, 0, 0, 0, 0, 0, 1]),
    ("Hz Bq", "hertz becquerel", 1.0, RATE),
    ("N", "newton", 1.0, [1, 1, -2, 0, 0, 0, 0]),
    ("Pa", "pascal", 1.0, PRESSURE),
    ("bar", "bar", 1e5, PRESSURE),
    ("atm", "atmosphere", 101_325.0, PRESSURE),
    ("J", "joule", 1.0, ENERGY),
    ("eV", "electronvolt", 1.602_176_634e-19, ENERGY),
    ("Wh", "wattheure", 3600.0, ENERGY),
    ("cal", "calorie", 4.184, ENERGY),
    ("W", "watt", 1.0, [2, 1, -3, 0, 0, 0, 0]),
    ("C", "coulomb", 1.0, [0, 0, 1, 1, 0, 0, 0]),
    ("Ah", "", 3600.0, [0, 0, 1, 1, 0, 0, 0]),
    ("V", "volt", 1.0, [2, 1, -3, -1, 0, 0, 0]),
    ("Ω Ω ohm Ohm", "ohm", 1.0, [2, 1, -3, -2, 0, 0, 0]),
    ("S", "siemens", 1.0, [-2, -1, 3, 2, 0, 0, 0]),
    ("F", "farad", 1.0, [-2, -1, 4, 2, 0, 0, 0]),
    ("T", "tesla", 1.0, [0, 1, -2, -1, 0, 0, 0]),
    ("Wb", "weber", 1.0, [2, 1, -2, -1, 0, 0, 0]),
    ("H", "henry", 1.0, [2, 1, -2, -2, 0, 0, 0]),
    ("Gy Sv", "gray sievert", 1.0, [2, 0, -2, 0, 0, 0, 0]),
    ("kat", "katal", 1.0, [0, 0, -1, 0, 0, 1, 0]),
    ("L l ℓ", "litre liter litro", 1e-3, [3, 0, 0, 0, 0, 0, 0]),
    ("t", "tonne ton", 1e3, MASS),
    ("uma", "dalton", 1.660_539_07e-27, MASS),
    ("min mn", "minute minuto", 60.0, TIME),
    ("h", "heure hour ora hora uur", 3600.0, TIME),
    ("j d", "jour day", 86_400.0, TIME),
    ("a", "are", 100.0, AREA),
    ("b", "barn", 1e-28, AREA),
    ("Å Å", "angstrom", 1e-10, LENGTH),
    ("rad sr", "radian steradian", 1.0, NONE),
    ("° º deg", "degre degree", PI / 180.0, NONE),
    ("'", "", PI / 10_800.0, NONE),
    ("''", "", PI / 648_000.0, NONE),
    ("tr", "tour", 2.0 * PI, NONE),
    ("%", "", 0.01, NONE),
];

/// The symbols of a prefix, its name, and its power of ten.
const PREFIXES: [(&str, &str, i32); 20] = [
    ("da", "deca", 1),
    ("h", "hecto", 2),
    ("k", "kilo", 3),
    ("M", "mega", 6),
    ("G", "giga", 9),
    ("T", "tera", 12),
    ("P", "peta", 15),
    ("E", "exa", 18),
    ("Z", "zetta", 21),
    ("Y", "yotta", 24),
    ("d", "deci", -1),
    ("c", "centi", -2),
    ("m", "milli", -3),
    ("µ μ u", "micro", -6),
    ("n", "nano", -9),
    ("p", "pico", -12),
    ("f", "femto", -15),
    ("a", "atto", -18),
    ("z", "zepto", -21),
    ("y", "yocto", -24),
];

fn is_among(list: &str, word: &str) -> bool {
    !word.is_empty() && list.split(' ').any(|known| known == word)
}

/// The size and dimension of one unit, perhaps with a prefix, by its symbol or its name.
fn simple_unit(word: &str) -> Option<(f64, Dimension)> {
    let by_symbol = |symbol: &str| UNITS.iter().find(|unit| is_among(unit.0, symbol));
    let by_name =
        |name: &str| UNITS.iter().find(|unit| is_among(unit.1, name) || is_among(unit.1, name.trim_end_matches('s')));
    let name = deaccent(word).to_ascii_lowercase();
    let prefixed = || {
        PREFIXES.iter().find_map(|(symbols, spelt, power)| {
            let short = symbols.split(' ').find_map(|symbol| by_symbol(word.strip_prefix(symbol)?));
            Some((short.or_else(|| by_name(name.strip_prefix(spelt)?))?, *power))
        })
    };
    let (unit, power) =
        by_symbol(word).map(|unit| (unit, 0)).or_else(prefixed).or_else(|| Some((by_name(&name)?, 0)))?;
    Some((unit.2 * 10_f64.powi(power), unit.3))
}

pub(crate) fn is_unit(word: &str) -> bool {
    simple_unit(word).is_some()
}

/// A product of units. `/` divides by the next one only.
fn unit(text: &str) -> Option<(f64, Dimension)> {
    let text = text.replace(['(', ')'], "").replace(" /", "/").replace("/ ", "/");
    let (mut size, mut dimension) = (1.0, NONE);
    for (place, quotient) in text.split('/').enumerate() {
        for (rank, factor) in quotient.split(['.', '*', ' ']).filter(|factor| !factor.is_empty()).enumerate() {
            let word = factor.trim_end_matches(|c: char| c.is_ascii_digit() || "^-+".contains(c));
            let power = Some(factor[word.len()..].trim_start_matches('^')).filter(|power| !power.is_empty());
            let power =
                i32::from(power.map_or(Ok(1), str::parse::<i8>).ok()?) * if place > 0 && rank == 0 { -1 } else { 1 };
            let (own_size, own_dimension) = simple_unit(word)?;
            size *= own_size.powi(power);
            dimension = std::array::from_fn(|base| dimension[base] + power * own_dimension[base]);
        }
    }
    Some((size, dimension))
}

/// The number that `text` starts with, its significant digits, and the rest.
fn number(text: &str) -> Option<(f64, usize, &str)> {
    static MANTISSA: Pattern = Pattern::new(r"^([+-]?[0-9.]*)");
    static EXPONENT: Pattern = Pattern::new(r"^\s*(?:[eE]|[*x.]?10\^)\(?([+-]?[0-9.]*)\)?");
    let ([mantissa], rest) = MANTISSA.split(text)?;
    let exponent = EXPONENT.split(rest).and_then(|([power], rest)| Some((power.parse::<i32>().ok()?, rest)));
    let (exponent, rest) = exponent.unwrap_or((0, rest));
    let significant = mantissa.trim_start_matches(['+', '-', '0', '.']).replace('.', "").len().max(1);
    Some((format!("{mantissa}e{exponent}").parse().ok()?, significant, rest.trim_start()))
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Quantity {
    /// In base units.
    pub(crate) value: f64,
    pub(crate) dimension: Dimension,
    pub(crate) digits: usize,
    /// The unit to show it in, and that unit's size.
    shown_in: (String, f64),
}

impl Quantity {
    /// Reads `NUMBER UNIT`, or a sum such as `2 h 30 min`. `#3` at the end asks for three
    /// significant digits, and `#3:km` for another unit too.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (text, wish) = text.trim().split_once('#').unwrap_or((text.trim(), ""));
        let (first, digits, rest) = number(text)?;
        let next_number =
            |text: &str| text.match_indices(' ').map(|(at, _)| at + 1).find(|&at| number(&text[at..]).is_some());
        let (name, mut rest) = rest.split_at(next_number(rest).unwrap_or(rest.len()));
        let (size, dimension) = unit(name.trim())?;
        let mut quantity = Self { value: first * size, dimension, digits, shown_in: (name.trim().to_owned(), size) };
        let same_kind = |name: &str| unit(name.trim()).filter(|unit| unit.1 == dimension).map(|unit| unit.0);
        while let Some((value, _, after)) = number(rest) {
            let name;
            (name, rest) = after.split_at(next_number(after).unwrap_or(after.len()));
            quantity.value += value * same_kind(name)?;
        }
        let (wanted_digits, name) = wish.split_once(':').unwrap_or((wish, ""));
        if !wanted_digits.trim().is_empty() {
            quantity.digits = wanted_digits.trim().parse().ok().filter(|digits| (1..=17).contains(digits))?;
        }
        if !name.trim().is_empty() {
            quantity.shown_in = (name.trim().to_owned(), same_kind(name)?);
        }
        quantity.value.is_finite().then_some(quantity)
    }

    pub(crate) fn has_dimension(&self) -> bool {
        self.dimension != NONE
    }

    pub(crate) fn is_temperature(&self) -> bool {
        self.dimension == TEMPERATURE
    }

    /// The unit that it is shown in. It is empty for a bare number.
    pub(crate) fn unit(&self) -> &str {
        &self.shown_in.0
    }

    /// The value to six digits, which is what answers are compared on.
    pub(crate) fn rounded(&self) -> f64 {
        format!("{:.5e}", self.value).parse().unwrap_or(self.value)
    }

    /// In scientific notation, with its significant digits and no more: `1.20e1 m`.
    pub(crate) fn scientific(&self) -> String {
        // The nudge rounds halves away from zero, despite binary fractions.
        let value = self.value / self.shown_in.1 * (1.0 + 4.0 * f64::EPSILON);
        let number = format!("{value:.*e}", self.digits.clamp(1, 17) - 1);
        format!("{} {}", number.trim_end_matches("e0"), self.shown_in.0).trim_end().to_owned()
    }

    /// The value, its seven powers, then its digits if they are wanted: how scripts get it.
    pub(crate) fn in_columns(&self, with_digits: bool) -> String {
        let mut columns = String::new();
        push_general(&mut columns, self.value, 6);
        let digits = if with_digits { self.digits } else { 0 };
        format!("{columns} {} {digits} 0", self.dimension.map(|power| power.to_string()).join(" "))
    }
}

/// `!exec units-filter`, whose `$units_option` is `o` for scientific notation or `s` to count digits.
pub(crate) fn filter(text: &str, option: &str) -> String {
    match Quantity::parse(text) {
        Some(quantity) if option == "o" => quantity.scientific(),
        Some(quantity) => quantity.in_columns(option == "s"),
        None => "ERROR: not a quantity".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::filter;

    #[test]
    fn quantities_are_read_in_base_units() {
        for (text, columns) in [
            ("1.70g/L", "1.7 -3 1 0 0 0 0 0 3 0"),
            ("12 mol.L^-1/s", "12000 -3 0 -1 0 0 1 0 2 0"),
            ("3*10^2 kilomètres", "300000 1 0 0 0 0 0 0 1 0"),
            ("3 h 20 min", "12000 0 0 1 0 0 0 0 1 0"),
            ("0.0120 cm^3", "1.2e-08 3 0 0 0 0 0 0 3 0"),
            ("1 eV", "1.60218e-19 2 1 -2 0 0 0 0 1 0"),
        ] {
            assert_eq!(filter(text, "s"), columns, "{text}");
        }
        assert!(["1/2 m", "m", "3 h 20 m", "1 zorg"].iter().all(|text| filter(text, "").starts_with("ERROR")));
    }

    #[test]
    fn scientific_notation_keeps_the_digits_asked_for() {
        for (text, shown) in
            [("9.96 m#2", "1.0e1 m"), ("0.125 km/h#2", "1.3e-1 km/h"), ("3600 s#2:h", "1.0 h"), ("12#3", "1.20e1")]
        {
            assert_eq!(filter(text, "o"), shown);
        }
    }
}
