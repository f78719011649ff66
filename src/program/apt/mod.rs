//! APT cutter-location files as CAM systems write them, NX's among them. `docs/apt.md` lists what is supported.

mod cycle;
mod reader;
mod statement;
mod tools;
mod write;

pub use reader::read;
pub use write::write;

#[cfg(test)]
mod tests;
