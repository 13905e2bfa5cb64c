//! Markdown and JUnit. Hostile text has to give the same structure as a plain word, and appear wherever that does.

use bigstep_reports::{Finding, Program, Report, Shard};
use pulldown_cmark::{Event, Options, Parser, Tag};
use quick_xml::events::Event as Xml;

use crate::{HOSTILE, SHOWN, campaign, finding, grades, rendered, whole_report};

/// The elements of a document, and its text.
type Parsed = (Vec<String>, String);

fn markdown(report: &Report) -> Parsed {
    let (mut elements, mut text): Parsed = Default::default();
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_MATH;
    for event in Parser::new_ext(&rendered(report, "report.md"), options) {
        match event {
            Event::Text(part) => text += &part,
            Event::Start(Tag::CodeBlock(_)) => elements.push("code".to_owned()),
            other => elements.push(format!("{other:?}")),
        }
    }
    (elements, text)
}

pub(crate) fn junit(report: &Report) -> Parsed {
    let (mut elements, mut text): Parsed = Default::default();
    let xml = rendered(report, "junit.xml");
    assert!(!xml.contains("]]>") && !xml.contains(['\0', '\u{1b}', '\u{FFFF}']));
    let mut reader = quick_xml::Reader::from_str(&xml);
    loop {
        match reader.read_event().unwrap() {
            Xml::Start(element) | Xml::Empty(element) => {
                elements.push(String::from_utf8_lossy(element.name().as_ref()).into_owned());
                text.extend(
                    element.attributes().map(|attribute| attribute.unwrap().unescape_value().unwrap()),
                );
            }
            Xml::Text(part) => text += &part.decode().unwrap(),
            Xml::GeneralRef(name) => {
                text += &quick_xml::escape::unescape(&format!("&{};", name.decode().unwrap())).unwrap()
            }
            Xml::Eof => return (elements, text),
            _ => {}
        }
    }
}

#[test]
fn text_stays_text_in_markdown_and_junit() {
    let (plain, hostile) = (whole_report("PLAIN"), whole_report(HOSTILE));
    for parse in [markdown, junit] {
        let ((plain_elements, plain_text), (elements, text)) = (parse(&plain), parse(&hostile));
        assert_eq!(elements, plain_elements);
        assert!(plain_text.matches("PLAIN").count() >= 8, "{plain_text}");
        assert_eq!(text.matches(SHOWN).count(), plain_text.matches("PLAIN").count(), "{text}");
    }
}

#[test]
fn markdown_fits_in_a_comment_and_says_what_it_leaves_out() {
    let long = |number: usize| Finding {
        reduced: Program { text: format!("{number} {}\n", "x".repeat(400)).repeat(100), input: Vec::new() },
        ..finding("y")
    };
    let folder = tempfile::tempdir().unwrap();
    let mut report = Report::of(campaign(folder.path(), Shard::default(), (0..8).map(long).collect()));
    report.conformance = (0..300).map(|number| grades(&number.to_string(), 1, |_| true, "")).collect();
    let page = rendered(&report, "report.md");
    assert!(page.starts_with("# bigstep: 8 new findings, 300 new conformance failures\n"), "{page}");
    assert!(page.len() < 65_536 && page.contains("## New: ") && page.ends_with("only into report.html.\n"));
}
