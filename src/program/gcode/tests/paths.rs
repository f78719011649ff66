//! Programs against the closed forms of their paths.

use crate::program::Context;
use crate::program::testing::{Case, assert_paths, path_of, with_tools};
use glam::{DVec2, DVec3};
use std::f64::consts::{PI, SQRT_2, TAU};

#[track_caller]
fn linuxcnc(cases: &[Case]) {
    assert_paths("G21 G91.1 F100 S1000 M3", &with_tools(&["1:flat,d=4"]), cases);
}

#[track_caller]
fn fanuc(cases: &[Case]) {
    assert_paths("% | O1 | G21 F100. S1000 M3", &with_tools(&["1:flat,d=4"]), cases);
}

#[test]
fn lines_and_arcs() {
    linuxcnc(&[
        ("g1x3y4 | Z-2", 7.0, [3.0, 4.0, -2.0]),
        ("G20 G1 X1 | G91 X1 | G21 Y1", 51.8, [50.8, 1.0, 0.0]),
        ("G2 X10 Y10 R10", 5.0 * PI, [10.0, 10.0, 0.0]),
        ("G2 X10 Y10 R-10", 15.0 * PI, [10.0, 10.0, 0.0]),
        ("G2 X10 Y10 I10", 5.0 * PI, [10.0, 10.0, 0.0]),
        ("G3 X10 Y10 I10", 15.0 * PI, [10.0, 10.0, 0.0]),
        ("G18 G2 Z10 X10 K10", 5.0 * PI, [10.0, 0.0, 10.0]),
        ("G19 G2 Y10 Z10 J10", 5.0 * PI, [0.0, 10.0, 10.0]),
        ("G3 I5", 10.0 * PI, [0.0; 3]),
        ("G2 I5 Z-6 P3", (30.0 * PI).hypot(6.0), [0.0, 0.0, -6.0]),
        ("G0 X20 | G90.1 G3 X0 I10 J0", 10.0 * PI, [0.0; 3]),
        // The parabola y = x² from 0 to 1.
        ("G5.1 X1 Y1 I0.5 J0", 5_f64.sqrt() / 2.0 + 2_f64.asinh() / 4.0, [1.0, 1.0, 0.0]),
        ("G5 X9 Y0 I3 J0 P-3 Q0 | X18 Y0 P-3 Q0", 18.0, [18.0, 0.0, 0.0]),
    ]);
    fanuc(&[
        ("G1 X10. ,R2. | Y10.", 16.0 + PI, [10.0, 10.0, 0.0]),
        ("G1 X10. ,C2. | Y10.", 16.0 + 2.0 * SQRT_2, [10.0, 10.0, 0.0]),
        ("G16 G1 X10. Y90. | G91 Y90. | G15", 10.0 + 10.0 * SQRT_2, [-10.0, 0.0, 0.0]),
        ("G1 X5. | % | X9.", 5.0, [5.0, 0.0, 0.0]),
    ]);
}

