use super::*;
use crate::diagnostic::{Result, Source};
use crate::geometry::{Mesh, write_stl};
use crate::machine::{Axis, Rapids};
use std::fs;

fn open(name: &str, folder: &Path) -> Result<MachineFile> {
    MachineFile::open(name, folder, &mut Diagnostics::default())
}

fn version_1() -> String {
    include_str!("../../../tests/formats/machine-v1.toml").to_owned()
}

/// A folder with this description and the brick that it names.
fn folder_with(text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let brick = Mesh::cuboid(Aabb::new(DVec3::ZERO, DVec3::new(1.0, 2.0, 3.0)));
    write_stl(&brick, &mut fs::File::create(folder.path().join("brick.stl")).unwrap()).unwrap();
    fs::write(folder.path().join("machine.toml"), text).unwrap();
    folder
}

#[test]
fn a_file_of_version_1_opens() {
    let folder = folder_with(&version_1());
    let machine = open(".", folder.path()).unwrap().build();
    assert_eq!(machine.faults(), []);
    assert_eq!((machine.description.rapids, machine.unit_of(Axis::X).unwrap().speed), (Rapids::DogLeg, 200.0));
    // In inches and doubled, with Y stood up, then turned a quarter about Z and shifted.
    let bed = machine.parts.iter().find(|part| part.name == "bed").unwrap().bounds;
    assert!(bed.min.distance(DVec3::new(0.0, 0.0, -400.0)) < 1e-9, "{bed:?}");
    assert!(bed.size().distance(DVec3::new(152.4, 50.8, 101.6)) < 1e-9, "{bed:?}");
}

#[test]
fn a_machine_saved_elsewhere_is_the_same_machine() {
    let (folder, elsewhere) = (folder_with(&version_1()), tempfile::tempdir().unwrap());
    for name in ["machine.toml", "vmc"] {
        let mut file = open(name, folder.path()).unwrap();
        let before = file.build();
        file.save(&elsewhere.path().join("copy.toml")).unwrap();
        let reopened = open("copy.toml", elsewhere.path()).unwrap();
        assert_eq!(reopened.description, file.description);
        let parts =
            |machine: &Machine| -> Vec<_> { machine.parts.iter().map(|p| (p.bounds, p.unit, p.cover)).collect() };
        assert_eq!(parts(&reopened.build()), parts(&before));
    }
}

#[test]
fn saving_never_overwrites_other_geometry() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("vmc.wrl"), "edited").unwrap();
    assert!(open("vmc", folder.path()).unwrap().save(&folder.path().join("copy.toml")).is_err());
    assert_eq!(fs::read(folder.path().join("vmc.wrl")).unwrap(), b"edited");
}

#[test]
fn typing_mistakes_are_named_and_never_misread() {
    let cases = [
        ("version =", "verison =", "did you mean `version`"),
        ("link_code = \"41203\"", "link_code = 41203", "in quotes"),
        ("limits = [-200, 0]", "limits = [-200,5, 0,5]", "4 in place of 2"),
        ("nose = [0, 0, 260]", "nose = [0, 0,5, 260]", "4 in place of 3"),
        ("touching = [[\"saddle\"", "touching = [[\"guard\", \"saddle\"", "3 in place of 2"),
        ("motion = \"A\"", "motion = \"W\"", "`W` is no motion"),
        ("reverse_axes = [\"A\"]", "reverse_axes = [\"B\"]", "this machine's rotary axes"),
    ];
    for (old, new, cause) in cases {
        let text = version_1().replace(old, new);
        let error = Machine::load("machine.toml", folder_with(&text).path(), &mut Diagnostics::default()).unwrap_err();
        let line = text.lines().position(|line| line.starts_with(new)).unwrap() as u32 + 1;
        assert!(error.line == Some(line) && error.message.contains(cause), "{error}");
    }
}

#[test]
fn bad_files_are_refused_with_their_place() {
    let cases = [
        ("version = 1", "version = 2", "unknown-version", None),
        ("rapids =", "rapid =", "bad-settings", Some("rapid =")),
        ("scale = 2", "scale = -2", "bad-geometry", Some("[[geometry]]")),
        ("d = 90", "d = 0", "bad-geometry", Some("[[shapes]] # spindle")),
        ("brick.stl", "absent.stl", "unreadable-file", Some("[[geometry]]")),
        ("limits = [-200, 0]", "limits = [0, -200]", "bad-limits", Some("[[units]] # head")),
    ];
    for (old, new, code, at) in cases {
        let text = version_1().replace(old, new);
        let error = Machine::load("machine.toml", folder_with(&text).path(), &mut Diagnostics::default()).unwrap_err();
        let line = at.map(|at| text.lines().position(|line| line.starts_with(at)).unwrap() as u32 + 1);
        assert_eq!((error.code, error.line, error.file.is_some()), (code, line, true), "{error}");
    }
    assert!(open("trunion-ac", Path::new("")).unwrap_err().message.contains("did you mean `trunnion-ac`"));
}

