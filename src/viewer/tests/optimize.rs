use super::*;

const PROGRAM: &str = "(two cuts)\r\nG21 G90\r\nT1 M6\r\nS2000 M3\r\nG0 X-20 Y10\r\nZ-4\r\nG1 X70 F500\r\nG0 Z60\r\nX-20 Y15\r\nZ-4\r\nG1 X70\r\nM30\r\n";

fn in_mode(job: Job) -> User {
    let mut user = User::with(job);
    user.click("Optimize");
    user
}

#[test]
fn the_chosen_parts_run_and_the_result_is_saved_and_played() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("part.nc");
    std::fs::write(&file, PROGRAM).unwrap();
    let mut user =
        in_mode(Job { program: Some(file.display().to_string()), program_text: None, ..job("", SHORT_TOOL) });
    let before = user.viewer().duration();
    user.click("Links");
    user.type_into("Clearance", "3");
    user.click("Start");
    user.wait_for_sight("the same part");
    assert!(user.sees("1 lowered") && user.sees("Peak removal rate") && !user.sees("choices have changed"));

    user.click("Save…");
    user.click("Save");
    let saved = std::fs::read_to_string(folder.path().join("part-optimized.nc")).unwrap();
    assert!(saved.starts_with("(two cuts)\r\n") && saved.contains("\r\nG0 Z3.\r\n"), "{saved}");
    assert_eq!(std::fs::read_to_string(&file).unwrap(), PROGRAM);

    user.click("Play the result");
    user.wait_until(|viewer| viewer.loading.is_none() && viewer.duration() < 0.7 * before);
    assert_eq!(user.viewer().mode, "mode-replay");
    user.send(Command::Pause);
    user.click("Optimize");
    user.click("Original");
    user.wait_until(|viewer| viewer.duration() == before);
    user.click("Air cuts");
    assert!(user.sees("choices have changed"));
}

#[test]
fn a_refusal_gives_its_reason_and_another_job_clears_it() {
    let mut user = in_mode(job("G0 X-20 Y10 Z5; G31 Z-4 F100; G1 X70", SHORT_TOOL));
    user.click("Start");
    user.wait_for_sight("G31 is a probing move");
    assert!(!user.sees("Save…"));
    user.send(Command::Load(two_slots().into()));
    assert!(!user.sees("G31") && user.sees("Choose what to improve"));
}

#[test]
fn a_result_is_dropped_when_a_file_that_it_was_verified_against_changes() {
    let folder = tempfile::tempdir().unwrap();
    let library = folder.path().join("tools.toml");
    let describe = |stickout: u32| {
        let tool =
            format!("version = 1\n[[tools]]\nnumber = 1\nkind = 'flat'\nd = 10\nflute = 8\nstickout = {stickout}\n");
        std::fs::write(&library, tool).unwrap();
    };
    describe(30);
    let mut job = job("G0 X-20 Y10 Z5; Z-4; G1 X70 F500", SHORT_TOOL);
    (job.tools, job.tool_library) = (Vec::new(), Some(library.display().to_string()));
    let mut user = in_mode(job);
    user.click("Start");
    user.wait_for_sight("the same part");
    describe(9);
    user.wait_for_sight("Choose what to improve");
}
