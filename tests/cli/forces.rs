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

/// The mean force along the feed of two teeth on their true, trochoidal paths, in a down cut 3 mm deep.
fn trochoidal_mean(per_tooth: f64, width: f64, [tangential, radial]: [f64; 2]) -> f64 {
    use std::f64::consts::{PI, TAU};
    let (radius, per_radian, angles) = (3.0, per_tooth / PI, 3600);
    let along_feed = |index: u32| {
        let (sine, cosine) = (TAU * f64::from(index) / f64::from(angles)).sin_cos();
        // The last tooth crossed this ray a little more or less than half a turn ago.
        let early = (0..8).fold(0.0, |early: f64, _| (per_radian * (PI - early) * cosine / radius).asin());
        let (inner, face) = (radius * early.cos() - per_radian * (PI - early) * sine, (width - radius) / cosine);
        let chip = if cosine > 0.0 { radius.min(face) - inner } else { radius - inner.max(face) };
        let path = glam::DVec2::new(radius * cosine + per_radian, -radius * sine).normalize();
        -chip.max(0.0) * (tangential * path.x + radial * path.perp().x)
    };
    2.0 * 3.0 * (0..angles).map(along_feed).sum::<f64>() / f64::from(angles)
}

#[test]
fn the_mean_force_follows_the_edges_true_path() {
    // At this width the parts of the force along the feed nearly cancel, which leaves what the path's slant adds.
    let folder = folder_with(&[("down.nc", "G21 T1 M6\nS2000 M3\nG0 X-4 Y9.9 Z5\nZ-3\nG1 X7 F400\nM30\n")]);
    let setup = "--machine none --stock box:0,0,-8,14,10,0 --tool 1:flat,d=6,flute=15,stickout=25,teeth=2,helix=30";
    call(
        folder.path(),
        &format!("forces down.nc {setup} --resolution 0.04 --coefficients ktc=1300,krc=800 --csv f.csv"),
    );
    let table = std::fs::read_to_string(folder.path().join("f.csv")).unwrap();
    let rows =
        table.lines().skip(1).map(|row| [1, 4].map(|at| row.split(',').nth(at).unwrap().parse::<f64>().unwrap()));
    let steady: Vec<f64> = rows.filter(|[x, _]| (2.0..6.0).contains(x)).map(|[_, force]| force).collect();
    let (mean, wanted) = (steady.iter().sum::<f64>() / steady.len() as f64, trochoidal_mean(0.1, 3.1, [1300.0, 800.0]));
    // A 500th of the peak force. Without the slant the mean is off by twice that.
    assert!((mean - wanted).abs() < 0.8, "{mean} instead of {wanted}");
}
