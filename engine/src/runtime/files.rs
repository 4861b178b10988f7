//! Where a file name leads: the module, what it wrote, the library, or the engine's own scripts.

use std::any::Any;
use std::sync::{Arc, LazyLock};

use super::Runtime;
use crate::error::{Error, Result};
use crate::host::Owner;
use crate::host::package::{Form, Package};
use crate::limits::check_size;
use crate::text::decode::decode_text;
use crate::text::inert;
use crate::text::query::encode_value;
use crate::{Library, Module, Privilege};

/// The few small scripts that a WIMS site gives every module.
static SITE_SCRIPTS: LazyLock<Package> = LazyLock::new(|| {
    Package::embedded(&[
        ("oef/var.def", include_str!("scripts/oef_var.def")),
        ("js/edit_area.phtml", include_str!("scripts/edit_area.phtml")),
        ("docu/var.def", "any: doc block parm[20]"),
        ("language", include_str!("scripts/language")),
        ("tabletheme", include_str!("scripts/tabletheme")),
        ("related.phtml", include_str!("scripts/related.phtml")),
        ("about.phtml", include_str!("scripts/about.phtml")),
        ("NEWS.phtml", include_str!("scripts/NEWS.phtml")),
        ("help.phtml", include_str!("scripts/help.phtml")),
        ("namewriting.phtml", include_str!("scripts/namewriting.phtml")),
    ])
});

/// A file that was found, with its path where it was found.
pub(crate) enum File<'a> {
    Fixed(&'a Package, String),
    Library(Arc<Library>, String),
    DataModule(Arc<Module>, String),
    Written(Vec<u8>),
}

impl File<'_> {
    fn place(&self) -> std::result::Result<(&Package, &str), &[u8]> {
        match self {
            Self::Fixed(package, path) => Ok((package, path)),
            Self::Library(library, path) => Ok((&library.files, path)),
            Self::DataModule(module, path) => Ok((&module.files, path)),
            Self::Written(content) => Err(content),
        }
    }

    pub(crate) fn parsed<T: Any + Send + Sync>(
        &self,
        form: Form,
        parse: impl FnOnce(String) -> T,
    ) -> Result<Option<Arc<T>>> {
        match self.place() {
            Ok((package, path)) => package.parsed(path, form, parse),
            Err(content) => {
                form.admit("a written file", content).map(|()| Some(Arc::new(parse(decode_text(content, "")))))
            }
        }
    }

    /// The bytes that this request alone holds for the file.
    pub(crate) fn written_size(&self) -> usize {
        self.place().err().map_or(0, <[u8]>::len)
    }

    pub(crate) fn bytes(&self) -> Result<Option<Vec<u8>>> {
        match self.place() {
            Ok((package, path)) => package.bytes(path),
            Err(content) => Ok(Some(content.to_vec())),
        }
    }
}

/// A file name without `.` parts or doubled slashes. One that goes up is an error.
pub(crate) fn clean_path(name: &str) -> Result<String> {
    if name.contains("..") || name.contains('\0') {
        return Err(Error::script(format!("the file name `{}` is not allowed: it holds `..`", name.escape_debug())));
    }
    if !(name.starts_with(['.', '/']) || name.ends_with('/') || name.contains("//") || name.contains("/./")) {
        return Ok(name.to_owned());
    }
    Ok(name.split('/').filter(|part| !matches!(*part, "" | ".")).collect::<Vec<_>>().join("/"))
}

/// Who owns the file that a script reads as `path`, and under what name, if it is a written one.
pub(crate) fn written_place(path: &str) -> Option<(Owner, &str)> {
    match path.strip_prefix("writable/") {
        Some(name) if name.starts_with("TEMP_") && !name.contains('/') => Some((Owner::Attempt, name)),
        Some(_) => Some((Owner::Module, path)),
        None => path.starts_with("getfile/").then_some((Owner::Attempt, path)),
    }
}

impl<'a> Runtime<'a> {
    pub(crate) fn library(&mut self) -> Result<Option<Arc<Library>>> {
        if self.library.is_none() {
            self.library = Some(self.host.site.library()?);
        }
        Ok(self.library.clone().flatten())
    }

