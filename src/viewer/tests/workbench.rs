//! Building a machine in the workbench.

use super::files::Dropped;
use super::*;
use crate::diagnostic::Diagnostics;
use crate::geometry::{Aabb, Mesh, write_stl};
use crate::machine::{Axis, Machine, MachineFile, bundled_names};
use crate::report::{Language, Locale};
use crate::viewer::{Camera, Tag};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tempfile::TempDir;

const MILL: &str = r#"# Hall B
version = 1
link_code = "2013"
[table]
centre = [0, 0, 0]
[spindle]
nose = [0, 0, 300]
[[units]]
name = "table"
motion = "Y"
parts = ["table"]
limits = [-100, 100] # measured
[[units]]
name = "frame"
motion = "base"
parts = ["bed"]
[[units]]
name = "carriage"
motion = "X"
parts = ["carriage"]
limits = [-100, 100]
[[units]]
name = "head"
motion = "Z"
spindle = true
parts = ["head"]
limits = [-290, 0]
"#;

const BLOCKS: [(&str, [f64; 3], [f64; 3]); 4] = [
    ("bed", [-200.0, -250.0, -140.0], [200.0, 250.0, -40.0]),
    ("carriage", [-60.0, 40.0, 350.0], [60.0, 120.0, 500.0]),
    ("head", [-40.0, -40.0, 300.0], [40.0, 40.0, 500.0]),
    ("table", [-150.0, -100.0, -40.0], [150.0, 100.0, 0.0]),
];

fn write_block(folder: &TempDir, name: &str, from: DVec3, to: DVec3) -> PathBuf {
    let path = folder.path().join(format!("{name}.stl"));
    write_stl(&Mesh::cuboid(Aabb::new(from, to)), &mut fs::File::create(&path).unwrap()).unwrap();
    path
}

/// The workbench on `mill.toml`, which is [`MILL`] with one replacement.
fn mill(old: &str, new: &str) -> (User, TempDir, PathBuf) {
    let (folder, mut text) = (tempfile::tempdir().unwrap(), MILL.replace(old, new));
    for (name, from, to) in BLOCKS {
        write_block(&folder, name, from.into(), to.into());
        text += &format!("[[geometry]]\nfile = \"{name}.stl\"\n");
    }
    let path = folder.path().join("mill.toml");
    fs::write(&path, text).unwrap();
    let mut user = User::of(Viewer::new(Waker::new(|| {}), None));
    user.drop_files([path.clone()]);
    assert_eq!(user.viewer().mode, "mode-workbench");
    (user, folder, path)
}

fn saved(path: &Path) -> Machine {
    MachineFile::open(path.to_str().unwrap(), Path::new(""), &mut Diagnostics::default()).unwrap().build()
}

fn change(path: &Path, old: &str, new: &str) {
    fs::write(path, fs::read_to_string(path).unwrap().replace(old, new)).unwrap();
}

impl User {
    fn drop_files(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        paths.into_iter().for_each(|path| self.0.input_mut().dropped_files.push(Arc::new(Dropped(path))));
        self.settle();
    }

    fn click_machine(&mut self, point: [f64; 3]) {
        let at = on_screen(self.0.state().view, &self.viewer().camera, point.into()).unwrap();
        self.drag(at, at);
    }

    fn shortcut(&mut self, key: Key) {
        self.0.key_press_modifiers(Modifiers::COMMAND, key);
        self.settle();
    }

    /// Where the part at this index is drawn, and whether in red.
    fn machine_part(&self, index: usize) -> (Aabb, bool) {
        let item = self.0.state().drawing.items.iter().find(|item| item.tag == Tag::Own(index)).unwrap();
        let bounds = Aabb::around(item.shape.bounds.corners().map(|corner| item.pose * corner));
        (bounds, item.paint.colour == crate::viewer::style::theme::DANGER)
    }
}

