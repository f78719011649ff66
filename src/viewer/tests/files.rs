//! Opening, setting up, saving and reloading.

use super::*;
use crate::job::tests::gcode;
use crate::job::{Setup, bundled};
use crate::report::{Language, Locale, Units};
use crate::stock::Stock;
use crate::viewer::{Export, Preferences};
use bevy_egui::egui::DroppedFile;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tempfile::TempDir;

const SLOT: &str = "G0 X-10 Y10 Z5; G1 Z-4 F600; X60";

#[derive(Debug)]
pub struct Dropped(pub PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

fn write(folder: &TempDir, name: &str, blocks: &str) -> PathBuf {
    std::fs::write(folder.path().join(name), gcode(blocks)).unwrap();
    folder.path().join(name)
}

/// A user whose preferences are kept in `folder`.
fn start(folder: &TempDir) -> User {
    User::of(Viewer::new(Waker::new(|| {}), Some(folder.path().join("settings/window.toml"))))
}

#[test]
fn files_open_by_drop_dialog_and_the_recent_list_which_outlasts_the_window() {
    let folder = tempfile::tempdir().unwrap();
    let (first, _) = (write(&folder, "first.nc", SLOT), write(&folder, "second.nc", SLOT));
    let mut user = start(&folder);
    assert!(user.sees("Drop a program"));
    user.0.input_mut().dropped_files.push(Arc::new(Dropped(first)));
    user.settle();
    assert!(user.viewer().title().starts_with("first.nc") && user.sees("Assumed: the stock, T1, the machine."));
    user.click("File");
    user.click(&format!("Open… {}", crate::viewer::panels::keys::OPEN));
    user.wait_for_sight("second.nc");
    user.0.get_by_label_contains("second.nc").click();
    user.settle();
    user.click("Open");
    assert_eq!(user.document().prepared.job.title(), "second.nc");
    user.click("inch");

    let mut user = start(&folder);
    user.click("File");
    user.click("first.nc");
    assert!(user.document().prepared.job.title() == "first.nc" && user.sees("Tool tip, in"));
}

#[test]
fn the_gallery_describes_every_example_and_plays_one() {
    for (name, language) in bundled::names().flat_map(|name| Language::ALL.map(|language| (name, language))) {
        let (key, locale) = (format!("example-{name}-about"), Locale { language, ..Locale::default() });
        assert_ne!(locale.text(&key), key);
    }
    let mut user = User::with(two_slots());
    user.click("Examples");
    user.click("Clamps and a slip of the finger");
    user.wait_until(|viewer| viewer.selected_finding().is_some());
    user.settle();
    assert!(user.sees("Not safe: 2 problems") && user.document().line(0, 2).contains("カバープレート"));
}

#[test]
fn a_changed_program_is_reloaded_and_a_broken_one_takes_the_verdict_away() {
    let folder = tempfile::tempdir().unwrap();
    let (mut user, stock) = (start(&folder), Some(crate::job::tests::BLOCK.into()));
    let setup = Setup { stock, pitch: Some(1.0), ..Setup::default() };
    user.send(Command::Open(write(&folder, "part.nc", SLOT), setup.into()));
    assert!(user.sees("No problems found"));
    write(&folder, "part.nc", "G1 X1 F100; G2 X50 Y0 R1");
    user.wait_for_sight("part.nc:5: ");
    assert!(user.sees("Not checked") && !user.sees("No problems found"));
    write(&folder, "part.nc", "G0 X-10 Y10 Z5; Z-4; X60; (a rapid)");
    user.wait_for_sight("Not safe: 1 problem");
    assert_eq!(user.document().prepared.stock.grid().nominal_pitch, 1.0);
}

#[test]
fn loading_shows_its_progress_and_can_be_cancelled() {
    let mut user = User::with(two_slots());
    let long: String = (0..300_000).map(|i| format!("; G1 X{} F100", i % 50)).collect();
    user.0.state_mut().viewer.apply(Command::Load(Job::of_text("long.nc", &gcode(&long)).into()));
    user.0.run_steps(2);
    assert!(user.sees("Loading…") && !user.sees("Not safe"));
    user.0.get_by_label("Cancel").click_accesskit();
    user.settle();
    assert!(user.viewer().title().starts_with("part.nc") && user.sees("Not safe: 1 problem"));
}

#[test]
fn the_setup_form_cures_a_crash_and_saves_a_job_that_opens_again() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = start(&folder);
    let setup =
        Setup { tools: vec![SHORT_TOOL.into()], pitch: Some(1.0), machine: Some("none".into()), ..Setup::default() };
    user.send(Command::Open(write(&folder, "deep.nc", "G0 X25 Y20 Z5; G1 Z-25 F100"), setup.into()));
    assert!(user.sees("Not safe: 1 problem"));
    for name in ["Setup", "Choose a machine", "vmc", "Set the stock here"] {
        user.click(name);
    }
    user.type_into("Stock From X", "-20");
    user.type_into("Stock To X", "80");
    for name in ["Tools", "T1 · Ø10 mm flat end mill"] {
        user.click(name);
    }
    user.type_into("T1 Stick-out", "45");
    for name in ["Fixtures", "Add a fixture", "Work offsets", "Add G55"] {
        user.click(name);
    }
    user.type_into("G55 Y", "12.5");
    user.click("Apply");
    assert!(user.sees("No problems found"));

    user.0.state_mut().ask_to_close();
    user.settle();
    user.click("Keep working");
    assert!(!user.viewer().is_closed);
    user.click("Save as job…");
    user.click("Save");
    let saved = Job::open(&folder.path().join("deep.toml")).unwrap();
    assert_eq!((saved.program.as_deref(), saved.machine.as_deref()), (Some("deep.nc"), Some("vmc")));
    assert_eq!((saved.tools[0].stickout, saved.offsets["G55"].y, saved.fixtures.len()), (Some(45.0), 12.5, 1));
    assert_eq!(user.document().prepared.stock.grid().bounds.max.x, 80.0);
    assert!(user.viewer().job.as_ref() == Some(&saved) && user.sees("Saved as"));
    user.0.state_mut().ask_to_close();
    assert!(user.viewer().is_closed);
}

