//! Moving a series on by one request: what `oef/var.proc` does.

use std::sync::Arc;
use std::time::UNIX_EPOCH;

use super::answers::{Question, Refusal};
use super::exercise::{self, Exercise};
use super::round::{Choice, Field, Round, Series};
use super::settings::Settings;
use super::{marking, order, page};
use crate::Command;
use crate::error::{Error, ErrorKind, Result};
use crate::math::random::Random;
use crate::text::latin::compare_folded;
use crate::text::lists::items;
use crate::wims::machine::Machine;

const LONGEST_DRAFT: usize = 20_000;

/// The variables of a round, by what stands before their number. Scripted answer types use the last ones.
const OF_ROUND: [&str; 19] = [
    "replygood",
    "replyname",
    "replytype",
    "replyoption",
    "replyweight",
    "choicename",
    "choiceoption",
    "nextstep",
    "plot_fn",
    "wims_compare_precision",
    "oef_prompt",
    "oef_answer_option",
    "oef_fill_option",
    "oef_applet_option",
    "oef_applet_command",
    "oef_presrc",
    "oef_postsrc",
    "anstype_shuffle_",
    "fill_check",
];

/// How definitions expect the engine and the algebra systems to be set up.
const ENVIRONMENT: [(&str, &str); 5] = [
    ("wims_multiexec", "pari maxima"),
    ("insmath_rawmath", "yes"),
    ("insmath_slashsubst", "yes"),
    ("wims_backslash_insmath", "yes"),
    ("pari_header", "x;y;z;t;"),
];

/// The OEF side of a request.
#[derive(Default)]
pub(crate) struct Session {
    pub(super) series: Series,
    pub(super) exercise: Option<Arc<Exercise>>,
    pub(super) settings: Settings,
    /// Why the answers of this request were sent back.
    pub(super) refusal: Option<(Field, Refusal)>,
    pub(super) form: page::Form,
    /// The source of each drawing made, by the name of its picture.
    pub(super) drawings: Vec<(String, String)>,
    pub(super) report: Option<super::Report>,
}

impl Session {
    pub(super) fn exercise(&self) -> Result<Arc<Exercise>> {
        self.exercise.clone().ok_or_else(|| Error::script("no exercise is drawn: var.proc must go to `oef/var.proc`"))
    }

    /// Lays a fault that has no place yet on the line of `field`, or else on the statement's.
    pub(super) fn locate_field(&self, error: Error, field: Option<Field>) -> Error {
        let Some(exercise) = self.exercise.as_ref().filter(|_| error.kind() != ErrorKind::Request) else {
            return error;
        };
        let line = exercise.fields.iter().zip(&exercise.field_lines).find(|(known, _)| Some(**known) == field);
        error.located(Some(&exercise.file), || line.map_or(exercise.statement_line, |(_, line)| *line))
    }

    pub(super) fn round(&self) -> &Round {
        &self.series.round
    }

    pub(super) fn needs_later(&self, name: &str) -> bool {
        let Some(exercise) = &self.exercise else { return false };
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_read_later = |number| self.round().is_finished || exercise.kept.contains(&number);
        OF_ROUND.contains(&stem) || stem == "oef_drawing" || stem == "val" && name[3..].parse().is_ok_and(is_read_later)
    }
}

pub(super) fn advance(machine: &mut Machine<'_>, _: &str) -> Result<()> {
    let command = Command::parse(&machine.value("cmd")).unwrap_or(Command::New);
    set_up(machine)?;
    let saved = machine.runtime.request.state.as_ref().and_then(|state| state.series.as_ref());
    let Some(series) = saved.filter(|_| !command.starts_attempt()) else { return start(machine) };
    machine.extension.series = series.clone();
    let round = machine.extension.round();
    if command == Command::Next && round.is_finished && machine.extension.series.score.is_none() {
        return draw(machine);
    }
    restore(machine)?;
    if machine.extension.round().is_finished || !matches!(command, Command::Reply | Command::Hint) {
        return Ok(());
    }
    let sent = machine.runtime.request.parameters.iter().map(|(name, value)| (name.trim_ascii(), value));
    let drafts = sent.filter(|(name, value)| is_field_name(name) && !value.is_empty() && value.len() <= LONGEST_DRAFT);
    machine.extension.series.round.drafts =
        drafts.take(1000).map(|(name, value)| (name.to_owned(), value.clone())).collect();
    if command == Command::Hint {
        machine.extension.series.round.shows_hint = machine.extension.settings.gives_hint;
        return Ok(());
    }
    marking::mark_step(machine)
}

