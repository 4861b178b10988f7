//! How an answer is being read, for the learner to see while typing.

use super::{explain, results};
use crate::Command;
use crate::error::Result;
use crate::oef::answers::{self, Kind, Question, Reading, Stop};
use crate::oef::round::Field;
use crate::oef::series;
use crate::runtime::Runtime;
use crate::text::html::escape;
use crate::wims::machine::Machine;

/// The name of the attempt's file that gives the preview of the parameter `text` for answer number `field`.
pub(crate) const PREVIEW: &str = "preview.txt";

/// A piece of HTML: the reading that marking would start from, or the reason why the answer would be sent back.
/// It is empty if there is nothing to show but what was typed.
pub(crate) fn preview(runtime: Runtime<'_>) -> Result<String> {
    let (request, mut machine) = (runtime.request, Machine::new(runtime));
    let typed = request.parameter("text").unwrap_or("").trim();
    let number = request.parameter("field").and_then(|number| number.parse().ok()).unwrap_or(1);
    machine.begin(Command::Resume);
    machine.restore();
    series::advance(&mut machine, "")?;
    if typed.bytes().all(|byte| byte.is_ascii_digit()) || !machine.extension.round().is_asking(Field::Reply(number)) {
        return Ok(String::new());
    }
    let question = Question::read(&mut machine, number)?;
    let reading = match answers::read(&mut machine, &question, vec![typed.to_owned()]) {
        Ok(answer) => answer.reading,
        Err(Stop::Refused(refusal) | Stop::Deferred(refusal)) => {
            return Ok(format!("<small>{}</small>", escape(&explain(&machine, &refusal))));
        }
        Err(Stop::Fault(error)) => return Err(error),
    };
    match reading {
        None | Some(Reading::Text(_)) => Ok(String::new()),
        Some(Reading::Quantity { spelt, .. }) => Ok(escape(&spelt)),
        Some(Reading::Members(members)) => {
            let is_text = question.kind == Some(Kind::Set);
            let show =
                |member: &String| if is_text { Ok(escape(member)) } else { results::formula(&mut machine, member) };
            let list = members.iter().map(show).collect::<Result<Vec<_>>>()?.join(" ; ");
            Ok(if question.kind == Some(Kind::Vector) { format!("({list})") } else { format!("{{{list}}}") })
        }
        Some(reading) => results::formula(&mut machine, &reading.to_string()),
    }
}
