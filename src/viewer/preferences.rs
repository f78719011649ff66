//! What the window remembers from one start to the next.

use super::kept::Kept;
use crate::report::{Language, Locale, Units};
use serde::{Deserialize, Serialize};

use std::path::{Path, PathBuf};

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
        Self { version: Self::VERSION, language, units, shop_mode: false, stop_on_collision: true, recent: Vec::new() }
    }
}

impl Kept for Preferences {
    const WHAT: &str = "preferences file";
    const VERSION: u32 = 1;

    /// The language is the system's, if milltwin speaks it.
    fn first() -> Self {
        let system = sys_locale::get_locale().unwrap_or_default();
        let language = Language::ALL.into_iter().find(|language| system.starts_with(language.code()));
        Self { language: language.unwrap_or_default(), ..Self::default() }
    }
}

impl Preferences {
    pub fn usual_path() -> Option<PathBuf> {
        Some(dirs::config_dir()?.join("milltwin").join("window.toml"))
    }

    /// Makes the changes that led from `before` to `after`, and no others.
    pub(super) fn follow(&mut self, before: &Self, after: &Self) {
        fn take<T: Copy + PartialEq>(own: &mut T, before: T, after: T) {
            if before != after {
                *own = after;
            }
        }
        take(&mut self.language, before.language, after.language);
        take(&mut self.units, before.units, after.units);
        take(&mut self.shop_mode, before.shop_mode, after.shop_mode);
        take(&mut self.stop_on_collision, before.stop_on_collision, after.stop_on_collision);
        if let Some(latest) = after.recent.first().filter(|_| before.recent != after.recent) {
            self.remember(latest);
        }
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
