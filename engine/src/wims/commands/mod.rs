//! The commands, by name.
//!
//! A command's argument is taken apart once, when its file is parsed. What is left to do at each
//! run is kept as a closure: a [`Value`] or an [`Action`].

mod arguments;
pub(crate) mod canvas;
pub(crate) mod data;
pub(crate) mod date;
mod formula_inputs;
pub(crate) mod formulas;
mod helpers;
mod insertions;
mod languages;
mod lists;
pub(crate) mod markup;
mod masks;
mod menus;
mod optional;
pub(crate) mod pictures;
pub(crate) mod programs;
mod random;
mod replace;
mod scores;
mod series;
mod site;
pub(crate) mod text;
mod variables;

use self::arguments::{with_text, yes_or_no};
use super::machine::Machine;
use super::script::Kind;
use super::selection::Unit;
use crate::error::{Error, Result};
use crate::math::scan::list_names;
use crate::text::lists::{self as cut, head_and_rest};
use crate::text::{brackets, latin, query};

pub(crate) type Value = Box<dyn Fn(&mut Machine<'_>) -> Result<String> + Send + Sync>;
pub(crate) type Action = Box<dyn Fn(&mut Machine<'_>) -> Result<()> + Send + Sync>;

/// How a command that has a result gets it from its argument.
enum Compute {
    /// A function of the substituted argument.
    Pure(fn(&str) -> String),
    /// The same, with the machine at hand.
    Text(fn(&mut Machine<'_>, &str) -> Result<String>),
    /// It finds its keywords before anything is substituted.
    Parsed(fn(&str) -> Result<Value>),
}

/// How a command that has no result acts.
enum Act {
    Text(fn(&mut Machine<'_>, &str) -> Result<()>),
    Parsed(fn(&str) -> Result<Action>),
}

/// The commands that can only give a variable its value.
fn value_only(name: &str) -> Option<Compute> {
    use Compute::{Parsed, Pure, Text};
    let counted = ["cnt", "count", "no", "num"].iter().find_map(|ending| name.strip_suffix(ending));
    Some(match (name, counted) {
        ("lengthof", _) | (_, Some("char")) => Pure(|text| Unit::Char.count(text).to_string()),
        (_, Some("word")) => Pure(|text| Unit::Word.count(text).to_string()),
        (_, Some("item")) => Pure(|text| Unit::Item.count(text).to_string()),
        (_, Some("line")) => Pure(|text| Unit::Line.count(text).to_string()),
        (_, Some("row")) => Pure(|text| Unit::Row.count(text).to_string()),
        (_, Some("record")) => Text(data::count_records),

        ("eval" | "evalue", _) => Text(|machine, formula| machine.evaluate(formula).map(|value| machine.format(value))),
        ("subst" | "substit" | "substitute", _) => Pure(str::to_owned),
        ("nosubst" | "nosubstit" | "nosubstitute", _) => Parsed(text::unsubstituted),
        ("slashsubst", _) => Text(|machine, text| Ok(machine.slashes_to_dollars(text))),
        ("getopt", _) => Parsed(text::option),
        ("listcomplement", _) => Parsed(lists::complement),
        ("lines2rows", _) => Pure(cut::lines_to_rows),
        ("checkallpar", _) => Pure(|text| yes_or_no(brackets::is_balanced(text))),
        ("httpquery", _) => Pure(query::encode_query),
        ("unhttp", _) => Pure(query::decode_escapes),

        ("randint", _) => Text(random::integers),
        ("random" | "randdouble" | "randfloat" | "randreal", _) => Text(random::reals),
        ("randchar", _) => Text(|machine, text| Ok(random::one_of(machine, Unit::Char, text))),
        ("randword", _) => Text(|machine, text| Ok(random::one_of(machine, Unit::Word, text))),
        ("randitem", _) => Text(|machine, text| Ok(random::one_of(machine, Unit::Item, text))),
        ("randline", _) => Text(|machine, text| Ok(random::one_of(machine, Unit::Line, text))),
        ("randrow", _) => Text(|machine, text| Ok(random::one_of(machine, Unit::Row, text))),
        ("randfile" | "randrecord", _) => Text(data::random_record),
        ("shuffle" | "randperm" | "randpermute", _) => Text(random::shuffle),

        ("checkdata" | "checkdatamodule", _) => Text(site::check_data),
        ("rename", _) => Text(data::rename),
        ("passcrypt", _) => Pure(site::crypt_passwords),
        ("passcheck", _) => Parsed(site::check_password),
        _ => return None,
    })
}

/// The commands that give a value, or print it when they stand alone in a page.
fn value_or_print(name: &str) -> Option<Compute> {
    use Compute::{Parsed, Pure, Text};
    Some(match name {
        "char" | "chars" => Parsed(|argument| lists::pick(Unit::Char, argument)),
        "word" | "words" => Parsed(|argument| lists::pick(Unit::Word, argument)),
        "item" | "items" => Parsed(|argument| lists::pick(Unit::Item, argument)),
        "line" | "lines" => Parsed(|argument| lists::pick(Unit::Line, argument)),
        "row" | "rows" => Parsed(|argument| lists::pick(Unit::Row, argument)),
        "column" | "columns" => Parsed(lists::columns),
        "select" => Parsed(lists::select),
        "positionof" | "position" | "positions" => Parsed(lists::positions),
        "append" => Parsed(lists::append),
        "nonempty" | "non_empty" => Text(|_, argument| lists::non_empty(argument)),
        "listuniq" | "listunique" => Pure(lists::unique),
        "listunion" => Parsed(lists::union),
        "listintersect" | "listintersection" => Parsed(lists::intersection),
        "sort" => Parsed(lists::sort),

        "items2lines" | "itemstolines" | "list2lines" | "listtolines" => {
            Pure(|text| cut::join(cut::raw_items(text), "\n"))
        }
        "items2words" | "itemstowords" | "list2words" | "listtowords" => {
            Pure(|text| cut::join(cut::raw_items(text), " "))
        }
        "lines2items" | "linestoitems" | "lines2list" | "linestolist" => Pure(|text| text.replace('\n', ",")),
        "lines2words" | "linestowords" => Pure(|text| text.replace('\n', " ")),
        "words2items" | "wordstoitems" | "words2list" | "wordstolist" => Pure(|text| cut::join_words(text, b',')),
        "words2lines" | "wordstolines" => Pure(|text| cut::join_words(text, b'\n')),
        "rows2lines" => Pure(|text| cut::rows_to_lines(text).into_owned()),

        "replace" => Parsed(replace::replace),
        "translate" => Parsed(replace::translate),
        "text" => Parsed(masks::text),
        "embraced" => Parsed(random::embraced),
        "trim" => Pure(|text| text.trim_ascii().to_owned()),
        "nospace" => Pure(cut::no_space),
        "singlespace" => Pure(cut::single_space),
        "lower" | "lowercase" | "tolower" => Pure(str::to_ascii_lowercase),
        "upper" | "uppercase" | "toupper" => Pure(str::to_ascii_uppercase),
        "deaccent" => Pure(latin::deaccent),
        "reaccent" => Pure(latin::reaccent),
        "declosing" => Pure(|text| brackets::declose(text).to_owned()),
        "detag" => Text(text::detag),
        "reinput" => Pure(|text| text.replace('&', "&amp;").replace('<', "&lt;")),
        "hex" | "tohex" => Pure(text::hexadecimal),
        "html2iso" => Pure(text::decode_entities),

        "values" => Parsed(|argument| series::fold(series::Fold::Values, argument)),
        "sum" | "add" => Parsed(|argument| series::fold(series::Fold::Sum, argument)),
        "product" | "prod" | "multiply" => Parsed(|argument| series::fold(series::Fold::Product, argument)),
        "recursion" => Parsed(|argument| series::fold(series::Fold::Recursion, argument)),
        "makelist" => Parsed(series::make_list),
        "solve" | "rootof" => Parsed(series::solve),
        "leveldata" | "levelpoints" => Parsed(series::level_data),

        "rawmath" => Text(|machine, formula| Ok(machine.rawmath(formula))),
        "rawmatrix" => Text(formulas::raw_matrix),
        "texmath" | "TeXmath" | "math2tex" => Text(|_, formula| crate::math::texmath::texmath(formula)),
        "htmlmath" | "math2html" => Text(formulas::html),
        "mathmlmath" | "math2mathml" => Text(insertions::mathml),
        "instexstatic" | "instexst" | "staticinstex" | "stinstex" => Parsed(insertions::static_tex),
        "mathsubst" | "mathsubstit" | "mathsubstitute" => Parsed(formulas::substitute),
        "evalsubst" | "evalsubstit" | "evalsubstitute" | "evaluesubst" | "evaluesubstit" | "evaluesubstitute" => {
            Parsed(formulas::substitute_and_evaluate)
        }
        "varlist" | "listvar" => Pure(list_names),

        "record" | "records" => Parsed(data::records),
        "lookup" => Parsed(data::look_up),
        "defof" | "definitionof" | "getdef" => Parsed(data::definitions),
        "fileexists" | "filexists" => Text(data::exists),
        "listfile" | "listfiles" | "filelist" | "ls" | "dir" => Text(data::list),
        "imgrename" => Text(data::rename_images),

        "module" => Text(site::module_field),
        "date" => Text(date::date),
        "pedia" | "encyclo" | "encyclopedia" => Text(site::encyclopedia_link),
        "mailurl" => Text(site::mail_link),
        // No module is told where a learner connects from, and there is no log daemon to command.
        "checkhost" => Pure(|_| "0".to_owned()),
        "daemon" => Pure(|_| String::new()),
        _ => return None,
    })
}

/// The commands that are run for their effect too, so even alone in a variable file.
fn value_or_effect(name: &str) -> Option<Compute> {
    use Compute::Text;
    Some(match name {
        "exec" | "execute" | "run" | "call" => Compute::Parsed(programs::exec),
        "mexec" => Text(programs::module_program),
        "sh" | "system" => Text(programs::shell),
        "perl" => Text(programs::perl),
        "debug" => Text(|_, text| Err(Error::script(format!("stopped by !debug: {text}")))),
        _ => return None,
    })
}

fn action(name: &str) -> Option<Act> {
    use Act::{Parsed, Text};
    Some(match name {
        "reset" => Text(variables::reset),
        "increase" | "advance" => Parsed(variables::increase),
        "exchange" => Parsed(variables::exchange),
        "distribute" => Parsed(variables::distribute),
        "bound" => Parsed(variables::bound),
        "setseed" => Text(random::set_seed),

        "filewrite" | "writefile" => Text(|machine, argument| data::write(machine, argument, false)),
        "fileappend" | "appendfile" => Text(|machine, argument| data::write(machine, argument, true)),
        "setdef" => Parsed(data::set_definitions),

        "header" | "header1" | "htmlheader" | "wimsheader" => Text(markup::header),
        "href" => Parsed(markup::link),
        "form" => Text(markup::form),
        "formend" => Text(|machine, _| machine.write("</div></form>")),
        "getfile" | "outfile" | "fileout" => Text(markup::file_link),
        "formselect" | "htmlselect" => Parsed(|argument| menus::menu(menus::Style::Select, argument)),
        "formradio" | "htmlradio" => Parsed(|argument| menus::menu(menus::Style::Radio, argument)),
        "formcheckbox" | "htmlcheckbox" => Parsed(|argument| menus::menu(menus::Style::Checkbox, argument)),
        "formbar" | "formradiobar" | "htmlbar" | "htmlradiobar" => {
            Parsed(|argument| menus::menu(menus::Style::Bar, argument))
        }
        "warn" | "warning" => Text(markup::warning),
        "msg" => Text(markup::message),

        "insmath" => Parsed(insertions::math),
        "instex" => Text(insertions::tex),
        "insdraw" | "inspaint" => Text(pictures::flydraw),
        "insplot" => Text(pictures::plot_2d),
        "insplot3d" => Text(pictures::plot_3d),

        "detrust" | "distrust" => Text(site::distrust),
        "mailto" => Text(site::send_mail),
        "restart" => Text(site::restart),
        _ => return None,
    })
}

/// Commands with nothing to do here. The host's theme draws the title, menus and footer of every
/// page, and the rest act only in WIMS's own administration modules.
fn is_idle(name: &str) -> bool {
    matches!(
        name,
        "title"
            | "htmltitle"
            | "wimstitle"
            | "headmenu"
            | "headmathjax"
            | "homeref"
            | "wimsref"
            | "tail"
            | "htmltail"
            | "wimstail"
            | "robottrap"
            | "robotrap"
            | "usererror"
            | "shortout"
            | "test"
    )
}

impl Compute {
    /// A malformed argument becomes a value that fails when it runs.
    fn bind(self, argument: &str) -> Value {
        match self {
            Self::Pure(function) => with_text(argument, move |_, text| Ok(function(text))),
            Self::Text(function) => with_text(argument, function),
            Self::Parsed(parse) => parse(argument).unwrap_or_else(failing),
        }
    }
}

fn failing(error: Error) -> Value {
    Box::new(move |_| Err(error.clone()))
}

fn computation(name: &str, argument: &str) -> Option<Value> {
    let compute = value_or_print(name).or_else(|| value_or_effect(name)).or_else(|| value_only(name));
    compute.map(|compute| compute.bind(argument)).or_else(|| scores::query(name, argument))
}

/// The command in `name=!command`.
pub(crate) fn value(command: &str) -> Value {
    let (name, argument) = head_and_rest(command);
    computation(name, argument).filter(|_| command.starts_with(name)).unwrap_or_else(|| {
        let fault =
            if action(name).is_some() { "gives no value: put it on a line of its own" } else { "is not a command" };
        failing(Error::script(format!("`!{name}` {fault}")))
    })
}

/// A command on a line of its own, or `None` if it does nothing in this kind of file.
pub(crate) fn statement(name: &str, argument: &str, kind: Kind) -> Result<Option<Action>> {
    match action(name) {
        Some(Act::Text(act)) => return Ok(Some(with_text(argument, act))),
        Some(Act::Parsed(parse)) => return parse(argument).map(Some),
        None if is_idle(name) => return Ok(None),
        None => {}
    }
    if value_only(name).is_some() {
        return Err(Error::script(format!("`!{name}` only gives a value: write `!set name = !{name} …`")));
    }
    let value =
        if name == "trim" { Some(text::unsubstituted(argument.trim_ascii())?) } else { computation(name, argument) };
    let value = value.ok_or_else(|| Error::script(format!("`!{name}` is not a command")))?;
    let runs = kind == Kind::Page || value_or_effect(name).is_some();
    Ok(runs.then(|| {
        Box::new(move |machine: &mut Machine<'_>| value(machine).and_then(|text| machine.print(&text))) as Action
    }))
}
