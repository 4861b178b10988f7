//! What the fuzz targets run.
//!
//! The server's readers are private to it, and need none of its database or HTTP code, so their files are compiled here.

#[path = "../../engine/tests/properties/invariants.rs"]
pub mod engine;
pub mod inputs;
#[path = "../../server/src/teaching/roster/invariants.rs"]
pub mod roster_invariants;

#[path = "../../server/src/base"]
pub mod base {
    pub mod names;
}

#[path = "../../server/src/content"]
pub mod content {
    pub mod import {
        pub mod archive;
        pub mod invariants;
        pub mod limits;
        pub mod tree;
    }
}

#[path = "../../server/src/teaching"]
pub mod teaching {
    pub mod roster;
}

#[path = "../../server/src/platforms"]
pub mod platforms {
    pub mod wims {
        pub mod text;
        pub mod unpacking;
    }
}
