use super::*;
use crate::machine::Mend;
use crate::machine::UnitMotion::{A, B, Base, C, X, Y, Z};

fn file(code: &str) -> MachineFile {
    MachineFile::new(described(code), &mut Diagnostics::default()).unwrap()
}

fn kinds(file: &MachineFile) -> Vec<&'static str> {
    file.build().faults().iter().map(|fault| fault.kind).collect()
}

#[test]
fn assigning_moves_the_chosen_parts_and_no_others() {
    let (mut file, mut random) = (file("640213"), fastrand::Rng::with_seed(5));
    unit(&mut file.description, Base).parts = vec!["ba*".into()];
    let parts = file.parts().to_vec();
    let mut wanted: Vec<_> = file.build().parts.iter().map(|part| part.unit).collect();
    for _ in 0..200 {
        let (chosen, to) = ([(); 3].map(|()| random.usize(..parts.len())), random.usize(..6));
        file.description.assign(&parts, &chosen, Some(to));
        chosen.iter().for_each(|&part| wanted[part] = Some(to));
        assert_eq!(file.build().parts.iter().map(|part| part.unit).collect::<Vec<_>>(), wanted);
        assert!(!kinds(&file).contains(&"part-in-two-units"));
    }
    file.description.assign(&parts, &(0..parts.len()).collect::<Vec<_>>(), Some(0));
    assert!(file.description.units[0].parts.len() <= 6, "whole groups are listed by their own name");
}

#[test]
fn relinking_keeps_units_and_the_meaning_of_their_directions() {
    let mut file = file("41203");
    unit(&mut file.description, X).direction = Some(DVec3::new(-1.0, 0.1, 0.0));
    file.description.relink(&"62031".parse().unwrap());
    let description = &mut file.description;
    assert_eq!((description.unit_index(A), unit(description, C).parts.len()), (None, 0));
    assert_eq!(unit(description, X).direction, Some(DVec3::new(1.0, -0.1, 0.0)));
    assert_eq!([X, Z].map(|motion| unit(description, motion).spindle), [true, false]);
    assert_eq!(kinds(&file), ["part-in-no-unit", "missing-pivot", "empty-unit"]);
}

#[test]
fn a_unit_that_takes_a_motion_keeps_its_place() {
    let mut file = file("41203");
    file.description.set_motion(1, Y);
    file.description.set_motion(0, B);
    assert_eq!((file.description.link_code.as_str(), kinds(&file)), ("52103", vec![]));
    assert_eq!(file.description.units[1].parts, ["x-unit"]);
}

#[test]
fn each_offered_mend_ends_its_fault() {
    type Spoil = fn(&mut Description);
    let cases: [(Mend, Spoil); 9] = [
        (Mend::Relink, |machine| machine.link_code = "64x0021".into()),
        (Mend::Relink, |machine| machine.link_code = "40213".into()),
        (Mend::Relink, |machine| unit(machine, X).spindle = true),
        (Mend::Reverse, |machine| unit(machine, A).direction = Some(DVec3::X)),
        (Mend::UsualDirection, |machine| unit(machine, X).direction = Some(DVec3::Z)),
        (Mend::UsualDirection, |machine| unit(machine, X).direction = Some(DVec3::ZERO)),
        (Mend::CentrePivot, |machine| unit(machine, C).pivot = None),
        (Mend::CentrePivot, |machine| unit(machine, C).pivot = Some(DVec3::X * 900.0)),
        (Mend::Forget, |machine| machine.covers.push("door".into())),
    ];
    for (mend, spoil) in cases {
        let mut file = file("640213");
        spoil(&mut file.description);
        let (fault, parts) = (file.build().faults().remove(0), file.parts().to_vec());
        assert_eq!(fault.mend, Some(mend));
        file.description.mend(&fault, &parts);
        assert_eq!((file.description.link_code.as_str(), kinds(&file)), ("640213", vec![]), "{}", fault.message);
    }
}

#[test]
fn the_table_and_the_nose_lie_on_their_units() {
    let mut file = file("1203");
    (file.description.table.centre, file.description.spindle.nose) = (DVec3::Z * 300.0, DVec3::ZERO);
    assert_eq!(kinds(&file), ["table-far", "nose-far"]);
}
