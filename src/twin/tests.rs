use super::*;
use crate::collision::Party;
use crate::job::tests::{SHORT_TOOL, job, prepared};
use crate::job::{FixtureSpec, Job};
use crate::tool::ToolPart;
use glam::DVec3;

fn record(job: &Job) -> Record {
    Twin::checking(prepared(job), None).finish().0
}

/// Each finding's kind and line.
fn found(job: &Job) -> Vec<(&'static str, u32)> {
    let (prepared, record) = (prepared(job), record(job));
    record
        .findings
        .iter()
        .map(|finding| (finding.kind.name(), finding.place(&prepared).map_or(0, |place| place.1)))
        .collect()
}

/// Ramps, arcs and rapids all over the block, and now and then into it.
fn scribble(seed: u64) -> Job {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut blocks = String::from("G0 X0 Y0 Z5; G1 F600");
    for _ in 0..60 {
        let (x, y, z) = (random.f64() * 50.0, random.f64() * 40.0, random.f64() * -14.0 + 2.0);
        blocks += &match random.u8(..8) {
            0 => format!("; G0 X{x:.3} Y{y:.3} Z{z:.3}"),
            1 => format!("; G2 I2 J1 Z{z:.3}"),
            _ => format!("; G1 X{x:.3} Y{y:.3} Z{z:.3}"),
        };
    }
    Job { pitch: Some(1.0), ..job(&blocks, "1:ball,d=6,flute=8,stickout=10,holder=14x20") }
}

#[test]
fn a_slot_has_its_closed_form_volume_rate_and_stickout() {
    let record = record(&job("G0 X-10 Y20 Z5; G1 Z-4 F600; X20; X60 F300", SHORT_TOOL));
    assert_eq!(record.findings, []);
    assert!((record.removed_mm3() / (10.0 * 4.0 * 50.0) - 1.0).abs() < 0.002, "{}", record.removed_mm3());
    assert!((record.peak_mrr() / (10.0 * 4.0 * 600.0) - 1.0).abs() < 0.05, "{}", record.peak_mrr());
    assert!((f64::from(record.loads.last().unwrap().peak_mrr) / (10.0 * 4.0 * 300.0) - 1.0).abs() < 0.05);
    assert!((record.steps[0].min_stickout_mm - 4.0).abs() < 0.05);
}

#[test]
fn tiny_moves_have_the_rate_of_one_long_move() {
    let tiny: String = (0..700).map(|i| format!("; X{:.1}", f64::from(i) * 0.1 - 9.9)).collect();
    let rate = record(&job(&format!("G0 X-10 Y20 Z5; G1 Z-4 F600{tiny}"), SHORT_TOOL)).peak_mrr();
    assert!((rate / (10.0 * 4.0 * 600.0) - 1.0).abs() < 0.08, "{rate}");
}

#[test]
fn one_contact_over_many_moves_is_one_finding_and_two_contacts_are_two() {
    let through = "G0 X-10 Y8 Z5; Z-3; X10; X20; X30; X60";
    assert_eq!(found(&job(through, SHORT_TOOL)), [("rapid-into-stock", 6)]);
    assert_eq!(
        found(&job(&format!("{through}; Y30; X-10"), SHORT_TOOL)),
        [("rapid-into-stock", 6), ("rapid-into-stock", 11)]
    );
    let first = &record(&job(through, SHORT_TOOL)).findings[0];
    assert!(first.position.distance(DVec3::new(-5.0, 8.0, -3.0)) < 0.1 && first.end_time_s > first.time_s);
    assert_eq!(first.detail, Detail::Contact([Party::Tool(ToolPart::Cutter), Party::Stock]));
}

