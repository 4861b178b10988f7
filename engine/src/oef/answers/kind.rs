//! The table of the built-in answer types. A new type is one row, and the function that marks it.

use super::model::Model;
use super::{Mark, Marked, Question, algebra, functions, numbers, words};
use crate::wims::machine::Machine;

/// Marks a text, given the module's language.
type MarkText = fn(&Question, &str, &str) -> Mark;
/// Marks a formula, given as it was read and then as it was written.
type MarkFormula = fn(&mut Machine<'_>, &Question, &str, &str) -> Marked;

/// How an answer is entered, read and marked. No match on it has a catch-all arm.
#[derive(Clone, Copy)]
pub(in crate::oef) enum Method {
    Words(MarkText),
    Number(MarkFormula),
    /// A formula that may hold variables.
    Expression(MarkFormula),
    Quantity,
    SetOfTexts,
    SetOfValues,
    Vector,
    Matrix,
    Pick,
    /// The answer is the places of the options rather than their texts.
    PickByPlace,
    Labels,
    Point,
}

macro_rules! answer_types {
    ($($kind:ident [$name:literal $(, $alias:literal)*] => $method:expr, $model:ident;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(in crate::oef) enum Kind {
            $($kind,)*
        }

        impl Kind {
            pub(in crate::oef) fn named(name: &str) -> Option<Self> {
                match name {
                    $($name $(| $alias)* => Some(Self::$kind),)*
                    _ => None,
                }
            }

            pub(super) fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)*
                }
            }

            pub(in crate::oef) fn method(self) -> Method {
                use Method::*;
                match self {
                    $(Self::$kind => $method,)*
                }
            }

            pub(super) fn model(self) -> Model {
                match self {
                    $(Self::$kind => Model::$model,)*
                }
            }
        }
    };
}

answer_types! {
    // `Question::effective` replaces this one before an answer is read.
    Default ["default", "auto", ""] => Expression(functions::function), AsWritten;
    Numeric ["numeric", "number"] => Number(numbers::numeric), Value;
    Numexp ["numexp"] => Number(numbers::exact), ExactValue;
    Range ["range", "ranges"] => Number(numbers::range), InRange;
    Complex ["complex"] => Number(numbers::complex), AsWritten;
    Function ["function"] => Expression(functions::function), FirstFormula;
    Equation ["equation"] => Expression(functions::equation), FirstFormula;
    Formal ["formal"] => Expression(algebra::formal), FirstFormula;
    Algexp ["algexp", "expalg"] => Expression(algebra::written_form), FirstFormula;
    Litexp ["litexp"] => Expression(algebra::written_form), FirstFormula;
    Set ["set"] => SetOfTexts, AsWritten;
    Fset ["fset"] => SetOfValues, AsWritten;
    Aset ["aset"] => SetOfValues, AsWritten;
    Vector ["vector"] => Vector, AsWritten;
    Matrix ["matrix"] => Matrix, AsWritten;
    Units ["units", "unit"] => Quantity, AsWritten;
    Sigunits ["sigunits", "sigunit"] => Quantity, RoundedQuantity;
    Raw ["raw"] => Words(words::raw), AsWritten;
    Case ["case", "text"] => Words(words::phrase), FirstPhrase;
    Nocase ["nocase"] => Words(words::phrase), FirstPhrase;
    Atext ["atext"] => Words(words::phrase), FirstPhrase;
    Wlist ["wlist"] => Words(words::word_list), WantedWords;
    Radio ["radio"] => Pick, Options;
    Menu ["menu", "select"] => Pick, Options;
    Checkbox ["checkbox"] => Pick, Options;
    Click ["click", "link"] => Pick, Options;
    Mark ["mark"] => PickByPlace, Options;
    Flashcard ["flashcard"] => PickByPlace, Options;
    Multipleclick ["multipleclick"] => PickByPlace, Options;
    Clickfill ["clickfill"] => Labels, Labels;
    Dragfill ["dragfill"] => Labels, Labels;
    Correspond ["correspond", "corresp", "correspondance"] => Labels, Labels;
    Reorder ["reorder"] => Labels, Labels;
    Coord ["coord", "coordinate", "coordinates"] => Point, Point;
}

impl Kind {
    pub(in crate::oef) fn is_words(self) -> bool {
        matches!(self.method(), Method::Words(_))
    }

    pub(in crate::oef) fn is_set(self) -> bool {
        matches!(self.method(), Method::SetOfTexts | Method::SetOfValues)
    }

    /// Whether its formulas may hold variables.
    pub(super) fn has_variables(self) -> bool {
        matches!(self.method(), Method::Expression(_) | Method::SetOfValues)
    }

    pub(in crate::oef) fn is_pick_by_place(self) -> bool {
        matches!(self.method(), Method::PickByPlace)
    }

    /// Whether the learner types the answer.
    pub(in crate::oef) fn is_typed(self) -> bool {
        use Method::*;
        match self.method() {
            Words(_) | Number(_) | Expression(_) | Quantity | SetOfTexts | SetOfValues | Vector | Matrix => true,
            Pick | PickByPlace | Labels | Point => false,
        }
    }
}
