//! How an answer is being read, for the learner to see while typing.

use super::{results, word};
use crate::Command;
use crate::error::Result;
use crate::math::eval::Expression;
use crate::math::scan::names;
use crate::math::units::Quantity;
use crate::oef::answers::{Kind, Question, read_formula, typing};
use crate::oef::series;
use crate::runtime::Runtime;
use crate::runtime::typed::without_substitutions;
use crate::text::brackets::{declose, is_balanced};
use crate::text::html::escape;
use crate::text::lists::lines_to_rows;
use crate::wims::commands::formulas::raw_matrix;
use crate::wims::machine::Machine;

/// The name of the attempt's file that gives the preview of the parameter `text` for answer number `field`.
pub(crate) const PREVIEW: &str = "preview.txt";
const LONGEST: usize = 500;

/// A piece of HTML. It is empty if there is nothing to show but what was typed.
pub(crate) fn preview(runtime: Runtime<'_>) -> Result<String> {
    let (request, mut machine) = (runtime.request, Machine::new(runtime));
    let typed = without_substitutions(request.parameter("text").unwrap_or("").trim());
    let number = request.parameter("field").and_then(|number| number.parse().ok()).unwrap_or(1);
    machine.begin(Command::Resume);
    machine.restore();
    series::advance(&mut machine, "")?;
    let question = Question::read(&mut machine, number)?.effective(&mut machine)?;
    let kind = question.kind.filter(|kind| kind.is_typed() && !kind.is_words() && typed.len() <= LONGEST);
    let Some(kind) = kind.filter(|_| !typed.bytes().all(|byte| byte.is_ascii_digit())) else {
        return Ok(String::new());
    };
    let text = typing::understand(&machine, &question, &typed);
    let warning = |machine: &Machine<'_>, key| Ok(format!("<small>{}</small>", word(machine, key)));
    let formula = match kind {
        _ if !is_balanced(&text) => return warning(&machine, "brackets"),
        Kind::Units | Kind::Sigunits if Quantity::parse(&text).is_none() => return warning(&machine, "not_quantity"),
        Kind::Units | Kind::Sigunits | Kind::Set => return Ok(escape(&text)),
        Kind::Matrix => format!("[{}]", lines_to_rows(&raw_matrix(&mut machine, &text)?)),
        Kind::Fset | Kind::Aset | Kind::Vector => machine.rawmath(declose(&text)),
        Kind::Function | Kind::Equation | Kind::Algexp | Kind::Litexp => read_formula(&mut machine, &question, &text)?,
        _ => machine.rawmath(&text),
    };
    let is_plain =
        !formula.contains(['=', '<', '>', ',', ';', '\'', '!']) && names(&formula, true) == names(&formula, false);
    if is_plain && !Expression::parse(&formula, &names(&formula, false)).is_valid() {
        return warning(&machine, "unfinished");
    }
    results::formula(&mut machine, &formula)
}