#[test]
fn each_kind_is_found_on_its_line() {
    let plunge = "G0 X25 Y20 Z5; G1 Z-25 F100";
    assert_eq!(found(&job(plunge, SHORT_TOOL)), [("holder-collision", 5)]);
    assert_eq!(found(&job("M5; G0 X25 Y20 Z5; G1 Z-3 F100", SHORT_TOOL)), [("spindle-stopped", 6)]);
    let slot = "G0 X-30 Y20 Z5; G1 Z-15 F300; X80";
    assert_eq!(found(&job(slot, "1:flat,d=10,flute=10,stickout=40")), [("shank-collision", 6)]);
    assert_eq!(found(&job(slot, "1:flat,d=10,flute=20,stickout=40,max_mrr=30000")), [("overload", 6)]);
    assert_eq!(found(&job(slot, "1:flat,d=10,flute=20,stickout=40,max_mrr=50000")), []);
    let fixtures = vec![FixtureSpec { name: None, shape: "box:70,0,-40,71,40,0".into() }];
    assert_eq!(found(&Job { fixtures, ..job(slot, SHORT_TOOL) }), [("fixture-collision", 6)]);
    let on_vmc = |blocks| found(&Job { machine: Some("vmc".into()), ..job(blocks, SHORT_TOOL) });
    assert!(on_vmc("G0 X0 Y0 Z50; X9000").contains(&("overtravel", 5)));
    assert!(on_vmc("G0 X-200 Y20 Z50; G1 Z-250 F500").contains(&("machine-collision", 5)));
}

#[test]
fn a_near_miss_is_a_warning_unless_it_becomes_a_contact() {
    let plunge =
        |z: f64| found(&Job { near_miss: Some(2.0), ..job(&format!("G0 X25 Y20 Z5; G1 Z{z} F100"), SHORT_TOOL) });
    assert_eq!(
        [plunge(-17.0), plunge(-19.0), plunge(-21.0)],
        [vec![], vec![("near-miss", 5)], vec![("holder-collision", 5)]]
    );
}

#[test]
fn what_was_not_simulated_is_an_error_even_with_no_moves() {
    for blocks in ["G0 X0 Y0 Z5; G0 X1; G0 X2", "M8"] {
        let mut prepared = job(blocks, SHORT_TOOL).prepare(&mut Default::default()).unwrap();
        prepared
            .diagnostics
            .push(crate::diagnostic::Diagnostic::error("unsupported", "left out").in_file("part.nc").at(5));
        let expected_time = if prepared.motion.spans() > 0 { prepared.move_times(0).end } else { 0.0 };
        let findings = Twin::checking(prepared.into(), None).finish().0.findings;
        assert!(matches!(&findings[..], [only] if only.kind == FindingKind::Unchecked && only.is_error()));
        assert_eq!(findings[0].time_s, expected_time);
    }
}

#[test]
fn checkpoints_and_threads_change_no_result() {
    let prepared = prepared(&scribble(1));
    let run = |threads, checkpoints| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Twin::checking(prepared.clone(), checkpoints).finish())
    };
    let (plain, kept) = (run(1, None), run(3, Some(Checkpoints::new(usize::MAX))));
    assert!(plain.0.findings.len() > 3 && plain.0.findings.is_sorted_by(|a, b| a.time_s <= b.time_s));
    assert_eq!((&plain.0.findings, &plain.0.steps), (&kept.0.findings, &kept.0.steps));
    assert!(plain == kept);
}

#[test]
fn any_series_of_seeks_gives_the_stock_of_playing_through() {
    let (prepared, mut random) = (prepared(&scribble(2)), fastrand::Rng::with_seed(3));
    for budget in [usize::MAX, 300_000] {
        let checkpoints = Checkpoints::new(budget);
        let (_, finished) = Twin::checking(prepared.clone(), Some(checkpoints.clone())).finish();
        assert!(checkpoints.bytes() > 0 && checkpoints.bytes() <= budget);
        let mut seeker = Twin::replaying(prepared.clone(), checkpoints);
        for _ in 0..8 {
            let time = random.f64() * prepared.duration();
            let mut player = Twin::replaying(prepared.clone(), Checkpoints::new(0));
            (1..=5).for_each(|frame| player.seek(time * (f64::from(frame) / 5.0)));
            seeker.seek(time);
            assert!(seeker.stock() == player.stock(), "at {time}");
        }
        seeker.seek(prepared.duration());
        assert!(seeker.stock() == finished);
        seeker.seek(0.0);
        assert!(seeker.stock() == prepared.stock);
    }
}

