//! Commands that put formulas and pictures in the page.

use super::arguments::with_text;
use super::{Action, Value, formula_inputs};
use crate::error::Result;
use crate::math::htmlmath::{Markup, linear_formula};
use crate::math::mathml::{fill_fields, tex_to_html, tex_to_mathml};
use crate::math::scan::names;
use crate::math::texmath::texmath;
use crate::runtime::pictures::Picture;
use crate::text::html::escape;
use crate::text::lists::{first_word, head_and_rest, single_space};
use crate::wims::machine::Machine;
use crate::wims::site::labels::label;
use crate::wims::template::Template;

/// The functions that only a two-dimensional layout shows well.
const LAID_OUT: [&str; 11] =
    ["sqrt", "abs", "conj", "int", "Int", "integrate", "sum", "Sum", "prod", "Prod", "product"];

const MOST_NUMBERED: usize = 50;

pub(super) fn math(argument: &str) -> Result<Action> {
    let source = single_space(argument.trim_ascii_end());
    let template = Template::parse(&source);
    Ok(Box::new(move |machine| {
        if machine.value("insmath_slashsubst").contains("yes") {
            return machine.insert_math(&source);
        }
        let formula = machine.expand(&template)?;
        machine.write_formula(&formula)
    }))
}

impl Machine<'_> {
    /// Prints a formula that is not yet substituted.
    pub(crate) fn insert_math(&mut self, source: &str) -> Result<()> {
        let has_slashes = self.value("insmath_slashsubst").contains("yes");
        let source = if has_slashes { self.slashes_to_dollars(source) } else { source.to_owned() };
        let formula = self.substitute(&source)?;
        self.write_formula(&formula)
    }

    fn write_formula(&mut self, formula: &str) -> Result<()> {
        if !self.printing || formula.trim_ascii().is_empty() {
            return Ok(());
        }
        let tex = self.formula_to_tex(formula);
        let markup = self.tex_markup(&tex)?;
        self.write(&markup)
    }

    /// TeX for a formula written either in TeX or as for a program.
    pub(crate) fn formula_to_tex(&mut self, formula: &str) -> String {
        let formula = ranges_to_commas(formula);
        if formula.contains(['\\', '}']) {
            return formula;
        }
        let formula = formula.replace("&lt;", "<").replace("&gt;", ">").replace("&#39;", "'");
        let formula = if self.value("insmath_rawmath").contains("yes") { self.rawmath(&formula) } else { formula };
        let is_matrix = formula.contains('[') && formula.contains([',', ';']);
        let is_laid_out =
            is_matrix || formula.contains('/') || names(&formula, true).iter().any(|name| LAID_OUT.contains(name));
        let linear = || linear_formula(&formula.replace('<', "&lt;").replace('>', "&gt;"), Markup::Tex);
        is_laid_out.then(|| texmath(&formula).ok()).flatten().unwrap_or_else(linear)
    }

    pub(crate) fn tex_markup(&mut self, tex: &str) -> Result<String> {
        self.runtime.budget.work(64 * tex.len())?;
        if tex.contains(r"\input") {
            let name = label("oef_answer", &self.value("module_language")).unwrap_or_default();
            let (tex, mut fields) = formula_inputs::take(tex, name);
            let math = self.plain_tex_markup(&tex)?;
            let filled = fill_fields(&math, |place| fields.get_mut(place).map(std::mem::take).unwrap_or_default());
            // A formula that cannot be rendered still needs its fields.
            return Ok(filled + &fields.concat());
        }
        self.plain_tex_markup(tex)
    }

    fn plain_tex_markup(&mut self, tex: &str) -> Result<String> {
        if self.runtime.request.inspect {
            self.page.formula_count += 1;
            let fault =
                tex_to_mathml(tex).err().map(|cause| format!("the formula `{tex:.200}` does not render: {cause}"));
            self.page.broken_formulas.extend(fault);
        }
        let (markup, color) = (tex_to_html(tex), self.value("instex_color"));
        Ok(if color.is_empty() { markup } else { format!(r#"<span style="color:{}">{markup}</span>"#, escape(&color)) })
    }

    /// Prints a picture: inline, or as a button that sends the place of the click when
    /// `$ins_tag` says `form`. Either way `$ins_url` then names it.
    pub(crate) fn show_picture(&mut self, svg: &str) -> Result<()> {
        let name = self.runtime.add_picture("svg", Picture::Made(svg.into()))?;
        let url = self.runtime.attempt_file_url(&name);
        let (tag, attributes) = (self.take("ins_tag"), self.take("ins_attr"));
        let align = escape(first_word(&self.value("ins_align")));
        let style = if align.is_empty() { String::new() } else { format!(r#" style="vertical-align:{align}""#) };
        let alt = label("picture", &self.value("module_language")).unwrap_or_default();
        let image = format!(r#"src="{}" {attributes} class="wims_picture" alt="{alt}"{style}"#, escape(&url));
        let markup = match head_and_rest(&tag) {
            (kind, "") if kind.eq_ignore_ascii_case("form") => format!(r#"<input type="image" {image}>"#),
            (kind, field) if kind.eq_ignore_ascii_case("form") => {
                format!(r#"<input type="image" name="{}" {image}>"#, escape(field.trim_ascii()))
            }
            _ => format!("<img {image}>"),
        };
        // The author's attributes, such as `usemap`, only work on an image element.
        if tag.trim_ascii().is_empty() && attributes.trim_ascii().is_empty() {
            self.write(&format!(r#"<span class="wims_picture"{style}>{svg}</span>"#))?;
        } else {
            self.write(&markup)?;
        }
        self.define("ins_out", markup);
        self.define("ins_url", url);
        self.page.pictures.push(name.clone());
        self.define("ins_filename", name);
        self.define("ins_warn", "");
        Ok(())
    }

    /// Scripts make up the address that WIMS gives to the Nth picture of a request. This puts in the real one.
    pub(crate) fn name_numbered_pictures(&self, text: &mut String) {
        if self.page.pictures.is_empty() || !text.contains("special_parm=insert-") {
            return;
        }
        for (number, name) in (1..).zip(&self.page.pictures).take(MOST_NUMBERED) {
            *text = text.replace(&format!("special_parm=insert-{number}.gif"), &format!("special_parm={name}"));
        }
    }
}

/// `i=1..5` reads as `i=1, 5`, which is how sums and integrals take their bounds.
fn ranges_to_commas(formula: &str) -> String {
    let (mut out, mut rest) = (String::with_capacity(formula.len()), formula);
    while let Some(at) = rest.find("..") {
        let after = rest[at..].trim_start_matches('.');
        let points = &rest[at..rest.len() - after.len()];
        out.extend([&rest[..at], if points.len() == 2 && !after.starts_with(',') { ", " } else { points }]);
        rest = after;
    }
    out + rest
}

pub(super) fn mathml(machine: &mut Machine<'_>, formula: &str) -> Result<String> {
    let tex = machine.formula_to_tex(formula);
    machine.tex_markup(&tex)
}

pub(super) fn tex(machine: &mut Machine<'_>, tex: &str) -> Result<()> {
    let markup = machine.tex_markup(tex)?;
    machine.write(&markup)
}

/// `!instexstatic`, whose first word may name the picture that WIMS would have kept.
pub(super) fn static_tex(argument: &str) -> Result<Value> {
    let (name, rest) = head_and_rest(argument);
    let tex = if name.ends_with(".gif") || name.ends_with(".png") { rest } else { argument };
    Ok(with_text(tex, |machine, tex| machine.tex_markup(tex)))
}