#[test]
fn offsets_and_transforms() {
    linuxcnc(&[
        ("G10 L2 P2 X50 | G55 G1 X1", 51.0, [51.0, 0.0, 0.0]),
        ("G0 X7 | G10 L20 P1 X2 | G1 X0", 2.0, [5.0, 0.0, 0.0]),
        ("G10 L2 P1 R90 | G1 X4 Y0", 4.0, [0.0, 4.0, 0.0]),
        ("G0 X5 | G92 X0 | G1 X1 | G92.1 | X1", 6.0, [1.0, 0.0, 0.0]),
        ("G0 X5 | G92 X0 | G92.2 | G92.3 | G0 X1", 0.0, [6.0, 0.0, 0.0]),
        ("G52 X3 | G1 X0 | G53 X1", 5.0, [1.0, 0.0, 0.0]),
        ("G0 X2 Y3 | G28.1 | G0 X9 Y9 | G28", 0.0, [2.0, 3.0, 0.0]),
        ("#5241=8 | G55 G0 X#5241", 0.0, [16.0, 0.0, 0.0]),
    ]);
    fanuc(&[
        ("G10 L20 P3 Y7. | G54.1 P3 G0 Y1.", 0.0, [0.0, 8.0, 0.0]),
        ("G10 L2 P1 X1. | G91 G10 L2 P1 X2. | G90 G0 X0", 0.0, [3.0, 0.0, 0.0]),
        ("G68 X10. Y0 R90. | G0 X20. Y0 | G69 | G91 X1.", 0.0, [11.0, 10.0, 0.0]),
        ("G51 X0 Y0 Z0 P2000 | G2 X10. I5.", 10.0 * PI, [20.0, 0.0, 0.0]),
        ("G51.1 X0 | G2 X10. Y10. I10. | G50.1 X0", 5.0 * PI, [-10.0, 10.0, 0.0]),
        ("G0 X4. Y4. Z4. | G91 G28 Z0", 0.0, [4.0, 4.0, 0.0]),
        ("G28 X5. | G29 X2.", 0.0, [2.0, 0.0, 0.0]),
    ]);
}

#[test]
fn canned_cycles() {
    fanuc(&[
        ("G0 Z10. | G81 X1. Z-5. R2. | X2. | G99 X3.", 21.0, [3.0, 0.0, 2.0]),
        ("G0 Z10. | G91 G81 X4. Z-3. R-8. K5", 15.0, [20.0, 0.0, 10.0]),
        ("G0 Z10. | G81 Z-3. R0 K0 | X1.", 3.0, [1.0, 0.0, 10.0]),
        ("G0 Z1. | G83 Z-9. R1. Q3.", 10.0 + 3.0 * 0.254, [0.0, 0.0, 1.0]),
        ("G0 Z0 | G73 Z-9. R0 Q3.", 9.0 + 2.0 * 0.254, [0.0; 3]),
        ("G0 Z0 | G83 Z-10. R0 I4. J1. K2.", 10.0 + 3.0 * 0.254, [0.0; 3]),
        ("G0 Z5. | G84 Z-4. R1. | G85 X1. | G86 X2. | G76 X3. Q1. | G89 X4.", 40.0, [4.0, 0.0, 5.0]),
        ("G0 Z5. | G87 Z-8. R-12. Q1.", 4.0, [0.0, 0.0, 5.0]),
        ("G0 Y9. | G18 G99 G81 X1. Y-2. R3.", 5.0, [1.0, 3.0, 0.0]),
        ("G13 I7. D1 Z-1.", 1.0 + 15.0 * PI, [0.0, 0.0, -1.0]),
        ("G91 G12 I2. K4. Q2. Z-1. L2", 2.0 + 32.0 * PI, [0.0, 0.0, -2.0]),
        ("G0 Z5. | G81 Z0 R1. | G80 | X7.", 1.0, [7.0, 0.0, 5.0]),
    ]);
    linuxcnc(&[
        ("G0 Z10 | G81 Z-5 R2", 7.0, [0.0, 0.0, 2.0]),
        ("G0 Z5 | G87 Z-12 R1 I1 J0 K-9", 6.0, [0.0, 0.0, 1.0]),
        ("G33.1 Z-8 K1.25", 16.0, [0.0; 3]),
    ]);
}

#[test]
fn taps_reverse_and_boring_bars_stop() {
    let speeds = |cycle: &str| {
        let toolpath =
            path_of(&format!("O1 | G21 S500 M3 | G0 Z1. | {cycle} Z-4. R1. F100. | G80 X5."), &Context::default());
        toolpath.waypoints[1..].iter().map(|waypoint| (waypoint.spindle_rpm, waypoint.synchronised)).collect::<Vec<_>>()
    };
    assert_eq!(speeds("G84"), [(500.0, true), (-500.0, true), (500.0, false)]);
    assert_eq!(speeds("G86"), [(500.0, false), (0.0, false), (500.0, false)]);
}

