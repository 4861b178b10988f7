//! The answer types: how each reads and marks what a learner gives.

mod algebra;
mod collections;
mod functions;
pub(super) mod labels;
mod numbers;
pub(super) mod picks;
mod polynomials;
mod quantities;
pub(super) mod scripted;
pub(super) mod typing;
mod words;
pub(super) mod zones;

use serde::{Deserialize, Serialize};

pub(super) use self::functions::read as read_formula;
use super::needs::{is_library_type, missing_script};
use crate::error::{Error, Result};
use crate::math::scan::names;
use crate::text::latin::deaccent;
use crate::text::lists::{self, Whole, first_word, is_balanced};
use crate::wims::machine::Machine;

/// Longer typed answers are sent back. Code and widgets' values may be longer.
const LONGEST_TYPED: usize = 2000;

/// The answer types that are built in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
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

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(_, names)| names.contains(&name)).map(|(kind, _)| *kind)
    }

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(kind, _)| *kind == self).map_or("", |(_, names)| names[0])
    }

    pub(super) fn is_words(self) -> bool {
        matches!(self, Self::Raw | Self::Case | Self::Nocase | Self::Atext | Self::Wlist)
    }

    pub(super) fn is_pick(self) -> bool {
        matches!(self, Self::Radio | Self::Menu | Self::Checkbox | Self::Click) || self.is_pick_by_place()
    }

    /// Whether the answer is the places of the options rather than their texts.
    pub(super) fn is_pick_by_place(self) -> bool {
        matches!(self, Self::Mark | Self::Flashcard | Self::Multipleclick)
    }

    pub(super) fn is_labels(self) -> bool {
        matches!(self, Self::Clickfill | Self::Dragfill | Self::Correspond | Self::Reorder)
    }

    /// Whether the learner types the answer.
    pub(super) fn is_typed(self) -> bool {
        !(self.is_pick() || self.is_labels() || self == Self::Coord)
    }
}

/// An `\answer` as it was drawn.
#[derive(Debug, Clone)]
pub(super) struct Question {
    pub(super) number: usize,
    pub(super) type_name: String,
    /// `None` for a type that scripts define.
    pub(super) kind: Option<Kind>,
    pub(super) good: String,
    pub(super) options: String,
    pub(super) weight: f64,
    /// The variable that receives the answer, when conditions judge it.
    pub(super) analysed_into: Option<usize>,
}

impl Question {
    /// Fixes the type of a fresh question. As in WIMS, an unknown one is `default`.
    pub(super) fn settle(machine: &mut Machine<'_>, number: usize) -> Result<()> {
        let variable = format!("replytype{number}");
        let mut name = first_word(&machine.resolved(&variable)?).replace(|c: char| !c.is_ascii_alphanumeric(), "");
        if let Some(kind) = Kind::named(&name) {
            name = kind.name().to_owned();
        } else if machine.runtime.find(&format!("anstype/{name}.input"))?.is_none() {
            if is_library_type(&name) {
                return Err(missing_script(&format!("anstype/{name}")));
            }
            name = Kind::Default.name().to_owned();
        }
        machine.define(&variable, name);
        let good = format!("replygood{number}");
        let trimmed = machine.resolved(&good)?.trim_ascii().to_owned();
        machine.define(&good, trimmed);
        Ok(())
    }

    pub(super) fn read(machine: &mut Machine<'_>, number: usize) -> Result<Self> {
        let mut part = |name: &str| machine.resolved(&format!("reply{name}{number}"));
        let (type_name, good, options, weight) = (part("type")?, part("good")?, part("option")?, part("weight")?);
        let weight = if weight.trim_ascii().is_empty() { 1.0 } else { machine.evaluate(&weight)? };
        let analysed =
            good.strip_prefix("?analyze ").and_then(|rest| rest.split([';', '\n']).next()?.trim().parse().ok());
        // A module may replace a built-in type with its own.
        let is_replaced = machine.runtime.module.files.contains(&format!("anstype/{type_name}"));
        Ok(Self {
            number,
            kind: Kind::named(&type_name).filter(|_| !is_replaced),
            type_name,
            good,
            options,
            weight: if weight.is_finite() { weight } else { 1.0 },
            analysed_into: analysed,
        })
    }

    pub(super) fn has(&self, option: &str) -> bool {
        Whole::Word.find(&self.options, option).is_some()
    }

    pub(super) fn option(&self, name: &str) -> String {
        lists::option(&self.options, name)
    }

