//! A job: a program with its machine, stock, tools and fixtures.
//!
//! A [`Job`] is what the user said, in a job file, in [`Setup`] flags or in the window. [`Job::prepare`] reads the
//! files that it names, fills each gap with a reported assumption, and plans the motion. The result, a [`Prepared`]
//! job, is all that the twin needs.

mod assume;
pub mod bundled;
mod cautions;
mod file;
mod pivots;
mod prepare;
mod prepared;
mod setup;
#[cfg(test)]
pub mod tests;

pub use file::{FixtureSpec, Job, is_job_file, work_offset_number};
pub use prepare::Stage;
pub use prepared::{Assumed, Fixture, Prepared};
pub use setup::{Setup, Switches};
