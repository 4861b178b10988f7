//! Whole-system tests: the real binary, PostgreSQL and Chromium. Each test has its own cluster.

mod accounts;
mod administration;
mod attempts;
mod cluster;
mod editor;
mod exercises;
mod import;
mod isolation;
mod journey;
mod languages;
mod mail;
mod sheets;
mod support;
mod widgets;
