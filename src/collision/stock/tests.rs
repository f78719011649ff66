use super::*;
use crate::stock::tests::{TOOLS, between, block, shape, through, upright, wander};
use crate::stock::{ToolPose, ToolShape};
use crate::tool::{Attachment, ToolSpec};
use fastrand::Rng;

const SHORT: &str = "flat,d=10,flute=10,stickout=20,holder=30x40";

fn plate(pitch: f64) -> Stock {
    block([0.0, 0.0, -40.0], [50.0, 40.0, 0.0], pitch)
}

fn rapid<'a>(shape: &'a ToolShape, poses: &[ToolPose]) -> Vec<Stroke<'a>> {
    through(shape, poses).into_iter().map(|stroke| Stroke { may_cut: false, ..stroke }).collect()
}

/// A contact's stroke and part, and where the tip is as it begins.
type Contact<Tip> = (usize, ToolPart, Tip);

fn contacts(stock: &mut Stock, strokes: &[Stroke]) -> Vec<Contact<DVec3>> {
    let outcomes = StockCheck::new(None).cut_and_check(stock, strokes);
    let all = outcomes
        .iter()
        .enumerate()
        .flat_map(|(index, outcome)| outcome.contacts.iter().map(move |contact| (index, contact)));
    all.map(|(i, contact)| (i, contact.part, strokes[i].from.tip.lerp(strokes[i].to.tip, contact.from_share))).collect()
}

#[track_caller]
fn assert_contacts(found: &[Contact<DVec3>], expected: &[Contact<[f64; 3]>]) {
    let same =
        |(a, b): (&Contact<DVec3>, &Contact<[f64; 3]>)| (a.0, a.1) == (b.0, b.1) && a.2.distance(b.2.into()) < 0.04;
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(same), "{found:?}");
}

#[test]
fn one_rapid_through_two_walls_is_two_contacts() {
    let mut stock = plate(0.4);
    stock.cut(&through(&shape("flat,d=30"), &upright([[25.0, -20.0, -9.0], [25.0, 60.0, -9.0]])));
    let found = contacts(&mut stock, &rapid(&shape(SHORT), &upright([[-30.0, 20.0, -3.0], [90.0, 20.0, -3.0]])));
    assert_contacts(&found, &[(0, ToolPart::Cutter, [-5.0, 20.0, -3.0]), (0, ToolPart::Cutter, [35.0, 20.0, -3.0])]);
}

#[test]
fn the_cutter_clears_the_way_for_the_shank_but_not_for_the_holder() {
    for tool in [SHORT, "flat,d=10,flute=0.3,stickout=20,holder=30x40", "ball,d=10,flute=10,stickout=20,holder=30x40"] {
        let found =
            contacts(&mut plate(0.4), &through(&shape(tool), &upright([[25.0, 20.0, 5.0], [25.0, 20.0, -30.0]])));
        assert_contacts(&found, &[(0, ToolPart::Holder, [25.0, 20.0, -20.0])]);
    }
}

#[test]
fn a_neck_strikes_what_its_cutter_removes_only_later() {
    // Rising through the plate from below, the neck leads and the wide head then cuts all that it hit.
    let tool = shape("tslot,d=12,flute=3,neck=4,stickout=90");
    let poses = upright([[-20.0, 20.0, -50.0], [25.0, 20.0, 5.0]]);
    let mut thin_plate = block([0.0, 0.0, -3.0], [50.0, 40.0, 0.0], 0.4);
    let found = contacts(&mut thin_plate, &through(&tool, &poses));
    assert_contacts(&found[..1], &[(0, ToolPart::Shank, [-2.0, 20.0, -28.0])]);
}

#[test]
fn retracing_a_cut_at_rapid_touches_nothing() {
    for (seed, text) in (0..).zip(TOOLS) {
        let (tool, mut poses) =
            (shape(&format!("{text},stickout=60")), wander(&mut Rng::with_seed(seed), 8, seed % 2 == 0));
        let mut stock = block([-8.0; 3], [8.0; 3], 0.3);
        stock.cut(&through(&tool, &poses));
        poses.reverse();
        let found = contacts(&mut stock, &rapid(&tool, &poses));
        assert!(found.iter().all(|contact| contact.1 != ToolPart::Cutter), "{text}: {found:?}");
    }
}

#[test]
fn a_tilting_holder_is_caught_between_the_ends_of_its_move() {
    // Both ends are clear, and the swing between them takes the holder through a post.
    let lean = |degrees: f64| ToolPose {
        tip: DVec3::ZERO,
        axis: DVec3::new(degrees.to_radians().sin(), 0.0, degrees.to_radians().cos()),
    };
    let (tool, mut post) = (shape(SHORT), block([-1.0, 10.0, 30.0], [1.0, 20.0, 32.0], 0.2));
    let outcomes = StockCheck::new(None).cut_and_check(&mut post, &through(&tool, &[lean(-60.0), lean(60.0)]));
    let [contact] = outcomes[0].contacts[..] else { panic!("{outcomes:?}") };
    let touch = 1f64.atan2(30.0) + (125f64.sqrt() / 30f64.hypot(1.0)).asin();
    assert_eq!(contact.part, ToolPart::Holder);
    assert!((120.0 * contact.from_share - 60.0 + touch.to_degrees()).abs() < 0.5, "{contact:?}");
}