#[test]
fn the_file_menu_saves_the_report_the_part_and_the_stock() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = start(&folder);
    let setup = Setup { machine: Some("none".into()), pitch: Some(2.0), ..Setup::default() };
    user.send(Command::Open(write(&folder, "slot.nc", SLOT), setup.into()));
    // An animation takes seconds to draw, and goes the same way as these.
    for (_, key, ending) in Export::ALL.into_iter().filter(|(what, ..)| *what != Export::Animation) {
        for name in ["File", &Locale::default().text(key), "Save"] {
            user.click(name);
        }
        user.wait_until(|viewer| viewer.notice.as_ref().is_some_and(|notice| notice.message.ends_with(ending)));
    }
    let read = |name| std::fs::read(folder.path().join(name)).unwrap();
    assert!(read("slot.stl").len() > 84);
    assert!(String::from_utf8(read("slot.html")).unwrap().contains("No problems found"));
    let saved = Stock::load(&folder.path().join("slot.stock")).unwrap();
    assert!((saved.volume() - user.document().outcome.as_ref().unwrap().stock.volume()).abs() < 1e-3);
}

const SMALL_JOB: &str = "program = 'part.nc'\nmachine = 'none'\nstock = 'box:0,0,-20,50,40,0'\npitch = 2\n";

#[test]
fn a_program_that_comes_late_and_a_subprogram_that_is_mended_are_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    put("job.toml", SMALL_JOB);
    put("O1000.nc", "O1000\nG1 X1 F100\nG2 X50 Y0 R1\nM99\n");
    let mut user = start(&folder);
    user.send(Command::open(folder.path().join("job.toml")));
    user.click("Forces");
    assert!(user.sees("This job cannot be loaded"));
    write(&folder, "part.nc", "G0 X-10 Y10 Z5; M98 P1000");
    user.wait_for_sight("O1000.nc:3: ");
    put("O1000.nc", "O1000\nG0 Z-4\nX60\nM99\n");
    user.wait_for_sight("Not safe: 1 problem");
    user.send(Command::SaveJob(folder.path().join("O1000.nc")));
    assert_eq!(user.viewer().notice.as_ref().unwrap().code, "output-is-input");
}

#[test]
fn cancelling_a_load_does_not_bring_back_a_verdict_that_is_out_of_date() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("job.toml"), SMALL_JOB).unwrap();
    write(&folder, "part.nc", SLOT);
    let mut user = start(&folder);
    user.send(Command::open(folder.path().join("job.toml")));
    assert!(user.sees("No problems found"));
    user.0.state_mut().viewer.apply(Command::Load(two_slots().into()));
    write(&folder, "part.nc", "G0 X-10 Y10 Z5; Z-4; X60; (a rapid through the stock)");
    user.send(Command::CancelLoading);
    user.wait_for_sight("Not safe: 1 problem");
    assert_eq!(user.viewer().job.as_ref().unwrap().pitch, Some(2.0));
}

#[test]
fn a_limit_that_cannot_be_checked_is_among_the_notes() {
    let mut user = User::with(job(SLOT, &format!("{SHORT_TOOL},max_force=5")));
    user.click("Findings");
    assert!(user.sees("not checked without a material"));
}

#[test]
fn preferences_of_version_1_open_however_they_were_saved() {
    let text = include_str!("../../../tests/formats/window-v1.toml").replace("\r\n", "\n");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("window.toml");
    for bytes in [text.into_bytes(), windows.into_bytes(), utf16] {
        std::fs::write(&file, bytes).unwrap();
        let read = Viewer::new(Waker::new(|| {}), Some(file.clone())).preferences;
        assert_eq!(read.locale(), Locale { language: Language::Japanese, units: Units::Inch });
        assert_eq!(
            (read.shop_mode, read.stop_on_collision, read.recent),
            (true, false, vec!["jobs/cover.toml".into()])
        );
    }
}

#[test]
fn two_windows_keep_both_their_choices_and_spare_a_file_that_they_cannot_read() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("window.toml");
    let open = || Viewer::new(Waker::new(|| {}), Some(file.clone()));
    let choose = |viewer: &mut Viewer, change: fn(&mut Preferences)| {
        let mut wanted = viewer.preferences.clone();
        change(&mut wanted);
        viewer.apply(Command::SetPreferences(wanted));
    };
    let (mut one, mut other) = (open(), open());
    choose(&mut one, |wanted| wanted.shop_mode = true);
    choose(&mut other, |wanted| wanted.units = Units::Inch);
    assert!(open().preferences.shop_mode && open().preferences.units == Units::Inch);
    for (text, cause) in [("version = 2\ntheme = 'light'", "has version 2"), ("shop_mod = true", "`shop_mode`")] {
        std::fs::write(&file, text).unwrap();
        let mut later = open();
        [&mut one, &mut later].into_iter().for_each(|viewer| choose(viewer, |wanted| wanted.shop_mode ^= true));
        assert!(one.notice.is_some() && later.notice.unwrap().message.contains(cause));
        assert_eq!(std::fs::read_to_string(&file).unwrap(), text);
    }
}
