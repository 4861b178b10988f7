//! The script variables that OEF reads and writes. Modules and WIMS's library count on these names.

use std::borrow::Cow;
use std::fmt;

use crate::error::Result;
use crate::wims::machine::Machine;
use crate::wims::variables::Name;

// The request and the module.
pub(super) const COMMAND: Variable = named("cmd");
pub(super) const LANGUAGE: Variable = named("lang");
pub(super) const SPECIAL_PARAMETER: Variable = named("special_parm");
pub(super) const MODULE_TITLE: Variable = named("module_title");
pub(super) const MODULE_SCORE: Variable = named("module_score");
pub(super) const OPENING_QUERY: Variable = named("module_init_parm");
pub(super) const USER: Variable = named("wims_user");
pub(super) const DRAW_COUNT: Variable = named("wims_seedlastcnt");
pub(super) const SEED_REPEATS: Variable = named("seedrepeat");

// The settings of a series.
pub(super) const EXERCISES: Variable = named("exo");
pub(super) const DEFAULT_EXERCISES: Variable = named("defaultlist");
pub(super) const RANDOM_ORDER: Variable = named("random");
pub(super) const SERIES_LENGTH: Variable = named("qnum");
pub(super) const SEVERITY: Variable = named("qcmlevel");
pub(super) const OPTIONS_SHOWN: Variable = named("qcmpresent");
pub(super) const OFFERS_RIGHT: Variable = named("qcmgood");
pub(super) const PENALTY: Variable = named("penalty");
pub(super) const GIVES_SOLUTION: Variable = named("givesol");
pub(super) const GIVES_FEEDBACK: Variable = named("givefeed");
pub(super) const GIVES_HINT: Variable = named("givehint");
pub(super) const EXERCISE_POWER: Variable = named("freepower");
pub(super) const SERIES_POWER: Variable = named("scorepower");
pub(super) const CLOSE_CREDIT: Variable = named("precweight");
pub(super) const SCORE_DELAY: Variable = named("scoredelay");
pub(super) const OFFERS_DONT_KNOW: Variable = named("idontknow");
pub(super) const COMMON_IMAGES: Variable = named("common_images");
pub(super) const MODULE_SETTING: Numbered = Numbered("confparm");

// The expert settings of WIMS's opening page.
pub(super) const EXPERT: Variable = named("intro_expert");
pub(super) const EXPERT_BOXES: Variable = named("intro_check");
pub(super) const EXPERT_OPTIONS_SHOWN: Variable = named("intro_qcmpresent");
pub(super) const EXPERT_EXPECTED: Variable = named("intro_good");
pub(super) const EXPERT_SOLUTION: Variable = named("intro_sol");
pub(super) const EXPERT_FEEDBACK: Variable = named("intro_feed");
pub(super) const EXPERT_HINT: Variable = named("intro_hint");
pub(super) const EXPERT_EXERCISE_POWER: Variable = named("intro_expow");
pub(super) const EXPERT_SERIES_POWER: Variable = named("intro_sepow");
pub(super) const EXPERT_CLOSE_CREDIT: Variable = named("intro_precw");

// How the machine and the algebra systems are set up.
pub(super) const KEPT_PROGRAMS: Variable = named("wims_multiexec");
pub(super) const MATH_IS_RAW: Variable = named("insmath_rawmath");
pub(super) const MATH_HAS_VARIABLES: Variable = named("insmath_slashsubst");
pub(super) const INLINE_MATH: Variable = named("wims_backslash_insmath");
pub(super) const PARI_HEADER: Variable = named("pari_header");
pub(super) const PARI_PRECISION: Variable = named("pari_precision");
pub(super) const MAXIMA_PRECISION: Variable = named("maxima_precision");
pub(super) const WANTED_DIGITS: Variable = named("print_precision");
pub(super) const PRINTED_DIGITS: Variable = named("wims_print_precision");
pub(super) const COMPARE_PRECISION: Variable = named("wims_compare_precision");
pub(super) const MATRIX_WARNING: Variable = named("wims_warn_rawmatrix");

// The exercise as it was drawn.
pub(super) const VALUE: Numbered = Numbered("val");
pub(super) const CALL_RESULT: Numbered = Numbered("oef_call");
pub(super) const DISCARDED: Variable = named("oef_discarded");
pub(super) const EXERCISE: Variable = named("thisexo");
pub(super) const IMAGE_FOLDER: Variable = named("imagedir");
pub(super) const PRECISION: Variable = named("precision");
pub(super) const MAY_COMPUTE: Variable = named("computeanswer");
pub(super) const STEPS: Variable = named("oefsteps");
pub(super) const NEXT_STEP: Variable = named("nextstep");
pub(super) const CURVE: Variable = named("plot_fn");
pub(super) const STATUS: Variable = named("status");
pub(super) const LIBRARY_RESULT: Variable = named("slib_out");

