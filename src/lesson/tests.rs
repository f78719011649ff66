use super::jog::JogMove;
use super::judge::judge;
use super::progress::{Progress, Standing};
use super::*;
use crate::diagnostic::{Source, parse_versioned};
use crate::machine::{Axis, Moment};
use crate::report::Language;

const SLOTS: &str = include_str!("../../tests/formats/lesson-v1.toml");

fn slots() -> Lesson {
    Lesson::parse(Source::new("slots.toml", SLOTS)).unwrap()
}

/// The first thing wrong with an answer to the step of that title.
fn refusal(title: &str, answer: Answer) -> Option<String> {
    let step = slots().steps.into_iter().find(|step| step.title.english() == title).unwrap();
    judge(&step, &answer).unwrap().unmet().next().map(|unmet| unmet.text.english().to_owned())
}

#[track_caller]
fn assert_judged(title: &str, answer: Answer, cause: Option<&str>) {
    let said = refusal(title, answer.clone());
    let fits = said.as_ref().zip(cause).map_or(said.is_none() && cause.is_none(), |(said, cause)| said.contains(cause));
    assert!(fits, "{answer:?}: {said:?} instead of {cause:?}");
}

#[test]
fn version_1_still_opens_and_is_sound() {
    let mut diagnostics = Diagnostics::default();
    assert_eq!((check(&slots(), &mut diagnostics), diagnostics.as_slice()), (vec![true; 7], &[][..]));
}

#[test]
fn the_bundled_lessons_are_sound_and_in_both_languages() {
    for name in bundled::names() {
        let (lesson, mut diagnostics) = (Lesson::bundled(name).unwrap(), Diagnostics::default());
        check(&lesson, &mut diagnostics);
        assert_eq!(diagnostics.as_slice(), []);
        assert!(lesson.steps.iter().all(|step| step.text.get(Language::Japanese) != step.text.english()), "{name}");
    }
}

#[test]
fn bundled_values_take_every_right_answer_and_no_near_one() {
    let cases = [
        ("waypoints", 4, [(6.0, true), (7.0, false), (5.0, false)]),
        ("find-a-crash", 4, [(23.0, true), (25.0, true), (22.0, false)]),
        ("tri-dexel", 4, [(0.75, true), (2.0, false), (3.0, false)]),
        ("feed-and-force", 2, [(500.0, true), (520.0, false), (400.0, false)]),
        ("postures", 2, [(24.0, true), (41.0, true), (18.0, false)]),
    ];
    for (name, index, answers) in cases {
        let step = Lesson::bundled(name).unwrap().steps.swap_remove(index);
        for (number, passes) in answers {
            let judgement = judge(&step, &Answer::Values(vec![number])).unwrap();
            assert_eq!(judgement.passes(), passes, "{name} at {number}: {judgement:?}");
        }
    }
}

#[test]
fn the_manuals_example_is_sound() {
    let example = include_str!("../../docs/lessons.md").split("```toml").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(check(&Lesson::parse(Source::new("a.toml", example)).unwrap(), &mut Diagnostics::default()), [true; 2]);
}

#[test]
fn an_edit_is_judged_by_the_part_that_it_leaves() {
    let cases = [
        ("G1 Y14 F900\nX54\nY10\nX-14", None),
        ("G1 X54 F300\nY14.04\nX-14", None),
        ("G1 X54 F300\nY14.3\nX-14", Some("cut that should stay")),
        ("G1 X54 F300\nY13.7\nX-14", Some("left that should be cut")),
        ("G1 X54 F300\nY14 Z-3.8\nX-14", Some("left that should be cut")),
        ("G1 X54 F300\nY14\nX5", Some("left that should be cut")),
        ("G1 X54 F300\nY14\nG0 X-14", Some("Line 7: The cutter of T3 runs into the stock")),
        ("g01 x54 f300 (S1)\nY14\nX-14", None),
        ("G1 X54 F300 S[9000]\nY14\nX-14", Some("without S")),
        ("G2 X54 R90000 F300 (G1)\nG0 Y14\nG2 X-14 R90000", Some("with G1")),
        ("(nothing)", Some("cuts no material")),
        ("M30", Some("cuts no material")),
        ("G0 Z20\nT9 M6\nS4000 M3\nG0 Z-4\nG1 X54 F300\nY14\nX-14", Some("no T9")),
        ("G2 X54 R1 F300", Some("Line 5: This cannot be run")),
    ];
    cases.into_iter().for_each(|(lines, cause)| assert_judged("Edit", Answer::Text(lines.into()), cause));
}

