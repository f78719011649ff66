//! The voxels against the textbook model, in which the chip is the feed per tooth along the edge's normal.

use super::beam::Beam;
use super::*;
use crate::analysis::{Coefficients, Replay};
use crate::diagnostic::{Diagnostics, Source};
use crate::job::tests::{job, prepared};
use crate::job::{Job, Prepared};
use crate::stock::Recipe;
use crate::tool::Tool;
use glam::{DQuat, DVec2, DVec3};
use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::Arc;

/// With edge terms that are large enough to tell.
const K: Coefficients = Coefficients { ktc: 1300.0, krc: 700.0, kac: 200.0, kte: 12.0, kre: 15.0, kae: 3.0 };

/// The block's top is at Z0 and its front at Y0.
fn on_block(blocks: &str, tool: &str) -> Arc<Prepared> {
    let stock = Some(Recipe { shape: "box:0,0,-8,14,10,0".into(), ..Recipe::default() });
    prepared(&Job { stock, pitch: Some(0.2), ..job(blocks, &format!("1:{tool},flute=6,stickout=25")) })
}

fn settings(resolution: f64, deflection: bool) -> ForceSettings {
    ForceSettings { coefficients: K, resolution: Some(resolution), deflection }
}

/// So many turns from a share of the last move on.
fn turns(prepared: &Prepared, share: f64, turns: f64) -> Range<f64> {
    let last = prepared.move_times(prepared.toolpath.waypoints.len() - 1);
    let start = last.start + share * (last.end - last.start);
    start..start + turns * 0.03
}

fn simulate(prepared: &Prepared, settings: ForceSettings, times: Range<f64>, budget: usize) -> Vec<Sample> {
    let (plan, mut all) = (ForcePlan::new(prepared, settings, times, &mut Diagnostics::default()).unwrap(), Vec::new());
    let keep = |samples: &[Sample]| {
        all.extend(samples);
        Ok::<_, ()>(())
    };
    plan.simulate_within(Replay::new(prepared), budget, keep).unwrap();
    assert_eq!(all.len() as u64, plan.rotation_steps());
    all
}

fn steady(prepared: &Prepared, resolution: f64) -> Vec<Sample> {
    simulate(prepared, settings(resolution, false), turns(prepared, 0.7, 1.0), 1 << 30)
}

fn mean(samples: &[Sample]) -> DVec3 {
    samples.iter().map(|sample| sample.reaction.force.as_dvec3()).sum::<DVec3>() / samples.len() as f64
}

/// The force and the torque in a steady cut of the block by the last move.
fn textbook(prepared: &Prepared, sample: &Sample) -> (DVec3, f64) {
    let (tool, waypoint) = (&prepared.shapes[&1].tool, prepared.toolpath.waypoints.last().unwrap());
    let (from, to) = prepared.motion.ends(sample.moment.span);
    let per_turn = (to.tip - from.tip) / (to.time - from.time) * 60.0 / f64::from(waypoint.spindle_rpm.abs());
    let (hand, frame) = (-f64::from(waypoint.spindle_rpm.signum()), DQuat::from_rotation_arc(DVec3::Z, to.axis));
    let teeth = tool.teeth as usize;
    let gap = |tooth: usize| tool.spec.pitches.get(tooth % teeth).map_or(TAU / teeth as f64, |gap| gap.to_radians());
    let (mut force, mut torque) = (DVec3::ZERO, 0.0);
    for pair in tool.cutter.outline(1e-3).windows(2) {
        let count = (pair[0].distance(pair[1]) / 0.05).ceil();
        let (along, length) = ((pair[1] - pair[0]).normalize(), pair[0].distance(pair[1]) / count);
        for (index, tooth) in (0..count as u32).flat_map(|index| (0..teeth).map(move |tooth| (index, tooth))) {
            let point = pair[0] + along * length * (f64::from(index) + 0.5);
            let behind = (0..tooth).map(gap).sum::<f64>()
                + point.y * tool.helix_degrees.to_radians().tan() * 2.0 / tool.diameter;
            let radial = frame * DVec2::from_angle(hand * (sample.degrees().to_radians() - behind)).extend(0.0);
            let (place, normal) =
                (sample.tip + radial * point.x + to.axis * point.y, radial * along.y - to.axis * along.x);
            if place.z > 0.0 || place.y < 0.0 {
                continue;
            }
            let runout = |behind: f64| tool.spec.runout.unwrap_or(0.0) * behind.cos() * along.y;
            let since = (1..=teeth).map(|back| (1..=back).map(|step| gap(tooth + teeth - step)).sum::<f64>());
            // The earlier tooth's circle curves away from its tangent.
            let sagitta = |moved: DVec3| moved.reject_from(normal).length_squared() * along.y / point.x / 2.0;
            let advance = |moved: DVec3| normal.dot(moved) + if normal.dot(moved) > 0.0 { sagitta(moved) } else { 0.0 };
            let chips = since.map(|turn| advance(per_turn * turn / TAU) + runout(behind) - runout(behind - turn));
            if let Some(chip) = chips.reduce(f64::min).filter(|&chip| chip > 1e-9) {
                let [t, r, a] = [(K.ktc, K.kte), (K.krc, K.kre), (K.kac, K.kae)].map(|(c, e)| (c * chip + e) * length);
                force += -to.axis.cross(radial) * hand * t - normal * r + (radial * along.x + to.axis * along.y) * a;
                torque += t * point.x / 1000.0;
            }
        }
    }
    (force, torque)
}

