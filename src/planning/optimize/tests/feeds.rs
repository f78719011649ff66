use super::*;

/// A full slot 4 deep, and then a cut half as wide beside it.
const SLOT_AND_SIDE: &str = "G0 X-20 Y10; Z-4; G1 X70 F500; G0 Y15; G1 X-20";

fn by_default(blocks: &str) -> Outcome {
    Outcome::of(&job(blocks, TOOL), &Options::default())
}

/// One step of the feeds, and the margin, below what the load allows.
fn assert_just_under(feed: f64, allowed: f64) {
    assert!((0.88 * allowed..=allowed).contains(&feed), "{feed} for {allowed}");
}

#[test]
fn half_the_cut_gets_twice_the_feed_and_the_peak_stays() {
    let result = Outcome::of(&job(SLOT_AND_SIDE, TOOL), &Options { max_feed: Some(4000.0), ..Options::default() });
    assert_eq!([result.feed_at(25.0, 10.0, -4.0), result.feed_at(-15.0, 10.0, -4.0)], [500.0, 4000.0]);
    assert_just_under(result.feed_at(25.0, 15.0, -4.0), 1000.0);
    assert!(result.feed_at(-6.0, 10.0, -4.0) <= 1500.0, "it is down from the speed of air before it touches");
    assert!(result.time_share() < 0.6 && result.after.record.peak_mrr() <= 1.02 * 10.0 * 4.0 * 500.0);
}

#[test]
fn inches_increments_inverse_time_and_feed_per_turn_get_the_same_speeds() {
    let inches =
        format!("G0 X-20 Y10; Z-4; G20 G91; G1 X{0:.4} F{1:.4}; G0 Y0.19685; G1 X-{0:.4}", 90.0 / 25.4, 500.0 / 25.4);
    let inverse = "G0 X-20 Y10; Z-4; G93 G1 X70 F5.5556; G0 Y15; G1 X-20 F5.5556";
    for blocks in [&inches, inverse, "G0 X-20 Y10; Z-4; G95 G1 X70 F0.25; G0 Y15; G1 X-20"] {
        let result = by_default(blocks);
        assert!((result.feed_at(25.0, 10.0, -4.0) / 500.0 - 1.0).abs() < 0.01, "{}", result.text);
        assert_just_under(result.feed_at(25.0, 15.0, -4.0), 1000.0);
    }
}

#[test]
fn an_arc_is_split_on_its_circle() {
    let result = by_default("G0 X-30 Y20; Z-4; G3 I20 J0 F500");
    let arcs = result.after.prepared.toolpath.waypoints.iter().filter(|waypoint| waypoint.arc.is_some());
    let radii: Vec<_> = arcs.map(|waypoint| waypoint.tip.distance(DVec3::new(-10.0, 20.0, -4.0))).collect();
    assert!(radii.len() > 2 && radii.iter().all(|radius| (radius - 20.0).abs() < 0.001), "{}", result.text);
    let length = result.after.prepared.toolpath.summary().feed_mm;
    assert!((length - 40.0 * std::f64::consts::PI).abs() < 0.01 && result.time_share() < 0.7);
}

#[test]
fn a_small_tool_keeps_to_its_own_peak() {
    let mut job = job("G0 X-20 Y10; Z-8; G1 X70 F900; G0 Z9; T2 M6; S9000 M3; G0 X-9 Y30; Z-3; G1 X60 F200", TOOL);
    job.tools.push("2:flat,d=4,flute=10,stickout=20,holder=20x20".parse().unwrap());
    assert_eq!(Outcome::of(&job, &Options::default()).feed_at(25.0, 30.0, -3.0), 200.0);
}

#[test]
fn finishing_and_its_spring_pass_keep_their_feed_unless_asked() {
    let job = job("G0 X-20 Y10; Z-8; G1 X70 F500; G0 Y10.3; G1 X-20; X70", TOOL);
    let kept = Outcome::of(&job, &Options::default());
    assert!(kept.feed_at(25.0, 10.3, -8.0) == 500.0 && kept.optimized.finishing_share > 0.4, "{}", kept.text);
    let hurried = Outcome::of(&job, &Options { speed_up_finishing: true, ..Options::default() });
    assert_eq!(hurried.feed_at(25.0, 10.3, -8.0), 1500.0);
}

#[test]
fn a_step_named_for_finishing_and_a_ball_on_the_surface_keep_their_feed() {
    let named = by_default(&format!("(MILLTWIN STEP Finish walls); {SLOT_AND_SIDE}"));
    let ball = Outcome::of(&job(SLOT_AND_SIDE, &TOOL.replace("flat", "ball")), &Options::default());
    assert_eq!([named, ball].map(|result| result.feed_at(25.0, 15.0, -4.0)), [500.0; 2]);
}

