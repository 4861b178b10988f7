//! Marking a step, and scoring an exercise and its series.
//!
//! A refusal costs no try, so it must not tell whether a value is right. Every field is read before any is judged.
//! A refusal that depends on being right comes last, and looks the same whichever field caused it.

use super::answers::{self, Answer, HEAVIEST, Mark, Question, Refusal, Stop, Verdict};
use super::exercise::Exercise;
use super::round::{Field, Outcome};
use super::{page, series};
use crate::error::{ErrorKind, Result};
use crate::oef::variables as var;
use crate::text::lists::{Whole, items};
use crate::wims::machine::Machine;

/// A teacher's loop of steps must end some day.
const MOST_STEPS: usize = 1000;

/// Marks what the request answers. If an answer is sent back, nothing else changes.
pub(super) fn mark_step(machine: &mut Machine<'_>) -> Result<()> {
    let exercise = machine.extension.exercise()?;
    let fields =
        Vec::from_iter(exercise.fields.iter().copied().filter(|&field| machine.extension.round().is_asking(field)));
    let (series, variables) = (machine.extension.series.clone(), machine.variables.clone());
    let has_typed = |machine: &mut Machine<'_>| {
        let is_typed = |question: Question| question.kind.is_none_or(|kind| kind.is_typed());
        fields
            .iter()
            .any(|field| matches!(field, Field::Reply(number) if Question::read(machine, *number).is_ok_and(is_typed)))
    };
    let has_typed = has_typed(machine);
    let mut at_fault = fields.first().copied().unwrap_or(Field::Reply(1));
    let refusal = match mark_fields(machine, &exercise, &fields, &mut at_fault) {
        Ok(()) => return Ok(()),
        Err(Stop::Refused(refusal) | Stop::Deferred(refusal)) => refusal,
        // The author's own analysis met an answer that it must not, or cannot, compute with.
        Err(Stop::Fault(error)) if error.kind() == ErrorKind::Request => Refusal::new("not_formula"),
        Err(Stop::Fault(error)) if error.kind() == ErrorKind::Limit && has_typed => {
            machine.runtime.budget.renew();
            Refusal::new("too_heavy")
        }
        Err(Stop::Fault(error)) => return Err(machine.extension.locate_field(error, Some(at_fault))),
    };
    (machine.extension.series, machine.variables) = (series, variables);
    machine.runtime.unwind();
    machine.extension.refusal = Some((at_fault, refusal));
    Ok(())
}

fn mark_fields(
    machine: &mut Machine<'_>,
    exercise: &Exercise,
    fields: &[Field],
    at_fault: &mut Field,
) -> Result<(), Stop> {
    let (first, mut answers, mut are_choices_right) = (*at_fault, Vec::new(), true);
    for &field in fields {
        *at_fault = field;
        let sent = machine.extension.round().drafts_of(field);
        match field {
            Field::Reply(number) => {
                let question = Question::read(machine, number)?;
                answers.push(answers::read(machine, &question, sent)?);
            }
            Field::Choice(number) => {
                let Some(choice) = machine.extension.series.round.choices.get_mut(number - 1) else { continue };
                let picked = sent.last().filter(|picked| *picked != "0").ok_or(Refusal::new("empty"))?;
                let picked =
                    picked.trim().parse().ok().filter(|picked| (1..=choice.options.len() + 2).contains(picked));
                choice.picked = Some(picked.ok_or(Refusal::new("not_offered"))?);
                are_choices_right &= choice.is_right();
            }
        }
    }
    let verdicts = mark_answers(machine, &answers, at_fault)?;
    let stops = |(answer, verdict): (&Answer, &Verdict)| {
        matches!(verdict, Verdict::Close | Verdict::Wrong) && !answer.question().has("nonstop")
    };
    let goes_on = are_choices_right && !answers.iter().zip(&verdicts).any(stops);
    let others = Vec::from_iter(verdicts.iter().filter(|verdict| **verdict != Verdict::Right));
    let is_no_guess = are_choices_right && matches!(others[..], [] | [Verdict::Analysed]);
    *at_fault = first;
    machine.extension.series.round.drafts.clear();
    Ok(if is_no_guess { go_on(machine, exercise, goes_on) } else { go_on_or_finish(machine, exercise, goes_on) }?)
}

/// Whether the analysis fails on a typed text may depend on the other answers. So if one of them could be
/// a wrong guess, a failure ends the exercise instead of sending the step back.
fn go_on_or_finish(machine: &mut Machine<'_>, exercise: &Exercise, goes_on: bool) -> Result<()> {
    let marked = (machine.extension.series.clone(), machine.variables.clone());
    // An error page leaves the try unspent too, and a typed text may have caused the author's script to fail.
    let is_analysed_text = |mark: &Mark| mark.verdict == Verdict::Analysed && !mark.typed.is_empty();
    let hides_wrong_answer = !goes_on && machine.extension.round().marks.values().any(is_analysed_text);
    let ends_exercise =
        |kind| matches!(kind, ErrorKind::Request | ErrorKind::Limit) || kind == ErrorKind::Script && hides_wrong_answer;
    match go_on(machine, exercise, goes_on) {
        Err(error) if ends_exercise(error.kind()) => {
            (machine.extension.series, machine.variables) = marked;
            finish_without_analysis(machine, exercise)
        }
        result => result,
    }
}

