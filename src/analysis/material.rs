//! Cutting coefficients, and the files that name them.

use crate::diagnostic::{Diagnostic, Result, Source, did_you_mean, parse_number, parse_versioned, resolve_path};
use crate::job::Job;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::str::FromStr;

const VERSION: u32 = 1;
const BUNDLED: &str = include_str!("../../assets/materials.toml");

/// Far above that of any material that is milled.
const LARGEST: f64 = 1e5;

/// An edge of length `ds` that cuts a chip of thickness `h` feels `(k?e + k?c h) ds`: against its motion (t), into
/// the tool (r), and along its outline towards the spindle (a). `k?c` are in N/mm² and `k?e` in N/mm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Coefficients {
    pub ktc: f64,
    pub krc: f64,
    pub kac: f64,
    pub kte: f64,
    pub kre: f64,
    pub kae: f64,
}

impl Coefficients {
    pub const KEYS: [&str; 6] = ["ktc", "krc", "kac", "kte", "kre", "kae"];

    /// In the order of [`Self::KEYS`].
    pub fn new(values: [f64; 6]) -> Result<Self> {
        if let Some((key, value)) =
            Self::KEYS.iter().zip(values).find(|(_, value)| !(0.0..=LARGEST).contains(&value.abs()))
        {
            return Err(bad(format!("`{key}` is {value}, and must be within ±{LARGEST}")));
        }
        let [ktc, krc, kac, kte, kre, kae] = values;
        if ktc <= 0.0 {
            return Err(bad(format!("`ktc` is {ktc}, and must be above zero")));
        }
        Ok(Self { ktc, krc, kac, kte, kre, kae })
    }

    pub fn values(&self) -> [f64; 6] {
        [self.ktc, self.krc, self.kac, self.kte, self.kre, self.kae]
    }
}

impl FromStr for Coefficients {
    type Err = Diagnostic;

    /// Reads `ktc=…,krc=…`. Those left out are zero, but `ktc` and `krc` are needed.
    fn from_str(text: &str) -> Result<Self> {
        let mut values = [None; 6];
        for word in text.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            let form = || bad(format!("the coefficient `{word}` is not KEY=VALUE; decimals take a point"));
            let (key, value) = word.split_once('=').ok_or_else(form)?;
            let key = key.trim().to_lowercase();
            let unknown = || bad(format!("unknown coefficient `{key}`{}", did_you_mean(&key, Self::KEYS)));
            let index = Self::KEYS.iter().position(|&known| known == key).ok_or_else(unknown)?;
            if values[index].replace(parse_number(value, &format!("`{key}`"))?).is_some() {
                return Err(bad(format!("the coefficient `{key}` is given twice")));
            }
        }
        if values[..2].contains(&None) {
            return Err(bad("the coefficients need at least ktc and krc, such as ktc=1323.7,krc=792.2"));
        }
        Self::new(values.map(|value| value.unwrap_or(0.0)))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Material {
    pub name: String,
    /// Where the coefficients come from.
    pub source: String,
    #[serde(flatten)]
    pub coefficients: Coefficients,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: toml::Spanned<String>,
    source: String,
    ktc: f64,
    krc: f64,
    #[serde(default)]
    kac: f64,
    #[serde(default)]
    kte: f64,
    #[serde(default)]
    kre: f64,
    #[serde(default)]
    kae: f64,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct File<M> {
    version: u32,
    #[serde(default = "Vec::new")]
    materials: Vec<M>,
}

impl Material {
    /// Those of the user's file, if there is one, and then the bundled ones. Never empty.
    pub fn all(library: Option<&Path>) -> Result<Vec<Self>> {
        let own = library.map(|path| Self::parse_all(&Source::read(path)?)).transpose()?;
        Ok([own.unwrap_or_default(), Self::parse_all(&Source::new("materials.toml", BUNDLED))?].concat())
    }

    /// With no name, the first of [`Self::all`].
    pub fn find(name: Option<&str>, library: Option<&Path>) -> Result<Self> {
        let mut all = Self::all(library)?;
        match all.iter().position(|material| name.is_none_or(|name| material.is_called(name))) {
            Some(index) => Ok(all.swap_remove(index)),
            None => {
                let (name, known) = (name.unwrap_or_default(), all.iter().map(|material| material.name.as_str()));
                Err(bad(format!("unknown material `{name}`{}", did_you_mean(name, known))))
            }
        }
    }

    /// The one that the job names, or else the first of its library or the bundled ones.
    pub fn of_job(job: &Job) -> Result<Self> {
        Self::find(job.material.as_deref(), Self::library_of(job)?.as_deref())
    }

    pub fn library_of(job: &Job) -> Result<Option<PathBuf>> {
        job.material_library.as_ref().map(|named| resolve_path(job.folder(), named)).transpose()
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.trim().to_lowercase()
    }

    pub fn parse_all(source: &Source) -> Result<Vec<Self>> {
        let mut materials: Vec<Self> = Vec::new();
        for entry in parse_versioned::<File<Entry>>(source, "materials file", VERSION)?.materials {
            let name = entry.name.get_ref().trim();
            let refuse =
                |cause: &str| source.error_at(entry.name.span().start, "bad-material", format!("`{name}`: {cause}"));
            if name.is_empty() {
                return Err(source.error_at(entry.name.span().start, "bad-material", "`name` is empty"));
            }
            if entry.source.trim().is_empty() {
                return Err(refuse("`source` must say where the coefficients come from"));
            }
            if materials.iter().any(|earlier| earlier.is_called(name)) {
                return Err(refuse("an earlier material has this name"));
            }
            let coefficients = Coefficients::new([entry.ktc, entry.krc, entry.kac, entry.kte, entry.kre, entry.kae]);
            let coefficients = coefficients.map_err(|error| refuse(&error.message))?;
            materials.push(Self { name: name.into(), source: entry.source, coefficients });
        }
        Ok(materials)
    }

    /// The text of a materials file with this one added to it. What it held stays as it was typed.
    pub fn added_to(&self, file: Option<&Source>) -> Result<String> {
        let whole =
            toml::to_string(&File { version: VERSION, materials: vec![self] }).map_err(|e| bad(e.to_string()))?;
        let Some(file) = file else { return Ok(whole) };
        if Self::parse_all(file)?.iter().any(|known| known.is_called(&self.name)) {
            let message = format!("this file has a material called `{}` already; choose another name", self.name);
            return Err(bad(message).in_file(&file.name));
        }
        let text = format!("{}\n{}", file.text.trim_end(), whole.split_once('\n').map_or("", |(_, entry)| entry));
        Self::parse_all(&Source::new(&file.name, &text)).map(|_| text)
    }
}

fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-material", message)
}

#[cfg(test)]
mod tests {
    use super::*;

