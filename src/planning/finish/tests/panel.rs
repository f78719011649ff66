use super::*;
use crate::twin::{FindingKind, Twin};

fn prove(finishing: Finishing, plan: &Plan) -> Proof {
    let trial = finishing.trial(plan, "f.nc".as_ref(), Some("vmc"), &mut Diagnostics::default()).unwrap();
    let trial = std::sync::Arc::new(trial);
    let (record, stock) = Twin::checking(trial.clone(), None).finish();
    assert!(record.findings.is_empty(), "{:?}", record.findings);
    finishing.measure(plan, &trial, &stock)
}

/// A strip from the panel's shoulder, through the end of the vent, down its steep side.
#[test]
fn on_the_twin_the_panel_has_even_cusps_no_gouge_and_fewer_slow_downs_than_scanning() {
    let surface = &Surface::new(&example::part(DVec2::new(54.0, 44.0), DVec2::new(66.0, 80.0))).unwrap();
    let guides = &Guides { list: [44.1, 79.9].map(|y| example::guide(y, [54.1, 65.9], 2)).into(), file: None };
    let [guided, scanned] = [Strategy::Guided, Strategy::Scan].map(|strategy| {
        let settings = &Settings { strategy, ..example::settings().unwrap() };
        let (finishing, diagnostics) = (Finishing { surface, guides, settings }, &mut Diagnostics::default());
        let plan = finishing.plan(diagnostics, &|_| true).unwrap();
        let proof = prove(finishing, &plan);
        assert!(proof.gouge.is_none() && proof.cusps.gouge_mm() < 0.003, "{proof:?}");
        proof
    });
    assert!(guided.cusps.share_as_asked.unwrap() >= 0.95, "{guided:?}");
    assert!(scanned.cusps.share_as_asked.unwrap() < 0.5, "{scanned:?}");
    assert!(guided.slow_downs * 5 < scanned.slow_downs, "{guided:?} {scanned:?}");
}

#[test]
fn the_twin_measures_the_cusps_of_a_plate_and_a_gouge_that_was_put_in() {
    let mut case = Case::new(
        extruded(&[[0.0, 0.0], [6.0, 0.0]], [0.0, 6.0]),
        crosswise(&[[0.0, 0.0], [6.0, 0.0]], [0.0, 6.0]),
        BALL,
        Spacing::Stepover(1.0),
    );
    case.settings.feed = 500.0;
    let mut plan = case.plan();
    plan.toolpath.waypoints.iter_mut().for_each(|waypoint| waypoint.tip.z -= 0.01);
    let finishing =
        Finishing { surface: &Surface::new(&case.mesh).unwrap(), guides: &case.guides, settings: &case.settings };
    let proof = prove(finishing, &plan);
    assert!((proof.cusps.gouge_mm() - 0.01).abs() < 0.0015, "{proof:?}");
    assert!((proof.cusps.cusp_mm[1] - (3.0 - 8.75_f64.sqrt() - 0.01)).abs() < 0.0015, "{proof:?}");
    let gouge = proof.gouge.unwrap();
    assert_eq!((gouge.kind, proof.slow_downs), (FindingKind::Gouge, 0));
    assert!((gouge.point.z + 0.01).abs() < 0.0015, "{gouge:?}");
}
