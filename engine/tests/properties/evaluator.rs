//! The evaluator against Rust's own floats.

use proptest::prelude::*;
use proptest::sample::select;

use super::{cases, invariants, printed};

type Function = (&'static str, fn(f64) -> f64);
const FUNCTIONS: [Function; 5] =
    [("sin", f64::sin), ("sqrt", f64::sqrt), ("abs", f64::abs), ("floor", f64::floor), ("-", |x| -x)];

/// A formula in full brackets, and its value unless it divides by zero.
fn formulas() -> impl Strategy<Value = (String, Option<f64>)> {
    let number = "[0-9]{1,9}(\\.[0-9]{0,9})?(e-?[0-9])?|[0-3]".prop_map(|text| (text.clone(), text.parse().ok()));
    number.prop_recursive(4, 16, 2, |part| {
        let call = (select(&FUNCTIONS), part.clone())
            .prop_map(|((name, function), (text, value))| (format!("{name}({text})"), value.map(function)));
        let operation = (part.clone(), select(&['+', '-', '*', '/', '^']), part).prop_map(|(left, sign, right)| {
            let value = left.1.zip(right.1).and_then(|(left, right): (f64, f64)| match sign {
                '+' => Some(left + right),
                '-' => Some(left - right),
                '*' => Some(left * right),
                '/' => (right != 0.0).then(|| left / right),
                _ => Some(left.powf(right)),
            });
            (format!("({}) {sign} ({})", left.0, right.0), value)
        });
        prop_oneof![call, operation]
    })
}

/// Numbers of every size, and those at which rounding could go either way.
fn numbers() -> impl Strategy<Value = f64> {
    let parse = |text: String| text.parse().unwrap();
    prop_oneof![prop::num::f64::NORMAL, -1e9..1e9, "-?[1-9]\\.[049]{0,12}5e-?1?[0-9]".prop_map(parse)]
}

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn a_formula_has_the_value_of_its_model((formula, value) in formulas()) {
        let (found, wanted) = (invariants::value(&formula).unwrap(), value.unwrap_or(f64::NAN));
        prop_assert!(found == wanted || found.is_nan() && wanted.is_nan(), "{} is not {}", found, wanted);
    }

    #[test]
    fn a_number_is_printed_correctly_rounded(number in numbers(), digits in 2..=17_usize) {
        prop_assume!(number.fract() != 0.0 || number.abs() >= 1e6);
        let shown = printed("main.phtml", &format!("!set wims_print_precision={digits}\n$[{number:e}]"));
        prop_assert_eq!(shown.parse::<f64>(), format!("{number:.*e}", digits - 1).parse());
    }

    #[test]
    fn a_variable_counts_as_its_text(
        formula in r"(-|\(|2|1e|\||sin\()?\$a ?([-+*/^%!)| ]{1,2}\$[ab]|\$b|\.5|\^2|!|\)){0,3}",
        values in ["-?[0-4](\\.5)?|1[e+]2|x|", "-?[0-4]"],
    ) {
        let [a, b] = &values;
        let page = |formula: &str| {
            let script = format!("!set a={a}\n!set b={b}\n!set l=p,q,r\n$[{formula}] $(l[{formula}])\n!item {formula} of $l");
            invariants::script("main.phtml", &script).ok()
        };
        prop_assert_eq!(page(&formula), page(&formula.replace("$a", &format!("$(){a}")).replace("$b", &format!("$(){b}"))));
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn any_text_has_a_value_and_can_be_typeset(
        text in r"([-+*/^!|(),;.\[\]{}_&' 0-9xeé]|sin|sqrt|sum|gcd|\\(frac|left|over|matrix\{)){0,20}",
    ) {
        prop_assert!(invariants::value(&text).is_some());
        invariants::formula(&text);
    }
}