/// The force is right at every angle, to a share of its peak, and the mean torque to that share of itself.
fn assert_textbook(blocks: &str, tool: &str, resolution: f64, tolerance: f64) {
    let prepared = on_block(blocks, tool);
    let samples = steady(&prepared, resolution);
    let wanted: Vec<_> = samples.iter().map(|sample| textbook(&prepared, sample)).collect();
    let peak = wanted.iter().map(|(force, _)| force.length()).fold(0.0, f64::max);
    let misses = samples.iter().zip(&wanted).map(|(got, (force, _))| force.distance_squared(got.reaction.force.into()));
    let miss = (misses.sum::<f64>() / samples.len() as f64).sqrt() / peak;
    let torque =
        samples.iter().map(|s| f64::from(s.reaction.torque_nm)).sum::<f64>() / wanted.iter().map(|w| w.1).sum::<f64>();
    assert!(peak > 10.0 && miss < tolerance && (torque - 1.0).abs() < tolerance, "{tool}: {miss}, {torque}");
}

const HALF: &str = "G0 X-4 Y0 Z5; Z-2.03; G1 X9 F200";

#[test]
fn up_and_down_cuts_follow_the_textbook_with_chips_thinner_than_a_voxel() {
    assert_textbook(HALF, "flat,d=6", 0.15, 0.03);
    assert_textbook(&format!("M4; {HALF}"), "flat,d=6,helix=45,teeth=3", 0.15, 0.03);
    assert_textbook("G0 X18 Y1 Z5; Z-2; G1 X5 F100", "flat,d=6,helix=-20", 0.2, 0.03);
}

#[test]
fn chips_of_several_voxels_follow_it_too() {
    assert_textbook("G0 X-4 Y5 Z5; Z-0.7; G1 X9 F1000", "flat,d=6,helix=0", 0.1, 0.04);
}

#[test]
fn so_do_rounded_tools() {
    assert_textbook(HALF, "ball,d=6", 0.15, 0.03);
    assert_textbook(HALF, "bull,d=6,r=1", 0.15, 0.03);
}

#[test]
fn so_do_uneven_teeth_and_runout() {
    assert_textbook(HALF, "flat,d=6,pitches=90+120+150", 0.15, 0.03);
    assert_textbook(HALF, "flat,d=6,runout=0.02", 0.15, 0.03);
}

#[test]
fn so_do_leaning_tools() {
    assert_textbook("G43.4 H1; G0 X-6 Y5 Z5 A25 B15; Z-1.5; G1 X9 F200", "ball,d=6", 0.15, 0.03);
    assert_textbook("G43.4 H1; G0 X-6 Y5 Z5 A-20 B10; Z-1.5; G1 X9 F200", "flat,d=6", 0.15, 0.04);
}

#[test]
fn so_do_plunges() {
    let prepared = on_block("G0 X7 Y5 Z1; G1 Z-3 F200", "drill,d=6,angle=120");
    let (samples, per_tooth, slope) = (steady(&prepared, 0.15), 0.05, 30f64.to_radians());
    // Only as much of the point as is under the top cuts.
    let depth = -samples[samples.len() / 2].tip.z;
    let (edge, chip) = ((depth / slope.sin()).min(3.0 / slope.cos()), per_tooth * slope.cos());
    let thrust = 2.0 * edge * ((K.krc * chip + K.kre) * slope.cos() + (K.kac * chip + K.kae) * slope.sin());
    assert!(mean(&samples).distance(DVec3::Z * thrust) < 0.04 * thrust, "{} against {thrust}", mean(&samples));
}