#[test]
fn a_machine_is_assembled_from_mesh_files_saved_and_run() {
    let (mut user, _folder, _) = mill("", "");
    user.send(Command::Load(two_slots().into()));
    // In centimetres, with Y up.
    let exported = |[x, y, z]: [f64; 3]| DVec3::new(x, z, -y) / 10.0;
    let meshes = tempfile::tempdir().unwrap();
    let paths = BLOCKS.map(|(name, from, to)| write_block(&meshes, name, exported(from), exported(to)));
    user.click("New…");
    user.click("vmc");
    user.wait_for_sight("850 × 520 × 600 mm");
    user.drop_files(paths);
    user.type_into("Link code of the new machine", "20133");
    assert!(user.sees("once each"));
    user.type_into("Link code of the new machine", "2013");
    ["cm", "Y", "Start with these files"].into_iter().for_each(|name| user.click(name));
    user.wait_for_sight("In no unit: bed, carriage, head, table");
    assert!(user.machine_part(2).0.min.distance(DVec3::new(-40.0, -40.0, 300.0)) < 1e-3);

    user.click("Parts");
    user.click_machine([100.0, -50.0, 0.0]);
    user.click("Assign to y-unit");
    for (part, unit) in [("bed", "base"), ("carriage", "x-unit"), ("head", "z-unit")] {
        user.click(&format!("Part {part}"));
        user.click(&format!("Assign to {unit}"));
    }
    user.wait_for_sight("The spindle nose is not on z-unit");
    user.click("Machine");
    user.click("Pick the table");
    user.click_machine([100.0, -50.0, 0.0]);
    user.send(Command::SetCamera(Camera { elevation: -15.0, ..user.viewer().camera }));
    user.click("Pick the nose");
    user.click_machine([10.0, -5.0, 300.0]);
    user.click("Unit z-unit");
    user.type_into("Low limit", "-290");
    user.wait_for_sight("The machine passes");

    user.click("Save and run");
    user.click("Save");
    user.wait_until(|viewer| viewer.mode == "mode-replay" && viewer.loading.is_none());
    let machine = user.document().prepared.machine().unwrap();
    assert_eq!(machine.description, saved(&meshes.path().join("machine-2013.toml")).description);
    assert_eq!((machine.spindle_nose, machine.description.table.size), (DVec3::Z * 300.0, Some([300.0, 200.0].into())));
    assert_eq!(machine.description.geometry[0].file, "bed.stl");
}

#[test]
fn a_faulty_machine_jogs_and_is_mended_and_that_is_undone() {
    let (mut user, _folder, path) = mill("# measured", "\ndirection = [0, 1, 0]");
    assert!(user.sees("2 errors") && user.sees("table goes the wrong way") && user.sees("against the sign of Y"));
    user.type_into("Jog Y", "60");
    assert_eq!(user.machine_part(3).0.centre().y, 60.0);
    user.click("Reverse it");
    user.wait_for_sight("The machine passes");
    assert!(user.machine_part(3).0.centre().y == -60.0 && user.sees("Nose X0.000 Y60.000 Z300.000"));
    user.type_into("Jog Y", "500");
    assert_eq!(user.machine_part(3).0.centre().y, -100.0);

    user.shortcut(Key::Z);
    assert!(user.sees("2 errors") && !user.sees("Unsaved edits"));
    user.click("日本語");
    assert!(user.sees("table の動く向きが逆です"));
    user.click("やり直す");
    user.shortcut(Key::S);
    assert_eq!(saved(&path).faults(), []);
}

#[test]
fn a_self_collision_shows_its_pose() {
    let (mut user, _folder, _) = mill("-290", "-320");
    user.click("table can hit head");
    let [(head, is_red), (table, _)] = [2, 3].map(|part| user.machine_part(part));
    assert!(is_red && head.grown(0.1).overlaps(table) && head.min.z >= -20.0, "{head:?}");
    user.click("Never check this pair");
    user.wait_for_sight("The machine passes");
}

#[test]
fn links_are_edited_in_the_tree() {
    let (mut user, _folder, path) = mill("", "");
    user.click("Unit carriage");
    user.click("Workpiece");
    user.click("+ C");
    assert!(user.sees("C has no pivot"));
    user.click_machine([100.0, -50.0, 0.0]);
    user.click("Assign to c-unit");
    user.click("Use the unit's middle");
    user.click("inch");
    user.type_into("Pivot X", "2");
    user.type_into("Jog C", "90");
    // Seen from the tool the turn is right-handed, so the table goes the other way.
    assert!(user.machine_part(3).0.centre().distance(DVec3::new(50.8, 50.8, -20.0)) < 1e-6);
    user.type_into("Name", "platter");
    user.click("Save");
    let machine = saved(&path);
    assert_eq!((machine.description.link_code.as_str(), machine.units[0].name.as_str()), ("62103", "platter"));
    user.click("Remove this unit");
    assert!(user.sees("In no unit: table"));
}