fn mark_answers(machine: &mut Machine<'_>, answers: &[Answer], at_fault: &mut Field) -> Result<Vec<Verdict>, Stop> {
    let (mut verdicts, mut deferred) = (Vec::new(), None);
    for answer in answers {
        let number = answer.question().number;
        *at_fault = Field::Reply(number);
        match answer.mark(machine) {
            Ok(mark) => {
                verdicts.push(mark.verdict);
                machine.extension.series.round.marks.insert(number, mark);
            }
            Err(Stop::Deferred(refusal)) => deferred = Some(refusal),
            Err(stop) => return Err(stop),
        }
    }
    let Some(refusal) = deferred else { return Ok(verdicts) };
    let mut suspects = answers.iter().filter(|answer| answer.may_be_deferred());
    *at_fault = suspects.next().map_or(*at_fault, |first| Field::Reply(first.question().number));
    Err(if suspects.next().is_some() { Refusal::new("some_other_form") } else { refusal }.into())
}

/// Ends an exercise whose analysis cannot run on what was typed. None of its conditions holds.
fn finish_without_analysis(machine: &mut Machine<'_>, exercise: &Exercise) -> Result<()> {
    machine.runtime.budget.renew();
    machine.runtime.unwind();
    let round = &mut machine.extension.series.round;
    round.is_finished = true;
    round.conditions = vec![Outcome { name: None, weight: 1.0, holds: false }; exercise.condition_count];
    publish(machine);
    score(machine, exercise)
}

/// Opens the next step if the answers allow it and there is one, or else finishes.
fn go_on(machine: &mut Machine<'_>, exercise: &Exercise, is_allowed: bool) -> Result<()> {
    let round = &mut machine.extension.series.round;
    let is_open = exercise.has_open_steps && round.has_steps;
    let mut is_analysed = false;
    if is_allowed && (is_open || round.step + 1 < round.steps.len()) {
        round.shown_step += 1;
        publish(machine);
        receive_analysed(machine, exercise, true)?;
        if let Some(analysis) = exercise.analysis.as_ref().filter(|_| is_open) {
            analysis.run(machine)?;
            is_analysed = true;
            let next = Field::steps(&var::NEXT_STEP.resolved(machine)?.replace('\t', " ")).into_iter().next();
            let steps = &mut machine.extension.series.round.steps;
            steps.extend(next.filter(|_| steps.len() < MOST_STEPS));
        }
        let round = &mut machine.extension.series.round;
        if round.step + 1 < round.steps.len() {
            round.step += 1;
            return Ok(());
        }
    }
    machine.extension.series.round.is_finished = true;
    publish(machine);
    receive_analysed(machine, exercise, false)?;
    exercise.analysis.iter().filter(|_| !is_analysed).try_for_each(|analysis| analysis.run(machine))?;
    test_conditions(machine, exercise)?;
    score(machine, exercise)
}

/// Sets the variables through which an exercise sees the answers: `\reply1`, `\sc_reply1`, `\step`…
pub(super) fn publish(machine: &mut Machine<'_>) {
    let round = std::mem::take(&mut machine.extension.series.round);
    for (&number, mark) in &round.marks {
        machine.tainted = machine.runtime.typed.note_answer(&mark.typed);
        var::REPLY_READ.of(number).define(machine, &*mark.read);
        var::REPLY_READ_ALIAS.of(number).define(machine, &*mark.read);
        machine.tainted = false;
        var::REPLY_RESULT.of(number).define(machine, &*mark.result);
        let share = match mark.verdict {
            Verdict::Right => "1",
            Verdict::Partial | Verdict::Close => "0.5",
            Verdict::Wrong => "0",
            Verdict::Analysed => "",
        };
        var::REPLY_SCORE.of(number).define(machine, share);
    }
    for (number, choice) in (1..).zip(&round.choices).filter(|(_, choice)| choice.picked.is_some()) {
        var::CHOICE_PICKED.of(number).define(machine, choice.picked_option().unwrap_or(""));
        let share = if choice.is_passed() { -1 } else { i32::from(choice.is_right()) };
        var::CHOICE_SCORE.of(number).define(machine, share.to_string());
    }
    if round.has_steps {
        var::STEP.define(machine, round.shown_step.to_string());
    }
    var::STATUS.define(machine, if round.is_finished { "done" } else { "waiting" });
    machine.extension.series.round = round;
}

fn questions(machine: &mut Machine<'_>, exercise: &Exercise) -> Result<Vec<Question>> {
    let numbers =
        exercise.fields.iter().filter_map(|field| if let Field::Reply(number) = field { Some(*number) } else { None });
    numbers.map(|number| Question::read(machine, number)).collect()
}

