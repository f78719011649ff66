use super::*;
use crate::analysis::force::SideCut;
use crate::job::Job;
use crate::job::tests::{job, prepared};
use crate::report::Outcome;
use crate::twin::{Detail, Strain, Twin};
use std::f64::consts::PI;

const K: Coefficients = Coefficients { ktc: 1300.0, krc: 700.0, kac: 200.0, kte: 12.0, kre: 15.0, kae: 3.0 };
const FLAT: &str = "1:flat,d=10,flute=20,stickout=30";

/// The load of the last move, and its middle piece's engagement and mean.
fn last_move(blocks: &str, tool: &str) -> (MoveLoad, Engagement, MeanLoad) {
    let prepared = prepared(&Job { pitch: Some(0.25), ..job(blocks, tool) });
    let spans = Twin::checking(prepared.clone(), None).finish().0.loads;
    let loads = Loads::measure(&prepared, &spans, |_| true).unwrap();
    let (index, load) = *loads.by_move(&prepared, &spans, &K).last().unwrap();
    let pieces = loads.within(prepared.spans_of(index..index + 1));
    let middle = &pieces[pieces.len() * 2 / 3];
    (load, *loads.engagement(middle), loads.mean_load(&prepared, middle, &K))
}

#[test]
fn side_cuts_have_their_width_depth_and_closed_form_mean() {
    for (width, depth, spindle) in [(10.0, 4.0, "M3"), (3.1, 7.3, "M3"), (6.0, 0.15, "M3"), (0.4, 12.0, "M4")] {
        let (load, engagement, mean) =
            last_move(&format!("{spindle}; G0 X-7 Y{} Z5; Z-{depth}; G1 X15 F400", width - 5.0), FLAT);
        assert!(
            (load.width_mm - width).abs() < 0.02 + 0.015 * width && (load.depth_mm - depth).abs() < 0.04,
            "{load:?}"
        );
        let (arc, hand) = (f64::acos(1.0 - width / 5.0), if spindle == "M3" { 1.0 } else { -1.0 });
        // An anticlockwise tool is the mirror image of a clockwise one that cuts down.
        let arc = if spindle == "M3" { [0.0, arc] } else { [PI - arc, PI] };
        let wanted = SideCut { teeth: 2, depth, per_tooth: 0.1, arc }.mean_force(&K) * DVec3::new(1.0, hand, 1.0);
        assert!(mean.force.distance(wanted) < 0.07 * wanted.length(), "{width}: {} against {wanted}", mean.force);
        let (tool, rate) = (crate::tool::Tool::parse(&FLAT[2..]), width * depth * 400.0);
        let newtons = engagement.mean_load(&K, &tool, 2000.0, rate).force.length();
        assert!((engagement.rate_for_force(&K, &tool, 2000.0, newtons) / rate - 1.0).abs() < 1e-6);
    }
}

#[test]
fn a_ball_and_a_plunge_have_theirs() {
    let (groove, ..) = last_move("G0 X-7 Y20 Z5; Z-2; G1 X15 F400", "1:ball,d=10,flute=20,stickout=30");
    assert!((groove.width_mm - 8.0).abs() < 0.1 && (groove.depth_mm - 2.0).abs() < 0.05, "{groove:?}");
    let (plunge, _, mean) = last_move("G0 X25 Y20 Z1; G1 Z-6 F200", FLAT);
    assert!((plunge.width_mm - 10.0).abs() < 0.1 && plunge.depth_mm < 0.01, "{plunge:?}");
    let (thrust, torque) = (2.0 * 5.0 * (K.krc * 0.05 + K.kre), 2.0 * 12.5 * (K.ktc * 0.05 + K.kte) / 1000.0);
    assert!(
        mean.force.distance(DVec3::Z * thrust) < 0.05 * thrust && (mean.torque_nm / torque - 1.0).abs() < 0.05,
        "{mean:?}"
    );
}

#[test]
fn a_small_chamfer_is_not_missed() {
    let (chamfer, ..) = last_move("G0 X-7 Y-2.2 Z5; Z-2.6; G1 X15 F400", "1:vee,d=10,angle=90,flute=12,stickout=30");
    assert!((chamfer.width_mm - 0.4).abs() < 0.08 && (chamfer.depth_mm - 0.4).abs() < 0.08, "{chamfer:?}");
}

#[test]
fn each_limit_raises_one_overload_and_a_cut_right_at_it_none() {
    let strains = |limits: &str, feed: u32, machine: &str| {
        let slot = job(&format!("G0 X-7 Y20 Z5; Z-4; G1 X8 F{feed}; X15"), &format!("{FLAT},{limits}"));
        let job = Job { material: Some("A5052".into()), machine: Some(machine.into()), ..slot };
        let findings = Outcome::of(Twin::checking(prepared(&job), None), None).unwrap().record.findings;
        let strain = |detail| if let Detail::Excess { strain, .. } = detail { strain } else { panic!("{detail:?}") };
        findings.into_iter().map(|finding| strain(finding.detail)).collect::<Vec<_>>()
    };
    // The slot's mean force is 2 teeth x 4 mm x 0.1 mm / 4 x the coefficients' length, or 310 N.
    assert_eq!(strains("max_depth=4,max_width=10,max_force=340", 400, "vmc"), []);
    assert_eq!(strains("max_depth=3.9", 400, "none"), [Strain::Depth]);
    assert_eq!(strains("max_width=9", 400, "none"), [Strain::Width]);
    assert_eq!(strains("max_force=280", 400, "none"), [Strain::Force]);
    // 40 mm² at 12 m/min and 1324 N/mm² is 10.6 kW.
    assert_eq!(strains("", 12_000, "gantry-router"), [Strain::Power]);
}

#[test]
fn a_curve_keeps_its_peaks_and_its_gaps() {
    let curve = LoadCurve { pieces: vec![(0.0..2.0, 1.0), (2.5..2.501, 9.0), (5.0..9.0, 3.0)], peak: 9.0 };
    assert_eq!(curve.highest(1.0..7.0, 6), [1.0, 9.0, 0.0, 0.0, 3.0, 3.0]);
    assert_eq!([1.0, 3.0, 9.0].map(|time| curve.piece_at(time)), [Some(0), None, Some(2)]);
}
