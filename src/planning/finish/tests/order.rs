use super::*;
use crate::planning::finish::order::ordered;
use crate::planning::finish::pass::Piece;

fn piece(y: f64, span: [f64; 2]) -> Piece {
    Piece { centres: span.map(|x| DVec3::new(x, y, 0.0)).into(), normals: [DVec3::Z; 2], span }
}

#[test]
fn a_window_splits_passes_into_four_groups_that_run_shortest_first() {
    let case = plate_with_window();
    let plan = case.plan();
    assert_eq!((plan.preview.passes, plan.summary.pieces, plan.summary.groups), (13, 16, 4));
    assert!(case.crossings(&plan, 0, 13.0).iter().all(|centre| (centre.y - 6.0).abs() > 1.9 || centre.z > 3.1));
    let on_plate: Vec<DVec3> = case.centres(&plan).into_iter().filter(|centre| centre.z < 3.001).collect();
    let part = |c: &DVec3| {
        if (c.y - 6.0).abs() > 1.5 {
            "whole"
        } else if c.x < 13.0 {
            "short"
        } else {
            "long"
        }
    };
    let mut parts: Vec<&str> = on_plate.iter().map(part).collect();
    parts.dedup();
    assert_eq!(parts, ["short", "long", "whole"]);
    assert!(on_plate.iter().all(|centre| centre.z > 2.998), "the tool rolls over an edge");
}

#[test]
fn no_other_flips_make_the_air_moves_shorter() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..20 {
        // Four groups of two or three pieces, with an empty pass after each.
        let mut passes = Vec::new();
        for _ in 0..4 {
            let (x, y, length) = (random.f64() * 50.0, random.f64() * 50.0, 5.0 + random.f64() * 20.0);
            passes.extend((0..random.u8(2..4)).map(|row| vec![piece(y + 4.0 * f64::from(row), [x, x + length])]));
            passes.push(Vec::new());
        }
        let groups = ordered(passes, Direction::Zigzag);
        let air = |choice: usize| {
            let ends = |index: usize| {
                let (group, flip) = (&groups[index], choice >> (2 * index));
                let mut ends = [group[0].centres[flip & 1], group[group.len() - 1].centres[1 - (flip & 1)]];
                ends.rotate_left(flip >> 1 & 1);
                ends
            };
            (1..4).map(|index| ends(index - 1)[1].distance(ends(index)[0])).sum::<f64>()
        };
        assert!((0..256).all(|choice| air(0) <= air(choice) + 1e-9));
        let runs_forwards = |piece: &Piece| piece.centres[0].x < piece.centres[1].x;
        assert!(
            groups.iter().all(|group| group.windows(2).all(|pair| runs_forwards(&pair[0]) != runs_forwards(&pair[1])))
        );
    }
}

#[test]
fn one_way_passes_all_run_as_the_first_guide_does() {
    let mut case = plate_with_window();
    case.settings.direction = Direction::OneWay;
    case.guides.list[0].points.reverse();
    let centres = case.centres(&case.plan());
    let cuts: Vec<_> = centres.windows(2).filter(|pair| pair[0].z.max(pair[1].z) < 3.001).collect();
    assert!(cuts.len() > 100 && cuts.iter().all(|pair| pair[1].x < pair[0].x));
}
