//! Drives the built program.

mod machines;
mod finish;
mod programs;
mod stock;
