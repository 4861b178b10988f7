//! `!getscore` and its relatives: the learner's own standing in the class.

use super::Value;
use super::arguments::with_text;
use crate::error::{Error, ErrorKind, Result};
use crate::host::Standing;
use crate::math::number::{format_number, leading_int};
use crate::text::lists::option;
use crate::wims::machine::Machine;

pub(super) fn query(name: &str, argument: &str) -> Option<Value> {
    let figure: fn(&Standing) -> f64 = match name {
        "getscore" => |standing| standing.points,
        "getscorerequire" => |standing| standing.required,
        "getscoreremain" => |standing| standing.required - standing.points,
        "getscoreweight" => |standing| standing.weight,
        "getscoremean" | "getscorequality" => |standing| standing.quality,
        "getscorebest" => |standing| standing.best,
        "getscorelevel" => |standing| standing.level,
        "getscorelast" => |standing| standing.last,
        "getscoretry" => |standing| standing.tries.into(),
        "getscorealltries" => |standing| standing.draws.into(),
        // These serve WIMS's own class pages. They answer as they do outside a class: with nothing.
        "getscorepercent" | "getscorestatus" | "getscoremaxexotry" | "getsheetstatus" | "getexoindex" | "examscore"
        | "examdep" | "getseedlast" | "getseedlastcnt" | "getseedscorelast" | "getseedscores" => {
            return Some(Box::new(|_| Ok(String::new())));
        }
        _ => return None,
    };
    Some(with_text(argument, move |machine, options| figures(machine, options, figure)))
}

/// One line for each sheet, and one word for each of its exercises.
fn figures(machine: &mut Machine<'_>, options: &str, figure: fn(&Standing) -> f64) -> Result<String> {
    if !(option(options, "user").is_empty() && option(options, "class").is_empty()) {
        return Err(Error::new(
            ErrorKind::Untrusted,
            "a module can only ask for the scores of the learner who runs it",
        ));
    }
    let [sheet, exercise] = ["sheet", "work"].map(|name| leading_int(&option(options, name)));
    let is_asked = |asked: i32, number: i32| asked == 0 || asked == number;
    let mut out = String::new();
    for (_, exercises) in (1..).zip(machine.runtime.host.site.standings()?).filter(|(n, _)| is_asked(sheet, *n)) {
        for (_, standing) in (1..).zip(exercises).filter(|(number, _)| is_asked(exercise, *number)) {
            out += &(format_number((figure(&standing) * 100.0).round() / 100.0, 8) + " ");
        }
        out.push('\n');
    }
    Ok(out)
}
