//! `milltwin view`, and `milltwin` by itself: the window.

use super::output::Reply;
use super::run;
use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::job::{Job, Setup, bundled};
use crate::lesson::is_lesson_file;
use crate::machine::MachineFile;
use crate::report::{Language, Outcome};
use std::path::PathBuf;

/// Open a program or a job in the window
#[derive(clap::Args)]
#[command(after_help = "Examples:
  milltwin view part.nc --stock box:0,0,-20,100,60,0 --tool 1:flat,d=10
  milltwin view crash --screenshot crash.png --at 0.9")]
pub struct Arguments {
    /// A program, a job file, the name of a bundled job, a lesson file, or a machine file for the workbench
    #[arg(value_name = "INPUT")]
    input: PathBuf,
    /// Start at this share of the cycle time, from 0 to 1
    #[arg(long, value_name = "FRACTION", value_parser = parse_share)]
    at: Option<f64>,
    #[command(flatten)]
    window: Window,
    #[command(flatten)]
    setup: Setup,
}

/// The flags of every command that opens the window.
#[derive(Default, clap::Args)]
pub struct Window {
    /// Save the whole window as a PNG picture, and exit
    #[arg(long, value_name = "FILE")]
    pub screenshot: Option<PathBuf>,
    /// The window's size in pixels [default: 1280x720]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// The window's language this time [default: the one last chosen there]
    #[arg(long)]
    language: Option<Language>,
}

fn parse_share(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

fn parse_size(text: &str) -> std::result::Result<[u32; 2], &'static str> {
    let side = |text: &str, least| text.trim().parse().ok().filter(|side| (least..=8192).contains(side));
    let size = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width, 960)?, side(height, 600)?]));
    size.ok_or("give a size from 960x600 to 8192x8192")
}

pub fn execute(arguments: Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    if is_lesson_file(&arguments.input) {
        return super::lesson::open(arguments.input, None, arguments.window);
    }
    // The window shows bad input itself, but a script that wants a picture must hear of it.
    if let Some(picture) = arguments.window.screenshot.as_ref().filter(|_| MachineFile::recognises(&arguments.input)) {
        MachineFile::open(&arguments.input.to_string_lossy(), "".as_ref(), diagnostics)?.refuse_to_replace(picture)?;
    } else if let Some(picture) = &arguments.window.screenshot {
        let prepared = arguments.setup.job(&arguments.input)?.prepare(diagnostics)?;
        prepared.refuse_to_replace(picture)?;
        Outcome::target(&prepared, diagnostics)?;
    }
    open_window(arguments, false).map_err(|error| match error.code {
        NO_WINDOW => Diagnostic { message: format!("{}; `milltwin run` needs none", error.message), ..error },
        _ => error,
    })?;
    Ok(Reply::new(String::new(), ()))
}

/// Plays the bundled job, or runs it headless where there can be no window or JSON is wanted.
pub fn first_look(as_json: bool, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let (input, setup) = (bundled::DEFAULT.into(), Setup::default());
    let arguments = Arguments { input, at: None, window: Window::default(), setup };
    match (!as_json).then(|| open_window(arguments, true)) {
        Some(Ok(())) => return Ok(Reply::new(String::new(), ())),
        Some(Err(error)) if error.code != NO_WINDOW => return Err(error),
        Some(Err(error)) => {
            let message = format!("{}, so the bundled job is run without a window", error.message);
            diagnostics.push(Diagnostic::note(NO_WINDOW, message));
        }
        None => {}
    }
    Ok(run::reply(&run::simulate(&Job::bundled(bundled::DEFAULT)?, &[], diagnostics)?))
}

#[cfg(feature = "gui")]
use crate::viewer::NO_WINDOW;

#[cfg(not(feature = "gui"))]
const NO_WINDOW: &str = "no-window";

#[cfg(feature = "gui")]
use crate::viewer::{self, Command, Launch, Preferences, Screen, Viewer};

#[cfg(feature = "gui")]
fn open_window(Arguments { input, at, window, setup }: Arguments, plays: bool) -> Result<()> {
    let commands =
        [Some(Command::Open(input, setup.into())), at.map(Command::SeekShare), plays.then_some(Command::Play)];
    window.open(commands.into_iter().flatten().collect())
}

#[cfg(feature = "gui")]
impl Window {
    pub fn open_lesson(self, lesson: PathBuf, step: Option<usize>) -> Result<()> {
        self.open(vec![Command::SetLesson(Some((lesson, step)))])
    }

    fn open(self, commands: Vec<Command>) -> Result<()> {
        let Self { screenshot, size, language } = self;
        crate::diagnostic::check_outputs(&screenshot)?;
        // A picture is the same whoever takes it.
        let preferences = Preferences::usual_path().filter(|_| screenshot.is_none());
        viewer::run(Launch { size: size.unwrap_or([1280, 720]), screenshot }, |waker| {
            let mut viewer = Viewer::new(waker, preferences);
            viewer.preferences.language = language.unwrap_or(viewer.preferences.language);
            commands.into_iter().for_each(|command| viewer.apply(command));
            Screen::new(viewer)
        })
    }
}

#[cfg(not(feature = "gui"))]
fn open_window(_: Arguments, _: bool) -> Result<()> {
    Err(no_window())
}

#[cfg(not(feature = "gui"))]
impl Window {
    pub fn open_lesson(self, _: PathBuf, _: Option<usize>) -> Result<()> {
        Err(no_window())
    }
}

#[cfg(not(feature = "gui"))]
fn no_window() -> Diagnostic {
    Diagnostic::error(NO_WINDOW, "this milltwin was built without the `gui` feature and cannot use a display")
}