#[test]
fn walls_a_hair_apart_are_alike_though_a_ray_grazes_them() {
    let slot = |y: f64| {
        let step = &slots().steps[6];
        let answer = Answer::Text(format!("G1 Y{y} F300\nX54"));
        simulate(
            &step.task.as_ref().unwrap().job(step.job.as_ref().unwrap(), &answer).unwrap(),
            &mut Diagnostics::default(),
        )
        .unwrap()
        .stock
    };
    // Rays lie at half millimetres, and so do these walls.
    let (near, far) = (slot(10.48), slot(10.52));
    assert_eq!([compare::surplus(&near, &far, 0.1), compare::surplus(&far, &near, 0.1)], [None; 2]);
    assert!((compare::surplus(&near, &far, 0.02).unwrap().y - 13.5).abs() < 0.02);
}

#[test]
fn values_must_be_safe_cut_the_part_and_be_acceptable() {
    let cases = [
        ([-12.0, 15.0, 14.0], None),
        ([-12.0, 11.0, 8.0], Some("of T3")),
        ([-4.0, 16.0, 14.0], Some("left that should be cut")),
        ([5.0, 16.0, 14.0], Some("cuts no material")),
        ([-12.0, 30.0, 14.0], Some("Stick-out: this works, but the task asks for less")),
    ];
    cases.into_iter().for_each(|(numbers, cause)| assert_judged("Values", Answer::Values(numbers.into()), cause));
}

#[test]
fn a_number_is_read_however_it_is_typed() {
    for typed in ["-4", " -4.0 mm", "−4", "－４．０", "-4,0", "-4.009"] {
        assert_judged("Number", Answer::Text(typed.into()), None);
    }
    for (typed, cause) in [("4", "not the number"), ("-4,000", "plain number"), ("nan", "plain number")] {
        assert_judged("Number", Answer::Text(typed.into()), Some(cause));
    }
}

fn jogs(moves: &str) -> Vec<JogMove> {
    moves.split(' ').map(|word| word.to_owned().try_into().unwrap()).collect()
}

#[test]
fn a_jog_is_checked_all_along_its_way() {
    let cases = [
        ("Y-40 Z30 X60 Y10 Z-2", None),
        ("X60", Some("the stock")),
        ("Z8 X60", Some("position: Z")),
        ("Z5000 X60 Z-2", Some("Z")),
    ];
    cases.into_iter().for_each(|(moves, cause)| assert_judged("Jog", Answer::Jogs(jogs(moves)), cause));
}

#[test]
fn the_machine_is_drawn_where_the_twin_jogs_it() {
    let step = Lesson::bundled("axes").unwrap().steps.swap_remove(5);
    let Some(Task::Jog(jog)) = &step.task else { panic!() };
    let mut moves = Vec::new();
    for (axis, by) in
        [(Axis::A, 10.0), (Axis::A, 20.0), (Axis::X, 50.0), (Axis::X, -10.0), (Axis::C, 90.0), (Axis::Y, -7.0)]
    {
        jog.press(&mut moves, axis, by);
    }
    assert_eq!(moves, jogs("A30 X50 X40 C90 Y-7"));
    let motion = |job: &Job| job.prepare(&mut Diagnostics::default()).unwrap().motion;
    let drawn = jog.axes(&moves, &motion(step.job.as_ref().unwrap()).axes_at(Moment::default()));
    let checked = motion(&jog.moving(step.job.as_ref().unwrap(), &moves).unwrap()).knots.pop().unwrap().axes;
    assert!(
        drawn.linear.distance(checked.linear) + drawn.rotary.distance(checked.rotary) < 1e-6,
        "{drawn:?} {checked:?}"
    );
}

