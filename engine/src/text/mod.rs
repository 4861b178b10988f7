//! Text helpers that the languages share.

pub(crate) mod brackets;
pub(crate) mod decode;
pub(crate) mod des;
pub(crate) mod html;
pub(crate) mod inert;
pub(crate) mod latin;
pub(crate) mod lists;
pub(crate) mod markup;
pub(crate) mod pattern;
pub(crate) mod posix;
pub(crate) mod query;
pub(crate) mod sed;
pub(crate) mod tr;