#[test]
fn a_range_starts_from_the_stock_as_earlier_lines_left_it() {
    let again = |y: f64| steady(&on_block(&format!("{HALF}; X18; G0 Z5; X-4 Y{y}; Z-2.03; G1 X9"), "flat,d=6"), 0.15);
    assert!(again(0.0).iter().all(|sample| sample.reaction.force.length() < 0.5));
    let widened =
        SideCut { teeth: 2, depth: 2.03, per_tooth: 0.05, arc: [0.0, (1.0 - 1.0 / 3.0f64).acos()] }.mean_force(&K);
    assert!(mean(&again(1.0)).distance(widened) < 0.04 * widened.length(), "{} against {widened}", mean(&again(1.0)));
}

#[test]
fn the_work_done_is_that_of_the_volume_removed_on_any_path() {
    let prepared = on_block("G0 X4 Y5 Z0.2; G1 X6 Z-1 F300; G3 X8 Y7 I0 J2; G1 X5 Y6 Z-1.4", "bull,d=4,r=1");
    let coefficients = Coefficients { kte: 0.0, ..K };
    let samples = simulate(&prepared, ForceSettings { coefficients, ..settings(0.2, false) }, 0.0..99.0, 1 << 30);
    let (mut summary, mut stock) = (ForceSummary::default(), prepared.stock.clone());
    summary.add(&prepared, &samples);
    prepared.cut(&mut stock, 0..prepared.motion.spans());
    let ratio = summary.of(0..9).unwrap().energy_j * 1000.0 / K.ktc / (prepared.stock.volume() - stock.volume());
    // The model lets the force act at the edge, which is further out than the middle of the chip.
    assert!((1.0..1.05).contains(&ratio), "{ratio}");
}

#[test]
fn threads_change_nothing_and_released_voxels_little() {
    let prepared = on_block("G0 X3 Y5 Z0.1; G1 Z-0.6 F900; X6; X3; G0 Z1; Y7; G1 Z-0.5; X5", "flat,d=3");
    let run = |threads, budget| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulate(&prepared, settings(0.15, false), 0.0..99.0, budget))
    };
    let (kept, released) = (run(1, 1 << 30), run(1, 0));
    assert!(kept == run(3, 1 << 30) && kept != released);
    let work = |samples: &[Sample]| samples.iter().map(|sample| sample.power_w).sum::<f32>();
    assert!((work(&released) / work(&kept) - 1.0).abs() < 0.03, "{} against {}", work(&released), work(&kept));
}

#[test]
fn a_stepped_beam_has_its_closed_form() {
    let beam = Beam::new(&Tool::parse("flat,d=10,flute=20,stickout=50,modulus=200"));
    let stiffness = |diameter: f64| 3.0 * 200e3 * PI * diameter.powi(4) / 64.0;
    let wanted = 20f64.powi(3) / stiffness(8.0) + (50f64.powi(3) - 20f64.powi(3)) / stiffness(10.0);
    assert!((beam.compliance() / wanted - 1.0).abs() < 1e-3);
    let at_thirty = 20.0 * 20.0 * (3.0 * 50.0 - 20.0) / 2.0 / stiffness(10.0);
    assert!((beam.share_at(30.0) * beam.compliance() / at_thirty - 1.0).abs() < 1e-3);
}

#[test]
fn a_down_cut_leaves_on_the_wall_what_the_force_at_its_exit_bends() {
    let prepared = on_block("M4; G0 X-4 Y-1 Z5; Z-3; G1 X9 F400", "flat,d=6,helix=45");
    let (times, beam) = (turns(&prepared, 0.7, 1.0), Beam::new(&prepared.shapes[&1].tool));
    let samples = simulate(&prepared, settings(0.25, true), times, 1 << 30);
    let balance =
        |sample: &Sample| sample.reaction.force.as_dvec3().with_z(0.0) * beam.compliance() * beam.share_at(1.5);
    let peak = samples.iter().map(|sample| balance(sample).length()).fold(0.0, f64::max);
    assert!(samples.iter().all(|sample| balance(sample).distance(sample.reaction.deflection.into()) < 0.08 * peak));
    // An edge is at the wall, at +Y, once in each half turn at each height.
    let at_wall = |sample: &&Sample| (0.0..3.0 / 3.0).contains(&(sample.degrees() - 90.0).to_radians().rem_euclid(PI));
    let wanted =
        samples.iter().filter(at_wall).map(|s| -textbook(&prepared, s).0.y).fold(0.0, f64::max) * beam.compliance();
    let most = samples.iter().filter_map(|sample| sample.reaction.wall_error).map(|error| error[1]).fold(0.0, f32::max);
    assert!(wanted > 0.02 && (0.9..1.1).contains(&(f64::from(most) / wanted)), "{most} against {wanted}");
}

