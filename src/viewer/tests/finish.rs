use super::{User, on_screen};
use crate::planning::finish::Guides;
use crate::viewer::{Viewer, Waker};
use egui_kittest::kittest::Queryable;
use glam::DVec3;

impl User {
    fn click_surface(&mut self, point: [f64; 3]) {
        let at = on_screen(self.0.state().view, &self.viewer().camera, point.into()).unwrap();
        self.drag(at, at);
    }
}

#[test]
fn guides_are_drawn_by_clicking_and_give_a_path_that_is_saved_and_played() {
    let folder = tempfile::tempdir().unwrap();
    let surface = folder.path().join("plate.obj");
    std::fs::write(&surface, "v 0 0 0\nv 20 0 0\nv 20 10 0\nv 0 10 0\nf 1 2 3 4\n").unwrap();
    let mut viewer = Viewer::new(Waker::new(|| {}), None);
    viewer.preferences.recent.push(folder.path().join("earlier.nc"));
    let mut user = User::of(viewer);
    user.click("Finishing");
    user.click("Open surface…");
    user.wait_for_sight("plate.obj");
    user.0.get_by_label_contains("plate.obj").click();
    user.settle();
    user.click("Open");
    user.wait_for_sight("· 2 triangles");
    assert!(user.sees("Click on the surface to begin"));

    // The middle point comes last, and the second guide is drawn the other way.
    [[2.0, 2.0, 0.0], [18.0, 2.0, 0.0], [10.0, 2.0, 0.0]].into_iter().for_each(|point| user.click_surface(point));
    user.click("New guide");
    [[18.0, 7.9, 0.0], [2.0, 5.0, 0.0]].into_iter().for_each(|point| user.click_surface(point));
    user.click("Stepover");
    user.type_into("Gap 1", "2");
    user.wait_for_sight("4 passes, 0.99");
    [[2.0, 5.0, 0.0], [2.0, 7.9, 0.0], [10.0, 9.5, 0.0]].into_iter().for_each(|point| user.click_surface(point));
    user.wait_for_sight("5 passes");
    user.click("Undo");
    user.wait_for_sight("4 passes, 1.96");

    user.click("Calculate the path");
    user.wait_for_sight("Play on the machine");
    for button in ["Save…", "Save program…"] {
        user.click(button);
        user.click("Save");
    }
    let guides = Guides::read(&folder.path().join("plate-guides.csv")).unwrap();
    assert!(guides.list[0].points[1].at.distance(DVec3::new(10.0, 2.0, 0.0)) < 0.01);
    assert!(guides.list[1].points[1].at.distance(DVec3::new(2.0, 7.9, 0.0)) < 0.01);

    user.click("Play on the machine");
    user.wait_until(|viewer| viewer.document.is_some());
    assert_eq!((user.viewer().mode, user.viewer().playback.playing), ("mode-replay", true));
    let saved = std::fs::read_to_string(folder.path().join("plate.nc")).unwrap();
    assert_eq!(user.document().prepared.toolpath.sources[0].text, saved);
}
