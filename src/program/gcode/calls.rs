//! Subprograms and macros, in the same file or a neighbouring one, and the place that is being read.

use super::block::Block;
use super::expression::Evaluator;
use super::interpreter::{Interpreter, Modes};
use super::lexer::Lexer;
use super::outline::{Keyword, Label, Outline, Place};
use super::variables::Locals;
use crate::diagnostic::{Diagnostic, Result, Source, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// In the order in which they are preferred.
const EXTENSIONS: [&str; 12] = ["nc", "ngc", "", "cnc", "tap", "gcode", "ptp", "eia", "min", "sub", "prg", "txt"];

struct File {
    source: Arc<Source>,
    outline: OnceCell<Outline>,
}

impl File {
    fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::of(&self.source.text))
    }
}

/// The first line to run of a subprogram.
#[derive(Clone, Copy)]
struct Entry {
    file: usize,
    place: Place,
}

#[derive(Clone)]
pub struct Call {
    entry: Entry,
    times: u32,
    /// None shares the caller's, as M98 does.
    locals: Option<Locals>,
    is_modal: bool,
}

struct Frame {
    call: Call,
    back: Entry,
    callers_repeats: FxHashMap<u32, u64>,
    /// What M73 stored.
    modes: Option<Modes>,
}

pub struct Calls {
    files: Vec<File>,
    pub file: usize,
    /// The line being run, and the one to run after it.
    pub here: Place,
    pub next: Place,
    /// The last O-word `if` failed, so the `elseif` or `else` that comes next is to be tried.
    pub seeking_branch: bool,
    /// What G66 calls after each move.
    pub modal: Option<Call>,
    stack: Vec<Frame>,
    repeats: FxHashMap<u32, u64>,
    entries: FxHashMap<(usize, Label), Option<Entry>>,
    called: FxHashSet<Label>,
    tape_is_open: bool,
}

impl Calls {
    pub fn new(source: Arc<Source>) -> Self {
        Self {
            files: vec![File { source, outline: OnceCell::new() }],
            file: 0,
            here: Place::TOP,
            next: Place::TOP,
            seeking_branch: false,
            modal: None,
            stack: Vec::new(),
            repeats: FxHashMap::default(),
            entries: FxHashMap::default(),
            called: FxHashSet::default(),
            tape_is_open: false,
        }
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.files[self.file].source
    }

    /// The main file's text after the present line, if no call or jump has ever looked for a place in it.
    pub fn unreachable_rest(&self) -> Option<&str> {
        let main = &self.files[0];
        main.source.text.get(self.next.offset as usize..).filter(|_| main.outline.get().is_none())
    }

    pub fn is_in_subprogram(&self) -> bool {
        !self.stack.is_empty()
    }

    pub fn restore_on_return(&mut self, modes: Modes) {
        if let Some(frame) = self.stack.last_mut() {
            frame.modes = Some(modes);
        }
    }

    /// Turns left of each `repeat`, by the offset of its end.
    pub fn repeats(&mut self) -> &mut FxHashMap<u32, u64> {
        &mut self.repeats
    }

    /// Whether a `%` on this line is the second of the main program.
    pub fn closes_tape(&mut self) -> bool {
        self.stack.is_empty() && std::mem::replace(&mut self.tape_is_open, true)
    }

    pub fn jump_past(&mut self, place: Place) {
        self.next = self.after(self.file, place).place;
    }

    fn after(&self, file: usize, place: Place) -> Entry {
        Entry { file, place: place.read(&self.files[file].source.text).map_or(place, |(_, next)| next) }
    }

    pub fn nearest(&self, label: &Label, wanted: &[Keyword], forward: bool) -> Option<(Keyword, Place)> {
        self.files[self.file].outline().nearest(label, wanted, self.here, forward)
    }

    pub fn sequence(&self, number: u32) -> Result<Place> {
        self.sequence_after(Entry { file: self.file, place: self.next }, number)
    }

    fn sequence_after(&self, from: Entry, number: u32) -> Result<Place> {
        let place = self.files[from.file].outline().sequence(number, from.place);
        place.ok_or_else(|| Diagnostic::error("missing-label", format!("there is no line N{number} to go to")))
    }

    fn entry_in(&self, file: usize, label: &Label) -> Option<Entry> {
        self.files[file].outline().program(label).map(|place| self.after(file, place))
    }
}

