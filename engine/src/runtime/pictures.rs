//! The pictures of a request. Those that its page or state names become files of the attempt.

use std::collections::HashSet;
use std::hash::BuildHasher;

use super::Runtime;
use super::files::File;
use crate::error::Result;
use crate::host::Owner;

#[derive(Clone, Hash)]
pub(crate) enum Picture {
    Made(Vec<u8>),
    /// A file of the module, which is read only if its content is needed.
    Own(String),
}

/// The digests in the names of pictures that `text` holds.
fn digests(text: &str) -> impl Iterator<Item = &str> {
    text.split("picture-").skip(1).filter_map(|rest| rest.get(..16))
}

/// A name that tells nothing of what the picture shows, and that differs for each seed.
pub(crate) fn picture_name(seed: u32, extension: &str, picture: &Picture) -> String {
    let digest = foldhash::quality::FixedState::with_seed(seed.into()).hash_one(picture);
    format!("picture-{digest:016x}.{extension}")
}

impl Runtime<'_> {
    pub(crate) fn picture_at(&mut self, url: &str) -> Result<Option<Picture>> {
        match self.find_by_url(url)? {
            Some(File::Fixed(files, path)) if std::ptr::eq(files, &self.module.files) => Ok(Some(Picture::Own(path))),
            Some(file) => Ok(file.bytes()?.map(Picture::Made)),
            None => Ok(None),
        }
    }

    /// Gives a picture a name among the attempt's files that tells nothing of what it shows.
    pub(crate) fn add_picture(&mut self, extension: &str, picture: Picture) -> Result<String> {
        let name = picture_name(self.seed, extension, &picture);
        self.keep_picture(&name, picture).map(|()| name)
    }

    pub(crate) fn keep_picture(&mut self, name: &str, picture: Picture) -> Result<()> {
        if self.pictures.iter().all(|(known, _)| known != name) {
            self.pictures.push((name.to_owned(), picture));
            let size = |picture: &Picture| if let Picture::Made(content) = picture { content.len() } else { 0 };
            self.budget.check_output(self.pictures.iter().map(|(_, picture)| size(picture) + 1024).sum())?;
        }
        Ok(())
    }

    pub(crate) fn picture(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let found = self.pictures.iter().find(|(known, _)| known == name);
        found.map_or(Ok(None), |(_, picture)| self.content_of(picture.clone()))
    }

    fn content_of(&self, picture: Picture) -> Result<Option<Vec<u8>>> {
        match picture {
            Picture::Made(content) => Ok(Some(content)),
            Picture::Own(path) => self.module.files.bytes(&path),
        }
    }

    pub(crate) fn picture_count(&self) -> usize {
        self.pictures.len()
    }

    /// Stores the pictures that one of `texts` names.
    pub(crate) fn store_pictures<'t>(&mut self, texts: impl Iterator<Item = &'t String>) -> Result<()> {
        if self.pictures.is_empty() {
            return Ok(());
        }
        let (named, mut copied) = (HashSet::<_>::from_iter(texts.flat_map(|text| digests(text))), 0);
        for (name, picture) in std::mem::take(&mut self.pictures) {
            let path = format!("getfile/{name}");
            if !digests(&name).any(|digest| named.contains(digest)) {
                continue;
            }
            if let Picture::Own(original) = &picture
                && self.host.storage.link(&path, original)?
            {
                continue;
            }
            let is_own = matches!(picture, Picture::Own(_));
            let content = self.content_of(picture)?.unwrap_or_default();
            // Only a preview or a paper copies the module's own. It does without those that do not fit.
            if is_own && copied + content.len() > self.budget.limits.output {
                self.budget.work(content.len())?;
                continue;
            }
            copied += content.len();
            self.budget.check_output(copied)?;
            self.host.storage.write(Owner::Attempt, &path, content)?;
        }
        Ok(())
    }
}
