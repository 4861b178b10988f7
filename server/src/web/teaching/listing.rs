//! Search and paging for lists that are already in memory.

use ardoise_admin_ui::pages::teaching::Listing;

use crate::{input, listing::ROWS, web::visit::Visit};

const PAGE_SIZE: usize = ROWS as usize;

/// The page that the visit asks for, among the items whose `text` holds every word searched.
pub fn select<T>(visit: &Visit, path: &str, items: Vec<T>, text: impl Fn(&T) -> String) -> (Vec<T>, Listing) {
    select_another(visit, path, "", items, text)
}

/// For a page's second list, whose fields start with `prefix`.
pub fn select_another<T>(
    visit: &Visit,
    path: &str,
    prefix: &'static str,
    mut items: Vec<T>,
    text: impl Fn(&T) -> String,
) -> (Vec<T>, Listing) {
    let typed = visit.field(&format!("{prefix}q"));
    let (words, total) = (input::folded(typed), items.len());
    if !words.is_empty() {
        items.retain(|item| {
            let text = input::folded(&text(item));
            words.split_whitespace().all(|word| text.contains(word))
        });
    }
    let pages = items.len().div_ceil(PAGE_SIZE).max(1);
    let page = visit.field(&format!("{prefix}page")).parse().unwrap_or(1).clamp(1, pages);
    let address = format!("{}{path}", visit.school.base());
    let listing = Listing { address, prefix, words: typed.to_owned(), total, found: items.len(), page, pages };
    (items.into_iter().skip((page - 1) * PAGE_SIZE).take(PAGE_SIZE).collect(), listing)
}
