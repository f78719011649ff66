//! Drives the built program.

mod machines;
mod programs;
mod stock;
