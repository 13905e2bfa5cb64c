//! A message about one place in a program, and its rendering.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::encoding::pasted_character;
use crate::{Rule, RuleInfo, Source, Span, Tabs};

/// A message that quotes a monstrous token or type keeps this many bytes at each of its ends.
const KEPT_BYTES: usize = 600;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub rule: &'static RuleInfo,
    pub span: Span,
    pub message: String,
}

impl Diagnostic {
    pub fn new(rule: impl Rule, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { rule: rule.info(), span, message: abridged(message.into()) }
    }

    /// Names a pasted character on the line that is to blame. Some languages have such characters in their
    /// alphabet, and then the message is about something that looks right.
    pub(crate) fn name_pasted_character(&mut self, source: &Source) {
        let line = source.slice(source.line_at(self.span));
        if let Some(pasted) = pasted_character(line)
            && !self.message.contains("(U+")
        {
            self.message += &format!("; this line has {pasted}");
        }
    }

    /// The file, line and column, the source line and the rule, under a heading such as `error`.
    pub fn render(&self, heading: &str, source: &Source, tabs: Tabs) -> String {
        let position = source.position(self.span, tabs);
        let line = source.line_at(self.span);
        let text = source.slice(line).trim_end_matches('\r');
        let within = |offset: u32| (source.clamp(offset, line) - line.start as usize).min(text.len());
        let (start, end) = (within(self.span.start), within(self.span.end));
        // The renderer needs only what it can show of a long line.
        let from = text.floor_char_boundary(start.saturating_sub(KEPT_BYTES));
        let to = text.floor_char_boundary(start + KEPT_BYTES);
        let (text, start, end) = (&text[from..to], start - from, end.clamp(start, to) - from);
        // The renderer would count columns its own way, so the position goes in the title.
        let title = format!("{}:{}:{}: {}", position.file, position.line, position.column, self.message);
        let note = format!("rule {} (section {}): {}", self.rule.id, self.rule.section, self.rule.summary());
        let snippet = Snippet::source(text)
            .line_start(position.line)
            .annotation(AnnotationKind::Primary.span(start..end));
        let report = Level::ERROR
            .with_name(heading)
            .primary_title(title)
            .id(self.rule.id)
            .element(snippet)
            .element(Level::NOTE.message(note));
        Renderer::plain().render(&[report])
    }
}

pub(crate) fn abridged(message: String) -> String {
    if message.len() <= 3 * KEPT_BYTES {
        return message;
    }
    let head = &message[..message.floor_char_boundary(KEPT_BYTES)];
    format!("{head} ... {}", &message[message.ceil_char_boundary(message.len() - KEPT_BYTES)..])
}

/// The end of a message about an unknown name: the nearest known one, or nothing.
pub fn did_you_mean<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(misspelt, known).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}

/// The end of a message about an unknown name: the nearest known one, or else all of them.
pub fn nearest_or_all<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match did_you_mean(misspelt, known.iter().copied()) {
        hint if !hint.is_empty() => hint,
        _ if known.is_empty() => "; there are none".to_owned(),
        _ => format!("; expected one of: {}", known.join(", ")),
    }
}

/// The known name that `misspelt` most resembles, if any is close.
pub fn nearest<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Comparing two names takes the product of their lengths.
    const LONGEST: usize = 100;
    let most = (misspelt.len() / 3).clamp(1, 3);
    known
        .into_iter()
        .filter(|name| misspelt.len() <= LONGEST && name.len().abs_diff(misspelt.len()) <= 2 * most)
        .map(|name| (strsim::damerau_levenshtein(misspelt, name), name))
        .filter(|(distance, name)| *distance <= most && *name != misspelt)
        .min()
        .map(|(_, name)| name)
}
