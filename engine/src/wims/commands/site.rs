//! Commands about the site: other modules, mail, trust.

use super::Value;
use super::arguments::{with_pair, yes_or_no};
use crate::error::Result;
use crate::host::Mail;
use crate::text::des;
use crate::text::html::{escape, plain_text};
use crate::text::lists::{first_word, head_and_rest, words};
use crate::text::query::encode_value;
use crate::wims::machine::Machine;
use crate::{Grants, Privilege};

pub(super) fn module_field(machine: &mut Machine<'_>, argument: &str) -> Result<String> {
    let (field, address) = head_and_rest(argument);
    let address = first_word(address);
    if address.is_empty() {
        return Ok(machine.fetch(&format!("module_{field}")));
    }
    for address in [address.to_owned(), format!("{address}.{}", machine.value("lang"))] {
        if address == machine.runtime.module.address() {
            return Ok(machine.runtime.module.index().get(field).to_owned());
        }
        if let Some(module) = machine.runtime.host.site.module(&address)? {
            return Ok(module.index().get(field).to_owned());
        }
    }
    Ok(String::new())
}

/// `yes`, or the first data module of the `INDEX` that the site lacks.
pub(super) fn check_data(machine: &mut Machine<'_>, _: &str) -> Result<String> {
    for address in words(&machine.value("module_data").replace([',', ';'], " ")) {
        machine.runtime.budget.check_time()?;
        if machine.runtime.host.site.module(address)?.is_none() {
            return Ok(address.to_owned());
        }
    }
    Ok(yes_or_no(true))
}

pub(super) fn encyclopedia_link(machine: &mut Machine<'_>, argument: &str) -> Result<String> {
    let (subject, label) = argument.split_once(',').unwrap_or((argument, argument));
    let (subject, label) = (encode_value(&plain_text(subject)), label.trim_ascii());
    let language = machine.value("module_language");
    let language = if matches!(&*language, "fr" | "nl" | "it" | "es" | "ca" | "de") { &language } else { "en" };
    let url = format!("https://{language}.wikipedia.org/wiki/Special:Search?search={subject}");
    Ok(if subject.is_empty() {
        subject
    } else {
        format!(r#"<a href="{url}" target="_blank" rel="noreferrer">{label}</a>"#)
    })
}

pub(super) fn mail_link(_: &mut Machine<'_>, argument: &str) -> Result<String> {
    let (recipient, subject) = argument.split_once('\n').unwrap_or((argument, ""));
    let (address, name) = head_and_rest(recipient);
    let url =
        format!("mailto:{}?subject={}", encode_value(address).replace("%40", "@"), encode_value(&plain_text(subject)));
    let name = if name.is_empty() { escape(address) } else { name.to_owned() };
    Ok(if address.contains('@') { format!(r#"<a href="{url}">{name}</a>"#) } else { name })
}

pub(super) fn send_mail(machine: &mut Machine<'_>, message: &str) -> Result<()> {
    if !machine.runtime.grants.contains(Privilege::Mail) {
        return Ok(());
    }
    let mut lines = message.splitn(2, '\n');
    let (to, rest) = (lines.next().unwrap_or("").trim_ascii(), lines.next().unwrap_or(""));
    // Recent WIMS puts the sender on the second line; the site's own address is used instead.
    let is_sender = |line: &str| line.trim_ascii().is_empty() || (line.contains('@') && words(line).count() == 1);
    let rest =
        rest.split_once('\n').filter(|(line, rest)| is_sender(line) && rest.contains('\n')).map_or(rest, |cut| cut.1);
    let (subject, body) = rest.split_once('\n').unwrap_or((rest, ""));
    let mail = Mail { to: to.to_owned(), subject: subject.trim_ascii().to_owned(), body: body.to_owned() };
    machine.runtime.count_written(message.len() + 16_384)?;
    Ok(machine.runtime.host.site.send_mail(mail)?)
}

pub(super) fn restart(machine: &mut Machine<'_>, query: &str) -> Result<()> {
    if machine.runtime.grants.contains(Privilege::Restart) && !machine.printing && machine.page.body.is_empty() {
        machine.restart = Some(first_word(query).replace("&+", "&"));
        machine.exiting = true;
    }
    Ok(())
}

pub(super) fn distrust(machine: &mut Machine<'_>, _: &str) -> Result<()> {
    machine.distrusted = true;
    machine.runtime.grants = Grants::default();
    Ok(())
}

/// `!passcrypt`: WIMS's DES hashes, for modules that keep passwords of their own.
pub(super) fn crypt_passwords(passwords: &str) -> String {
    let crypt = |password: &str| format!("*{}", des::crypt(password.as_bytes(), "Nv").unwrap_or_default());
    let hashes =
        words(passwords).take(64).map(|word| if word.starts_with('*') { word.to_owned() } else { crypt(word) });
    hashes.collect::<Vec<_>>().join(" ")
}

pub(super) fn check_password(argument: &str) -> Result<Value> {
    with_pair(argument, "and", "passcheck password and *hash", |_, password, hashes| {
        let mut hashes = words(hashes).take(64).filter_map(|hash| hash.strip_prefix('*'));
        Ok(yes_or_no(hashes.any(|hash| des::crypt(password.trim_ascii().as_bytes(), hash).as_deref() == Some(hash))))
    })
}
