//! What scripts expect of chemeq, beyond what Debian's version prints.

/// The options that Debian's chemeq knows, and that print a result.
const LETTERS: &str = "MmlcwCesnWv";
/// Asks WIMS's chemeq for the signed coefficients. Debian's lacks it, so they are read from the equation that `m` prints.
pub(crate) const COEFFICIENTS: char = 'S';

/// The command-line option for these letters, or `None` for chemeq's default.
pub(crate) fn option(letters: &str) -> Option<String> {
    let mut known = String::new();
    for letter in letters.chars().map(|letter| if letter == COEFFICIENTS { 'm' } else { letter }) {
        if LETTERS.contains(letter) && !known.contains(letter) {
            known.push(letter);
        }
    }
    (!known.is_empty()).then(|| format!("-{known}"))
}

/// `-2,-1;2` for `2 H2 + O2 -> 2 H2O`, and `None` for what is no equation.
pub(crate) fn coefficients(equation: &str) -> Option<String> {
    let side = |terms: &str, sign: &str| {
        let coefficient = |term: &str| {
            let first = term.split_whitespace().next().filter(|word| word.starts_with(|c: char| c.is_ascii_digit()));
            format!("{sign}{}", first.unwrap_or("1"))
        };
        Vec::from_iter(terms.split(" + ").map(coefficient)).join(",")
    };
    let (reactants, products) = equation.split_once(" -> ")?;
    Some(format!("{};{}", side(reactants, "-"), side(products, "")))
}

/// Keeps the verdict of option `c` only if it counts the atoms of two sides that differ.
pub(crate) fn imbalance(verdict: &str) -> &str {
    if verdict.starts_with("ERROR") && verdict.contains(" / ") { verdict } else { "" }
}
