//! Reports, read back by a browser, a Markdown parser and an XML parser.

mod browser;
mod formats;
mod known;

use std::fs;
use std::path::Path;

use bigstep_reports::{
    Ambiguity, Answer, CaseResult, Finding, Grades, Moment, Program, Report, RuleNote, Shard, Status, Step,
    Store, Summary, render,
};
use serde_json::json;

/// What could end a tag, an attribute, a code block, a cell or a section, or act on a terminal.
const HOSTILE: &str = "</script></pre><script>document.title='x'</script><img src=x>\"'&amp; ``` `a` | *b* \
    [c](d) ]]> {{ e }} \u{1b}[31m\0\r\u{202E}\u{FFFF}";
/// The same, as a reader should see it.
const SHOWN: &str = "</script></pre><script>document.title='x'</script><img src=x>\"'&amp; ``` `a` | *b* \
    [c](d) ]]> {{ e }} \\x1B[31m\\x00\\x0D\\u{202E}\\u{FFFF}";

/// One of bigstep's own sentences, long enough to crowd a table.
const PROSE: &str =
    "The cast `<char>` of <int> takes the value modulo 256, whatever its sign and however large it is.";

/// A finding with `text` wherever a program, a compiler or a user has a say.
fn finding(text: &str) -> Finding {
    let record = json!({
        "language": "tiny", "backend": "target", "kind": "wrong-output", "signature": "",
        "rule": { "id": "r", "section": "1", "summary": PROSE },
        "trigger": [text],
        "expected": { "end": "exits", "stdout": "1\n" },
        "actual": { "end": text, "stdout": format!("{text}\n") },
        "profile": "default", "readings": {}, "origin": text, "tools": {},
        "arguments": ["--target", "mine"], "reduction_calls": 1, "minimal": true,
    });
    let reduced = Program { text: format!("write 1;\n{text}\n````\n"), input: text.into() };
    Finding { original: reduced.clone(), reduced, ..serde_json::from_value(record).unwrap() }
}

/// Writes a campaign's folder.
fn campaign(folder: &Path, shard: Shard, findings: Vec<Finding>) -> Summary {
    let store = Store::create(folder).unwrap();
    let findings = findings.into_iter().map(|finding| store.add(finding).unwrap()).collect();
    let mut summary =
        Summary { campaign: "c".to_owned(), shard, programs: 90, findings, ..Summary::default() };
    summary.timeline.push(Moment { seconds: 2.0, programs: 90, rules: 5, findings: summary.findings.len() });
    store.finish(&summary).unwrap();
    summary
}

/// Results on `rules` cases, of one rule each. `fails` says which fail, and `text` is why.
fn grades(compiler: &str, rules: usize, fails: impl Fn(usize) -> bool, text: &str) -> Grades {
    let mut grades = Grades::new(compiler, "tiny");
    for rule in 0..rules {
        let (status, reason) = if fails(rule) { (Status::Failed, text) } else { (Status::Passed, "") };
        let rules =
            vec![RuleNote { id: format!("R{rule}"), section: "1".to_owned(), summary: PROSE.to_owned() }];
        let name = format!("case-{rule}");
        grades.programs.extend(fails(rule).then(|| (name.clone(), text.to_owned())));
        grades.cases.push(CaseResult {
            language: "tiny".to_owned(),
            name,
            rules,
            status,
            reason: reason.to_owned(),
        });
    }
    grades
}

/// A report with every section, and `text` in each.
fn whole_report(text: &str) -> Report {
    let own = || text.to_owned();
    let answer = Answer { name: own(), meaning: PROSE.to_owned(), is_default: true, result: own() };
    let mut summary = campaign(tempfile::tempdir().unwrap().path(), Shard::default(), vec![finding(text)]);
    summary.compilers = vec![own()];
    Report {
        conformance: vec![grades(text, 2, |rule| rule == 1, text)],
        steps: vec![Step { name: own(), status: Some(1), seconds: 1, log: own() }],
        ambiguities: vec![Ambiguity {
            language: "Tiny".to_owned(),
            id: own(),
            section: own(),
            question: PROSE.to_owned(),
            witness: own(),
            input: own(),
            answers: vec![answer],
        }],
        ..Report::of(summary)
    }
}

fn rendered(report: &Report, file: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    render(report, folder.path()).unwrap();
    fs::read_to_string(folder.path().join(file)).unwrap()
}
