//! `forces` and `material`.

use crate::programs::{call, folder_with};
use std::fs;

/// A slot 2 mm deep at 0.1 mm a tooth. Line 7 is well within it.
const SLOT: &str = "G21 G90\nT1 M6\nS2000 M3\nG0 X-4 Y5 Z5\nZ-2\nG1 X5 F400\nX5.6\nM30\n";
const SETUP: &str = "slot.nc --machine none --stock box:0,0,-8,14,10,0 --pitch 0.25 --tool 1:flat,d=6,teeth=2,helix=30";

#[test]
fn fitted_coefficients_give_back_the_measured_forces() {
    // The means of a slot are -krc and ktc times teeth x depth x feed per tooth / 4.
    let measured = "Slots\n\nfeed;rpm;depth;fx;fy;fz\n200;2000;2;-25,0;50;0\n400;2000;2;-50;100;0\n";
    let folder = folder_with(&[("slot.nc", SLOT), ("wax.csv", measured)]);
    let (exit, fit) = call(folder.path(), "material fit wax.csv --tool 1:flat,d=6,teeth=2 -o shop.toml");
    assert_eq!(
        (exit, fit["material"]["ktc"].as_f64(), fit["material"]["krc"].as_f64()),
        (0, Some(1000.0), Some(500.0))
    );
    assert_eq!(call(folder.path(), "material fit wax.csv --tool 1:flat,d=6,teeth=2 -o wax.csv").0, 2);

    let flags = "--materials shop.toml --material wax --lines 7 --resolution 0.2 --csv f.csv --moves m.csv";
    let (exit, result) = call(folder.path(), &format!("forces {SETUP} {flags}"));
    let near = |value: &serde_json::Value, wanted: f64| (value.as_f64().unwrap() / wanted - 1.0).abs() < 0.05;
    let (forces, load) = (&result["total"]["forces"], &result["steps"][0]["load"]);
    assert!(exit == 0 && near(&forces["average_force_n"][0], -50.0) && near(&forces["average_force_n"][1], 100.0));
    assert!(near(&load["width_mm"], 6.0) && near(&load["depth_mm"], 2.0) && near(&forces["peak_power_w"], 80.0));
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("f.csv").starts_with("time_s,x,y,z,fx,fy,fz,"));
    assert_eq!((read("f.csv").lines().count() - 1, read("m.csv").lines().count()), (3 * 96, 2));
    let moves = read("m.csv");
    let [names, cells] = [0, 1].map(|row| moves.lines().nth(row).unwrap().split(',').collect::<Vec<_>>());
    let cell = |name| cells[names.iter().position(|&own| own == name).unwrap()];
    assert_eq!((names.len(), cell("line"), cell("peak_deflection_mm")), (cells.len(), "7", ""));
    assert!(near(&cell("peak_power_w").parse().unwrap(), 80.0) && near(&cell("peak_chip_mm").parse().unwrap(), 0.1));
}

#[test]
fn a_peak_passes_a_limit_that_the_mean_does_not() {
    let folder = folder_with(&[("slot.nc", SLOT)]);
    let exit = |command: &str, rest: &str| call(folder.path(), &format!("{command} {SETUP},max_force=220 {rest}")).0;
    assert_eq!([exit("run", "--material A5052"), exit("forces", "--estimate")], [0, 0]);
    assert_eq!(exit("forces", "--lines 7 --resolution 0.25"), 1);
    for unusable in
        ["--lines 40-50", "--lines 7-3", "--resolution nan", "--material gold", "--csv slot.nc", "--csv a --moves ./a"]
    {
        assert_eq!(exit("forces", unusable), 2, "{unusable}");
    }
}
