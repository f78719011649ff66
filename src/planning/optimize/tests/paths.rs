use super::*;
use crate::job::FixtureSpec;
use crate::twin::{Finding, FindingKind};

fn only(options: Options) -> Options {
    Options { feeds: None, ..options }
}

/// The heights of the rapids that move in X or Y, but for the first.
fn crossings(run: &Run) -> Vec<f64> {
    let pairs = run.prepared.toolpath.waypoints.windows(2);
    pairs.filter(|w| w[1].is_rapid() && w[0].tip.truncate() != w[1].tip.truncate()).map(|w| w[1].tip.z).collect()
}

#[test]
fn three_passes_take_a_third_of_the_load() {
    let job = job("G0 X-10 Y10; Z-12; G1 X25 F300 M8; G3 X35 Y20 J10; G1 Y50; G0 Z5", TOOL);
    let result = Outcome::of(&job, &only(Options { passes: true, max_depth: Some(4.0), ..Options::default() }));
    assert_eq!([-4.0, -8.0, -12.0].map(|z| result.feed_at(35.0, 30.0, z)), [300.0; 3]);
    assert!((result.after.record.peak_mrr() / (10.0 * 4.0 * 300.0) - 1.0).abs() < 0.05, "{}", result.text);
    assert!(result.after.record.findings.is_empty() && result.optimized.gains[0].changes == 2);
}

#[test]
fn unasked_only_wide_cuts_deeper_than_the_diameter_get_passes() {
    let job = job("G0 X-10 Y10; Z-16; G1 X60 F300; G0 Y12; G1 X-10; G0 Y30; Z-9; G1 X60", TOOL);
    let result = Outcome::of(&job, &only(Options { passes: true, ..Options::default() }));
    assert_eq!((result.optimized.gains[0].changes, result.feed_at(25.0, 10.0, -8.0)), (1, 300.0));
}

#[test]
fn air_is_crossed_at_rapid_and_idle_passes_go() {
    let blocks = "G0 X-100 Y10; Z6; G1 X150 F500; G0 Z20; X-100; Z-4; G1 X150; Y30; X-100; G0 Z20";
    let result = Outcome::of(&job(blocks, TOOL), &only(Options { air: true, ..Options::default() }));
    // Two cuts of 50 mm and a radius, each with its leads.
    let fed = result.after.prepared.toolpath.summary().feed_mm;
    assert!((114.0..125.0).contains(&fed) && result.time_share() < 0.2, "{fed}\n{}", result.text);
    assert!(!result.after.record.findings.iter().any(Finding::is_error));
}

#[test]
fn links_come_down_to_the_stock_as_it_is_and_stay_over_a_clamp() {
    let face = "G0 X-10 Y10; Z-10; G1 X60 F500; Y18; X-10; Y26; X60";
    let holes = "G0 Z50; X10 Y18; G1 Z-12; G91 G0 Z62; X30; G1 Z-62; G90 G0 Z50; Y38; Z2; G1 Z-2; G0 Z50; X80; G1 Z-5";
    let mut job = job(&format!("{face}; {holes}"), TOOL);
    job.fixtures.push(FixtureSpec { name: None, shape: "box:55,33,-40,65,45,12".into() });
    let result = Outcome::of(&job, &only(Options { links: true, ..Options::default() }));
    // The second crosses the faced floor, the third meets the uncut top, and the last passes the clamp.
    assert_eq!(crossings(&result.after)[1..], [-8.0, 2.0, 14.0], "{}", result.text);
    assert!(result.time_share() < 0.75 && result.after.record.findings.is_empty());
}

#[test]
fn a_crash_stays_as_it_is_while_the_rest_is_improved() {
    let job = job("G0 X-100 Y10; Z-4; G1 X25 F500; X20; G0 Y-20; G1 X-100", TOOL);
    let result = Outcome::of(&job, &only(Options { air: true, links: true, ..Options::default() }));
    let kinds: Vec<_> = result.after.record.findings.iter().map(|finding| finding.kind).collect();
    assert!(kinds == [FindingKind::RapidIntoStock] && result.time_share() < 0.5, "{}", result.text);
}

#[test]
fn a_link_with_a_stop_in_it_stays_up() {
    let job = job("G0 X10 Y10; G1 Z-2 F100; G0 Z50; M0; X30; Z2; G1 Z-2", TOOL);
    let result = Outcome::of(&job, &only(Options { links: true, ..Options::default() }));
    assert_eq!(crossings(&result.after), [50.0]);
}

#[test]
fn each_stretch_gets_the_shortest_stickout_and_the_unreached_are_listed() {
    let slot = |y, z| format!("G0 X-40 Y{y}; Z{z}; G1 X90 F300; G0 Z5");
    let cuts =
        [slot(8, -6), slot(8, -12), slot(8, -18), slot(8, -24), slot(30, -6), slot(8, -30), slot(8, -36)].join("; ");
    let job = job(&format!("G0 X-40 Y0; G43 H1 Z5 M8; {cuts}"), "1:flat,d=10,flute=8,stickout=15,holder=30x40");
    let result =
        Outcome::of(&job, &only(Options { stickouts: vec!["1:32,15,25".parse().unwrap()], ..Options::default() }));
    let stretches = result.optimized.assignments.iter().map(|s| (s.stickout_mm, s.needed_mm.round(), s.reached));
    let expected = [(15.0, 13.0, true), (25.0, 25.0, true), (15.0, 7.0, true), (32.0, 31.0, true), (32.0, 37.0, false)];
    assert_eq!(stretches.collect::<Vec<_>>(), expected);
    let crashes = |run: &Run| run.record.findings.iter().filter(|f| f.kind == FindingKind::HolderCollision).count();
    assert_eq!([crashes(&result.before), crashes(&result.after)], [4, 1]);
    assert!(result.text.contains("M9\nM5\nT2 M6\nS2000 M3\nG90 G0 X90. Y8.\nG43 H2 Z5.\nM8\n"), "{}", result.text);
}

#[test]
fn a_length_offset_that_is_given_again_follows_the_loaded_tool() {
    let job = job("G0 X-40 Y0; G43 H1 Z5; Y10; Z-5; G1 X60 F300; G0 Z5; G43 H1 Z9; G1 Z-5; T1 M6; G43 H1 Z20", TOOL);
    let result = Outcome::of(&job, &only(Options { stickouts: vec!["35".parse().unwrap()], ..Options::default() }));
    assert!(result.text.contains("G43 H2 Z9\n") && result.text.contains("T1 M6\nG43 H1 Z20\n"), "{}", result.text);
}

#[test]
fn random_programs_keep_their_part_under_all_parts() {
    let mut random = fastrand::Rng::with_seed(11);
    let stickouts = vec!["31,45".parse().unwrap()];
    let options =
        Options { passes: true, max_depth: Some(3.0), air: true, links: true, stickouts, ..Options::default() };
    for _ in 0..4 {
        let mut cut = |_| {
            let [x, y, z, dx, dy] = [50, 40, 8, 60, 40].map(|most| f64::from(random.u32(1..most * 100)) / 100.0);
            format!("G0 Z30; X{x} Y{y}; G1 Z-{z} F200; G91 X{:.2} F600; G2 Y{dy} R30; G90", dx - 30.0)
        };
        let job = Job { pitch: Some(1.0), ..job(&(0..3).map(&mut cut).collect::<Vec<_>>().join("; "), TOOL) };
        assert!(!Outcome::of(&job, &options).after.record.findings.iter().any(Finding::is_error));
    }
}