    const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/materials-v1.toml");

    #[test]
    fn a_users_file_extends_the_published_coefficients() {
        let published = Material::find(Some("a5052"), Some(Path::new(STORED))).unwrap();
        assert_eq!(published.coefficients, "ktc=1323.7, KRC=792.2,kac=81.6,kte=0.5,kre=0.4,kae=3.1".parse().unwrap());
        let own = Material::find(None, Some(Path::new(STORED))).unwrap();
        assert_eq!((own.name.as_str(), own.coefficients.values()), ("Sample", [2000.0, 800.0, 300.0, 20.0, 25.0, 0.0]));
        let file = Source::read(Path::new(STORED)).unwrap();
        let both = published.added_to(Some(&file)).unwrap();
        assert!(both.starts_with(file.text.trim_end()) && own.added_to(Some(&file)).is_err());
        assert_eq!(Material::parse_all(&Source::new("m", both)).unwrap(), [own, published]);
    }

    #[test]
    fn faults_are_named() {
        let entry = |rest: &str| format!("version = 1\n[[materials]]\nname = 'x'\n{rest}");
        for (text, fault) in [
            (entry("ktc = 1\nkrc = 1"), "missing key `source`"),
            (entry("source = ' '\nktc = 1\nkrc = 1"), "m:3: `x`: `source` must say"),
            (entry("source = 's'\nktc = nan\nkrc = 1"), "m:3: `x`: `ktc` is NaN"),
            ("version = 2\nnew = 1".into(), "version 2"),
        ] {
            let error = Material::parse_all(&Source::new("m", text)).unwrap_err().to_string();
            assert!(error.contains(fault), "{error}");
        }
        for (text, fault) in [("ktc=1", "at least"), ("ktc=0,krc=1", "above zero"), ("ktc=1,5", "take a point")] {
            assert!(text.parse::<Coefficients>().unwrap_err().message.contains(fault));
        }
        assert!(Material::find(Some("A5025"), None).unwrap_err().message.contains("did you mean `A5052`"));
    }
}