    pub(super) fn is_analysed(&self) -> bool {
        self.analysed_into.is_some()
    }

    /// Whether a partly right answer earns a share.
    fn is_split(&self) -> bool {
        self.has("split") || self.has("partialscore")
    }

    /// The share earned by picking `picked` things, `right` of them among the `wanted`.
    fn share(&self, picked: usize, right: usize, wanted: usize) -> f64 {
        let cost_of_wrong = if self.has("eqweight") { 1.0 } else { 2.0 };
        (right as f64 - cost_of_wrong * picked.saturating_sub(right) as f64) / wanted.max(1) as f64
    }

    fn fault(&self, cause: &str) -> Stop {
        let (number, good) = (self.number, &self.good);
        Stop::Fault(Error::script(format!("answer {number} expects `{good}`, which {cause}")))
    }

    /// The type that `default` stands for, by the look of the expected answer.
    pub(super) fn effective(&self, machine: &mut Machine<'_>) -> Result<Self> {
        if self.kind != Some(Kind::Default) {
            return Ok(self.clone());
        }
        let good = machine.rawmath(&self.good);
        let kind = match () {
            () if self.is_analysed() => Kind::Function,
            () if self.good.contains('=') => Kind::Equation,
            () if deaccent(&good) != good => Kind::Atext,
            () if !machine.evaluate(&good)?.is_nan() => Kind::Numeric,
            () if names(&good, false).iter().all(|name| name.len() <= 3) => Kind::Function,
            () => Kind::Atext,
        };
        Ok(Self { kind: Some(kind), good: if self.is_analysed() { self.good.clone() } else { good }, ..self.clone() })
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Verdict {
    Right,
    Partial,
    /// Right but for its precision.
    Close,
    Wrong,
    /// Left to the exercise's conditions.
    #[default]
    Analysed,
}

/// An answer, as a page shows it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Shown {
    #[default]
    Nothing,
    Text(String),
    Formula(String),
    /// The author's own texts, which may hold markup and formulas.
    Items(Vec<String>),
    /// Finished markup.
    Markup(String),
}

/// A marked answer.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Mark {
    pub(super) verdict: Verdict,
    /// From 0 to 1, before weights.
    pub(super) credit: f64,
    /// What the learner typed. It is empty when they only picked among the author's texts.
    pub(super) typed: String,
    /// The answer in the form that its type gives it, and as `\replyN` has it.
    pub(super) given: String,
    pub(super) read: String,
    /// `\resultN`.
    pub(super) result: String,
    pub(super) shown: Shown,
    pub(super) expected: Shown,
    /// The places of the options picked, from 1.
    pub(super) picked: Vec<usize>,
}

impl Mark {
    /// An answer that is read, but not yet judged.
    fn new(read: impl Into<String>, show: fn(String) -> Shown) -> Self {
        let read = read.into();
        Self { given: read.clone(), shown: show(read.clone()), read, ..Self::default() }
    }

    fn judged(self, verdict: Verdict, expected: Shown) -> Self {
        Self { verdict, credit: f64::from(verdict == Verdict::Right), expected, ..self }
    }

    /// A wrong answer that earns `share` all the same, if that is more than nothing.
    fn or_partly(self, share: f64) -> Self {
        if self.verdict == Verdict::Wrong && share > 0.0 {
            Self { verdict: Verdict::Partial, credit: share, ..self }
        } else {
            self
        }
    }
}

impl Verdict {
    fn of(is_right: bool) -> Self {
        Self::graded(is_right, false)
    }

    fn graded(is_right: bool, is_close: bool) -> Self {
        match (is_right, is_close) {
            (true, _) => Self::Right,
            (_, true) => Self::Close,
            _ => Self::Wrong,
        }
    }
}

/// Why an answer is sent back unmarked: the key of a message, and the text that it quotes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Refusal {
    pub(super) key: &'static str,
    pub(super) detail: String,
}

impl Refusal {
    pub(super) fn new(key: &'static str) -> Self {
        Self { key, detail: String::new() }
    }
}

