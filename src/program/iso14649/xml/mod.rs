//! The XML form of a program, after ISO 10303-28. `docs/iso14649.md` describes the mapping.

mod read;
mod tree;
mod write;

pub use read::parse;
pub use write::write;

const ROOT: &str = "iso_10303_28";
const VERSION: u32 = 1;