#[test]
fn a_fault_is_named_with_its_line_and_cause() {
    let cases = [
        ("minutes = 5", "minuets = 5", "did you mean `minutes`"),
        ("job = \"slot\"", "job = \"slott\"", "did you mean `slot`"),
        ("at = \"50%\"", "at = \"half\"", "is no time"),
        ("at = \"line 3\"", "at = \"line 2\"", "line 2 of the program makes no move"),
        ("at = \"50%\"", "at = 0.5", "0.5 is no time"),
        ("[jobs.slot]", "[jobs]", "such as [jobs.slot]"),
        ("job = \"slot\"", r"job = '\\server\share\slot.toml'", "network address"),
        ("lines = [5, 5]", "lines = [5, 6, 7]", "too many values"),
        ("play = 2", "hints = []", "`hints` belongs to a step"),
        ("zoom = 1.5", "zoom = nan", "`zoom` goes from"),
        ("ja = \"溝です。\"", "jp = \"溝です。\"", "unknown key `jp`"),
        (", right = true", ", right = false", "no choice has"),
        ("body = \"holder\"", "body = \"holdre\"", "did you mean `holder`"),
        ("seek = { line = 5 }", "seek = { line = 3 }", "passes as it is first given"),
        ("[\"Z8\", \"X60\", \"Z-2\"]", "[\"X60\"]", "the solution does not pass"),
        ("to = { X = 60, Z = -2 }", "to = { X = 60, B = 5 }", "no B axis"),
        ("program = \"Z-4\"", "program = \"Z-5\"", "the program has no `Z-5`"),
        ("tools.3.flute", "tools.3.flutes", "did you mean `flute`"),
        ("lines = [5, 5]", "lines = [5, 9]", "within the program's 7 lines"),
        ("\"G1 X54 F300\\nY14\\nX-14\"", "\"G1 X54 F900\"", "passes as it is first given"),
        ("\"G1 X54 F300\\nY14\\nX-14\"", "\"G1 Z9 F300\"", "cuts no material"),
    ];
    for (old, new, cause) in cases {
        let mut diagnostics = Diagnostics::default();
        let fault = match Lesson::parse(Source::new("slots.toml", SLOTS.replace(old, new))) {
            Ok(mut lesson) => {
                let line = SLOTS.find(old).unwrap();
                lesson.steps = vec![lesson.steps.swap_remove(SLOTS[..line].matches("[[steps]]").count() - 1)];
                assert_eq!(check(&lesson, &mut diagnostics), [false], "{new}");
                diagnostics.as_slice()[0].clone()
            }
            Err(error) => error,
        };
        let line = SLOTS.lines().position(|line| line.contains(old)).unwrap() as u32 + 1;
        assert!(fault.message.contains(cause), "{fault}");
        assert_eq!((fault.file.as_deref(), fault.line), (Some("slots.toml"), Some(line)), "{fault}");
    }
}

#[test]
fn progress_of_version_1_opens_and_drops_what_no_longer_fits() {
    let file = Source::new("lessons.toml", include_str!("../../tests/formats/lesson-progress-v1.toml"));
    let results =
        parse_versioned::<Progress>(&file, "progress file", 1).unwrap().results(&Lesson::bundled("axes").unwrap());
    let kept: Vec<_> = results[..3].iter().map(|result| (result.standing, result.attempts)).collect();
    assert_eq!(kept, [(Standing::Read, 0), (Standing::Passed, 2), (Standing::Open, 0)]);
}

#[test]
fn in_a_result_the_learners_text_stays_text() {
    let (lesson, mut progress, folder) = (slots(), Progress::default(), tempfile::tempdir().unwrap());
    let mut results = progress.results(&lesson);
    results[1].attempt("-4".into(), true);
    results[1].attempt("7".into(), false);
    results[6].attempt("=1+1,\"x\"\nG1".into(), false);
    progress.keep(&lesson, results);
    progress.learner = "@席 4".into();
    let path = folder.path().join("result.csv");
    progress.export(&lesson, Language::English, &path).unwrap();
    let rows: Vec<_> = csv::Reader::from_path(&path).unwrap().into_records().map(|row| row.unwrap()).collect();
    assert_eq!(rows[1], vec!["'@席 4", "Slots", "2", "Number", "number", "passed", "1", "0", "-4"]);
    assert_eq!((rows.len(), &rows[6][5], &rows[6][8]), (7, "open", "'=1+1,\"x\"\nG1"));
}

#[test]
fn results_follow_their_steps_when_the_author_adds_one() {
    let (mut lesson, mut progress) = (slots(), Progress::default());
    let mut results = progress.results(&lesson);
    results[1].attempt("-4".into(), true);
    progress.keep(&lesson, results);
    lesson.steps.insert(0, lesson.steps[2].clone());
    let passed = progress.results(&lesson).iter().position(|result| result.standing == Standing::Passed);
    assert_eq!(lesson.steps[passed.unwrap()].title.english(), "Number");
}

#[test]
fn an_author_hears_once_of_a_job_that_is_broken_or_only_assumed() {
    for (old, new, is_sound, cause) in
        [("\"vmc\"", "\"vnc\"", false, "`vnc`"), ("number = 3", "number = 4", true, "assumed")]
    {
        let mut lesson = Lesson::parse(Source::new(
            "slots.toml",
            SLOTS.split("[[steps]]\ntitle = \"Seek").next().unwrap().replace(old, new),
        ))
        .unwrap();
        lesson.steps.remove(0);
        let mut diagnostics = Diagnostics::default();
        assert_eq!(check(&lesson, &mut diagnostics), [is_sound; 2]);
        let [said] = diagnostics.as_slice() else { panic!("{diagnostics:?}") };
        assert!(said.message.contains(cause), "{said}");
    }
}
