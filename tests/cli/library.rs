//! The library interface. examples/in_process tests a whole compiler through it.

use bigstep::{Campaign, Outcome, Program};

use crate::Folder;

/// Enough of Tiny for `write` of a literal, with a crash on a minus sign.
fn literals(program: &Program) -> Outcome {
    let mut output = String::new();
    for line in program.source().lines() {
        let Some(number) = line.strip_prefix("write ").and_then(|rest| rest.strip_suffix(';')) else {
            return Outcome::rejected("no write statement");
        };
        assert!(!number.starts_with('-'), "cannot negate");
        match number.parse::<i32>() {
            Ok(number) => output += &format!("{number}\n"),
            Err(_) => return Outcome::rejected("no literal"),
        }
    }
    Outcome::printed(output)
}

#[test]
fn a_panic_is_a_finding_that_can_be_kept_and_known() {
    let folder = Folder::new();
    let campaign = Campaign::new("tiny").only(["negate"]).count(10).jobs(1);
    let report = campaign.clone().out(folder.path("out")).run(literals).unwrap();
    let [finding] = report.findings() else { panic!("{report}") };
    assert_eq!(finding.kind(), "compiler-crash");
    assert!(finding.program().source().starts_with("write -"), "{finding}");
    assert!(finding.to_string().contains("library.rs") && finding.to_string().contains("cannot negate"));
    assert!(folder.path("out/report.html").exists());
    assert!(campaign.known(folder.path("out")).run(literals).unwrap().findings().is_empty());
}

#[test]
fn a_mistake_in_the_settings_is_named() {
    let error = |campaign: Campaign| campaign.run(|_| Outcome::printed("")).unwrap_err().to_string();
    assert!(error(Campaign::new("tinny")).contains("tinny"));
    assert!(error(Campaign::new("tiny").only(["negat"])).contains("did you mean `negate`"));
    assert!(error(Campaign::new("tiny").reading("tiny/overflow", "explode")).contains("explode"));
    assert!(error(Campaign::new("tiny")).contains("cannot run this Tiny program"));
}