#[test]
fn the_entities_carry_the_tool_to_the_programmed_place_on_the_part() {
    for machine in ["none", "vmc", "trunnion-ac", "head-head"] {
        let turn = if machine.contains('-') { "G43.4 H1; G0 X5 Y5 Z30 A20 C35" } else { "G0 X5 Y5 Z30" };
        let prepared =
            prepared(&Job { machine: Some(machine.into()), ..job(&format!("G0 X0 Y0 Z50; {turn}; X40"), SHORT_TOOL) });
        let mut twin = Twin::posing(prepared.clone());
        for share in [0.0, 0.4, 0.8, 1.0] {
            twin.seek(share * prepared.duration());
            let (tool, now) = (twin.pose(Member::Stock).inverse() * twin.pose(Member::Tool), twin.moment());
            assert!(tool.translation.distance(prepared.motion.tip_at(now)) < 1e-6, "{machine}");
            assert!((tool.rotation * DVec3::Z).distance(prepared.motion.axis_at(now)) < 1e-3, "{machine}");
        }
    }
}

#[test]
fn clips_and_pricks_between_the_rays_are_found_at_first_contact() {
    let (drill, vee) = ("1:drill,d=6", "1:vee,d=6,angle=30");
    for (blocks, tool, kind, contact) in [
        ("G0 X-20 Y-4.6 Z-0.4; X80", SHORT_TOOL, "rapid-into-stock", [0.0, -4.6, -0.4]),
        ("G0 X20 Y-4.6 Z5; Z-0.4", SHORT_TOOL, "rapid-into-stock", [20.0, -4.6, 0.0]),
        ("G0 X-40 Y-19.6 Z-20.4; G1 X40 F500; X90", SHORT_TOOL, "holder-collision", [0.0, -19.6, -20.4]),
        ("G0 X10 Y20 Z1; Z-0.3", vee, "rapid-into-stock", [10.0, 20.0, 0.0]),
        ("G0 X10 Y20 Z1; G81 Z-9 R-0.25 F100", drill, "rapid-into-stock", [10.0, 20.0, 0.0]),
        ("G0 X10 Y20 Z1; Z-5", drill, "rapid-into-stock", [10.0, 20.0, 0.0]),
    ] {
        let findings = record(&Job { pitch: Some(1.0), ..job(blocks, tool) }).findings;
        assert_eq!(findings.iter().map(|finding| finding.kind.name()).collect::<Vec<_>>(), [kind], "{blocks}");
        assert!(findings[0].position.distance(contact.into()) < 0.05, "{blocks}: {findings:?}");
    }
}

#[test]
fn a_rapid_along_a_cut_that_the_rays_missed_is_no_contact() {
    for (blocks, tool) in [
        ("G0 X-20 Y-4.6 Z-0.4; G1 X80 F500; G0 X-20", SHORT_TOOL),
        ("G0 X-20 Y-5 Z-0.4; X80; Y-4.6 Z0; X-20", SHORT_TOOL),
        ("G0 X10 Y20 Z1; G1 Z-0.3 F100; X30; G0 X10; Z1; X20; Z-0.3", "1:vee,d=6,angle=30"),
        ("G0 X10 Y20 Z1; G83 Z-9 R1 Q0.4 F100", "1:drill,d=6"),
    ] {
        assert_eq!(found(&Job { pitch: Some(1.0), ..job(blocks, tool) }), [], "{blocks}");
    }
}

#[test]
fn a_doubtful_length_offset_is_never_clear() {
    let with = |offset: &str| {
        let blocks = format!("G0 X10 Y20; G43 H1 Z5; G1 Z-1 F100; G0 Z50; G49; T2 M6; M3; {offset} Z5; G1 Z-1");
        let mut job = job(&blocks, SHORT_TOOL);
        job.tools.push("2:flat,d=6,stickout=50".parse().unwrap());
        found(&job)
    };
    assert_eq!(with("G43 H2"), []);
    assert_eq!(with("G43 H1"), [("wrong-length-offset", 11)]);
    assert_eq!(with("G0"), [("doubtful", 11)]);
}
