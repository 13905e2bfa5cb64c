//! A message about one place in a program, and its rendering.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::{Rule, RuleInfo, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub rule: &'static RuleInfo,
    pub span: Span,
    pub message: String,
}

impl Diagnostic {
    pub fn new(rule: impl Rule, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { rule: rule.info(), span, message: message.into() }
    }

    /// The file, line and column, the source line and the rule, under a heading such as `error`.
    pub fn render(&self, heading: &str, source: &Source, tab_width: usize) -> String {
        let position = source.position(self.span, tab_width);
        let line = source.line_at(self.span);
        let text = source.slice(line);
        let start = source.clamp(self.span.start, line) - line.start as usize;
        let end = (source.clamp(self.span.end, line) - line.start as usize).max(start);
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

/// The known name that `misspelt` most resembles, if any is close.
pub fn nearest<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    known
        .into_iter()
        .map(|name| (strsim::damerau_levenshtein(misspelt, name), name))
        .filter(|(distance, _)| *distance <= (misspelt.len() / 3).clamp(1, 3))
        .min()
        .map(|(_, name)| name)
}