/// The file in `folder` that is named after the program, in any letter case.
fn neighbour(folder: &Path, label: &Label) -> Option<PathBuf> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let rank = |path: &Path| {
        let name = path.file_name()?.to_str()?.to_ascii_lowercase();
        let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
        let fits = match label {
            Label::Name(wanted) if *wanted == name => return Some(0),
            Label::Name(wanted) => wanted == stem,
            Label::Number(number) | Label::Loop(number) => stem.trim_start_matches('o').parse() == Ok(*number),
        };
        EXTENSIONS.iter().position(|known| fits && *known == extension)
    };
    let paths = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    paths.filter_map(|path| Some((rank(&path)?, path))).filter(|(_, path)| path.is_file()).min().map(|(_, path)| path)
}

impl Interpreter<'_> {
    fn find_program(&mut self, label: &Label) -> Result<Option<Entry>> {
        let key = (self.calls.file, label.clone());
        if let Some(&entry) = self.calls.entries.get(&key) {
            return Ok(entry);
        }
        let mut files = [self.calls.file].into_iter().chain(0..self.calls.files.len());
        let mut entry = files.find_map(|file| self.calls.entry_in(file, label));
        if entry.is_none()
            && let Some(path) = self.calls.source().folder.as_ref().and_then(|folder| neighbour(folder, label))
        {
            let file = self.open(&path)?;
            entry = self.calls.entry_in(file, label).or(Some(Entry { file, place: Place::TOP }));
        }
        self.calls.entries.insert(key, entry);
        self.calls.called.insert(label.clone());
        Ok(entry)
    }

    fn open(&mut self, path: &Path) -> Result<usize> {
        let name = path.display().to_string();
        if let Some(known) = self.calls.files.iter().position(|file| file.source.name == name) {
            return Ok(known);
        }
        let source = Arc::new(Source::read(path)?);
        self.recorder.add_source(source.clone())?;
        self.work_left += super::interpreter::work_of(&source.text);
        self.calls.files.push(File { source, outline: OnceCell::new() });
        Ok(self.calls.files.len() - 1)
    }

    fn require_program(&mut self, label: &Label) -> Result<Entry> {
        self.find_program(label)?.ok_or_else(|| {
            let message = format!("subprogram {label} is neither in this file nor in a file of that name beside it");
            Diagnostic::error("missing-subprogram", message)
        })
    }

    fn called_label(block: &Block) -> Result<Label> {
        let label = block.program_name.clone().map(Label::Name).or(block.whole(b'P')?.map(Label::Number));
        label.ok_or_else(|| Diagnostic::error("bad-gcode", "the call has no P word to name its subprogram"))
    }

    fn enter(&mut self, call: Call) -> Result<()> {
        if self.calls.stack.len() >= limits::NESTING {
            let message = format!("subprograms call each other deeper than the limit of {}", limits::NESTING);
            return Err(Diagnostic::error("too-deep", message + "; is this an endless recursion?"));
        }
        if call.times > 0 {
            let back = Entry { file: self.calls.file, place: self.calls.next };
            self.variables.locals.extend(call.locals.clone());
            (self.calls.file, self.calls.next) = (call.entry.file, call.entry.place);
            let callers_repeats = std::mem::take(&mut self.calls.repeats);
            self.calls.stack.push(Frame { call, back, callers_repeats, modes: None });
        }
        Ok(())
    }

    /// Returns from a subprogram, or starts its next turn.
    pub fn leave(&mut self) -> Result<()> {
        let Some(Frame { call, back, callers_repeats, modes }) = self.calls.stack.pop() else { return Ok(()) };
        self.modes = modes.map_or(self.modes, |modes| Modes { motion: self.modes.motion, ..modes });
        if call.locals.is_some() {
            self.variables.locals.pop();
        }
        (self.calls.file, self.calls.next, self.calls.repeats) = (back.file, back.place, callers_repeats);
        self.enter(Call { times: call.times - 1, ..call })
    }

    /// M98 and M198.
    pub fn call_subprogram(&mut self, block: &Block) -> Result<()> {
        let mut times = block.whole(b'L')?.or(block.whole(b'K')?).unwrap_or(1);
        let start = block.whole(b'Q')?.or(block.whole(b'H')?);
        let mut entry = Entry { file: self.calls.file, place: self.calls.next };
        if start.is_none() || block.get(b'P').is_some() {
            let mut label = Self::called_label(block)?;
            // Fanuc's P30010 calls O0010 three times.
            if let Label::Number(number @ 10_000..) = label
                && self.find_program(&label)?.is_none()
                && self.find_program(&Label::Number(number % 10_000))?.is_some()
            {
                (times, label) = (number / 10_000, Label::Number(number % 10_000));
            }
            entry = self.require_program(&label)?;
        }
        if let Some(number) = start {
            entry.place = self.calls.sequence_after(entry, number)?;
        }
        self.enter(Call { entry, times, locals: None, is_modal: false })
    }

    /// Haas's M97, whose P is a line of the same program.
    pub fn call_local(&mut self, block: &Block) -> Result<()> {
        let entry = Entry { file: self.calls.file, place: self.calls.sequence(block.whole(b'P')?.unwrap_or(0))? };
        self.enter(Call { entry, times: block.whole(b'L')?.unwrap_or(1), locals: None, is_modal: false })
    }

    /// M99.
    pub fn end_subprogram(&mut self, block: &Block) -> Result<()> {
        let target = block.whole(b'P')?;
        if target.is_none() && !self.calls.is_in_subprogram() {
            self.finished = true;
            self.recorder.say("endless-program", 0, Diagnostic::note, || {
                "M99 in the main program starts it again without end; one pass is simulated".into()
            });
        }
        let repeats = self.calls.stack.last().is_some_and(|frame| frame.call.times > 1);
        self.leave()?;
        target.filter(|_| !repeats).map_or(Ok(()), |number| self.go_to_sequence(number))
    }

    /// G65 and G66.
    pub fn call_macro(&mut self, block: &Block) -> Result<()> {
        let label = Self::called_label(block)?;
        // The makers' probing and tool-setting macros live in the control.
        if matches!(label, Label::Number(9000..=9999)) && self.find_program(&label)?.is_none() {
            self.not_simulated(&label.to_string(), "a macro that is stored in the control and not beside this file");
            return Ok(());
        }
        let (entry, times) = (self.require_program(&label)?, block.whole(b'L')?.unwrap_or(1));
        let call = Call { entry, times, locals: Some(Locals::from_words(block)), is_modal: block.has_g(660) };
        if call.is_modal {
            self.calls.modal = Some(call);
            return Ok(());
        }
        self.enter(call)
    }

    pub fn call_modal_macro(&mut self) -> Result<()> {
        match &self.calls.modal {
            Some(call) if !self.calls.stack.iter().any(|frame| frame.call.is_modal) => self.enter(call.clone()),
            _ => Ok(()),
        }
    }

    /// The O-word `call`.
    pub fn call_subroutine(&mut self, label: &Label, lexer: &mut Lexer) -> Result<()> {
        let mut arguments = Vec::new();
        while lexer.peek() == Some(b'[') {
            arguments.push(Evaluator::new(lexer, self).bracketed()?);
        }
        let entry = self.require_program(label)?;
        self.enter(Call { entry, times: 1, locals: Some(Locals::from_list(&arguments)?), is_modal: false })
    }

    /// The O-words `return` and `endsub`.
    pub fn leave_subroutine(&mut self, lexer: &mut Lexer) -> Result<()> {
        if !self.calls.is_in_subprogram() {
            return Err(Diagnostic::error("bad-gcode", "this line ends a subroutine, but none was called"));
        }
        let value = if lexer.peek() == Some(b'[') { Evaluator::new(lexer, self).bracketed()? } else { None };
        self.variables.set_returned(value);
        self.leave()
    }

    /// A line such as `O2000`. Reaching one after the main program has run means that its end is missing.
    pub fn program_heading(&mut self, label: &Label) -> Result<()> {
        let was_called = self.calls.called.contains(label);
        let opens_this_call = self.calls.stack.last().is_some_and(|frame| frame.call.entry.place == Place::TOP);
        if self.calls.is_in_subprogram() && !opens_this_call {
            return Err(Diagnostic::error("bad-gcode", format!("a subprogram runs into {label}: its M99 is missing")));
        }
        self.finished |= was_called && !self.calls.is_in_subprogram();
        Ok(())
    }
}
