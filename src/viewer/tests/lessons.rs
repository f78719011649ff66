//! Taking lessons.

use super::*;
use crate::lesson::{Answer, Jog, JogMove, Lesson, Step, Task, body_name};
use crate::report::{Language, Locale};
use crate::viewer::{Preferences, Tag};
use glam::DVec2;
use std::path::PathBuf;

fn slots() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/formats/lesson-v1.toml")
}

struct Learner(User);

impl Learner {
    fn at(lesson: PathBuf, step: Option<usize>, preferences: Option<PathBuf>) -> Self {
        let mut viewer = Viewer::new(Waker::new(|| {}), preferences);
        viewer.preferences.language = Language::English;
        viewer.apply(Command::SetLesson(Some((lesson, step))));
        let mut learner = Self(User::of(viewer));
        learner.0.settle();
        learner
    }

    fn locale(&self) -> Locale {
        self.0.viewer().locale()
    }

    fn press(&mut self, key: &str) {
        self.0.click(&self.locale().text(key));
    }

    fn check(&mut self) -> bool {
        let [right, wrong] = ["lesson-right", "lesson-wrong"].map(|key| self.locale().text(key));
        self.press("lesson-check");
        self.0.wait(|user| user.sees(&right) || user.sees(&wrong));
        self.0.sees(&right)
    }

    /// Through the task's own controls, from the answer `now`.
    fn enter(&mut self, task: &Task, now: &Answer, answer: &Answer) {
        let locale = self.locale();
        match (task, now, answer) {
            (Task::Choose(choices), Answer::Choices(now), Answer::Choices(ticks)) => {
                let changed = choices.iter().zip(now.iter().zip(ticks)).filter(|(_, (now, due))| now != due);
                let mut changed: Vec<_> =
                    changed.map(|(choice, (_, due))| (*due, choice.text.get(locale.language))).collect();
                changed.sort();
                changed.into_iter().for_each(|(_, text)| self.0.click(text));
            }
            (Task::Number(_), _, Answer::Text(typed)) => self.replace_text("lesson-answer", typed),
            (Task::Edit(..), _, Answer::Text(typed)) => self.replace_text("lesson-editor", typed),
            (Task::Pick(_), _, Answer::Text(body)) => self.pick(body),
            (_, _, &Answer::Place { line: 0, step }) => {
                let name = format!("{step}  {}", self.0.document().prepared.toolpath.steps[step as usize - 1].name);
                self.0.click(&name);
            }
            (_, _, Answer::Place { line, .. }) => self.0.click(&locale.fill("place-line", [("line", line.into())])),
            (Task::Jog(jog), _, Answer::Jogs(moves)) => self.jog(jog, moves),
            (Task::Change(values, _), _, Answer::Values(numbers)) => {
                let typed = values.iter().zip(numbers);
                typed.for_each(|(value, number)| {
                    self.0.type_into(value.label.get(locale.language), &number.to_string())
                });
            }
            _ => panic!("{answer:?} does not answer the task"),
        }
    }

    fn replace_text(&mut self, field: &str, text: &str) {
        self.press(field);
        self.0.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.0.event(Event::Text(text.into()));
        self.0.settle();
    }

    /// Clicks where the body can be seen, or with `!` before its name, another.
    fn pick(&mut self, wanted: &str) {
        let (screen, prepared) = (self.0.0.state(), &self.0.document().prepared);
        let camera = screen.viewer.camera;
        let mut places = (0..21 * 21)
            .map(|index| DVec2::new((index % 21 - 10).into(), (index / 21 - 10).into()) * 0.06)
            .collect::<Vec<_>>();
        places.sort_by(|a, b| a.length().total_cmp(&b.length()));
        let fits = |name: &str| wanted.strip_prefix('!').map_or(name == wanted, |other| name != other);
        let shows = |place: &DVec2| {
            let hit = screen.drawing.cast(camera.eye(), camera.ray(*place)).map(|(hit, _)| hit.tag);
            matches!(hit, Some(Tag::Body(party)) if fits(body_name(party, prepared)))
        };
        let place = places.into_iter().find(shows).unwrap_or_else(|| panic!("{wanted} is out of sight"));
        let at = on_screen(screen.view, &camera, camera.eye() + camera.ray(place)).unwrap();
        // Longer than a double click.
        self.0.0.run_steps(3);
        self.0.drag(at, at);
    }

