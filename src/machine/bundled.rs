//! The machines that are compiled in.

struct Bundled {
    name: &'static str,
    description: &'static str,
    /// The name of its geometry file, and what that holds.
    geometry: [&'static str; 2],
}

macro_rules! bundle {
    ($($name:literal in $folder:literal / $file:literal,)*) => {
        [$(Bundled {
            name: $name,
            description: include_str!(concat!("../../machines/", $folder, "/", $file)),
            geometry: [concat!($folder, ".wrl"), include_str!(concat!("../../machines/", $folder, "/", $folder, ".wrl"))],
        }),*]
    };
}

/// In the order in which they are tried for a program that names no machine.
const BUNDLED: &[Bundled] = &bundle![
    "vmc" in "vmc" / "machine.toml",
    "gantry-router" in "gantry-router" / "machine.toml",
    "trunnion-ac" in "trunnion-ac" / "machine.toml",
    "trunnion-bc" in "trunnion-bc" / "machine.toml",
    "horizontal" in "horizontal" / "machine.toml",
    "head-head" in "head-head" / "machine.toml",
    "vmc-a" in "vmc" / "vmc-a.toml",
];

pub fn bundled_names() -> impl Iterator<Item = &'static str> {
    BUNDLED.iter().map(|machine| machine.name)
}

pub fn description(name: &str) -> Option<&'static str> {
    BUNDLED.iter().find(|machine| machine.name == name).map(|machine| machine.description)
}

pub fn geometry(file: &str) -> Option<&'static str> {
    BUNDLED.iter().find(|machine| machine.geometry[0] == file).map(|machine| machine.geometry[1])
}
