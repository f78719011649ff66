//! `stock`, and what `run` writes.

use super::programs::{call, folder_with};
use std::fs;

const TOOL: &str = "--tool 1:flat,d=4,flute=8,stickout=20,holder=20x30";

#[test]
fn a_stock_is_added_to_and_then_cut() {
    let folder = folder_with(&[("slot.nc", "G21 T1 M6\nS900 M3\nG0 X-9 Y5 Z9\nG1 Z-2 F200\nX40\nM30\n")]);
    let call = |arguments: &str| call(folder.path(), arguments);
    assert_eq!(call("stock add box:0,0,-5,20,10,0 box:20,0,-5,30,20,0 --pitch 0.5 -o both.stock").0, 0);
    let (exit, ran) = call(&format!("run slot.nc --machine none --stock both.stock {TOOL}"));
    let volumes = ["initial_mm3", "removed_mm3"].map(|key| ran["stock"][key].as_f64().unwrap().round());
    assert_eq!((exit, volumes), (0, [2000.0, 240.0]));
}

#[test]
fn a_report_pictures_the_crash_and_keeps_the_programs_text_as_text() {
    let folder = folder_with(&[("a.nc", "G21 T1 M6\nS900 M3\nG0 X-9 Y5 Z-2\nX40 (<script>&)\nM30\n")]);
    let run = format!("run a.nc --machine none --stock box:0,0,-5,20,10,0 {TOOL} --pitch 1 --report a.html");
    assert_eq!(call(folder.path(), &format!("{run} --inches")).0, 1);
    let page = fs::read_to_string(folder.path().join("a.html")).unwrap();
    assert!(page.contains("X40 (&lt;script&gt;&amp;)") && !page.contains("<script") && !page.contains("http"));
    assert!(page.contains("Rapid into the stock") && page.contains("Z-0.0787"));
    assert_eq!(page.matches("data:image/png").count(), 2);
    assert_eq!(call(folder.path(), &run.replace("a.html", "a.nc")).0, 2);
}

#[test]
fn an_animation_shows_the_cut_from_start_to_end() {
    let folder = folder_with(&[("a.nc", "G21 T1 M6\nS900 M3\nG0 X-3 Y5 Z9\nG1 Z-2 F200\nX23\nM30\n")]);
    let run = format!("run a.nc --machine none --stock box:0,0,-5,20,10,0 {TOOL} --pitch 1 --animation a.gif");
    assert_eq!(call(folder.path(), &run).0, 0);
    let file = fs::File::open(folder.path().join("a.gif")).unwrap();
    let frames: Vec<_> = gif::DecodeOptions::new().read_info(file).unwrap().into_iter().map(Result::unwrap).collect();
    assert!(frames.len() > 50 && frames[0].buffer != frames[frames.len() - 1].buffer);
}
