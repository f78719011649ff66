use super::*;
use crate::toolpath::{Feed, Toolpath};
use glam::DVec3;
use std::path::Path;

fn read(bytes: &[u8]) -> (Listing, Toolpath) {
    let source = Arc::new(Source::decode(Path::new("part.nc"), bytes.into()).unwrap());
    let toolpath = crate::program::read(source.clone(), &Context::default(), &mut Diagnostics::default()).unwrap();
    (Listing::of(source, &Context::default()).unwrap(), toolpath)
}

fn edited(text: &str, changes: impl IntoIterator<Item = (u32, Change)>) -> String {
    String::from_utf8(read(text.as_bytes()).0.apply(text.as_bytes(), &changes.into_iter().collect()).bytes).unwrap()
}

fn feed_to(x: f64, z: f64, feed: f64) -> Waypoint {
    Waypoint::to(DVec3::new(x, 0.0, z), Feed::PerMinute(feed))
}

#[test]
fn a_feed_holds_for_its_line_alone_and_the_rest_stays() {
    let text = "%\n(setup)\nG21 G0 X0 Y0 Z0\nN10 g1 x10 f100 (in)\n  X20 ; on\nX30\nX40\n";
    let expected = "%\n(setup)\nG21 G0 X0 Y0 Z0\nN10 g1 x10 f250 (in)\n  X20 F100 ; on\nX30 F50\nX40 F100\n";
    assert_eq!(edited(text, [(4, Change::Feed(2.5)), (6, Change::Feed(0.5))]), expected);
    assert_eq!(edited("G20G0X0Y0Z0\nG1X1.F10\nX2.", [(3, Change::Feed(2.0))]), "G20G0X0Y0Z0\nG1X1.F10\nX2.F20.");
}

#[test]
fn every_way_of_saving_comes_back_as_it_was() {
    let [old, new] =
        ["F100", "F200"].map(|feed| format!("G21 (仕上げ)\nG0 X0 Y0 Z0\nG1 X5 {feed} (能力\u{3000}表)\nM30\n"));
    let ways: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| encoding_rs::SHIFT_JIS.encode(&text.replace('\n', "\r\n")).0.into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace('\n', "\n\r\r").into(),
        |text| format!("\0\0{}\x1a", text.replace('\n', "\r\r\n").replace(' ', "\u{a0}")).into(),
    ];
    for save in ways {
        assert_eq!(read(&save(&old)).0.apply(&save(&old), &[(3, Change::Feed(2.0))].into()).bytes, save(&new));
    }
}

#[test]
fn lines_that_cannot_change_meet_the_programmed_feed() {
    for rest in ["G84 Z-5 R1\n", "/X20\n", "IF [1 EQ 1] GOTO 9\nX20\nN9 M30\n"] {
        let start = "G21 G0 X0 Y0 Z5 S100 M3\nG1 X10 F";
        assert_eq!(
            edited(&format!("{start}100\n{rest}"), [(2, Change::Feed(3.0))]),
            format!("{start}300\nF100\n{rest}")
        );
    }
}

#[test]
fn any_factors_reach_exactly_their_moves_through_loops_and_calls() {
    let text = "O1\nG21 G90 G0 X0 Y0 Z0 S1000 M3\nG91 G1 X1 F100\nM98 P2 L2\nX2 F300\nM98 P2\nX3\n#1=0\nWHILE [#1 LT 3] DO1\n\
                Y1\nY2 F[50*4]\nY3\n#1=#1+1\nEND1\nG93 X1 F6\nX2 F8\nG95 X1 F0.1\nG94 X4\nM30\nO2\nZ-1\nZ1 F120\nZ2\nM99\n";
    let ((listing, before), mut random) = (read(text.as_bytes()), fastrand::Rng::with_seed(5));
    let free: Vec<_> =
        before.waypoints.iter().filter(|w| !w.is_rapid() && listing.freedom(w) >= Freedom::Feed).collect();
    assert!(free.iter().all(|w| w.line != 21 && w.line != 10) && free.iter().any(|w| w.line == 23));
    for _ in 0..200 {
        let factors: BTreeMap<_, _> = free.iter().map(|w| (w.line, [1.0, 1.0, 0.5, 2.0][random.usize(..4)])).collect();
        let changes = factors.iter().filter(|(_, factor)| **factor != 1.0).map(|(&line, &by)| (line, Change::Feed(by)));
        let after = read(edited(text, changes).as_bytes()).1;
        assert_eq!(after.waypoints.len(), before.waypoints.len());
        for (index, (old, new)) in before.waypoints.iter().zip(&after.waypoints).enumerate().skip(1) {
            let (from, orientation) = before.before(index);
            let [was, is] = [old, new].map(|to| to.feed_seconds(from, orientation).unwrap());
            assert!((was / is - factors.get(&old.line).unwrap_or(&1.0)).abs() < 1e-9, "line {}", old.line);
        }
    }
}

#[test]
fn increments_of_a_split_move_add_up_in_inches() {
    let text = "G20 G0 X0 Y0 Z0\nG91 G1 X1. F10. (cut)\nX1.\n";
    let moves = vec![feed_to(25.4 / 3.0, 0.0, 508.0), feed_to(50.8 / 3.0, 0.0, 381.0), feed_to(25.4, 0.0, 127.0)];
    let expected = "G20 G0 X0 Y0 Z0\nG91 G1 X0.3333 F20. (cut)\nG1 X0.3334 F15.\nG1 X0.3333 F5.\nX1. F10.\n";
    assert_eq!(edited(text, [(2, Change::Moves(moves))]), expected);
}

#[test]
fn the_motion_mode_is_given_again_after_a_rapid_takes_a_cuts_place() {
    let text = "G21 G0 X0 Y0 Z0\nG1 X10 F100\nN3 X20\n(note)\nN5 X30\n";
    let rapid = Waypoint::to(DVec3::X * 20.0, Feed::Rapid);
    let changes = [(2, Change::Moves(Vec::new())), (3, Change::Moves(vec![rapid]))];
    assert_eq!(edited(text, changes), "G21 G0 X0 Y0 Z0\nF100\nN3 G0 X20.\n(note)\nN5 G1 X30\n");
}

#[test]
fn only_simple_moves_may_change_their_shape() {
    let text = "G21 G0 X0 Y0 Z0\nG1 X1 F100\nG41 D1 X9\nX20\nG40 X30\nX[40]\nX50 A5\nG81 Z-1 R1\nG80\nG2 X60 R5\n";
    let (listing, toolpath) = read(text.as_bytes());
    let of = |line| listing.freedom(toolpath.waypoints.iter().find(|w| w.line == line).unwrap());
    let (feed, shape) = (Freedom::Feed, Freedom::Shape);
    assert_eq!([2, 6, 7, 8, 10].map(of), [shape, feed, feed, Freedom::Slower, shape]);
}