fn is_field_name(name: &str) -> bool {
    matches!(name.trim_end_matches(|c: char| c.is_ascii_digit()), "reply" | "choice") && name.len() < 10
}

pub(super) fn now(machine: &Machine<'_>) -> u64 {
    machine.runtime.host.site.now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_secs())
}

fn set_up(machine: &mut Machine<'_>) -> Result<()> {
    machine.extension.settings = Settings::read(machine);
    ENVIRONMENT.into_iter().try_for_each(|(name, value)| machine.set(name, value))?;
    let language = machine.value("lang").into_owned();
    let digits = Some(machine.fetch("print_precision")).filter(|digits| !digits.is_empty()).unwrap_or("8".to_owned());
    machine.set("wims_print_precision", &*digits)?;
    let defaults = [
        ("pari_precision", "18"),
        ("maxima_precision", &digits),
        ("insplot_set", "size 0.6,0.6"),
        ("oefenv_lang", &language),
        ("oefenv_presentgood", if machine.extension.settings.shows_expected { "1" } else { "0" }),
        ("m_oef_lang", &language),
        ("m_oef_firstname", "$wims_firstname"),
        ("m_oef_lastname", "$wims_lastname"),
        ("m_oef_login", if machine.value("wims_user").is_empty() { "anonymous" } else { "$wims_user" }),
        ("m_oef_now", "$wims_now"),
    ];
    for (name, value) in defaults {
        if machine.value(name).is_empty() {
            machine.define(name, value);
        }
    }
    Ok(())
}

/// The exercises that the request or the module asks for, or else all those that can run.
fn chosen(machine: &mut Machine<'_>) -> Result<Vec<String>> {
    let module = machine.runtime.module;
    let asked =
        Some(machine.fetch("exo")).filter(|list| !list.is_empty()).unwrap_or_else(|| machine.fetch("defaultlist"));
    let mut names: Vec<String> = Vec::new();
    for name in items(&asked).filter(|name| exercise::exists(&module.files, name)) {
        names.extend((!names.iter().any(|known| known == name)).then(|| name.to_owned()));
    }
    if !asked.trim_ascii().is_empty() {
        let missing = || Error::new(ErrorKind::Request, format!("this module has no exercise `{asked}`"));
        return if names.is_empty() { Err(missing()) } else { Ok(names) };
    }
    let mut listed = super::list(module, machine.runtime.library()?.as_deref());
    if listed.iter().any(|entry| entry.obstacle.is_none()) {
        listed.retain(|entry| entry.obstacle.is_none());
    }
    let names = Vec::from_iter(listed.into_iter().map(|entry| entry.name));
    if names.is_empty() {
        Err(Error::script("the module has no exercise: put one in `src/NAME.oef`"))
    } else {
        Ok(names)
    }
}

fn start(machine: &mut Machine<'_>) -> Result<()> {
    let mut exercises = chosen(machine)?;
    let asked_seed = machine.runtime.request.parameter("seed").and_then(|seed| seed.parse().ok());
    let seed = asked_seed.unwrap_or(machine.runtime.seed);
    if machine.value("random") != "0" {
        let (order, _) = Random::new(seed.wrapping_add(1)).permutation(exercises.len());
        exercises = order.into_iter().map(|place| std::mem::take(&mut exercises[place])).collect();
    }
    exercises.truncate(machine.extension.settings.length as usize);
    machine.extension.series = Series { exercises, seed, started: now(machine), ..Series::default() };
    draw(machine)
}

/// Loads the round's exercise, and sets the variables that do not depend on the draw.
fn open(machine: &mut Machine<'_>) -> Result<Arc<Exercise>> {
    let name = machine.extension.round().name.clone();
    let exercise = Exercise::load(machine.runtime.module, &name)?;
    machine.extension.exercise = Some(exercise.clone());
    let (shared, files) = (machine.fetch("common_images"), machine.runtime.files_url());
    let own = if shared == "yes" { "images".to_owned() } else { format!("images/{name}") };
    let data = shared.strip_prefix("datamodule/");
    let url = data.map_or_else(|| format!("{files}/{own}"), |folder| format!("modules/data/{folder}"));
    machine.define("insdraw_filebase", format!("{own} {} scripts/data", data.map_or("", |_| &shared)));
    machine.define("imagedir", &*url);
    machine.define("val1", url);
    machine.define("thisexo", name);
    machine.define("precision", exercise.header.precision().to_string());
    machine.define("computeanswer", exercise.header.get("computeanswer"));
    Ok(exercise)
}

