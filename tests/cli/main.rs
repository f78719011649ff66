//! Drives the built program.

mod finish;
mod forces;
mod machines;
mod posture;
mod programs;
mod run;
mod stock;
