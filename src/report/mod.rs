//! What a run found, in words and as JSON.

mod export;
mod json;
mod locale;
mod outcome;
mod steps;
mod text;
mod units;
mod verdict;
mod wording;

pub use export::{export_stock, series_colour};
pub use json::json;
pub use locale::{Language, Locale};
pub use outcome::Outcome;
pub use steps::{step_facts, step_title, tool_title};
pub use text::text;
pub use units::{Units, clock, fixed, short};
pub use verdict::{Verdict, assumptions};
pub use wording::{Wording, finding_place};
