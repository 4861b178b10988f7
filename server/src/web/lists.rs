//! The search box and the pages of a list.

use ardoise_admin_ui::pages::Pager;

use super::visit::Visit;
use crate::{
    input,
    listing::{Listing, ROWS},
};

impl Visit {
    pub fn listing(&self) -> Listing<'_> {
        Listing { words: self.field("q").trim(), page: self.field("page").parse().unwrap_or(1).max(1) }
    }

    /// Cuts `rows` to one page, and gives the way to the others. Links keep the `module` that is asked for.
    pub fn pager<T>(&self, rows: &mut Vec<T>) -> Pager {
        let (Listing { words, page }, module) = (self.listing(), self.field("module"));
        let has_more = rows.len() > ROWS as usize;
        rows.truncate(ROWS as usize);
        let link = |page: u32| {
            format!("?{}", input::encode_query(&[("module", module), ("q", words), ("page", &page.to_string())]))
        };
        Pager {
            words: words.to_owned(),
            module: module.to_owned(),
            previous: (page > 1).then(|| link(page - 1)),
            next: has_more.then(|| link(page.saturating_add(1))),
        }
    }
}
