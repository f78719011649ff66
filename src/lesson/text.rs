//! Words in one language or in both.

use crate::report::{Language, Locale};
use serde::Deserialize;
use serde::de::{self, Deserializer, value::MapAccessDeserializer};

/// A plain string serves every reader. In a table, a language that is left out falls back on the other.
#[derive(Clone, Debug, PartialEq)]
pub struct Text([Option<String>; 2]);

impl Text {
    pub fn in_each_language(words: impl Fn(Locale) -> String) -> Self {
        Self(Language::ALL.map(|language| Some(words(Locale { language, ..Locale::default() }))))
    }

    pub fn get(&self, language: Language) -> &str {
        self.0[language as usize].iter().chain(self.0.iter().flatten()).next().map_or("", |text| text.trim())
    }

    /// For messages on the command line.
    pub fn english(&self) -> &str {
        self.get(Language::English)
    }

    pub(super) fn has(&self, language: Language) -> bool {
        self.0[language as usize].is_some()
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = deserializer.deserialize_any(StringOrTable)?;
        match Language::ALL.into_iter().any(|language| text.get(language).is_empty()) {
            true => Err(de::Error::custom("this text is empty")),
            false => Ok(text),
        }
    }
}

struct StringOrTable;

impl<'de> de::Visitor<'de> for StringOrTable {
    type Value = Text;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a text in quotes, or { en = \"…\", ja = \"…\" }")
    }

    fn visit_str<E>(self, text: &str) -> Result<Text, E> {
        Ok(Text(Language::ALL.map(|_| Some(text.to_owned()))))
    }

    fn visit_map<A: de::MapAccess<'de>>(self, table: A) -> Result<Text, A::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Translations {
            en: Option<String>,
            ja: Option<String>,
        }
        Translations::deserialize(MapAccessDeserializer::new(table)).map(|Translations { en, ja }| Text([en, ja]))
    }
}
