//! Where each factor of a term goes: above the fraction bar, below it, or after the fraction.

use smallvec::SmallVec;

use super::tree::{Complexity, Factor, Term, sole_term};

type Factors<'t, 's> = SmallVec<[&'t Factor<'s>; 4]>;

/// A factor goes above the bar only if one below is at least as complex: `2*x/3` is two thirds, then x.
pub(super) struct Product<'t, 's> {
    pub is_negative: bool,
    pub numerator: Factors<'t, 's>,
    pub denominator: Factors<'t, 's>,
    pub trailing: Factors<'t, 's>,
}

impl<'t, 's> Product<'t, 's> {
    pub fn of(term: &'t Term<'s>) -> Self {
        let (numerator, denominator, trailing) = Default::default();
        let mut product = Self { is_negative: term.is_negative, numerator, denominator, trailing };
        for factor in &term.factors {
            // A product in parentheses joins this one. Those inside it keep theirs.
            if let Some(inner) = factor.parenthesized().and_then(sole_term) {
                product.is_negative ^= inner.is_negative;
                inner.factors.iter().for_each(|part| product.add(part, part.is_divisor != factor.is_divisor));
            } else {
                product.add(factor, factor.is_divisor);
            }
        }
        // Numbers come first. The rest may not commute, and keeps its order.
        for factors in [&mut product.trailing, &mut product.denominator] {
            factors.sort_by_key(|factor| factor.complexity.min(Complexity::Symbolic));
        }
        if let Some(ceiling) = product.denominator.iter().map(|factor| factor.complexity).max() {
            product.numerator.extend(product.trailing.iter().copied().filter(|factor| factor.complexity <= ceiling));
            product.trailing.retain(|factor| factor.complexity > ceiling);
        }
        product
    }

    fn add(&mut self, factor: &'t Factor<'s>, is_divisor: bool) {
        match factor.source {
            "1" => {}
            _ if is_divisor => self.denominator.push(factor),
            _ => self.trailing.push(factor),
        }
    }
}
