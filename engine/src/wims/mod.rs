//! The WIMS scripting language.
//!
//! A file is parsed once into a [`script::Script`]: instructions whose jumps are resolved and
//! whose texts are [`template::Template`]s. A [`machine::Machine`] runs scripts for one request.

mod commands;
mod condition;
mod declarations;
pub(crate) mod lifecycle;
mod loops;
mod machine;
mod page;
mod reserved;
mod script;
mod selection;
pub(crate) mod site;
mod substitute;
mod template;
mod variables;
