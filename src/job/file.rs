//! The job file. `docs/jobs.md` explains each key.

use super::bundled;
use crate::diagnostic::{
    Diagnostic, Diagnostics, Result, Source, parse_versioned, read_bytes, refuse_to_replace, resolve_path,
    write_atomically,
};
use crate::machine::{Axis, MachineFile, Rapids, Support};
use crate::stock::Recipe;
use crate::tool::ToolSpec;
use glam::DVec3;
use serde::de::{self, Deserializer, value::MapAccessDeserializer};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{self, Path, PathBuf};
use std::sync::Arc;

const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FixtureSpec {
    pub name: Option<String>,
    /// A box, a cylinder or a mesh file.
    pub shape: String,
}

/// What is left out is taken from the program, or assumed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Job {
    pub version: Version,
    pub name: Option<String>,
    /// The program's file; beside `program_text`, only its name.
    pub program: Option<String>,
    pub program_text: Option<String>,
    pub machine: Option<String>,
    /// Where the workpiece's origin is, from the middle of the table's top.
    pub origin: Option<DVec3>,
    pub support: Option<Support>,
    pub rapids: Option<Rapids>,
    pub reverse_axes: Option<Vec<Axis>>,
    /// Where the tip is before the first move.
    pub start: Option<DVec3>,
    pub pitch: Option<f64>,
    pub near_miss: Option<f64>,
    pub target: Option<String>,
    pub tolerance: Option<f64>,
    pub tool_library: Option<String>,
    pub material: Option<String>,
    pub material_library: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub block_delete: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub least_increments: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub wear_compensation: bool,
    #[serde(deserialize_with = "stock_or_its_shape")]
    pub stock: Option<Recipe>,
    /// The origins of work offsets in workpiece coordinates, by their G-code, such as `G55`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub offsets: BTreeMap<String, DVec3>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tools: Vec<ToolSpec>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fixtures: Vec<FixtureSpec>,
    #[serde(skip)]
    pub home: Home,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Version(u32);

impl Default for Version {
    fn default() -> Self {
        Self(VERSION)
    }
}

/// Where a job came from.
#[derive(Clone, Debug, Default)]
pub struct Home {
    file: Option<Arc<Source>>,
    bundled: bool,
}

/// Jobs that say the same are equal, wherever they say it.
impl PartialEq for Home {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Job {
    /// Opens a job file, a program, or a bundled job by its name.
    pub fn open(input: &Path) -> Result<Self> {
        match input.to_str() {
            _ if is_job_file(input) => Self::parse(Source::read(input)?),
            Some(name) if !input.is_file() && bundled::names().any(|known| known == name) => Self::bundled(name),
            Some(name) => Ok(Self { program: Some(name.to_owned()), ..Self::default() }),
            None => Err(bad("the file's name is not Unicode; rename it").in_file(input.display())),
        }
    }

    pub fn bundled(name: &str) -> Result<Self> {
        let file = format!("{name}.toml");
        let bytes = bundled::file(&file).ok_or_else(|| bad(format!("no bundled job is called `{name}`")))?;
        let mut job = Self::parse(Source::decode(Path::new(&file), bytes.into())?)?;
        job.home.bundled = true;
        Ok(job)
    }

    /// A job of a program that is held in memory.
    pub fn of_text(name: &str, text: &str) -> Self {
        Self { program: Some(name.into()), program_text: Some(text.into()), ..Self::default() }
    }

    pub fn parse(source: Source) -> Result<Self> {
        let job: Self = parse_versioned(&source, "job file", VERSION)?;
        Ok(Self { home: Home { file: Some(Arc::new(source)), bundled: false }, ..job })
    }

    /// A job that stands inside another file, such as a lesson. Its paths start from there.
    pub fn housed_in(self, file: Arc<Source>) -> Self {
        Self { home: Home { file: Some(file), bundled: false }, ..self }
    }

