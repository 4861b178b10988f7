//! The small programs of `!exec` that are built in, and start no process.

use crate::draw::{self, Animation};
use crate::error::{Error, Result};
use crate::host::package::Form;
use crate::host::{JobOutput, Owner};
use crate::math::number::leading_int;
use crate::math::units;
use crate::runtime::files::clean_path;
use crate::runtime::pictures::Picture;
use crate::text::lists::{Whole, items, words};
use crate::utilities::curves::{Comparison, Curve, Window};
use crate::utilities::translator::{Dictionary, Translator};
use crate::utilities::{calculator, crossword, dates, numerals, statements};
use crate::wims::machine::Machine;
use crate::wims::zones::{Hit, HitTest};

/// Takes the text after the program's name, and gives what the program prints.
pub(super) type Helper = fn(&mut Machine<'_>, &str) -> Result<String>;

pub(super) fn named(name: &str) -> Option<Helper> {
    Some(match name {
        "animate" => animate,
        "canvasdraw" => super::canvas::canvasdraw,
        "clickzone" => click_zone,
        "crossword" => crossword,
        "curvecomp" => compare_curves,
        "date.pl" => convert_date,
        "float_calc" => |machine, text| calculate(machine, "float_calc", text, 20),
        "integer_calc" => |machine, text| calculate(machine, "integer_calc", text, 0),
        "mathexp" => |machine, text| statements::run(text, &mut machine.runtime.budget),
        "moneyprint" => |_, text| Ok(numerals::money(text)),
        "scienceprint" => |_, text| Ok(numerals::scientific(text)),
        "sigdigits" => |_, text| Ok(numerals::significance(text)),
        "toascii" => |_, text| Ok(numerals::code_sums(text)),
        "translator" => translate,
        "units-filter" => |machine, text| Ok(units::filter(text, &machine.value("units_option"))),
        _ => return None,
    })
}

fn calculate(machine: &mut Machine<'_>, program: &str, text: &str, scale: i64) -> Result<String> {
    let output = calculator::run(text, scale, &mut machine.runtime.budget)?;
    machine.take_output(program, output)
}

fn convert_date(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let complaint = || JobOutput::new(String::new(), "write `1 DAY MONTH YEAR` or `2 SECONDS`".to_owned());
    dates::convert(text).map_or_else(|| machine.take_output("date.pl", complaint()), Ok)
}

/// The first line is a click, and each other a zone. Gives the first zone that is hit, and 1 if only nearly.
fn click_zone(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let click = items(lines.next().unwrap_or("")).take(2).map(|value| machine.evaluate(value));
    let [x, y] = click.collect::<Result<Vec<_>>>()?[..] else { return Ok(String::new()) };
    let mut hit_test = HitTest::new(machine, String::new());
    for (number, zone) in (1..).zip(lines) {
        match hit_test.locate(zone, (x, y))? {
            Hit::Outside => {}
            hit => return Ok(format!("{number} {}", u8::from(hit == Hit::Near))),
        }
    }
    Ok("-1".to_owned())
}

/// Scripts give the path that the attempt's file would have on a WIMS server's disk.
fn crossword(machine: &mut Machine<'_>, path: &str) -> Result<String> {
    let runtime = &mut machine.runtime;
    let in_attempt = path.rfind("getfile/").map(|start| &path[start..]);
    let file = clean_path(in_attempt.unwrap_or(path).trim())?;
    let words = runtime.text(&file)?.ok_or_else(|| Error::script(format!("crossword finds no file `{file}`")))?;
    if in_attempt.is_some() {
        // The learner could fetch it, and it holds the answers.
        runtime.write(Owner::Attempt, &file, Vec::new(), 0)?;
    }
    crossword::lay_out(&words, runtime.seed, &mut runtime.budget)
}

fn compare_curves(machine: &mut Machine<'_>, _: &str) -> Result<String> {
    let [first, second, across, down, tolerance, options] = ["1", "2", "xrange", "yrange", "tolerance", "option"]
        .map(|name| machine.value(&format!("curvecomp_{name}")).into_owned());
    let (window, budget) = (Window::new([&across, &down]), &mut machine.runtime.budget);
    let mut trace = |list, option| Curve::trace(list, Whole::Word.find(&options, option).is_some(), &window, budget);
    match (trace(&first, "discrete1")?, trace(&second, "discrete2")?) {
        (Some(first), Some(second)) => Ok(Comparison::new(&first, &second, &tolerance, budget)?.to_string()),
        _ => Ok(String::new()),
    }
}

fn translate(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let [phrases, suffixes, unknown, switches] =
        ["dictionary", "suffix_dictionary", "translator_unknown", "translator_switch"].map(|name| machine.fetch(name));
    if phrases.starts_with("bases/") {
        return Err(Error::script(format!(
            "the dictionary `{phrases}` is part of a WIMS server, and Ardoise lacks it"
        )));
    }
    // Scripts count on a missing dictionary being empty.
    let mut read = |url: &str| -> Result<_> {
        let file = machine.runtime.find_by_url(url.trim())?;
        let text = file.map_or(Ok(None), |file| file.parsed(Form::Data, |text| text))?.unwrap_or_default();
        machine.runtime.budget.work(text.len()).map(|()| text)
    };
    let (phrases, suffixes) = (read(&phrases)?, read(&suffixes)?);
    let translator = Translator {
        phrases: Dictionary::parse(&phrases),
        suffixes: Dictionary::parse(&suffixes),
        unknown: Some(unknown.trim()).filter(|unknown| *unknown != "leave"),
        keeps_lines: switches.contains("leaveline"),
    };
    translator.translate(text, &mut machine.runtime.budget)
}

/// Takes the numbers of pictures that this request inserted, and gives the URL of one that shows them in turn.
fn animate(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let (mut drawings, mut size) = (Vec::new(), 0);
    for number in words(text) {
        let name = number.parse::<usize>().ok().and_then(|number| machine.page.pictures.get(number.checked_sub(1)?));
        let svg = name.map_or(Ok(None), |name| machine.runtime.picture(name))?;
        let svg = svg.ok_or_else(|| Error::script(format!("animate finds no picture {number} in this request")))?;
        size += svg.len();
        machine.runtime.budget.check_output(size)?;
        drawings.push(String::from_utf8_lossy(&svg).into_owned());
    }
    let [hundredths, repeats] = ["animate_delay", "animate_loop"].map(|name| leading_int(&machine.value(name)).max(0));
    let animation = Animation {
        frames: drawings.len() as u32,
        seconds_per_frame: f64::from(hundredths) / 100.0,
        repeats: repeats as u32,
    };
    let name = machine.runtime.add_picture("svg", Picture::Made(draw::sequence(&drawings, animation).into()))?;
    Ok(machine.runtime.attempt_file_url(&name))
}
