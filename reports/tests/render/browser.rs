//! The HTML page, in headless Chromium. `CHROMIUM` names the browser if it is not on the path.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::{Value, json};

use crate::{HOSTILE, SHOWN, grades, rendered, whole_report};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --dump-dom";

fn chromium() -> OsString {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let on_path = |name: &&str| std::env::split_paths(&path).any(|folder| folder.join(name).exists());
    std::env::var_os("CHROMIUM")
        .or(["chromium", "google-chrome"].into_iter().find(on_path).map(OsString::from))
        .expect("this test needs Chromium: `make test` installs it, or set CHROMIUM")
}

/// What inspect.html measures on each page, at its width. One browser does for all, since it starts slowly.
fn inspect<const N: usize>(pages: [(&str, u32); N]) -> [Value; N] {
    let folder = tempfile::tempdir().unwrap();
    let pages: Value = pages.iter().map(|(html, width)| json!({ "html": html, "width": width })).collect();
    fs::write(folder.path().join("pages.js"), format!("const pages = {pages};")).unwrap();
    fs::write(folder.path().join("inspect.html"), include_str!("inspect.html")).unwrap();
    // Chromium refuses to run as root inside its sandbox.
    let is_root = folder.path().metadata().unwrap().uid() == 0;
    let output = Command::new("timeout")
        .args(["300".into(), chromium()])
        .args(FLAGS.split(' ').chain(is_root.then_some("--no-sandbox")))
        .arg(format!("--user-data-dir={}/profile", folder.path().display()))
        .arg(format!("file://{}/inspect.html", folder.path().display()))
        .output()
        .unwrap();
    let dump = String::from_utf8_lossy(&output.stdout);
    let measured =
        dump.split_once("<output id=\"measured\">").and_then(|(_, rest)| rest.split_once("</output>"));
    let results = measured.and_then(|(json, _)| serde_json::from_str::<Vec<Value>>(json).ok());
    results.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr))).try_into().unwrap()
}

#[test]
fn the_page_shows_text_as_text_and_a_class_on_any_screen() {
    let mut class = whole_report("PLAIN");
    let student =
        |number: usize| grades(&format!("student-number-{number}"), 60, |rule| rule == number / 2, "why");
    class.conformance = (0..40).map(student).collect();
    let [plain, hostile, class] =
        [whole_report("PLAIN"), whole_report(HOSTILE), class].map(|report| rendered(&report, "report.html"));
    let [plain, hostile, wide, narrow] =
        inspect([(&plain, 1440), (&hostile, 360), (&class, 1440), (&class, 360)]);

    assert_eq!(hostile["title"], "bigstep: 1 new finding, 1 new conformance failure, 1 failed step");
    assert_eq!(hostile["elements"], plain["elements"]);
    assert_eq!(hostile["inPrograms"], json!(["SPANclass"]));
    assert_eq!(hostile["program"], format!("write 1;\n{SHOWN}\n````\n"));
    let count = |page: &Value, text: &str| page["text"].as_str().unwrap().matches(text).count();
    assert!(count(&plain, "PLAIN") > 15);
    assert_eq!(count(&plain, "The cast <char> of <int> takes"), 5);
    assert_eq!(count(&hostile, SHOWN), count(&plain, "PLAIN"));

    for page in [&hostile, &wide, &narrow] {
        assert!(page["headlineBottom"].as_f64().unwrap() < 200.0 && page["colours"].as_u64().unwrap() >= 3);
        assert_eq!([&page["outside"], &page["deadLinks"], &page["chartsDrawn"]], [0, 0, 3]);
        assert_eq!([&page["pageScrollsAcross"], &page["headingsStay"]], [false, true]);
    }
    // The totals and the 20 rules that someone fails, and then all 60.
    assert_eq!([&wide["rowsAtFirst"], &wide["rowsOnRequest"]], [21, 61]);
    assert_eq!([&wide["matrixScrollsAcross"], &narrow["matrixScrollsAcross"]], [false, true]);
}
