//! Drives the built program.

mod finish;
mod machines;
mod programs;
mod run;
mod stock;