const INI: &str = "[KINS]\nKINEMATICS = xyzac-trt-kins\n[TRAJ]\n  COORDINATES = X Y Z A C\nLINEAR_UNITS = inch\n\
    [AXIS_X]\nMIN_LIMIT = -1 ; left\nMAX_LIMIT = 11\nMAX_VELOCITY = 2\nMAX_ACCELERATION = 10\n\
    [JOINT_1]\nMIN_LIMIT = -4\nMAX_LIMIT = 4\n[AXIS_A]\nMIN_LIMIT = -100\nMAX_LIMIT = 50\n\
    [AXIS_C]\nMIN_LIMIT = -1e99\nMAX_LIMIT = 1e99\nMAX_VELOCITY = 90\n";

fn from_ini(text: &str, diagnostics: &mut Diagnostics) -> Result<Description> {
    Description::from_link_code(&"640213".parse().unwrap(), Some(&Source::new("mill.ini", text)), diagnostics)
}

#[test]
fn an_ini_file_gives_limits_in_our_units_and_signs() {
    let mut diagnostics = Diagnostics::default();
    let machine = built(from_ini(INI, &mut diagnostics).unwrap());
    let [x, y, a, c] = [Axis::X, Axis::Y, Axis::A, Axis::C].map(|axis| machine.unit_of(axis).unwrap());
    assert_eq!((x.limits, x.speed, x.acceleration), ([-25.4, 279.4], 50.8, 254.0));
    assert_eq!((y.limits, a.limits, c.limits[1], c.speed), ([-101.6, 101.6], [-50.0, 100.0], f64::INFINITY, 90.0));
    assert_eq!(machine.description.reverse_axes, [Axis::A, Axis::C]);
    assert!(diagnostics.has("ini-axis-missing") && machine.faults().is_empty());
    // The table lies in the middle of the travel.
    assert_eq!(machine.envelope().reach.centre().truncate().length(), 0.0);

    let conventional = format!("{INI}[HAL]\nHALCMD = setp xyzac-trt-kins.conventional-directions 1\n");
    assert_eq!(from_ini(&conventional, &mut diagnostics).unwrap().reverse_axes, []);
    for (old, new, line) in [("= 11", "= eleven", 8), ("= 11", "= -2", 7), ("inch", "furlong", 5)] {
        assert_eq!(from_ini(&INI.replace(old, new), &mut diagnostics).unwrap_err().line, Some(line));
    }
}

#[test]
fn an_ini_file_keeps_its_machine_zero_or_says_that_it_cannot() {
    for (low, high, home) in [(-10, 1, 0.0), (-1, 10, 254.0), (-10, -1, -25.4)] {
        let mut diagnostics = Diagnostics::default();
        let text = format!("{INI}[AXIS_Z]\nMIN_LIMIT = {low}\nMAX_LIMIT = {high}\n");
        assert_eq!(built(from_ini(&text, &mut diagnostics).unwrap()).home()[Axis::Z], home);
        assert_eq!(diagnostics.has("ini-home-moved"), home != 0.0);
    }
}

#[test]
fn an_ini_file_names_what_it_does_not_give() {
    let mut diagnostics = Diagnostics::default();
    let text =
        INI.replace("MAX_LIMIT = 50", "MAX_LIMT = 50\nMAX_VELOCITY = 9\nMAX_ACCELERATION = 9") + "#INCLUDE z.inc";
    let machine = built(from_ini(&text, &mut diagnostics).unwrap());
    assert!(machine.unit_of(Axis::A).unwrap().limits[1].is_finite());
    assert!(diagnostics.as_slice().iter().any(|remark| remark.message.contains("no usable MAX_LIMIT for A")));
    assert!(diagnostics.has("ini-include-skipped"));
}

#[test]
fn limits_are_mirrored_for_each_reversed_axis_however_often_they_are_taken() {
    let mut description = Description { reverse_axes: vec![Axis::A], ..described("640213") };
    for (text, reversed) in [(INI.replace("xyzac-trt-", "triv"), 1), (INI.into(), 2), (INI.into(), 2)] {
        description.take_limits(&Source::new("mill.ini", text), &mut Diagnostics::default()).unwrap();
        assert_eq!(unit(&mut description, UnitMotion::A).limits, Some([-50.0, 100.0]));
        assert_eq!(description.reverse_axes, [Axis::A, Axis::C][..reversed]);
    }
}
