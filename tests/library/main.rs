//! The library as a dependent crate sees it, and the shape of its source.

mod layers;
mod mistakes;
mod planted;

use milltwin::Job;

#[test]
fn one_operations_stock_is_the_next_ones_blank() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("first.stock");
    let slot = |depth: u32| {
        let program = format!("G21 G90\nT1 M6\nS4000 M3\nG0 X-20 Y10 Z5\nG1 Z-{depth} F400\nX70\nM30\n");
        Job::from_program_text("slot.nc", &program).machine("none").tool("1:flat,d=10,flute=20,stickout=30")
    };
    let first = slot(2).stock("box:0,0,-10,50,20,0").pitch_mm(0.5).simulate().unwrap();
    first.save_stock(&saved).unwrap();
    let second = slot(5).stock(saved.to_str().unwrap()).simulate().unwrap();
    assert!(first.is_safe() && second.is_safe());
    assert!((first.removed_mm3() - 1000.0).abs() < 1.0 && (second.removed_mm3() - 1500.0).abs() < 1.0);
    assert!((second.steps().last().unwrap().min_stickout_mm - 5.0).abs() < 0.02);
}

#[test]
fn bad_input_is_an_error_with_its_place() {
    let error = Job::from_program_text("arc.nc", "G21\nG1 X1 F100\nG2 X50 Y0 R1\n").simulate().unwrap_err();
    assert_eq!((error.file.as_deref(), error.line), (Some("arc.nc"), Some(3)));
}

#[test]
fn a_gouge_has_its_file_depth_and_report() {
    let simulation = Job::from_program_text("slot.nc", "G21 T1 M6\nS4000 M3\nG0 X-20 Y10 Z5\nG1 Z-3 F400\nX70\nM30\n")
        .machine("none")
        .stock("box:0,0,-10,50,20,0")
        .tool("1:flat,d=10,flute=20,stickout=30")
        .target("box:0,0,-10,50,20,-2", 0.02)
        .pitch_mm(0.5)
        .simulate()
        .unwrap();
    let (gouge, deviation) = (simulation.findings().next().unwrap(), simulation.deviation_mm().unwrap());
    assert_eq!((gouge.kind, gouge.file.as_deref(), gouge.line), ("gouge", Some("slot.nc"), Some(5)));
    assert!((deviation.start() + 1.0).abs() < 0.01 && (deviation.end() - 2.0).abs() < 0.01);
    let folder = tempfile::tempdir().unwrap();
    simulation.save_report(folder.path().join("slot.html")).unwrap();
    assert!(std::fs::read_to_string(folder.path().join("slot.html")).unwrap().contains(&gouge.message[..18]));
}
