//! The names and families of the answer types.

/// The answer types that are built in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::oef) enum Kind {
    Default,
    Numeric,
    Numexp,
    Range,
    Complex,
    Function,
    Equation,
    Formal,
    Algexp,
    Litexp,
    Set,
    Fset,
    Aset,
    Vector,
    Matrix,
    Units,
    Sigunits,
    Raw,
    Case,
    Nocase,
    Atext,
    Wlist,
    Radio,
    Menu,
    Checkbox,
    Click,
    Mark,
    Flashcard,
    Multipleclick,
    Clickfill,
    Dragfill,
    Correspond,
    Reorder,
    Coord,
}

impl Kind {
    /// Each type with its name, then its other names.
    const NAMES: [(Self, &[&str]); 34] = [
        (Self::Default, &["default", "auto", ""]),
        (Self::Numeric, &["numeric", "number"]),
        (Self::Numexp, &["numexp"]),
        (Self::Range, &["range", "ranges"]),
        (Self::Complex, &["complex"]),
        (Self::Function, &["function"]),
        (Self::Equation, &["equation"]),
        (Self::Formal, &["formal"]),
        (Self::Algexp, &["algexp", "expalg"]),
        (Self::Litexp, &["litexp"]),
        (Self::Set, &["set"]),
        (Self::Fset, &["fset"]),
        (Self::Aset, &["aset"]),
        (Self::Vector, &["vector"]),
        (Self::Matrix, &["matrix"]),
        (Self::Units, &["units", "unit"]),
        (Self::Sigunits, &["sigunits", "sigunit"]),
        (Self::Raw, &["raw"]),
        (Self::Case, &["case", "text"]),
        (Self::Nocase, &["nocase"]),
        (Self::Atext, &["atext"]),
        (Self::Wlist, &["wlist"]),
        (Self::Radio, &["radio"]),
        (Self::Menu, &["menu", "select"]),
        (Self::Checkbox, &["checkbox"]),
        (Self::Click, &["click", "link"]),
        (Self::Mark, &["mark"]),
        (Self::Flashcard, &["flashcard"]),
        (Self::Multipleclick, &["multipleclick"]),
        (Self::Clickfill, &["clickfill"]),
        (Self::Dragfill, &["dragfill"]),
        (Self::Correspond, &["correspond", "corresp", "correspondance"]),
        (Self::Reorder, &["reorder"]),
        (Self::Coord, &["coord", "coordinate", "coordinates"]),
    ];

    pub(in crate::oef) fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(_, names)| names.contains(&name)).map(|(kind, _)| *kind)
    }

    pub(super) fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(kind, _)| *kind == self).map_or("", |(_, names)| names[0])
    }

    pub(in crate::oef) fn is_words(self) -> bool {
        matches!(self, Self::Raw | Self::Case | Self::Nocase | Self::Atext | Self::Wlist)
    }

    pub(super) fn is_set(self) -> bool {
        matches!(self, Self::Set | Self::Fset | Self::Aset)
    }

    /// Whether its formulas may hold variables.
    pub(super) fn has_variables(self) -> bool {
        use Kind::{Algexp, Aset, Equation, Formal, Fset, Function, Litexp};
        matches!(self, Function | Equation | Formal | Algexp | Litexp | Fset | Aset)
    }

    pub(in crate::oef) fn is_pick(self) -> bool {
        matches!(self, Self::Radio | Self::Menu | Self::Checkbox | Self::Click) || self.is_pick_by_place()
    }

    /// Whether the answer is the places of the options rather than their texts.
    pub(in crate::oef) fn is_pick_by_place(self) -> bool {
        matches!(self, Self::Mark | Self::Flashcard | Self::Multipleclick)
    }

    pub(in crate::oef) fn is_labels(self) -> bool {
        matches!(self, Self::Clickfill | Self::Dragfill | Self::Correspond | Self::Reorder)
    }

    /// Whether the learner types the answer.
    pub(in crate::oef) fn is_typed(self) -> bool {
        !(self.is_pick() || self.is_labels() || self == Self::Coord)
    }
}