/// Gives each analysed answer to its variable: as given between steps, and as read at the end.
fn receive_analysed(machine: &mut Machine<'_>, exercise: &Exercise, is_between_steps: bool) -> Result<()> {
    for question in questions(machine, exercise)? {
        let Some(variable) = question.analysed_into else { continue };
        let (typed, value) = match machine.extension.round().marks.get(&question.number) {
            Some(mark) if is_between_steps => (mark.typed.clone(), mark.given.clone()),
            Some(mark) => (mark.typed.clone(), mark.read.clone()),
            None if is_between_steps || question.option("default").is_empty() => continue,
            None => (String::new(), question.option("default")),
        };
        machine.tainted = machine.runtime.typed.note_answer(&typed);
        var::VALUE.of(variable).set(machine, value)?;
    }
    machine.tainted = false;
    Ok(())
}

fn test_conditions(machine: &mut Machine<'_>, exercise: &Exercise) -> Result<()> {
    let Some(conditions) = exercise.conditions.as_ref().filter(|_| exercise.condition_count > 0) else { return Ok(()) };
    var::CONDITIONS.define(machine, "all");
    conditions.run(machine)?;
    let list = var::CONDITIONS.resolved(machine)?.replace([' ', '\t'], ",");
    let numbers: Vec<usize> = if list.trim_matches(',').eq_ignore_ascii_case("all") {
        (1..=exercise.condition_count).collect()
    } else {
        items(&list).filter_map(|number| number.parse().ok()).collect()
    };
    let mut size = 0;
    for number in numbers {
        let weight = var::CONDITION_WEIGHT.of(number).resolved(machine)?;
        let weight =
            Some(machine.evaluate(&weight)?).filter(|weight| *weight <= HEAVIEST && !weight.is_sign_negative());
        let weight =
            weight.filter(|_| !var::CONDITION_WEIGHT.of(number).value(machine).trim_ascii().is_empty()).unwrap_or(1.0);
        let is_hidden = Whole::Word.find(&var::CONDITION_OPTIONS.of(number).value(machine), "hide").is_some();
        let name = if is_hidden { None } else { Some(page::variable_markup(machine, var::CONDITION_NAME.of(number))?) };
        size += name.as_ref().map_or(0, String::len);
        machine.runtime.budget.check_output(size)?;
        let holds = var::CONDITION_HOLDS.of(number).value(machine) == "1";
        machine.extension.series.round.conditions.push(Outcome { name, weight, holds });
    }
    Ok(())
}

/// What the round earned, out of what. A step that was never reached counts as missed.
fn tally(machine: &mut Machine<'_>, exercise: &Exercise) -> Result<(f64, f64)> {
    let questions = questions(machine, exercise)?;
    let (round, settings) = (machine.extension.round(), &machine.extension.settings);
    let asked = round.steps.concat();
    let choice_count = asked.iter().filter(|field| matches!(field, Field::Choice(_))).count();
    let (mut earned, mut possible) = (0.0, (asked.len() - choice_count) as f64);
    for question in questions.iter().filter(|question| asked.contains(&Field::Reply(question.number))) {
        let mark = round.marks.get(&question.number).filter(|_| question.analysed_into.is_none());
        let credit =
            mark.map_or(0.0, |mark| if mark.verdict == Verdict::Close { settings.close_credit } else { mark.credit });
        earned += credit * question.weight;
        possible += if question.analysed_into.is_some() { -1.0 } else { question.weight - 1.0 };
    }
    for condition in &round.conditions {
        earned += if condition.holds { condition.weight } else { 0.0 };
        possible += condition.weight;
    }
    if possible <= 0.0 {
        earned = 0.0;
    }
    for choice in round.choices.iter().filter(|choice| choice.picked.is_some() && !choice.is_passed()) {
        if choice.is_right() {
            earned += 1.0;
        } else if settings.has_penalty {
            // A guess is then worth nothing on average.
            let right = choice.right.len().min(choice.options.len().saturating_sub(1));
            earned -= right as f64 / (choice.options.len() - right).max(1) as f64;
        }
    }
    Ok((earned, possible + choice_count as f64))
}

fn score(machine: &mut Machine<'_>, exercise: &Exercise) -> Result<()> {
    let (earned, possible) = tally(machine, exercise)?;
    let (settings, now) = (machine.extension.settings, series::now(machine));
    let series = &mut machine.extension.series;
    if earned > 0.0 && possible > 0.0 {
        series.earned += (earned / possible).powf(settings.exercise_power) * possible;
    }
    series.possible += possible;
    series.finished += 1;
    if series.finished < settings.length {
        return Ok(());
    }
    let share = series.earned.min(series.possible).max(0.0) / series.possible.max(1.0);
    let score = (100.0 * share.powf(settings.series_power)).round_ties_even() / 10.0;
    let timed = settings.after_delay(score, now.saturating_sub(series.started) as f64);
    (series.score, series.is_late) = (Some(timed), timed < score);
    var::MODULE_SCORE.define(machine, timed.to_string());
    Ok(())
}
