//! What the fuzz targets run.
//!
//! The server's readers are private to it, and need none of its database or HTTP code, so their files are compiled here.

#[path = "../../engine/tests/properties/promises.rs"]
pub mod engine;
pub mod inputs;
#[path = "../../server/src/names.rs"]
pub mod names;
#[path = "../../server/src/roster/mod.rs"]
pub mod roster;
#[path = "../../server/src/roster/promises.rs"]
pub mod roster_promises;

#[path = "../../server/src/import"]
pub mod import {
    pub mod archive;
    pub mod limits;
    pub mod promises;
    pub mod tree;
}

#[path = "../../server/src/wims"]
pub mod wims {
    pub mod text;
    pub mod unpacking;
}
