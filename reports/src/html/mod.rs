//! A report as one page that needs no other file and runs no script.
//!
//! The templates have no way to insert a value unescaped.

mod chart;
mod findings;
mod highlight;
mod matrix;
mod outputs;

use std::fmt::Write;

use chart::{Chart, Shape};
use highlight::highlight;
use serde_json::{Value, json};

use crate::news::About;
use crate::text::{counted, prose, shorten, visible};
use crate::{Ambiguity, Answer, Moment, Report, Step, Summary, Tally};

/// Those with variables are included `with` a value: upon cannot look up a loop's variable from another template.
const TEMPLATES: [(&str, &str); 6] = [
    ("page", include_str!("templates/page.html")),
    ("finding", include_str!("templates/finding.html")),
    ("line", include_str!("templates/line.html")),
    ("matrix", include_str!("templates/matrix.html")),
    ("program", include_str!("templates/program.html")),
    ("style", include_str!("templates/style.css")),
];
/// The top of the page lists this many new things, and the rest follow in their sections.
const MOST_NEWS: usize = 15;
const MOST_LINES: usize = 40;

pub(crate) fn page(report: &Report) -> Result<String, upon::Error> {
    let mut engine = upon::Engine::new();
    engine.set_default_formatter(&escape);
    engine.add_formatter("prose", escape_prose);
    for (name, text) in TEMPLATES {
        engine.add_template(name, text.trim_end())?;
    }
    let step = |step: &Step| {
        let Step { name, seconds, log, .. } = step;
        json!({ "name": name, "seconds": seconds, "log": log, "passed": step.passed(), "result": step.result() })
    };
    let news = news(report);
    let values = json!({
        "headline": report.headline(),
        "started": report.started,
        "news": news[..news.len().min(MOST_NEWS)],
        "more_news": news[news.len().min(MOST_NEWS)..],
        "tiles": tiles(report),
        "groups": findings::groups(report),
        "steps": report.steps.iter().map(step).collect::<Value>(),
        "matrices": matrix::matrices(&report.conformance),
        "campaign": report.campaign.as_ref().map(campaign),
        "ambiguities": ambiguities(report),
    });
    engine.template("page").render(values).to_string()
}

fn escape(page: &mut upon::fmt::Formatter<'_>, value: &upon::Value) -> upon::fmt::Result {
    let upon::Value::String(text) = value else { return upon::fmt::default(page, value) };
    write_escaped(page, text)
}

/// For our own sentences, in which backticks enclose code.
fn escape_prose(page: &mut upon::fmt::Formatter<'_>, value: &upon::Value) -> upon::fmt::Result {
    let upon::Value::String(sentence) = value else { return escape(page, value) };
    for (is_code, part) in prose(sentence) {
        page.write_str(if is_code { "<code>" } else { "" })?;
        write_escaped(page, part)?;
        page.write_str(if is_code { "</code>" } else { "" })?;
    }
    Ok(())
}

fn write_escaped(page: &mut upon::fmt::Formatter<'_>, text: &str) -> upon::fmt::Result {
    for character in visible(text).chars() {
        match character {
            '<' => page.write_str("&lt;"),
            '>' => page.write_str("&gt;"),
            '&' => page.write_str("&amp;"),
            '"' => page.write_str("&quot;"),
            '\'' => page.write_str("&#39;"),
            _ => page.write_char(character),
        }?;
    }
    Ok(())
}

fn news(report: &Report) -> Vec<Value> {
    let anchor = |about: About| match about {
        About::Shards => "campaign".to_owned(),
        About::Step(index) => format!("step-{index}"),
        About::Finding(index) => findings::anchor(index),
        About::Compiler(index) => matrix::anchor(index),
    };
    report
        .items()
        .into_iter()
        .map(|item| json!({ "anchor": anchor(item.about), "text": item.text }))
        .collect()
}

/// A figure for each section, which leads to it.
fn tiles(report: &Report) -> Vec<Value> {
    let mut tiles: Vec<Value> = Vec::new();
    let mut add = |anchor: &str, label: &str, number: Option<String>| {
        tiles.extend(number.map(|number| json!({ "anchor": anchor, "label": label, "number": number })));
    };
    let count = |count: usize| (count > 0).then(|| count.to_string());
    let share = |part: usize, whole: usize| (whole > 0).then(|| part.to_string());
    add("new", "new findings", count(report.findings().len()));
    add("fixed", "fixed findings", count(report.fixed().len()));
    add("known", "known findings", count(report.known().len()));
    let passed = report.steps.iter().filter(|step| step.passed()).count();
    add("steps", &format!("of {} steps pass", report.steps.len()), share(passed, report.steps.len()));
    let Tally { passed, failed, .. } = Tally::of(report.conformance.iter().flat_map(|grades| &grades.cases));
    add("conformance", &format!("of {} cases pass", passed + failed), share(passed, passed + failed));
    add("campaign", "programs", report.campaign.as_ref().map(|campaign| campaign.programs.to_string()));
    add("ambiguities", "ambiguities", count(report.ambiguities.len()));
    tiles
}

fn campaign(summary: &Summary) -> Value {
    let moments = summary.timeline.moments();
    let points = |count: fn(&Moment) -> u64| -> Vec<(f64, u64)> {
        moments.iter().map(|moment| (moment.seconds, count(moment))).collect()
    };
    let unreached: usize = summary.languages.values().map(|notes| notes.unreached_rules.len()).sum();
    let rules = (summary.rules_reached() + unreached) as u64;
    let charts = (!moments.is_empty()).then(|| {
        [
            Chart::new("Evaluation rules reached", &points(|at| at.rules as u64), Some(rules), Shape::Steps),
            Chart::new("Findings", &points(|at| at.findings as u64), None, Shape::Steps),
            Chart::new("Programs", &points(|at| at.programs), None, Shape::Slopes),
        ]
    });
    let tested =
        (!summary.compilers.is_empty()).then(|| format!("Tested: {}.", summary.compilers.join("; ")));
    json!({ "charts": charts, "lines": tested.into_iter().chain(summary.lines()).collect::<Value>() })
}

fn ambiguities(report: &Report) -> Vec<Value> {
    let notes = || report.campaign.iter().flat_map(|campaign| campaign.languages.values());
    let is_open = |gap: &Ambiguity| notes().any(|notes| notes.open_readings.contains(&gap.id));
    let option = |Answer { name, meaning, is_default, result }: &Answer| json!({ "name": name, "meaning": meaning, "is_default": is_default, "result": shorten(result, MOST_LINES) });
    let gap = |gap: &Ambiguity| {
        json!({
            "id": gap.id,
            "section": gap.section,
            "question": gap.question,
            "is_open": is_open(gap),
            "witness": highlight(&gap.witness),
            "input": gap.input,
            "options": gap.answers.iter().map(option).collect::<Value>(),
        })
    };
    let language = |gaps: &[Ambiguity]| {
        let open = gaps.iter().filter(|gap| is_open(gap)).count();
        let open = if open > 0 { format!(", {open} left open by this campaign") } else { String::new() };
        let count = counted(gaps.len(), "reading") + &open;
        json!({ "name": gaps[0].language, "count": count, "gaps": gaps.iter().map(gap).collect::<Value>() })
    };
    report.ambiguities.chunk_by(|a, b| a.language == b.language).map(language).collect()
}
