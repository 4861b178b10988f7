//! Text helpers that the languages share.

pub(crate) mod decode;
pub(crate) mod html;
