//! Drives the built program.

mod finish;
mod forces;
mod lessons;
mod machines;
mod optimize;
mod posture;
mod programs;
mod run;
mod stock;
