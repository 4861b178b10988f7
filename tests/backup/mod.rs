//! `ardoise backup` and `ardoise restore`, and the data of earlier releases.

mod fixtures;
mod round_trip;
mod sample;