    fn jog(&mut self, jog: &Jog, moves: &[JogMove]) {
        for (index, &JogMove { axis, to }) in moves.iter().enumerate() {
            let way = to - jog.position(&moves[..index])[axis];
            let mut left = way.abs();
            for increment in [50.0, 10.0, 1.0] {
                if left >= increment {
                    self.0.click(&increment.to_string());
                }
                while left >= increment {
                    self.0.0.get_by_label(&format!("{axis}{}", if way > 0.0 { "+" } else { "−" })).click();
                    self.0.0.step();
                    left -= increment;
                }
            }
        }
    }

    fn solve(&mut self, step: &Step, task: &Task) {
        let (first, title) = (task.first_answer(), step.title.english());
        let wrong = match task {
            Task::Choose(choices) => {
                let wrong = choices.iter().position(|choice| !choice.right);
                Answer::Choices((0..choices.len()).map(|index| Some(index) == wrong).collect())
            }
            Task::Number(number) => Answer::Text((number.solution + 1.0).to_string()),
            Task::Pick(pick) => Answer::Text(format!("!{}", pick.body)),
            _ => first.clone(),
        };
        if wrong != first {
            self.enter(task, &first, &wrong);
        }
        assert!(!self.check(), "{title}: {wrong:?} passes");
        assert!(!self.0.sees(&self.locale().text("lesson-finish")), "{title}");
        self.enter(task, &wrong, &task.solution());
        assert!(self.check(), "{title}: the solution is refused");
    }
}

/// From the library to the result, with a wrong answer first in each task.
fn play(name: &str, language: Language) {
    let (lesson, mut learner) =
        (Lesson::bundled(name).unwrap(), Learner(User::of(Viewer::new(Waker::new(|| {}), None))));
    learner.0.send(Command::SetPreferences(Preferences { language, ..Preferences::default() }));
    learner.press("mode-lessons");
    learner.0.click(lesson.title.get(language));
    for (index, step) in lesson.steps.iter().enumerate() {
        learner.0.settle();
        assert_eq!((learner.0.viewer().job.as_ref(), &learner.0.viewer().notice), (step.job.as_ref(), &None));
        step.task.iter().for_each(|task| learner.solve(step, task));
        learner.press(if index + 1 < lesson.steps.len() { "lesson-next" } else { "lesson-finish" });
    }
    let all = lesson.task_count();
    assert!(learner.0.sees(&learner.locale().fill("lesson-score", [("passed", all.into()), ("tasks", all.into())])));
}

