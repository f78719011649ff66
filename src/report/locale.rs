//! Words in the reader's language, from the Fluent files in `assets/locales/`: one for each area and language.

use super::Units;
use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

macro_rules! areas {
    ($($area:literal,)*) => {
        &[$([
            include_str!(concat!("../../assets/locales/en/", $area, ".ftl")),
            include_str!(concat!("../../assets/locales/ja/", $area, ".ftl")),
        ]),*]
    };
}

/// The text of each area, in the order of [`Language::ALL`].
const AREAS: &[[&str; 2]] =
    areas!["findings", "finish", "forces", "lessons", "optimize", "posture", "report", "steps", "window", "workbench",];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum Language {
    #[default]
    #[serde(rename = "en")]
    #[value(name = "en")]
    English,
    #[serde(rename = "ja")]
    #[value(name = "ja")]
    Japanese,
}

impl Language {
    pub const ALL: [Self; 2] = [Self::English, Self::Japanese];

    pub fn code(self) -> &'static str {
        ["en", "ja"][self as usize]
    }

    fn bundle(self) -> &'static FluentBundle<FluentResource> {
        static BUNDLES: [OnceLock<FluentBundle<FluentResource>>; 2] = [OnceLock::new(), OnceLock::new()];
        BUNDLES[self as usize].get_or_init(|| {
            let mut bundle = FluentBundle::new_concurrent(self.code().parse().into_iter().collect());
            bundle.set_use_isolating(false);
            for area in AREAS {
                let resource = FluentResource::try_new(area[self as usize].to_owned());
                bundle.add_resource_overriding(resource.unwrap_or_else(|(sound_part, _)| sound_part));
            }
            bundle
        })
    }
}

/// The reader's language and units. The default is English and mm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Locale {
    pub language: Language,
    pub units: Units,
}

impl Locale {
    pub fn text(self, key: &str) -> String {
        self.fill(key, [])
    }

    /// A message with its `{ $variables }` filled in. Pass counts as numbers, so that plurals agree.
    pub fn fill<const N: usize>(self, key: &str, values: [(&str, FluentValue); N]) -> String {
        self.find(key, &values.into_iter().collect()).unwrap_or_else(|| key.to_owned())
    }

    /// One of the fixed English phrases that programs and tools are described in, such as `closed pocket`.
    pub fn phrase(self, english: &str) -> String {
        self.find(&phrase_key(english), &FluentArgs::new()).unwrap_or_else(|| english.to_owned())
    }

    fn find(self, key: &str, values: &FluentArgs) -> Option<String> {
        let bundle = self.language.bundle();
        let pattern = bundle.get_message(key)?.value()?;
        Some(bundle.format_pattern(pattern, Some(values), &mut Vec::new()).into_owned())
    }
}

fn phrase_key(english: &str) -> String {
    format!("phrase-{}", english.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "-"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::{BTreeMap, BTreeSet};
    use std::path::Path;

    /// Each message's key, with the variables that it uses.
    fn messages(language: Language) -> BTreeMap<&'static str, BTreeSet<&'static str>> {
        let mut messages = BTreeMap::<_, BTreeSet<_>>::new();
        let mut key = "";
        for line in AREAS.iter().flat_map(|area| area[language as usize].lines()) {
            if line.starts_with(|c: char| c.is_ascii_lowercase()) {
                key = line.split(' ').next().unwrap();
                assert!(messages.insert(key, BTreeSet::new()).is_none(), "{key} is defined twice");
            }
            for rest in line.split('$').skip(1) {
                messages.get_mut(key).unwrap().extend(rest.split([' ', '}']).next());
            }
        }
        messages.retain(|key, _| !key.starts_with("phrase-"));
        messages
    }

    fn keys_in_code(folder: &Path, keys: &mut Vec<String>) {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                keys_in_code(&path, keys);
                continue;
            }
            let code = std::fs::read_to_string(path).unwrap().replace([' ', '\n'], "");
            for call in ["text", "fill"].map(|name| format!("locale.{name}(\"")) {
                keys.extend(code.split(&call).skip(1).filter_map(|rest| rest.split('"').next()).map(String::from));
            }
        }
    }

    #[test]
    fn both_languages_parse_and_have_the_same_messages() {
        for text in AREAS.iter().flatten() {
            assert_eq!(FluentResource::try_new((*text).to_owned()).err().map(|(_, errors)| errors), None);
        }
        let (english, japanese) = (messages(Language::English), messages(Language::Japanese));
        for key in english.keys().chain(japanese.keys()) {
            assert_eq!(english.get(key), japanese.get(key), "{key}");
        }
    }

    #[test]
    fn every_key_in_the_code_has_a_message() {
        let mut keys = Vec::new();
        keys_in_code(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &mut keys);
        assert!(keys.len() > 10);
        let known = messages(Language::English);
        keys.retain(|key| !known.contains_key(key.as_str()));
        assert_eq!(keys, [""; 0]);
    }

    #[test]
    fn phrases_are_translated_or_left_in_english() {
        let japanese = Locale { language: Language::Japanese, ..Locale::default() };
        assert_eq!(japanese.phrase("ball end mill"), "ボールエンドミル");
        assert_eq!(japanese.phrase("Something new"), "Something new");
    }
}