fn restore(machine: &mut Machine<'_>) -> Result<()> {
    let exercise = open(machine)?;
    // Exercises count on it: once saved, a value has a tab wherever it had a line break.
    for name in exercise.kept.iter().map(|number| format!("val{number}")) {
        if machine.value(&name).contains('\n') {
            machine.tainted = false;
            let value = machine.fetch(&name).replace('\n', "\t");
            machine.define(&name, value);
        }
    }
    marking::publish(machine);
    Ok(())
}

/// Draws the next exercise. Its seed follows from that of the series, so that a series can be repeated.
fn draw(machine: &mut Machine<'_>) -> Result<()> {
    let series = &mut machine.extension.series;
    let mut seeds = Random::new(series.seed);
    let seed = (0..series.finished).fold(series.seed, |_, _| seeds.draw());
    let name = series.exercises.iter().cycle().nth(series.finished as usize).cloned().unwrap_or_default();
    series.round = Round { name, seed, ..Round::default() };
    let is_stale = |name: &&str| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        machine.extension.series.finished > 0 && (OF_ROUND.contains(&stem) || matches!(stem, "val" | "oef_drawing"))
    };
    let stale =
        Vec::from_iter(machine.variables.iter().map(|variable| variable.name()).filter(is_stale).map(str::to_owned));
    stale.iter().for_each(|name| machine.define(name, ""));

    let exercise = open(machine)?;
    for number in 1..=4 {
        machine.tainted = false;
        let value = machine.fetch(&format!("confparm{number}"));
        machine.define(&format!("val{}", number + 1), value);
    }
    machine.tainted = false;
    (machine.runtime.seed, machine.runtime.random) = (seed, Random::new(seed));
    exercise.draw.iter().try_for_each(|program| program.run(machine))?;
    machine.tainted = false;

    let steps = Field::steps(&machine.resolved("oefsteps")?);
    let round = &mut machine.extension.series.round;
    (round.has_steps, round.shown_step) = (!steps.is_empty(), 1);
    round.steps = if round.has_steps { steps } else { vec![exercise.fields.clone()] };
    round.offers_none = !machine.extension.settings.always_offers_right;
    for field in &exercise.fields {
        let settled = match *field {
            Field::Choice(number) => draw_options(machine, number),
            Field::Reply(number) => Question::settle(machine, number),
        };
        settled.map_err(|error| machine.extension.locate_field(error, Some(*field)))?;
    }
    marking::publish(machine);
    Ok(())
}

/// Picks the options that a `\choice` shows, and puts them in order.
fn draw_options(machine: &mut Machine<'_>, number: usize) -> Result<()> {
    let lists = [machine.resolved(&format!("choicegood{number}"))?, machine.resolved(&format!("choicebad{number}"))?];
    let mut all: Vec<&str> = Vec::new();
    let [right_count, count] = [0, 1].map(|list| {
        for item in items(&lists[list]).take(1000) {
            all.extend((!item.is_empty() && !all.contains(&item)).then_some(item));
        }
        all.len()
    });
    let (shown, wrong_count) = (machine.extension.settings.options_shown, count - right_count);
    let keeps_right = right_count <= 1 && wrong_count > 1 && !machine.extension.round().offers_none;
    machine.extension.series.round.offers_none |= !keeps_right && shown <= wrong_count;
    // The first wrong option is the author's favourite trap, so it is kept too.
    let fixed = if keeps_right { right_count + 1 } else { 0 };
    let drawn = machine.runtime.random.permutation(count - fixed).0.into_iter().map(|place| place + fixed);
    let mut options: Vec<&str> = (0..fixed).chain(drawn).take(shown).map(|place| all[place]).collect();
    let values = options.iter().map(|option| Ok((machine.evaluate(option)?, *option))).collect::<Result<Vec<_>>>()?;
    if machine.value(&format!("choiceoption{number}")).split(' ').any(|option| option == "shuffle") {
        options = machine.runtime.random.permutation(options.len()).0.into_iter().map(|place| options[place]).collect();
    } else if values.iter().any(|(value, _)| value.is_nan()) {
        order::sort(machine, number, &mut options, |option| option, compare_folded);
    } else {
        // Options of equal value, such as 1/2 and 2/4, must not stay as they were written.
        let mut values = values;
        order::shuffle(machine, number, &mut values, |(_, option)| option);
        values.sort_by(|left, right| left.0.total_cmp(&right.0));
        options = values.into_iter().map(|(_, option)| option).collect();
    }
    let right =
        all[..right_count].iter().filter(|right| options.contains(right)).map(|right| (*right).to_owned()).collect();
    let options = options.into_iter().map(str::to_owned).collect();
    machine.extension.series.round.choices.push(Choice { options, right, picked: None });
    Ok(())
}