#[test]
fn parameters_and_control_flow() {
    linuxcnc(&[
        ("#1=2 | #1=5 #2=#1 | G0 X#2 Y#1", 0.0, [2.0, 5.0, 0.0]),
        ("#<My Size>=3 #3=4 #4=3 | G0 X[2+#<mysize>*2**2] Y-##4 Z ABS[-7 MOD 3]", 0.0, [14.0, -4.0, 2.0]),
        ("G0 X[ATAN[-1]/[-1]] Y[FIX[-2.5]+FUP[-2.5]] Z[EXISTS[#<no>] OR 3 GT 2]", 0.0, [-135.0, -5.0, 1.0]),
        ("o1 repeat [3] | o2 repeat [2] | G91 G1 X1 | o2 endrepeat | o1 endrepeat", 6.0, [6.0, 0.0, 0.0]),
        ("o1 sub | M73 | G91 G20 | G0 X1 | o1 endsub | o1 call | G0 Y2 | Y2", 0.0, [25.4, 2.0, 0.0]),
        ("o1 do | #1=[#1+1] | G1 X#1 | o1 while [#1 LT 4]", 4.0, [4.0, 0.0, 0.0]),
        (
            "o1 while [1] | #1=[#1+1] | o2 if [#1 EQ 2] | o1 continue | o2 elseif [#1 GT 4] | o1 break | o2 else | G91 G1 X#1 | o2 endif | o1 endwhile",
            8.0,
            [8.0, 0.0, 0.0],
        ),
        (
            "o<f> sub | o1 if [#1 LE 1] | o<f> return [1] | o1 endif | o<f> call [#1-1] | o<f> endsub [#1*#<_value>] | o<f> call [5] | G0 X#<_value> Y#1",
            0.0,
            [120.0, 0.0, 0.0],
        ),
    ]);
    fanuc(&[
        ("G0 X[ATAN[-1]/[-1]] Y[FIX[-2.5]+FUP[-2.5]] Z[6 AND 3 + 1]", 0.0, [225.0, -5.0, 3.0]),
        ("G0 X5. | X#1 Y[#1+2] | IF [#1 EQ #0] THEN #2=1 | IF [#1 EQ 0] THEN #2=9 | Z#2", 0.0, [5.0, 2.0, 1.0]),
        ("#1=1 | IF [#1 EQ 1 AND 2 EQ 2] GOTO 7 | G0 X9. | N7 G0 Y1.", 0.0, [0.0, 1.0, 0.0]),
        ("#1=0 | WHILE [#1 LT 1] DO1 | #1=#1+0.1 | G91 G1 X1. | END1", 10.0, [10.0, 0.0, 0.0]),
        ("M98 P30010 | M98 P10 L2 | M30 | O10 | G91 G1 X1. | M99", 5.0, [5.0, 0.0, 0.0]),
        ("M97 P50 L2 | M30 | N50 G91 G1 Y2. | M99", 4.0, [0.0, 4.0, 0.0]),
        ("#1=7 | G65 P20 A2. I3. M4. | G0 Z#1 | M30 | O20 | G0 X[#1*#4] Y#13 | M99", 0.0, [6.0, 4.0, 7.0]),
        ("G66 P20 Z2. | G0 X1. | X2. | G67 | X3. | M30 | O20 | G1 Z-#26 | G0 Z0 | M99", 4.0, [3.0, 0.0, 0.0]),
        ("M98 P20 | G0 X9. | N8 G0 Y1. | M30 | O20 | M99 P8", 0.0, [0.0, 1.0, 0.0]),
        ("G91 G0 X3. | #1=#4003 | G90 Y#5001 | G#1 X1.", 0.0, [4.0, 3.0, 0.0]),
    ]);
}