pub(super) enum Stop {
    Refused(Refusal),
    Fault(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

type Marked = Result<Mark, Stop>;

fn refuse<T>(key: &'static str, detail: &str) -> Result<T, Stop> {
    Err(Refusal { key, detail: detail.to_owned() }.into())
}

/// Marks the values that a form sent for one question.
pub(super) fn mark(machine: &mut Machine<'_>, question: &Question, mut sent: Vec<String>) -> Marked {
    if question.good.is_empty() {
        return Ok(Mark::default().judged(Verdict::Right, Shown::Nothing));
    }
    sent.retain(|value| !value.trim().is_empty());
    if question.kind == Some(Kind::Coord) && sent.is_empty() {
        sent.extend(zones::image_click(machine));
    }
    if sent.is_empty() {
        let default = question.option("default");
        sent.push(if default.is_empty() { return refuse("empty", "") } else { default });
    }
    let sent = Vec::from_iter(sent.iter().map(|value| typing::inert(value)));
    let mut mark = match question.kind {
        None => scripted::mark(machine, question, &sent.join(", "))?,
        Some(Kind::Coord) => zones::mark(machine, question, &sent.join(","))?,
        Some(kind) if kind.is_pick() => picks::mark(machine, question, kind, &sent)?,
        Some(kind) if kind.is_labels() => labels::mark(machine, question, kind, &sent)?,
        Some(_) => mark_typed(machine, question, sent.join(", ").trim())?,
    };
    if question.is_analysed() {
        (mark.verdict, mark.credit, mark.expected) = (Verdict::Analysed, 0.0, Shown::Nothing);
    }
    Ok(mark)
}

fn mark_typed(machine: &mut Machine<'_>, question: &Question, typed: &str) -> Marked {
    if typed.len() > LONGEST_TYPED {
        return refuse("too_long", "");
    }
    let question = &question.effective(machine)?;
    let kind = question.kind.unwrap_or(Kind::Raw);
    let text = &typing::understand(machine, question, typed);
    if !is_balanced(text) && (!kind.is_words() || kind == Kind::Raw && question.is_analysed()) {
        return refuse("brackets", "");
    }
    let mark = match kind {
        Kind::Numeric => numbers::numeric(machine, question, text, typed.contains(',')),
        Kind::Numexp => numbers::exact(machine, question, text),
        Kind::Range => numbers::range(machine, question, text),
        Kind::Complex => numbers::complex(machine, question, text),
        Kind::Function => functions::function(machine, question, text),
        Kind::Equation => functions::equation(machine, question, text),
        Kind::Formal => algebra::formal(machine, question, text),
        Kind::Algexp | Kind::Litexp => algebra::written_form(machine, question, text),
        Kind::Set => collections::set(question, text),
        Kind::Fset | Kind::Aset => collections::set_of_values(machine, question, text),
        Kind::Vector => collections::vector(machine, question, text),
        Kind::Matrix => collections::matrix(machine, question, text),
        Kind::Units | Kind::Sigunits => quantities::mark(machine, question, text),
        Kind::Wlist => words::word_list(question, text),
        Kind::Raw => words::raw(question, text),
        _ => words::phrase(question, text, machine.runtime.module.language()),
    };
    Ok(Mark { typed: text.clone(), ..mark? })
}

/// The form values that answer a question rightly, if they can be worked out.
pub(super) fn model_answer(machine: &mut Machine<'_>, question: &Question) -> Result<Option<Vec<String>>> {
    let question = question.effective(machine)?;
    let (Some(kind), good) = (question.kind.filter(|_| !question.is_analysed()), &question.good) else {
        return Ok(None);
    };
    let first_row = || lists::lines(&lists::rows_to_lines(good)).next().unwrap_or("").to_owned();
    let typed = match kind {
        _ if good.is_empty() => String::new(),
        _ if kind.is_pick() => return Ok(Some(picks::Options::of(machine, &question)?.model(kind))),
        _ if kind.is_labels() => return Ok(Some(labels::model(&question, kind))),
        Kind::Coord => return zones::model(machine, &question),
        Kind::Numeric => machine.evaluate(good).map(|value| format!("{value}"))?,
        Kind::Numexp => numbers::exact_form(machine, good)?,
        Kind::Range => numbers::inside_range(machine, good)?,
        Kind::Sigunits => quantities::expected(&question).unwrap_or_default(),
        Kind::Litexp if polynomials::wanted_form(&question).is_some() => algebra::expected_form(machine, &question)?,
        Kind::Function | Kind::Equation | Kind::Formal | Kind::Algexp | Kind::Litexp => {
            lists::item(&first_row(), 1).to_owned()
        }
        Kind::Case | Kind::Nocase | Kind::Atext => {
            first_row().split('|').find(|text| !text.is_empty()).unwrap_or("").to_owned()
        }
        Kind::Wlist => words::wanted_words(good).1.join(" "),
        _ => good.clone(),
    };
    Ok(Some(vec![typed]))
}
