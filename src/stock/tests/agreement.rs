//! Whole paths: against the simple reference, against closed forms, and against themselves.

use super::reference::{Cutter, Point, Reference};
use super::*;
use crate::collision::StockCheck;
use std::f64::consts::PI;

fn cube() -> Stock {
    block([-8.0; 3], [8.0; 3], 0.4)
}

#[test]
fn the_tuned_cut_agrees_with_the_stamping_reference() {
    let points = [
        ("flat,d=5,flute=6", Point::Rounded(0.0)),
        ("ball,d=5,flute=6", Point::Rounded(2.5)),
        ("bull,d=5,r=1,flute=6", Point::Rounded(1.0)),
        ("drill,d=5,angle=90,flute=6", Point::Cone(2.5)),
    ];
    for (seed, (text, point)) in (0..12).zip(points.into_iter().cycle()) {
        let (shape, mut stock, poses) = (shape(text), cube(), wander(&mut Rng::with_seed(seed), 12, false));
        let (grid, cutter) = (*stock.grid(), Cutter { radius: 2.5, flute: 6.0, point });
        let mut reference = Reference::new([grid.bounds.min, grid.bounds.max], grid.origin, grid.pitch, grid.counts);
        stock.cut(&through(&shape, &poses));
        reference.stamp(&cutter, poses[0].tip);
        poses.windows(2).for_each(|pair| reference.cut(&cutter, pair[0].tip, pair[1].tip, 0.01));
        let (mut excess, mut removed) = (0.0, 0.0);
        for (family, ray) in all_rays(&grid) {
            let (tuned, stamped) = (stock.ray(family, ray), reference.ray(family as usize, ray.x, ray.y));
            assert!(tuned.windows(2).all(|pair| pair[0].exit.depth < pair[1].enter.depth), "intervals overlap");
            // Stamps lie inside the sweep, so they can only leave more.
            for interval in &tuned {
                let holds = |&(enter, exit): &(f64, f64)| {
                    enter < interval.enter.depth + 2e-3 && interval.exit.depth < exit + 2e-3
                };
                assert!(stamped.iter().any(holds), "{text}, seed {seed}: {interval:?} is not in {stamped:?}");
            }
            let left: f64 = tuned.iter().map(|interval| interval.exit.depth - interval.enter.depth).sum();
            excess += stamped.iter().map(|(enter, exit)| exit - enter).sum::<f64>() - left;
            removed += 16.0 - left;
        }
        assert!(excess < 0.002 * removed, "{text}, seed {seed}: stamps leave {excess} more of {removed}");
        assert!((stock.volume() - reference.volume()).abs() < 0.02 * (4096.0 - reference.volume()));
    }
}

#[test]
fn volumes_are_exact_wherever_the_walls_fall_between_rays() {
    let mut random = Rng::with_seed(5);
    for _ in 0..10 {
        let (diameter, depth, y) =
            (between(&mut random, 4.0, 7.0), between(&mut random, 4.0, 6.0), between(&mut random, -2.0, 2.0));
        let slot = upright([[-20.0, y, 8.0 - depth], [20.0, y, 8.0 - depth]]);
        let ball_section = diameter * (depth - diameter / 2.0) + PI * diameter * diameter / 8.0;
        for (kind, section) in [("flat", diameter * depth), ("ball", ball_section)] {
            let mut stock = block([-8.0; 3], [8.0; 3], 0.25);
            assert!((stock.volume() - 4096.0).abs() < 1e-2);
            stock.cut(&through(&shape(&format!("{kind},d={diameter},flute=10")), &slot));
            let error = (4096.0 - stock.volume()) / (16.0 * section) - 1.0;
            assert!(error.abs() < 0.004, "{kind} {diameter} x {depth} is off by {error}");
        }
    }
}

#[test]
fn threads_instruction_sets_batches_and_checks_change_nothing() {
    for (seed, text) in (0..).zip(TOOLS) {
        let (shape, poses) = (shape(text), wander(&mut Rng::with_seed(seed), 10, true));
        let strokes = through(&shape, &poses);
        let checked = |threads, level| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let (mut stock, mut check) = (Stock { level, ..cube() }, StockCheck::new(None));
            let outcomes = pool.install(|| check.cut_and_check(&mut stock, &strokes));
            (stock, outcomes, check.take_least_stickout())
        };
        let best = checked(3, fearless_simd::Level::new());
        assert!(best == checked(1, fearless_simd::Level::baseline()), "{text}");
        let mut singly = cube();
        strokes.chunks(1).for_each(|stroke| singly.cut(stroke));
        assert!(singly == best.0, "{text}");
    }
}

#[test]
fn a_second_equal_pass_removes_nothing_and_claims_no_surface() {
    for (seed, text) in (20..).zip(TOOLS) {
        let (shape, mut stock) = (shape(text), cube());
        let mut strokes = through(&shape, &wander(&mut Rng::with_seed(seed), 6, true));
        stock.cut(&strokes);
        let first = stock.clone();
        strokes.iter_mut().for_each(|stroke| stroke.mark += 100);
        stock.cut(&strokes);
        assert!(stock == first && first.volume() < 4050.0, "{text}");
    }
}

#[test]
fn an_uncut_stock_and_its_clones_take_next_to_no_memory() {
    let blank = block([0.0; 3], [2000.0, 1000.0, 300.0], 0.5);
    let mut cut = blank.clone();
    cut.cut(&through(&shape("flat,d=10"), &upright([[50.0, 50.0, 299.0], [60.0, 50.0, 299.0]])));
    assert!(Stock::bytes_held([&blank, &cut]) < 1 << 20);
    assert!(blank.volume() > cut.volume() + 100.0);
}

#[test]
fn a_pitch_that_cannot_fit_is_refused_with_one_that_can() {
    let bounds = Aabb::new(DVec3::ZERO, DVec3::splat(500.0));
    let message = Grid::new(bounds, 0.001).unwrap_err().message;
    let advised = message.split(' ').rev().nth(2).unwrap().parse().unwrap();
    assert!(Grid::new(bounds, advised).is_ok() && Grid::new(bounds, advised * 0.9).is_err(), "{message}");
}