    /// Writes the job with its paths relative to its new place. A bundled job takes its program along as text.
    pub fn save(&self, path: &Path) -> Result<()> {
        if self.path().is_none_or(|own| absolute(own) != absolute(path)) {
            self.refuse_to_replace(path)?;
        }
        let mut moved = self.clone();
        if self.home.bundled && self.program_text.is_none() {
            moved.program_text = Some(self.read_program()?.text);
        }
        let folder = absolute(path.parent().unwrap_or(Path::new("")));
        for named in moved.named_files() {
            if let Some(file) = self.locate(named) {
                *named = relative(&absolute(&file), &folder);
            }
        }
        write_atomically(path, |out| out.write_all(toml::to_string(&moved).map_err(io::Error::other)?.as_bytes()))
    }

    pub fn title(&self) -> String {
        let file = || Some(Path::new(self.program.as_ref()?).file_name()?.to_string_lossy().into_owned());
        self.name.clone().filter(|name| !name.trim().is_empty()).or_else(file).unwrap_or_default()
    }

    /// The job's own file, if it has one on the disk.
    pub fn path(&self) -> Option<&Path> {
        self.home.file.as_ref().filter(|file| !self.home.bundled && file.folder.is_some()).map(|f| f.name.as_ref())
    }

    /// The folder that the job's paths start from.
    pub fn folder(&self) -> &Path {
        self.home.file.as_ref().and_then(|file| file.folder.as_deref()).unwrap_or(Path::new(""))
    }

    /// The files on the disk that the job is made of, its own included.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut copy = self.clone();
        let named = copy.named_files().into_iter().filter_map(|named| self.locate(named));
        self.path().map(Path::to_owned).into_iter().chain(named).collect()
    }

    /// Refuses an output that is one of the job's own files.
    pub fn refuse_to_replace(&self, output: &Path) -> Result<()> {
        refuse_to_replace(output, self.files())?;
        // Only a machine's file says which geometry files it has, and opening it is slow.
        let machine = self.machine.as_deref().filter(|named| output.exists() && self.locate(named).is_some());
        let opened =
            machine.and_then(|named| MachineFile::open(named, self.folder(), &mut Diagnostics::default()).ok());
        opened.map_or(Ok(()), |machine| machine.refuse_to_replace(output))
    }

    /// The program, as it is now.
    pub fn read_program(&self) -> Result<Source> {
        self.program_bytes().and_then(|(path, bytes)| Source::decode(&path, bytes))
    }

    /// The program's file, and what it holds.
    pub fn program_bytes(&self) -> Result<(PathBuf, Vec<u8>)> {
        match (&self.program_text, &self.program) {
            (Some(text), name) => Ok((self.folder().join(name.as_deref().unwrap_or("program")), text.clone().into())),
            (None, Some(name)) => match self.bundled_file(name) {
                Some(bytes) => Ok((name.into(), bytes.into())),
                None => {
                    let path = self.resolve(name).map_err(|error| self.blame(error, name))?;
                    read_bytes(&path).map(|bytes| (path, bytes)).map_err(|error| self.blame(error, name))
                }
            },
            (None, None) => {
                Err(self.blame(bad("the job names no program; add a line such as program = \"part.nc\""), ""))
            }
        }
    }