    /// Looks in what was written, then in the module's own files.
    pub(crate) fn find_in_module(&mut self, path: &str) -> Result<Option<File<'a>>> {
        // Only `!setdef` writes over a module's own files, so other modules are spared the question.
        let overlaid = self.request.grants.contains(Privilege::SetDefinitions).then_some((Owner::Module, path));
        if let Some((owner, name)) = written_place(path).or(overlaid)
            && let Some(content) = self.host.storage.read(owner, name)?
        {
            self.budget.work(content.len())?;
            // OPUS may have written it, with typed text in its inert form.
            let content =
                String::from_utf8(content).map_or_else(|other| other.into_bytes(), |text| inert::to_html(text).into());
            return Ok(Some(File::Written(content)));
        }
        Ok(self.module.files.contains(path).then(|| File::Fixed(&self.module.files, path.to_owned())))
    }

    /// Looks in the module, then in the site's scripts.
    pub(crate) fn find(&mut self, name: &str) -> Result<Option<File<'a>>> {
        let path = clean_path(name)?;
        if let Some(inside) = path.strip_prefix("datamodule/") {
            return self.find_in_data_module(inside);
        }
        match self.find_in_module(&path)? {
            Some(file) => Ok(Some(file)),
            None => self.find_in_site(path),
        }
    }

    /// The engine's own site scripts come before the library, whose versions need WIMS's themes.
    pub(crate) fn find_in_site(&mut self, path: String) -> Result<Option<File<'a>>> {
        if SITE_SCRIPTS.contains(&path) {
            return Ok(Some(File::Fixed(&SITE_SCRIPTS, path)));
        }
        // WIMS keeps its administration scripts from ordinary modules.
        let library = self.library()?.filter(|library| library.files.contains(&path) && !path.starts_with("adm/"));
        Ok(library.map(|library| File::Library(library, path)))
    }

    fn find_in_data_module(&mut self, inside: &str) -> Result<Option<File<'a>>> {
        for (slash, _) in inside.match_indices('/').take(6) {
            if let Some(module) = self.host.site.module(&format!("data/{}", &inside[..slash]))? {
                let path = &inside[slash + 1..];
                return Ok(module.files.contains(path).then(|| File::DataModule(module, path.to_owned())));
            }
        }
        Ok(None)
    }

    /// The file that a URL of the module's or the site's static files names.
    pub(crate) fn find_by_url(&mut self, url: &str) -> Result<Option<File<'a>>> {
        if let Some(name) = url.strip_prefix(&*self.files_url()).filter(|name| name.starts_with('/')) {
            return self.find_in_module(&clean_path(name)?);
        }
        let path = clean_path(url)?;
        if let Some(inside) = path.strip_prefix("modules/data/") {
            return self.find_in_data_module(inside);
        }
        path.strip_prefix("scripts/").map_or(Ok(None), |path| self.find_in_site(path.to_owned()))
    }

    pub(crate) fn text(&mut self, name: &str) -> Result<Option<Arc<String>>> {
        let text = self.find(name)?.map_or(Ok(None), |file| file.parsed(Form::Data, |text| text))?;
        self.budget.work(text.as_ref().map_or(0, |text| text.len()))?;
        Ok(text)
    }

    /// Writes `content`, of which `added` bytes count against the run's limit.
    pub(crate) fn write(&mut self, owner: Owner, path: &str, content: Vec<u8>, added: usize) -> Result<()> {
        // A file costs something even when empty, so that their number is bounded too.
        self.count_written(added + path.len() + 256)?;
        self.budget.work(content.len())?;
        Ok(self.host.storage.write(owner, path, content)?)
    }

    pub(crate) fn count_written(&mut self, bytes: usize) -> Result<()> {
        self.written += bytes;
        check_size("what the script writes", self.written, self.budget.limits.written)
    }

    /// The URL of the attempt's file `getfile/name`.
    pub(crate) fn attempt_file_url(&self, name: &str) -> String {
        self.url(&format!("cmd=getfile&special_parm={}", encode_value(name)))
    }
}
