//! The machines that are compiled in.

struct Bundled {
    name: &'static str,
    description: &'static str,
    geometry: &'static str,
}

macro_rules! bundle {
    ($($name:literal),*) => {
        [$(Bundled {
            name: $name,
            description: include_str!(concat!("../../machines/", $name, "/machine.toml")),
            geometry: include_str!(concat!("../../machines/", $name, "/", $name, ".wrl")),
        }),*]
    };
}

/// In the order in which they are tried for a program that names no machine.
const BUNDLED: &[Bundled] = &bundle!["vmc", "gantry-router", "trunnion-ac", "trunnion-bc", "horizontal", "head-head"];

pub fn bundled_names() -> impl Iterator<Item = &'static str> {
    BUNDLED.iter().map(|machine| machine.name)
}

pub fn description(name: &str) -> Option<&'static str> {
    BUNDLED.iter().find(|machine| machine.name == name).map(|machine| machine.description)
}

pub fn geometry(file: &str) -> Option<&'static str> {
    BUNDLED.iter().find(|machine| file.strip_suffix(".wrl") == Some(machine.name)).map(|machine| machine.geometry)
}
