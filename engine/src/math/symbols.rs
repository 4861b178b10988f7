//! Mathematical symbols by their TeX names, for text outside a formula.

use std::borrow::Cow;

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ iota ι kappa κ \
    lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω \
    Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω";

const SIGNS: &str = "le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ approx ≈ equiv ≡ cong ≅ prec ≺ succ ≻ \
    in ∈ subset ⊂ subseteq ⊆ supset ⊃ supseteq ⊇ cap ∩ cup ∪ emptyset ∅ exists ∃ forall ∀ \
    times × div ÷ pm ± oplus ⊕ otimes ⊗ wedge ∧ bigwedge ⋀ bigvee ⋁ bigtriangleup △ bigtriangledown ▽ \
    to → rightarrow → leftarrow ← leftrightarrow ↔ longrightarrow ⟶ longleftarrow ⟵ longleftrightarrow ⟷ mapsto ↦ \
    Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ Longrightarrow ⟹ Longleftarrow ⟸ Longleftrightarrow ⟺ \
    leftrightharpoons ⇋ infty ∞ partial ∂ nabla ∇ int ∫ oint ∮ sum ∑ prod ∏ coprod ∐ surd √ Vert ‖ \
    aleph ℵ ell ℓ wp ℘ Re ℜ Im ℑ ldots … vdots ⋮ ddots ⋱ euro €";

const DOUBLE_STRUCK: &str = "𝔸𝔹ℂ𝔻𝔼𝔽𝔾ℍ𝕀𝕁𝕂𝕃𝕄ℕ𝕆ℙℚℝ𝕊𝕋𝕌𝕍𝕎𝕏𝕐ℤ";
const SCRIPT: &str = "𝒜ℬ𝒞𝒟ℰℱ𝒢ℋℐ𝒥𝒦ℒℳ𝒩𝒪𝒫𝒬ℛ𝒮𝒯𝒰𝒱𝒲𝒳𝒴𝒵";

fn look_up(table: &'static str, name: &str) -> Option<&'static str> {
    let mut words = table.split_ascii_whitespace();
    std::iter::from_fn(|| words.next().zip(words.next())).find(|entry| entry.0 == name).map(|entry| entry.1)
}

pub(crate) fn is_greek(name: &str) -> bool {
    look_up(GREEK, name).is_some()
}

/// The name that a formula gives to a Greek letter.
pub(crate) fn greek_name(letter: char) -> Option<&'static str> {
    let mut words = GREEK.split_ascii_whitespace();
    let letter = if letter == 'µ' { 'μ' } else { letter };
    let entry = std::iter::from_fn(|| words.next().zip(words.next())).find(|entry| entry.1.starts_with(letter));
    entry.map(|(name, _)| name.trim_start_matches("var"))
}

/// The HTML for `$m_name`: a letter in italics, a symbol, or a tall bracket such as `leftpar3`.
pub(crate) fn symbol(name: &str) -> Option<Cow<'static, str>> {
    let styled = |alphabet: &str, letter: u8| alphabet.chars().nth(usize::from(letter - b'A')).map(String::from);
    match *name.as_bytes() {
        // An italic f leans into what follows it.
        [b'f'] => Some("<i>f</i>&nbsp;".into()),
        [letter] if letter.is_ascii_alphabetic() => Some(format!("<i>{name}</i>").into()),
        [_] => Some(name.to_owned().into()),
        [letter @ b'A'..=b'Z', again] if again == letter => styled(DOUBLE_STRUCK, letter).map(Cow::from),
        [b'c', b'a', b'l', letter @ b'A'..=b'Z'] => styled(SCRIPT, letter).map(Cow::from),
        [.., b'0'..=b'9'] => tall_bracket(name).map(Cow::from),
        _ => look_up(GREEK, name).or_else(|| look_up(SIGNS, name)).map(Cow::from),
    }
}

fn tall_bracket(name: &str) -> Option<String> {
    let kind = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let lines = name[kind.len()..].parse::<u8>().ok().filter(|lines| (1..=12).contains(lines))?;
    let bracket = match kind {
        "left" | "leftpar" => "&#40;",
        "right" | "rightpar" => "&#41;",
        "leftbrace" => "&#123;",
        "rightbrace" => "&#125;",
        _ => return None,
    };
    let height = f32::from(lines) * 1.25;
    Some(format!(r#"<math><mo stretchy="true" symmetric="true" minsize="{height}em">{bracket}</mo></math>"#))
}

/// The TeX name of the symbol that a word stands for in a formula typed as plain text.
pub(crate) fn spelled_symbol(word: &str) -> Option<&str> {
    Some(match word {
        "inf" | "Inf" | "infinity" | "infty" => "infty",
        "union" | "cup" => "cup",
        "intersect" | "intersection" | "cap" => "cap",
        "div" | "divide" => "div",
        "exist" | "exists" => "exists",
        "epsilon" => "varepsilon",
        "phi" | "upsilon" | "Theta" | "Upsilon" => return None,
        "NN" | "ZZ" | "QQ" | "RR" | "CC" | "in" | "subset" | "subseteq" | "forall" | "nabla" | "neq" | "pm"
        | "times" => word,
        _ if word.len() > 1 && is_greek(word) => word,
        _ => return None,
    })
}
