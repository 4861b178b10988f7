//! The search box and the pages of a list.

use ardoise_admin_ui::pages::Pager;

use super::visit::Visit;
use crate::base::{
    input,
    paging::{Listing, ROWS},
};

const PAGE_SIZE: usize = ROWS as usize;

impl Visit {
    /// What to ask of a list that the database searches and pages.
    pub fn listing(&self) -> Listing<'_> {
        self.listing_under("")
    }

    fn listing_under(&self, prefix: &str) -> Listing<'_> {
        let page = input::parameter(self.fields(), &format!("{prefix}page")).parse().unwrap_or(1).max(1);
        Listing { words: input::parameter(self.fields(), &format!("{prefix}q")).trim(), page }
    }

    /// Cuts the rows that [`Self::listing`] gave to one page. `path` is that of the list in the school.
    pub fn pager<T>(&self, path: &str, rows: &mut Vec<T>) -> Pager {
        self.cut(path, "", self.listing(), rows)
    }

    /// For a list that is in memory: the page asked for, among the items whose `text` holds every word searched.
    pub fn select<T>(&self, path: &str, items: Vec<T>, text: impl Fn(&T) -> String) -> (Vec<T>, Pager) {
        self.select_under(path, "", items, text)
    }

    /// For a page's second list, whose fields start with `prefix`.
    pub fn select_under<T>(
        &self,
        path: &str,
        prefix: &'static str,
        mut items: Vec<T>,
        text: impl Fn(&T) -> String,
    ) -> (Vec<T>, Pager) {
        let asked = self.listing_under(prefix);
        let words = input::folded(asked.words);
        if !words.is_empty() {
            items.retain(|item| {
                let text = input::folded(&text(item));
                words.split_whitespace().all(|word| text.contains(word))
            });
        }
        let pages = items.len().div_ceil(PAGE_SIZE).max(1) as u32;
        let listing = Listing { page: asked.page.min(pages), ..asked };
        items.drain(..listing.offset() as usize);
        let pager = Pager { pages: Some(pages), ..self.cut(path, prefix, listing, &mut items) };
        (items, pager)
    }

    /// `rows` start at the page's first. Links keep the `module` that is asked for.
    fn cut<T>(&self, path: &str, prefix: &'static str, listing: Listing<'_>, rows: &mut Vec<T>) -> Pager {
        let (Listing { words, page }, module) = (listing, input::parameter(self.fields(), "module"));
        let (address, has_more) = (format!("{}{path}", self.school.base()), rows.len() > PAGE_SIZE);
        rows.truncate(PAGE_SIZE);
        let link = |page: u32| {
            let page = page.to_string();
            let mut fields =
                vec![("module".to_owned(), module), (format!("{prefix}q"), words), (format!("{prefix}page"), &page)];
            fields.retain(|(_, value)| !value.is_empty());
            format!("{address}?{}", input::encode_query(&fields))
        };
        Pager {
            previous: (page > 1).then(|| link(page - 1)),
            next: has_more.then(|| link(page.saturating_add(1))),
            module: module.to_owned(),
            words: words.to_owned(),
            rows: rows.len(),
            pages: None,
            address,
            prefix,
            page,
        }
    }
}