#[test]
fn a_drag_is_one_step_of_the_history() {
    let (mut user, _folder, _) = mill("", "");
    let from = user.0.get_by_label("High limit").rect().center();
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let moves = [20.0, 40.0, 60.0].map(|by| Event::PointerMoved(from + [by, 0.0].into()));
    let release = button(from + [60.0, 0.0].into(), false);
    [Event::PointerMoved(from), button(from, true)]
        .into_iter()
        .chain(moves)
        .chain([release])
        .for_each(|e| user.0.event(e));
    user.settle();
    assert!(user.sees("Unsaved edits") && !user.sees("200 × 200 × 290"));
    user.click("Undo");
    assert!(!user.sees("Unsaved edits") && user.sees("200 × 200 × 290"));
}

#[test]
fn changes_on_the_disk_are_taken_in_but_never_over_edits() {
    let (mut user, folder, path) = mill("", "");
    change(&path, "-290", "-280.5");
    user.wait_for_sight("19.5 … 300 mm");
    user.type_into("High limit", "50");
    write_block(&folder, "bed", DVec3::splat(-300.0), DVec3::new(300.0, 300.0, -40.0));
    user.wait(|user| user.machine_part(0).0.min.z == -300.0);
    assert!(user.sees("200 × 150 ×"));

    change(&path, "[spindle]", "# rebuilt\n[spindle]");
    user.click("Save");
    user.wait_for_sight("you have unsaved edits");
    assert_eq!(saved(&path).unit_of(Axis::Y).unwrap().limits, [-100.0, 100.0]);
    user.click("Keep what is shown");
    user.wait_for_sight("Unsaved edits");
    user.click("Save");
    let text = fs::read_to_string(&path).unwrap();
    assert!(
        ["# Hall B\nversion", "# rebuilt\n[spindle]", "50.0] # measured"].iter().all(|kept| text.contains(kept)),
        "{text}"
    );

    change(&path, "version = 1", "version = = 1");
    user.wait_for_sight("cannot be read");
    user.type_into("High limit", "70");
    fs::write(&path, text + "# mended").unwrap();
    user.wait_for_sight("Load the file");
    user.click("Load the file");
    assert!(user.sees("200 × 150 ×") && !user.sees("Unsaved edits"));
    user.click("Undo");
    assert!(user.sees("200 × 170 ×"));
}

#[test]
fn another_machine_waits_for_the_word_on_unsaved_edits() {
    let (mut user, folder, path) = mill("", "");
    user.type_into("High limit", "50");
    user.0.state_mut().ask_to_close();
    assert!(!user.viewer().is_closed);
    user.send(Command::SetDialog(None));
    ["New…", "Start with simple shapes", "Cancel"].into_iter().for_each(|name| user.click(name));
    assert!(user.sees("200 × 150 × 290"));
    ["New…", "Start with simple shapes", "Save them"].into_iter().for_each(|name| user.click(name));
    user.wait_for_sight("800 × 600 × 500");
    assert_eq!(saved(&path).unit_of(Axis::Y).unwrap().limits, [-100.0, 50.0]);

    let (ini, broken) = (folder.path().join("mill.ini"), folder.path().join("broken.toml"));
    fs::write(&ini, "[TRAJ]\nLINEAR_UNITS = inch\n[AXIS_X]\nMIN_LIMIT = -5\nMAX_LIMIT = 5\n").unwrap();
    fs::write(&broken, "version = 1\nlink_code = 2013\n").unwrap();
    user.drop_files([ini]);
    user.drop_files([broken]);
    user.click("Discard them");
    user.wait_for_sight("broken.toml");
    assert!(user.sees("254 × 600 × 500") && user.viewer().notice.as_ref().unwrap().line == Some(2));
}

#[test]
fn every_fault_and_bundled_machine_has_words() {
    let code = [
        include_str!("../../machine/check/mod.rs"),
        include_str!("../../machine/check/axes.rs"),
        include_str!("../../machine/check/links.rs"),
        include_str!("../../machine/check/parts.rs"),
        include_str!("../../collision/bodies/within_travel.rs"),
    ]
    .concat();
    let is_name = |word: &&str| word.contains('-') && word.chars().all(|c| c.is_ascii_lowercase() || c == '-');
    let cases = code.split('"').filter(is_name).filter(|&kind| kind != "doubled-base" && kind != "doubled-axis");
    let mut keys: Vec<_> = cases.flat_map(|case| [format!("fault-{case}"), format!("fault-{case}-remedy")]).collect();
    assert!(keys.len() > 50);
    keys.extend(bundled_names().map(|name| format!("bench-bundled-{name}")));
    let locale = Locale { language: Language::Japanese, ..Locale::default() };
    keys.retain(|key| locale.text(key) == *key);
    assert_eq!(keys, [""; 0]);
}