#[test]
fn an_attachment_collides_as_part_of_the_holder() {
    let mut spec: ToolSpec = format!("1:{SHORT}").parse().unwrap();
    let outline = vec![[10.0, -5.0], [30.0, 5.0], [20.0, 0.0], [30.0, -5.0], [10.0, 5.0]];
    spec.attachments.push(Attachment { outline, bottom: -22.0, top: 10.0 });
    let tool = ToolShape::new(&spec.build(&mut Default::default()).unwrap());
    let found = contacts(&mut plate(0.4), &through(&tool, &upright([[-60.0, 10.0, 1.0], [-20.0, 14.0, 1.0]])));
    assert_contacts(&found, &[(0, ToolPart::Holder, [-30.0, 13.0, 1.0])]);
}

#[test]
fn a_tool_thinner_than_the_pitch_is_seen_and_its_own_holes_are_free() {
    let (tool, mut random) = (shape("flat,d=0.2,flute=2,stickout=20"), Rng::with_seed(4));
    for _ in 0..10 {
        let (x, y) = (between(&mut random, 5.0, 40.0), between(&mut random, 5.0, 35.0));
        let found = contacts(&mut plate(1.0), &rapid(&tool, &upright([[x, y, 5.0], [x, y, -1.5]])));
        assert_contacts(&found, &[(0, ToolPart::Cutter, [x, y, 0.0])]);
        let mut pecks = through(
            &tool,
            &upright([[x, y, 1.0], [x, y, -4.0], [x, y, 1.0], [x, y, -3.9], [x, y, -6.0], [x + 3.0, y, -6.0]]),
        );
        (pecks[1].may_cut, pecks[2].may_cut) = (false, false);
        let found = contacts(&mut plate(1.0), &pecks);
        assert!(matches!(found[..], [(4, ToolPart::Shank, tip)] if tip.x - x < 0.15), "{found:?}");
    }
}

#[test]
fn the_least_stickout_clears_and_a_hair_less_does_not() {
    for (seed, holder) in (0..6).zip(["12x40", "8-20x15+30x20", "10x5+24x30"].into_iter().cycle()) {
        let poses = wander(&mut Rng::with_seed(seed), 6, seed >= 3);
        let run = |stickout: f64| {
            let (tool, mut check) =
                (shape(&format!("ball,d=4,flute=4,stickout={stickout},holder={holder}")), StockCheck::new(None));
            let outcomes = check.cut_and_check(&mut block([-8.0; 3], [8.0; 3], 0.4), &through(&tool, &poses));
            let strikes =
                outcomes.iter().flat_map(|outcome| &outcome.contacts).any(|contact| contact.part == ToolPart::Holder);
            (check.take_least_stickout(), strikes)
        };
        let (least, _) = run(40.0);
        let margin = if seed >= 3 { 0.3 } else { 0.06 };
        assert_eq!((run(least + margin).1, run(least - margin).1), (false, true), "seed {seed}: {least}");
    }
}

#[test]
fn a_near_miss_is_reported_only_within_its_distance() {
    let tool = shape(SHORT);
    let strokes = through(&tool, &upright([[25.0, 20.0, 5.0], [25.0, 20.0, -19.0]]));
    let near = |distance| StockCheck::new(Some(distance)).cut_and_check(&mut plate(0.5), &strokes).remove(0).contacts;
    assert!(near(0.9).is_empty());
    assert!(matches!(near(2.0)[..], [contact] if contact.near_miss && (contact.from_share * 24.0 - 23.0).abs() < 0.02));
}

#[test]
fn load_follows_the_cut_along_one_long_stroke() {
    let tool = shape("flat,d=8");
    for (end, section) in [([70.0, 20.0, -3.0], 24.0), ([70.0, 35.0, -3.0], 24.0)] {
        let strokes = through(&tool, &upright([[-20.0, 10.0, -3.0], end]));
        let outcome = StockCheck::new(None).cut_and_check(&mut plate(0.2), &strokes).remove(0);
        let slot_mm = strokes[0].from.tip.distance(end.into()) / outcome.load.len() as f64;
        let per_mm: Vec<f64> = outcome.load.iter().map(|&mm3| f64::from(mm3) / slot_mm).collect();
        assert!(per_mm[..15].iter().chain(&per_mm[80..]).all(|&load| load == 0.0), "{per_mm:?}");
        assert!(per_mm[25..65].iter().all(|load| (load / section - 1.0).abs() < 0.03), "{per_mm:?}");
    }
}