macro_rules! played {
    ($($test:ident: $name:literal in $language:ident,)*) => {
        $(#[test] fn $test() { play($name, Language::$language) })*

        #[test]
        fn every_bundled_lesson_is_played() {
            assert!(crate::lesson::bundled::names().eq([$($name),*]));
        }
    };
}

played! {
    axes: "axes" in English,
    workplan: "workplan" in Japanese,
    waypoints: "waypoints" in English,
    first_program: "first-program" in Japanese,
    find_a_crash: "find-a-crash" in English,
    tri_dexel: "tri-dexel" in Japanese,
    feed_and_force: "feed-and-force" in English,
    postures: "postures" in Japanese,
}

#[test]
fn an_edit_is_cut_at_once_and_a_broken_one_keeps_the_last_scene() {
    let mut learner = Learner::at(slots(), Some(6), None);
    let removed =
        |viewer: &Viewer| viewer.document.as_ref().map_or(0.0, |shown| 16_000.0 - shown.replay.stock.volume());
    learner.replace_text("lesson-editor", "G1 X54 F300\nY16\nX-14");
    learner.0.wait_until(|viewer| viewer.is_settled() && (removed(viewer) - 40.0 * 12.0 * 4.0).abs() < 20.0);
    learner.replace_text("lesson-editor", "G2 X54 R1 F300");
    learner.0.wait_for_sight("Line 5: This cannot be run");
    assert!(removed(learner.0.viewer()) > 1800.0);
    learner.press("lesson-again");
    learner.0.wait_until(|viewer| viewer.is_settled() && (removed(viewer) - 40.0 * 6.0 * 4.0).abs() < 20.0);
}

#[test]
fn a_jog_moves_the_machine_and_a_crash_stops_it() {
    let mut learner = Learner::at(slots(), Some(4), None);
    let stock_x = |user: &User| {
        let mut items = user.0.state().drawing.items.iter();
        items.find(|item| item.tag == Tag::Body(crate::collision::Party::Stock)).unwrap().pose.translation.x
    };
    let before = stock_x(&learner.0);
    (0..2).for_each(|_| learner.0.click("X+"));
    learner.0.wait_for_sight("runs into the stock");
    learner.0.click("X+");
    assert!((stock_x(&learner.0) - (before - 20.0)).abs() < 1e-6, "the table goes against the axis, and no further");
    learner.press("lesson-again");
    assert!(!learner.0.sees("runs into the stock") && (stock_x(&learner.0) - before).abs() < 1e-6);
}

#[test]
fn hints_and_a_shown_solution_are_kept_and_exported() {
    let folder = tempfile::tempdir().unwrap();
    let (file, preferences) = (folder.path().join("slots.toml"), Some(folder.path().join("window.toml")));
    std::fs::copy(slots(), &file).unwrap();
    let mut learner = Learner::at(file.clone(), None, preferences.clone());
    learner.0.click("G0");
    assert!(!learner.check() && learner.0.sees("That is a rapid.") && !learner.0.sees("Not the fast one."));
    learner.press("lesson-hint");
    assert!(learner.0.sees("Not the fast one.") && !learner.0.sees("Show the solution"));
    assert!(!learner.check());
    learner.press("lesson-solution");
    assert!(learner.0.sees("G1 feeds."));

    // The next start goes on at the second step. Any way of opening a file takes a lesson.
    let mut learner = Learner(User::of(Viewer::new(Waker::new(|| {}), preferences)));
    learner.0.send(Command::SetPreferences(Preferences::default()));
    learner.0.send(Command::open(&file));
    learner.0.wait_for_sight("How high is its floor?");
    learner.0.type_into("Your answer", "-4");
    learner.0.wait_for_sight("That is right");
    learner.0.click("7  Edit");
    learner.press("lesson-skip");
    assert!(learner.0.sees("1 of 7 solved"));
    learner.replace_text("lesson-learner", "Seat 4");
    learner.press("lesson-export");
    learner.0.wait_for_sight("slots.toml");
    learner.press("files-save");
    let table = std::fs::read_to_string(folder.path().join("slots-result.csv")).unwrap();
    let rows: Vec<_> = table.lines().skip(1).take(2).collect();
    assert_eq!(rows, ["Seat 4,Slots,1,Choose,choices,shown,2,1,G0", "Seat 4,Slots,2,Number,number,passed,1,0,-4"]);
    learner.press("lesson-start-over");
    assert!(learner.0.sees("Which cuts?") && !learner.0.sees("G1 feeds."));
}

#[test]
fn an_author_reloads_a_lesson_and_hears_of_its_faults() {
    let folder = tempfile::tempdir().unwrap();
    let (file, text) = (folder.path().join("own.toml"), std::fs::read_to_string(slots()).unwrap());
    std::fs::write(&file, &text).unwrap();
    let mut learner = Learner::at(file.clone(), Some(2), None);
    for (changed, sight) in
        [("txet = \"A tool.\"", "own.toml:54: unknown key `txet`"), ("text = \"Mended.\"", "Mended.")]
    {
        std::fs::write(&file, text.replace("text = \"A tool.\"", changed)).unwrap();
        learner.press("lesson-reload");
        learner.0.wait_for_sight(sight);
    }
    assert!(!learner.0.sees("unknown key"));
}

#[test]
fn saving_a_lessons_job_spares_the_lesson() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("own.toml");
    std::fs::copy(slots(), &file).unwrap();
    let mut learner = Learner::at(file.clone(), Some(2), None);
    learner.0.send(Command::SaveJob(file.clone()));
    assert!(learner.0.sees("is a lesson"));
    assert_eq!(std::fs::read(file).unwrap(), std::fs::read(slots()).unwrap());
}

#[test]
fn progress_is_kept_beside_damaged_preferences_and_another_windows_progress() {
    let folder = tempfile::tempdir().unwrap();
    let (preferences, progress) = (folder.path().join("window.toml"), folder.path().join("lessons.toml"));
    std::fs::write(&preferences, "units = ").unwrap();
    let mut learner = Learner::at(slots(), None, Some(preferences));
    assert!(learner.0.sees("window.toml:1: "));
    std::fs::write(&progress, include_str!("../../../tests/formats/lesson-progress-v1.toml")).unwrap();
    learner.0.click("G1");
    assert!(learner.check());
    let kept = std::fs::read_to_string(progress).unwrap();
    assert!(kept.contains("answer = \"G1\"") && kept.contains("Which way is plus?"), "{kept}");
}