#[test]
fn cutter_compensation() {
    linuxcnc(&[
        // Outside a square: its sides and three corners, with a lead-in and a lead-out of 3-4-5.
        ("G0 X-1.5 | G42 G1 X0 | X10 | Y10 | X0 | Y0 | G40 Y-1.5", 45.0 + 3.0 * PI, [0.0, -1.5, 0.0]),
        ("G0 X-1.5 | G41 G1 X0 | X10 | Z-1 | Y10 | X0 | G40 X-1.5", 28.0, [-1.5, 10.0, -1.0]),
        ("G0 X10 Y-1.5 | G41.1 D4 G1 Y0 | G3 I-10 | G40 G1 Y1.5", 5.0 + 8.0 * TAU, [10.0, 1.5, 0.0]),
        ("G10 L1 P1 R1 | G0 X10 Y-5 | G42 G0 Y0 | G3 I-10", 11.0 * TAU, [11.0, 0.0, 0.0]),
        // A line into an arc at an inside corner: they cross where 8² = x² + 2².
        ("G0 X-1.5 | G41 G0 X0 | G1 X10 | G3 X0 Y10 I-10", 60_f64.sqrt() + 8.0 * 0.25_f64.acos(), [0.0, 8.0, 0.0]),
    ]);
    fanuc(&[
        ("G0 X0 Y-9. | G41 D1 G1 Y0 | X5. | G40", 16.0, [5.0, 2.0, 0.0]),
        ("G10 L12 P7 R3. | G10 L13 P7 R-.5 | G0 X-9. | G42 D7 X0 | G1 X5.", 5.0, [5.0, -2.5, 0.0]),
        ("G51.1 X0 | G0 X-9. | G41 D1 X0 | G1 X5.", 5.0, [-5.0, 2.0, 0.0]),
    ]);
}

#[test]
fn a_compensated_path_keeps_its_radius_from_any_polygon() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..60 {
        let corner = |index| DVec2::from_angle(f64::from(index) * TAU / 7.0) * (40.0 + 25.0 * random.f64());
        let corners: Vec<DVec2> = (0..7).map(corner).map(|corner| corner.round()).collect();
        let (start, side) = (corners[0].midpoint(corners[6]), 41 + random.u8(..2));
        let lines: String = corners.iter().chain([&start]).map(|at| format!(" | X{} Y{}", at.x, at.y)).collect();
        let text = format!("O1 | G21 F9 | G{side} D1 G1 X{} Y{}{lines}", start.x, start.y);
        let toolpath = path_of(&text, &with_tools(&["1:flat,d=6"]));
        let clearance = |point: DVec3| {
            let to_side = |index: usize| {
                let (a, along) = (corners[index], corners[(index + 1) % 7] - corners[index]);
                point
                    .truncate()
                    .distance(a + along * ((point.truncate() - a).dot(along) / along.length_squared()).clamp(0.0, 1.0))
            };
            (0..7).map(to_side).fold(f64::MAX, f64::min)
        };
        for (pair, share) in toolpath.waypoints.windows(2).flat_map(|pair| [0.3, 0.7, 1.0].map(|share| (pair, share))) {
            assert!((clearance(pair[1].point(pair[0].tip, share)) - 3.0).abs() < 3e-3, "{text}");
        }
    }
}

#[test]
fn feed_modes_give_their_times() {
    let cases = [
        ("G1 X10 F600", 1.0),
        ("G20 G1 X1 F60", 1.0),
        ("G93 G1 X7 F4", 15.0),
        ("S200 M3 G95 G1 X10 F0.5", 6.0),
        ("G20 G1 A90 F900", 6.0),
    ];
    for (text, seconds) in cases {
        assert!((path_of(text, &Context::default()).summary().feed_time_s - seconds).abs() < 1e-9, "{text}");
    }
}

#[test]
fn a_code_takes_only_its_own_words() {
    assert_paths(
        "G21 F100",
        &Context::default(),
        &[
            ("G50 G1 X3 Y4", 5.0, [3.0, 4.0, 0.0]),
            ("G4 P1 G1 X3", 3.0, [3.0, 0.0, 0.0]),
            ("G1 X3 | G5.1 Q1 X0 Y0 Z0 | Y4", 7.0, [3.0, 4.0, 0.0]),
        ],
    );
}
