//! The mistakes that crash real machines, each beside the program that is right.

use milltwin::Job;

/// With their holders, the tools are 90, 130 and 65 mm long. Tool 9 is never loaded.
const TOOLS: [&str; 4] = [
    "1:flat,d=10,flute=25,stickout=40,holder=30x50",
    "2:drill,d=8,angle=118,flute=60,stickout=80,holder=30x50",
    "5:flat,d=6,flute=12,stickout=15,holder=20x50",
    "9:flat,d=6,flute=12,stickout=250,holder=20x50",
];

/// It ends on line 8, with tool 1 at the end of a slot.
const SLOT: &str = "O1; G21 G90 G54; T1 M6; S5000 M3; G0 X20. Y30.; G43 H1 Z10.; G1 Z-5. F300.; X50.";

fn job(machine: &str, blocks: &str) -> Job {
    let job = Job::from_program_text("part.nc", &format!("{}\nM30\n", blocks.replace("; ", "\n")));
    TOOLS.iter().fold(job.machine(machine).stock("box:0,0,-20,100,60,0").pitch_mm(1.0), |job, tool| job.tool(tool))
}

fn found(job: &Job) -> Vec<(&'static str, u32)> {
    job.simulate().unwrap().findings().map(|finding| (finding.kind, finding.line.unwrap_or(0))).collect()
}

#[track_caller]
fn assert_first_findings(machine: &str, start: &str, cases: &[(&str, Option<(&str, u32)>)]) {
    let first = |blocks| found(&job(machine, &format!("{start}; {blocks}"))).first().copied();
    let faults: Vec<_> = cases.iter().map(|&(blocks, want)| (blocks, want, first(blocks))).collect();
    assert_eq!(faults.into_iter().filter(|(_, want, got)| want != got).collect::<Vec<_>>(), []);
}

#[test]
fn a_length_offset_that_is_stale_missing_or_reversed_is_found_on_a_rapid_too() {
    let start = format!("{SLOT}; G0 Z25.; G91 G28 Z0; T2 M6; S2000 M3; G90 G0 X80. Y30.");
    let cases = [
        ("G43 H2 Z10.; G81 Z-5. R2. F100.", None),
        // Tool 2 is 40 mm longer than H1 says.
        ("Z41.; G43 H2 Z10.", None),
        ("Z39.; G43 H2 Z10.", Some(("wrong-length-offset", 14))),
        ("G43 Z10.", Some(("wrong-length-offset", 14))),
        ("G43 H2 Z10.; G49 Z25.", Some(("doubtful", 15))),
        ("G43 H0 Z10.", Some(("doubtful", 14))),
        ("G44 H2 Z10.", Some(("doubtful", 14))),
        ("G10 L11 P2 R-15.; G43 H2 Z10.", Some(("doubtful", 14))),
    ];
    assert_first_findings("vmc", &start, &cases);
    let first_has_none = format!("{}; G43 H2 Z10.; G81 Z-5. R2. F100.", start.replace("G43 H1 ", ""));
    assert_eq!(found(&job("vmc", &first_has_none)), [("doubtful", 7)]);
}

#[test]
fn what_a_control_may_do_otherwise_is_never_clear() {
    let cases = [
        ("M0; M3; X60.", None),
        ("M0; X60.", Some(("doubtful", 10))),
        ("T2 M6; G91 G28 Z0", Some(("doubtful", 9))),
        ("G0 Z25; X80", Some(("doubtful", 9))),
        ("G95 X60. F0.1", None),
        ("G95 X60. F500.", Some(("doubtful", 9))),
        ("G41 D0 X60.; G40 X70.", Some(("doubtful", 9))),
    ];
    assert_first_findings("none", SLOT, &cases);
}

#[test]
fn machine_coordinates_hold_for_the_tool_in_the_spindle() {
    let cases = [
        ("G0 Z25.; G53 Z0", None),
        ("G0 Z25.; G53 Z1.", Some(("overtravel", 10))),
        ("G0 Z25.; G53 Z0; T5 M6; X0; G53 Z0; G53 X0; T2 M6; X80.; G43 H2 Z10.", None),
    ];
    assert_first_findings("vmc", SLOT, &cases);
    assert_eq!(found(&job("vmc", "G21 G91 G28 Z0; G28 X0 Y0; G90; T2 M6; G0 X0 Y0; G43 H2 Z10.")), []);
    // A tool that is 25 mm shorter passes over the part at a height of the spindle where the longer one strikes.
    let passes = |tool: u32, z: i32| {
        let blocks = format!("G21 G90; T{tool} M6; G0 X-20. Y30.; G53 Z{z}.; X20.");
        job("vmc", &blocks).simulate().unwrap().is_safe()
    };
    let heights: Vec<i32> = (-600..0).collect();
    let [long, short] = [1, 5].map(|tool| heights.partition_point(|&z| !passes(tool, z)));
    assert_eq!(long - short, 25);
    // There the short tool is clear, and the change for a long one is not, whatever moves come between.
    let change = format!("G21 G90; T5 M6; G53 Z{}.; G0 X20. Y30.; T2 M6; G43 H2 Z50.; X30.", heights[short] + 5);
    assert_eq!(found(&job("vmc", &change)).first(), Some(&("rapid-into-stock", 6)));
}

#[test]
fn a_swivelling_head_turns_at_g53_1_and_rises_straight_after_g69() {
    let start = "O5; G21 G90 G54; T2 M6; S2000 M3; G53 G0 Z0";
    let hole = "G68.2 X50. Y30. Z0 I0 J30. K0; G53.1; G0 X0 Y0 Z100.; G43 H2 Z30.; G1 Z-15. F100.";
    let (drawn_out, left_in) = (format!("{hole}; G0 Z30.; G69; G91 G28 Z0"), format!("{hole}; G69; G91 G28 Z0"));
    let cases = [
        ("G68.2 X0 Y-30. Z-15. I0 J90. K0; G53.1", None),
        (&drawn_out, None),
        (&left_in, Some(("rapid-into-stock", 12))),
    ];
    assert_first_findings("head-head", start, &cases);
    let from_the_start = "G21 T2 M6; G68.2 X50. Y0 Z-10. I0 J45. K0; G53.1; G0 X0 Y0; G43 H2 Z30.";
    assert_eq!(found(&job("head-head", from_the_start)), []);
    // On a tilting table, Z runs along the hole.
    assert_first_findings("trunnion-ac", start, &[(&drawn_out, None), (&left_in, None)]);
}
