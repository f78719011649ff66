//! What a run found, in words, as JSON, as a page and as an animation.

mod animation;
mod export;
mod forces;
mod html;
mod json;
mod locale;
mod optimized;
mod outcome;
mod picture;
mod quantity;
mod steps;
mod text;
mod units;
mod verdict;
mod wording;

pub use animation::save_animation;
pub use export::{export_stock, series_colour};
pub use forces::{Followed, ForceReport, write_samples, write_samples_header};
pub use html::save_html;
pub use json::json;
pub use locale::{Language, Locale};
pub use optimized::{Comparison, Optimization, assignment_text, gain_text, part_name};
pub use outcome::Outcome;
pub use picture::{file_rgb, tool_meshes};
pub use steps::{step_facts, step_title, tool_title};
pub use text::text;
pub use units::{Units, clock, fixed, short};
pub use verdict::{Verdict, assumptions};
pub use wording::{Wording, capitalised, finding_place};
