//! Drives the built program.

mod programs;
