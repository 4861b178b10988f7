//! Every language reads the same sum, each in its own notation.

use proptest::prelude::*;

use super::{cases, invariants, printed};

#[derive(Clone, Debug)]
enum Sum {
    Number(i32),
    Operation(Box<Sum>, char, Box<Sum>),
}

/// Of at most eight numbers, so that it fits every language's integers.
fn sums() -> impl Strategy<Value = Sum> {
    (-6..=6).prop_map(Sum::Number).prop_recursive(3, 8, 2, |part| {
        (part.clone(), prop::sample::select(&['+', '-', '*']), part)
            .prop_map(|(left, sign, right)| Sum::Operation(left.into(), sign, right.into()))
    })
}

impl Sum {
    fn value(&self) -> i32 {
        match self {
            Self::Number(number) => *number,
            Self::Operation(left, '+', right) => left.value() + right.value(),
            Self::Operation(left, '-', right) => left.value() - right.value(),
            Self::Operation(left, _, right) => left.value() * right.value(),
        }
    }

    /// With only the brackets that precedence needs.
    fn infix(&self, context: u8) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Operation(left, sign, right) => {
                let strength = u8::from(*sign == '*');
                let text = format!("{} {sign} {}", left.infix(strength), right.infix(strength + 1));
                if strength < context { format!("({text})") } else { text }
            }
        }
    }

    fn prefix(&self, open: char, names: [&str; 3], close: char) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Operation(left, sign, right) => {
                let [left, right] = [left, right].map(|part| part.prefix(open, names, close));
                format!("{open}{} {left}\n{right}{close}", names["+-*".find(*sign).unwrap()])
            }
        }
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn every_language_gives_a_sum_its_value(sum in sums()) {
        let (value, infix) = (sum.value().to_string(), sum.infix(0));
        for (path, source) in [
            ("main.phtml", format!("$[{infix}]")),
            ("main.opus", sum.prefix('[', ["ADD", "SUB", "MULT"], ']')),
            ("main.mhtml", sum.prefix('<', ["add", "sub", "mul"], '>')),
            ("main.wmls", format!("extern function main() {{ return {infix}; }}")),
        ] {
            prop_assert_eq!(&printed(path, &source), &value, "{}", source);
        }
        let exercise = format!(r"\integer{{n = {infix}}} \statement{{}} \answer{{}}{{\n}}{{type=numeric}}");
        prop_assert_eq!(invariants::exercise(&exercise, &[&value]).unwrap().score, Some(10.0));
        prop_assert_eq!(invariants::exercise(&exercise, &[&(sum.value() * 2 + 1001).to_string()]).unwrap().score, Some(0.0));
    }
}
