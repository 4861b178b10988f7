//! The library scripts that are built in. The module's and the school's own come first.

use std::sync::LazyLock;

use crate::package::Package;

macro_rules! scripts {
    ($($name:literal),* $(,)?) => {
        [$((concat!("slib/", $name), include_str!($name))),*]
    };
}

pub(crate) static SCRIPTS: LazyLock<Package> = LazyLock::new(|| Package::embedded(&scripts!["oef/env",]));
