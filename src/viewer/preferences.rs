//! What the window remembers from one start to the next.

use crate::diagnostic::{Result, Source, check_version, parse_toml, write_atomically};
use crate::report::{Language, Locale, Units};
use serde::{Deserialize, Serialize};
use std::io;
use std::path::{Path, PathBuf};

const VERSION: u32 = 1;
const RECENT_FILES: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Preferences {
    pub(super) version: u32,
    pub language: Language,
    pub units: Units,
    pub shop_mode: bool,
    pub stop_on_collision: bool,
    /// The latest first.
    pub recent: Vec<PathBuf>,
}

impl Default for Preferences {
    fn default() -> Self {
        let (language, units) = Default::default();
        Self { version: VERSION, language, units, shop_mode: false, stop_on_collision: true, recent: Vec::new() }
    }
}

impl Preferences {
    pub fn usual_path() -> Option<PathBuf> {
        Some(dirs::config_dir()?.join("milltwin").join("window.toml"))
    }

    /// Before anything was saved, the language is the system's.
    pub fn read(path: &Path) -> Result<Self> {
        if !path.exists() {
            let system = ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(|name| std::env::var(name).ok());
            let spoken = |language: &Language| system.as_ref().is_some_and(|name| name.starts_with(language.code()));
            return Ok(Self {
                language: Language::ALL.into_iter().find(spoken).unwrap_or_default(),
                ..Self::default()
            });
        }
        let preferences: Self = parse_toml(&Source::read(path)?)?;
        check_version("preferences file", preferences.version, VERSION).map_err(|e| e.in_file(path.display()))?;
        Ok(preferences)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        // If the folder cannot be made, writing says so.
        let _ = path.parent().map(std::fs::create_dir_all);
        write_atomically(path, |out| out.write_all(toml::to_string(self).map_err(io::Error::other)?.as_bytes()))
    }

    pub fn locale(&self) -> Locale {
        Locale { language: self.language, units: self.units }
    }

    pub fn remember(&mut self, file: &Path) {
        // TOML holds only Unicode.
        let Some(file) = std::path::absolute(file).ok().filter(|file| file.to_str().is_some()) else { return };
        self.recent.retain(|other| *other != file);
        self.recent.insert(0, file);
        self.recent.truncate(RECENT_FILES);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_still_opens() {
        let read =
            Preferences::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/window-1.toml")).unwrap();
        assert_eq!(read.locale(), Locale { language: Language::Japanese, units: Units::Inch });
        assert_eq!(
            (read.shop_mode, read.stop_on_collision, read.recent),
            (true, false, vec!["jobs/cover.toml".into()])
        );
    }
}