// Its answers, choices and conditions.
pub(super) const REPLY_TYPE: Numbered = Numbered("replytype");
pub(super) const REPLY_PROMPT: Numbered = Numbered("replyname");
pub(super) const REPLY_EXPECTED: Numbered = Numbered("replygood");
pub(super) const REPLY_OPTIONS: Numbered = Numbered("replyoption");
pub(super) const REPLY_WEIGHT: Numbered = Numbered("replyweight");
pub(super) const CHOICE_PROMPT: Numbered = Numbered("choicename");
pub(super) const CHOICE_RIGHT: Numbered = Numbered("choicegood");
pub(super) const CHOICE_WRONG: Numbered = Numbered("choicebad");
pub(super) const CHOICE_OPTIONS: Numbered = Numbered("choiceoption");
pub(super) const CHOICE_WEIGHT: Numbered = Numbered("choiceweight");
pub(super) const CONDITIONS: Variable = named("condlist");
pub(super) const CONDITION_NAME: Numbered = Numbered("condname");
pub(super) const CONDITION_HOLDS: Numbered = Numbered("condtest");
pub(super) const CONDITION_OPTIONS: Numbered = Numbered("condoption");
pub(super) const CONDITION_WEIGHT: Numbered = Numbered("condweight");

// What an author reads, as `\reply1` or `\oef_lang`.
pub(super) const REPLY_READ: Numbered = Numbered("m_reply");
pub(super) const REPLY_READ_ALIAS: Numbered = Numbered("m_reply_");
pub(super) const REPLY_RESULT: Numbered = Numbered("m_result");
pub(super) const REPLY_SCORE: Numbered = Numbered("m_sc_reply");
pub(super) const CHOICE_PICKED: Numbered = Numbered("m_choice");
pub(super) const CHOICE_SCORE: Numbered = Numbered("m_sc_choice");
pub(super) const STEP: Variable = named("m_step");
pub(super) const PAGE_STATUS: Variable = named("m_status");
pub(super) const HELP_SUBJECT: Variable = named("m_help_subject");
pub(super) const LEARNER_LANGUAGE: Variable = named("m_oef_lang");
pub(super) const LEARNER_FIRST_NAME: Variable = named("m_oef_firstname");
pub(super) const LEARNER_LAST_NAME: Variable = named("m_oef_lastname");
pub(super) const LEARNER_LOGIN: Variable = named("m_oef_login");
pub(super) const NOW: Variable = named("m_oef_now");
pub(super) const ENVIRONMENT_LANGUAGE: Variable = named("oefenv_lang");
pub(super) const ENVIRONMENT_SHOWS_EXPECTED: Variable = named("oefenv_presentgood");

// Pictures.
pub(super) const CANVAS_ID: Variable = named("canvasdraw_idclass");
pub(super) const CANVAS_MARKUP: Variable = named("canvasdraw_out");
pub(super) const PICTURE_URL: Variable = named("ins_url");
pub(super) const PICTURE_FILE: Variable = named("ins_filename");
pub(super) const PICTURE_ATTRIBUTES: Variable = named("ins_attr");
pub(super) const PICTURE_ALIGNMENT: Variable = named("ins_align");
pub(super) const ANIMATION_FRAMES: Variable = named("ins_anim_frames");
pub(super) const ANIMATION_DELAY: Variable = named("ins_anim_delay");
pub(super) const ANIMATION_LOOPS: Variable = named("ins_anim_loop");
pub(super) const DRAWING_SIZE: Variable = named("insdraw_size");
pub(super) const DRAWING_FOLDERS: Variable = named("insdraw_filebase");
pub(super) const PLOT_SETTINGS: Variable = named("insplot_set");
pub(super) const DRAWING_SOURCE: Numbered = Numbered("oef_drawing");

// The page.
pub(super) const PAGE_TITLE: Variable = named("wims_title_title");
pub(super) const PAGE_HEAD: Variable = named("wims_html_header");
pub(super) const FORM_METHOD: Variable = named("wims_form_method");
pub(super) const HAS_FORM: Variable = named("q_form");
pub(super) const HIDES_SUBMIT: Variable = named("oef_formnosubmit");
pub(super) const SUBMIT_SCRIPT: Variable = named("oef_js_submit");
pub(super) const TYPE_STYLE: Variable = named("oef_anstype_css");
pub(super) const PLACED_FIELDS: Variable = named("embedded");
pub(super) const HAS_OWN_SETTINGS: Variable = named("introhook_exists");
pub(super) const OWN_SETTINGS_LACK_TABLE: Variable = named("introhook_tableless");

