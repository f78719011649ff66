mod messages;
mod paths;
mod setup;
mod writing;