#[test]
fn a_spike_of_load_proves_nothing() {
    let result = by_default("G0 X-20 Y10; Z-4; G1 X20 F500; X22 F1500; X70 F500");
    assert_eq!(result.feed_at(35.0, 10.0, -4.0), 500.0);
}

#[test]
fn plunges_taps_and_reamers_keep_their_feed() {
    let holes = "G0 Z30; X10 Y30; G1 Z-5 F50; G0 Z5; X25; G1 Z-5 F60; Z5; G0 X40; G1 Z-5 F70; M4; Z5; M3; G84 X25 Y20 Z-5 R2 F80; G80";
    let result = by_default(&format!("G0 X-20 Y5; Z-8; G1 X70 F900; {holes}"));
    let feeds = [(10.0, 30.0), (25.0, 30.0), (40.0, 30.0), (25.0, 20.0)].map(|(x, y)| result.feed_at(x, y, -2.0));
    assert_eq!(feeds, [50.0, 60.0, 70.0, 80.0]);
    assert_eq!([result.feed_at(10.0, 30.0, 1.0), result.feed_at(10.0, 30.0, 20.0)], [50.0, 150.0]);
    assert!(result.text.contains("\nG1 Z-5 F70\nM4\nZ5\nM3\nG84 X25 Y20 Z-5 R2 F80\n"), "{}", result.text);
}

#[test]
fn a_line_that_runs_twice_gets_the_feed_of_its_heavier_run() {
    let calls = "G0 X-20 Y5; Z-8; G1 X70 F500; G0 Z5; X-20 Y20; Z-2; M98 P7; G0 X-20 Y32; Z-4; M98 P7; M30; O7; G1 X70; G0 Z5; M99";
    let result = by_default(calls);
    assert_just_under(result.feed_at(25.0, 32.0, -4.0), 1000.0);
    assert_eq!(result.feed_at(25.0, 20.0, -2.0), result.feed_at(25.0, 32.0, -4.0));
}

#[test]
fn compensated_moves_get_new_feeds_on_their_own_lines() {
    let result = by_default("G0 X-20 Y5; Z-8; G1 X70 F500; G0 Z5; X-30 Y20; Z-4; G41 D1 G1 X-10; X60; G40 X80");
    assert_just_under(result.feed_at(25.0, 25.0, -4.0), 1000.0);
    assert!(result.text.contains("\nX60 F9"), "{}", result.text);
}

#[test]
fn limits_slow_a_cut_down() {
    let overloaded = Outcome::of(&job(SLOT_AND_SIDE, &format!("{TOOL},max_mrr=12000")), &Options::default());
    assert_eq!([overloaded.before.record.findings.len(), overloaded.after.record.findings.len()], [1, 0]);
    assert_just_under(overloaded.feed_at(25.0, 10.0, -4.0), 12_000.0 / 40.0);
    let capped = Outcome::of(&job(SLOT_AND_SIDE, TOOL), &Options { max_feed: Some(400.0), ..Options::default() });
    assert_eq!([10.0, 15.0].map(|y| capped.feed_at(25.0, y, -4.0)), [400.0; 2]);
}

#[test]
fn the_machine_bounds_the_feed() {
    let job = Job { machine: Some("vmc".into()), ..job(SLOT_AND_SIDE, TOOL) };
    let result = Outcome::of(&job, &Options { max_feed: Some(9e5), ..Options::default() });
    assert_eq!(Some(result.feed_at(-15.0, 10.0, -4.0)), result.after.prepared.machine().unwrap().description.max_feed);
}

#[test]
fn by_force_a_slot_is_slowed_to_the_closed_form_and_the_peak_stays() {
    // The mean force of a full slot is teeth x depth x chip x |(krc / 4, ktc / 4, kac / pi)|.
    let per_feed = 4.0 / 2000.0 * DVec3::new(200.0, 325.0, 80.0 / std::f64::consts::PI).length();
    let by_force = Options { feeds: Some(Measure::Force), ..Options::default() };
    let limited = Outcome::of(&job(SLOT_AND_SIDE, TOOL), &Options { max_force: Some(200.0), ..by_force.clone() });
    assert_just_under(limited.feed_at(25.0, 10.0, -4.0), 200.0 / per_feed);
    let free = Outcome::of(&job(SLOT_AND_SIDE, TOOL), &by_force);
    let after = free.optimized.result.as_ref().unwrap().figures.peak.force.unwrap();
    assert!(after <= 1.02 * free.optimized.before.peak.force.unwrap() && free.time_share() < 0.75);
}