    pub(super) fn bundled_file(&self, named: &str) -> Option<&'static [u8]> {
        bundled::file(named).filter(|_| self.home.bundled)
    }

    /// Places an error on the line of the job file that holds `text`, if one does and the fault is not inside
    /// another file.
    pub(super) fn blame(&self, error: Diagnostic, text: &str) -> Diagnostic {
        let is_ours = error.file.is_none() || error.code == "unreadable-file";
        let Some(file) = self.home.file.as_ref().filter(|_| is_ours) else { return error };
        let text = text.replace(' ', "");
        let holds = |line: &str| !line.trim_start().starts_with('#') && line.replace(' ', "").contains(&text);
        match file.text.lines().position(holds) {
            Some(index) => Diagnostic::error(error.code, error.to_string()).in_file(&file.name).at(index as u32 + 1),
            None => error,
        }
    }

    /// Each value that may be the name of a file.
    fn named_files(&mut self) -> Vec<&mut String> {
        let program = self.program.as_mut().filter(|_| self.program_text.is_none());
        let single = [
            program,
            self.machine.as_mut(),
            self.target.as_mut(),
            self.tool_library.as_mut(),
            self.material_library.as_mut(),
        ];
        let stock = self.stock.iter_mut().flat_map(|stock| std::iter::once(&mut stock.shape).chain(&mut stock.add));
        single.into_iter().flatten().chain(stock).chain(self.fixtures.iter_mut().map(|f| &mut f.shape)).collect()
    }

    /// What the user typed may be on a network share. What a file names may not.
    fn resolve(&self, named: &str) -> Result<PathBuf> {
        match self.home.file {
            None if Path::new(named).is_file() => Ok(named.into()),
            _ => resolve_path(self.folder(), named),
        }
    }

    fn locate(&self, named: &str) -> Option<PathBuf> {
        self.resolve(named).ok().filter(|path| path.exists() && self.bundled_file(named).is_none())
    }
}

pub(super) fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-job", message)
}

/// 1 for `G54` up to 9 for `G59.3`, and 101 for `G54.1 P1`.
pub fn work_offset_number(code: &str) -> Option<u32> {
    if let Some(extended) = code.to_uppercase().replace(' ', "").strip_prefix("G54.1P") {
        return extended.parse::<u16>().ok().map(|number| 100 + u32::from(number));
    }
    let codes = ["G54", "G55", "G56", "G57", "G58", "G59", "G59.1", "G59.2", "G59.3"];
    codes.iter().position(|known| known.eq_ignore_ascii_case(code.trim())).map(|index| index as u32 + 1)
}

/// No program language begins with a lower-case word of these and `=`.
pub fn is_job_file(path: &Path) -> bool {
    let mut head = Vec::new();
    let read = path.is_file() && std::fs::File::open(path).and_then(|f| f.take(16_384).read_to_end(&mut head)).is_ok();
    let begins_as_job = |head: Source| {
        let mut lines = head.text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        let key = lines.next().and_then(|line| line.split_once('=')).map_or("", |(key, _)| key.trim());
        ["version", "name", "program", "program_text", "machine", "stock", "pitch"].contains(&key)
    };
    read && (path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"))
        || Source::decode(path, head).is_ok_and(begins_as_job))
}

pub(super) fn absolute(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let resolved = path.canonicalize().ok().filter(|_| cfg!(unix));
    resolved.or_else(|| path::absolute(&path).ok()).unwrap_or(path)
}

/// Absolute if the two have nothing in common but the root.
fn relative(file: &Path, folder: &Path) -> String {
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| path::Component::ParentDir);
    let path = if shared > 1 { up.chain(file.components().skip(shared)).collect() } else { file.to_owned() };
    path.to_string_lossy().replace('\\', "/")
}

/// `stock = "box:…"` is short for a table with only a shape.
fn stock_or_its_shape<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Option<Recipe>, D::Error> {
    struct Either;
    impl<'de> de::Visitor<'de> for Either {
        type Value = Recipe;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a shape such as \"box:0,0,-20,100,60,0\", or a table")
        }

        fn visit_str<E>(self, shape: &str) -> std::result::Result<Recipe, E> {
            Ok(Recipe { shape: shape.into(), ..Recipe::default() })
        }

        fn visit_map<A: de::MapAccess<'de>>(self, table: A) -> std::result::Result<Recipe, A::Error> {
            Recipe::deserialize(MapAccessDeserializer::new(table))
        }
    }
    deserializer.deserialize_any(Either).map(Some)
}