#[test]
fn bending_thins_the_first_chips_and_a_spring_pass_takes_what_it_left() {
    let pass = "G0 X-2.2 Y-1 Z5; Z-2; G1 X3 F800";
    let prepared = on_block(&format!("M4; {pass}; G0 Z5; {pass}"), "flat,d=4,helix=45,modulus=400");
    let passes = |deflection| {
        let mut summary = ForceSummary::default();
        summary.add(&prepared, &simulate(&prepared, settings(0.2, deflection), 0.0..99.0, 1 << 30));
        [2, 6].map(|index| summary.of(index..index + 1).unwrap())
    };
    let ([rigid, rigid_again], [bent, bent_again]) = (passes(false), passes(true));
    assert!(bent.energy_j < 0.95 * rigid.energy_j && rigid_again.energy_j < 0.01 * rigid.energy_j);
    assert!(bent_again.energy_j > 0.05 * rigid.energy_j);
    assert!(bent_again.wall_error_mm.unwrap()[1] < 0.6 * bent.wall_error_mm.unwrap()[1]);
}

#[test]
fn a_close_up_shows_the_chip_where_the_edge_is_in_the_block() {
    let prepared = on_block(HALF, "flat,d=6");
    let at = |time| CloseUp::at(&prepared, settings(0.2, false), time, |_| Replay::new(&prepared)).unwrap();
    let close_up = at(turns(&prepared, 0.7, 1.0).start).unwrap();
    let cutting: Vec<_> = close_up.edges.iter().flatten().flatten().filter(|point| point.chip_mm > 0.0).collect();
    assert!(cutting.len() > 300 && cutting.iter().all(|p| p.point.y > -0.4 && p.point.x > -0.4 && p.point.z < 2.4));
    assert_eq!((close_up.samples.len(), at(0.0)), (96, None));
}

#[test]
fn what_cannot_be_afforded_is_refused_with_a_resolution_that_can() {
    let prepared = on_block("G0 X-4 Y0 Z5; Z-2; G1 X9 F0.01", "flat,d=6");
    let plan = |size| ForcePlan::new(&prepared, settings(size, false), 0.0..1e9, &mut Diagnostics::default()).map(drop);
    let message = plan(0.002).unwrap_err().message;
    let advised = message.split("--resolution of ").nth(1).unwrap().split(' ').next().unwrap();
    assert_eq!(plan(advised.parse().unwrap()), Ok(()));
    assert!([f64::NAN, -1.0, 0.0, 2.0].iter().all(|&size| plan(size).unwrap_err().code == "bad-usage"));
}

#[test]
fn an_absurd_feed_per_tooth_gets_a_warning_and_an_answer() {
    let (prepared, mut remarks) = (on_block("S3; G0 X-4 Y5 Z5; Z-1; G1 X90 F900", "flat,d=6"), Diagnostics::default());
    ForcePlan::new(&prepared, settings(0.3, true), 0.0..99.0, &mut remarks).unwrap();
    assert_eq!(
        remarks.as_slice().iter().map(|remark| (remark.code, remark.line)).collect::<Vec<_>>(),
        [("oversized-chip", Some(7))]
    );
    assert!(
        simulate(&prepared, settings(0.3, true), 0.0..99.0, 1 << 30)
            .iter()
            .all(|sample| sample.reaction.force.is_finite())
    );
}

#[test]
fn a_fit_recovers_the_coefficients_behind_the_textbooks_forces() {
    let rows = [(100, 5.0, "6;slot"), (300, 0.0, "3;up"), (500, 5.0, ";")].map(|(feed, y, rest)| {
        let prepared = on_block(&format!("G0 X-4 Y{y} Z5; Z-1; G1 X9 F{feed}"), "flat,d=6");
        let samples = steady(&prepared, 0.25);
        let force = -samples.iter().map(|sample| textbook(&prepared, sample).0).sum::<DVec3>() / samples.len() as f64;
        format!("{feed};2000;1;{:.4};{:.4};{:.4};{rest}\n", force.x, force.y, force.z).replace('.', ",")
    });
    let fit = |rows: &str, remarks: &mut Diagnostics| {
        let source = Source::new("m.csv", format!("Feed (mm/min);rpm;depth;Fx;Fy;Fz;width;milling\n{rows}"));
        Fit::of(&source, &Tool::parse("flat,d=6,teeth=2"), remarks)
    };
    let mut remarks = Diagnostics::default();
    let found = fit(&rows.concat(), &mut remarks).unwrap().coefficients;
    assert!(found.values().iter().zip(K.values()).all(|(got, wanted)| (got / wanted - 1.0).abs() < 0.02), "{found:?}");
    assert!(remarks.has("assumed-force-sign") && !remarks.has("poor-fit"));
    assert!(fit(&rows[0], &mut remarks).unwrap_err().message.contains("two different feeds"));
    assert!(fit("100;2000;1;1;1;1;2", &mut remarks).unwrap_err().to_string().contains("m.csv:2: a cut narrower"));
}
