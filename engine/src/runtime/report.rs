//! What a response tells a program of an OEF exercise in progress.

/// The exercise in hand after a request that set [`Request::inspect`](crate::Request::inspect).
/// It holds the expected answers, so keep it from the learner.
///
/// ```
/// # use ardoise_engine::host::{MemoryHost, MemorySource};
/// # use ardoise_engine::{Module, Request};
/// let exercise = r"\integer{n = 6*7} \statement{Six sevens?} \answer{}{\n}{type=numeric}";
/// let module = Module::new("tables.en", MemorySource::from_iter([("src/seven.oef", exercise)]))?;
/// let mut request = Request::new(1, [("cmd", "new")]);
/// request.inspect = true;
/// let report = module.run(&request, MemoryHost::default().host())?.exercise.unwrap();
/// assert_eq!(report.model_answer, Some(vec![("reply1".to_owned(), "42".to_owned())]));
/// # Ok::<(), ardoise_engine::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Report {
    /// The statement, as HTML.
    pub statement: String,
    /// Each `\answer`, in order.
    pub replies: Vec<Reply>,
    /// Each `\choice`, in order.
    pub choices: Vec<Choice>,
    /// Why the request's answers were sent back unmarked, as plain text.
    pub rejected: Option<String>,
    /// The parameters that answer the step in hand rightly, if they can be worked out.
    pub model_answer: Option<Vec<(String, String)>>,
    /// Whether the exercise has been marked to its end.
    pub is_finished: bool,
    /// How many formulas the page holds.
    pub formulas: usize,
    /// How many of them are not rendered in full.
    pub broken_formulas: usize,
    /// What the author should mend, though the exercise runs.
    pub faults: Vec<String>,
    /// Where the first answer that is now asked for is written.
    pub location: Option<crate::error::Location>,
}

/// An `\answer` as it was drawn.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reply {
    /// Its type, such as `numeric`.
    pub kind: String,
    /// The expected answer, as the exercise computed it.
    pub good: String,
}

/// A `\choice` as it was drawn.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Choice {
    /// The options shown. The parameter `choiceN` is the place of one, from 1.
    pub options: Vec<String>,
    /// Those that are right.
    pub good: Vec<String>,
}