// What a scripted answer type is given.
pub(super) const IS_PREPARED: Variable = named("proc_oef");
pub(super) const MODULE_LANGUAGE: Variable = named("modu_lang");
pub(super) const SAMPLE_COUNT: Variable = named("testnum");
pub(super) const SHOWS_EXPECTED: Variable = named("presentgood");
pub(super) const STEP_FIELDS: Variable = named("thisstep");
pub(super) const RANGE_START: Variable = named("leftrange");
pub(super) const RANGE_END: Variable = named("rightrange");
pub(super) const REPLY_NUMBER: Variable = named("i");
pub(super) const INPUT_SIZE: Variable = named("inputsize");
pub(super) const REPLY_GIVEN: Numbered = Numbered("reply");

// What it gives back.
pub(super) const REPLY_MARKUP: Numbered = Numbered("reply_");
pub(super) const EXPECTED_MARKUP: Numbered = Numbered("replyGood");
pub(super) const REPLY_VERDICT: Numbered = Numbered("diareply");
pub(super) const REPLY_IS_CLOSE: Numbered = Numbered("precreply");
pub(super) const REPLY_IS_PARTIAL: Numbered = Numbered("partialgood");
pub(super) const CREDIT: Variable = named("freegot");
pub(super) const CLOSE_COUNT: Variable = named("precgood");
pub(super) const REPLY_FAULT: Variable = named("test");
pub(super) const EXPECTED_FAULT: Variable = named("Test");
pub(super) const ERROR: Variable = named("error");

/// The variables that describe a round, by what stands before their number.
const OF_ROUND: [&str; 20] = [
    REPLY_EXPECTED.0,
    REPLY_PROMPT.0,
    REPLY_TYPE.0,
    REPLY_OPTIONS.0,
    REPLY_WEIGHT.0,
    CHOICE_PROMPT.0,
    CHOICE_OPTIONS.0,
    DRAWING_SOURCE.0,
    NEXT_STEP.stem,
    CURVE.stem,
    COMPARE_PRECISION.stem,
    // Only scripted answer types use these.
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

fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit())
}

pub(super) fn describes_round(name: &str) -> bool {
    OF_ROUND.contains(&stem(name))
}

/// Empties what the last round left, its author's variables included.
pub(super) fn clear_round(machine: &mut Machine<'_>) {
    let names = machine.variables.iter().map(|variable| variable.name());
    let stale = Vec::from_iter(names.filter(|name| describes_round(name) || stem(name) == VALUE.0).map(str::to_owned));
    stale.iter().for_each(|name| machine.define(name, ""));
}

/// One of the `oefenv_…` variables, which an author names.
pub(super) fn environment(machine: &mut Machine<'_>, name: &str) -> Result<String> {
    machine.resolved(&format!("oefenv_{name}"))
}

/// Variables that differ by the number which ends their name.
#[derive(Debug, Clone, Copy)]
pub(super) struct Numbered(&'static str);

impl Numbered {
    pub(super) fn of(self, number: usize) -> Variable {
        Variable { stem: self.0, number: Some(number) }
    }

    pub(super) fn number_in(self, name: &str) -> Option<usize> {
        name.strip_prefix(self.0).filter(|_| stem(name) == self.0)?.parse().ok()
    }
}

/// It is read and written as by the [`Machine`]'s methods of the same names.
#[derive(Debug, Clone, Copy)]
pub(super) struct Variable {
    stem: &'static str,
    number: Option<usize>,
}

const fn named(stem: &'static str) -> Variable {
    Variable { stem, number: None }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}

impl Variable {
    fn text(self) -> Cow<'static, str> {
        self.number.map_or(self.stem.into(), |number| [self.stem, itoa::Buffer::new().format(number)].concat().into())
    }

    pub(super) fn name(self) -> Name {
        Name::owned(&self.text())
    }

    /// What stands for it in a script's text.
    pub(super) fn reference(self) -> String {
        format!("$({self})")
    }

    pub(super) fn value<'m>(self, machine: &'m Machine<'_>) -> Cow<'m, str> {
        machine.value(&self.text())
    }

    pub(super) fn fetch(self, machine: &mut Machine<'_>) -> String {
        machine.fetch(&self.text())
    }

    pub(super) fn resolved(self, machine: &mut Machine<'_>) -> Result<String> {
        machine.resolved(&self.text())
    }

    pub(super) fn take(self, machine: &mut Machine<'_>) -> String {
        machine.take(&self.text())
    }

    pub(super) fn define(self, machine: &mut Machine<'_>, value: impl Into<String>) {
        machine.define(&self.text(), value);
    }

    pub(super) fn define_typed(self, machine: &mut Machine<'_>, value: &str) {
        machine.define_typed(&self.text(), value);
    }

    pub(super) fn set(self, machine: &mut Machine<'_>, value: impl Into<String>) -> Result<()> {
        machine.set(&self.text(), value)
    }
}
