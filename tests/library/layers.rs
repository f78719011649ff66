//! Data flows one way: a module may use only those that `lib.rs` declares before it.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// Tests may check a module with the help of those built on it.
fn product_code(file: &Path) -> String {
    let is_test = |name: &std::ffi::OsStr| name.to_string_lossy().trim_end_matches(".rs").ends_with("tests");
    let own_path = file.strip_prefix(env!("CARGO_MANIFEST_DIR")).unwrap();
    let text =
        if own_path.iter().any(is_test) { String::new() } else { fs::read_to_string(file).unwrap().replace('\r', "") };
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    code.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn a_module_uses_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let library = fs::read_to_string(root.join("lib.rs")).unwrap();
    let layers: Vec<&str> = library.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert!(layers.len() > 10, "{layers:?}");
    for (index, layer) in layers.iter().enumerate() {
        for file in sources(&root.join(layer)) {
            let code = product_code(&file);
            assert!(
                !code.contains("crate::{"),
                "{} groups its imports, which hides them from this test",
                file.display()
            );
            for later in &layers[index + 1..] {
                let uses = [";", "::"].iter().any(|end| code.contains(&format!("crate::{later}{end}")));
                assert!(!uses, "{} uses {later}", file.display());
            }
            let may_know_bevy = ["twin", "viewer"].contains(layer);
            assert!(may_know_bevy || !code.contains("use bevy"), "{} uses Bevy", file.display());
        }
    }
}
