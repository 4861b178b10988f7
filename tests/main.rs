//! Whole-system tests: the real binary, PostgreSQL and Chromium. Each test has its own cluster.

mod accessibility;
mod accounts;
mod administration;
mod attempts;
mod classes;
mod cluster;
mod durability;
mod editor;
mod exams;
mod exercises;
mod import;
mod isolation;
mod journey;
mod languages;
mod lms;
mod mail;
mod pooler;
mod replicas;
mod review;
mod school_day;
mod scoring;
mod sheets;
mod support;
mod widgets;
