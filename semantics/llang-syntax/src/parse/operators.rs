//! The operator table and its formats (5).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, max_nesting};

use crate::syntax::{Bracket, Const, Item, Map, extent};
use crate::too_deep;

/// The precedences above that of the declarations and conditionals, lowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Assignment,
    Separator,
    /// The `=>` of a map constant, which the table lacks.
    Entry,
    /// The table puts `@=` below the comma, where no list of declarations could hold it.
    Allocation,
    Iteration,
    Selector,
    ButNot,
    Logical,
    Not,
    Comparison,
    Sum,
    Quotient,
    Product,
    Power,
    Prefix,
}

/// What an expression stands in, which decides what its operators are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    Line,
    Brackets,
    Braces,
}

const ARITHMETIC: [&str; 5] = ["+", "-", "*", "/", "**"];
const BITWISE: [&str; 6] = ["|", "&", "^", "<<", ">>", "~"];
const ITERATORS: [&str; 7] = ["do", "repeat", "loop", "while", "until", "exactly", "at most"];
const PAIRS: [(&str, &str); 2] = [("BUT", "NOT"), ("at", "most")];

/// The class of an operator, which for a sign depends on whether an operand comes before it.
pub fn classify(text: &str, after_operand: bool) -> Option<Class> {
    Some(match text {
        "=" | "+=" | "-=" | "*=" | "/=" | "|=" | "&=" | "^=" | "<<=" | ">>=" => Class::Assignment,
        "," => Class::Separator,
        "@=" => Class::Allocation,
        "if" | "else" => Class::Selector,
        "BUT NOT" => Class::ButNot,
        "AND" | "OR" => Class::Logical,
        "NOT" => Class::Not,
        "==" | "!=" | "<" | "<=" | ">" | ">=" => Class::Comparison,
        "+" | "-" | "~" | "#" | "D#" | "B#" | "X#" | "C#" if !after_operand => Class::Prefix,
        "+" | "-" | "|" | "&" | "^" => Class::Sum,
        "/" => Class::Quotient,
        "*" => Class::Product,
        "**" | "<<" | ">>" => Class::Power,
        _ => return None,
    })
}

/// Parses items as an expression that has no line-level operator.
pub fn expression(items: &[Item], empty: Span) -> Eval<Item> {
    operand(&marked(items, Context::Brackets), empty, 0)
}

/// Groups the operators of a list that a program has put together (10.5). Its sublists stay whole, and a
/// string of several words, such as a type's name, is taken apart.
pub fn regroup(items: &[Item], bracket: Bracket, context: Context, span: Span) -> Eval<Item> {
    let lexeme = |span: Span, text: &str| match text.parse::<u64>() {
        Ok(natural) => Item { span, value: Const::Number(natural as f64) },
        Err(_) => Item::word(span, text),
    };
    let apart = |item: &Item| match item.text() {
        Some(text) if text.contains(' ') => text.split_whitespace().map(|it| lexeme(item.span, it)).collect(),
        _ => vec![item.clone()],
    };
    let items: Vec<Item> = items.iter().flat_map(apart).collect();
    match bracket {
        Bracket::Line | Bracket::Code => statement(&items, bracket, span, 0),
        _ => grouped(&marked(&items, context), bracket, span, 0),
    }
}

pub(super) fn enclosed(items: &[Item], bracket: Bracket, span: Span, depth: usize) -> Eval<Item> {
    let context = if bracket == Bracket::Curly { Context::Braces } else { Context::Brackets };
    grouped(&marked(items, context), bracket, span, depth)
}

fn grouped(marked: &[Marked], bracket: Bracket, span: Span, depth: usize) -> Eval<Item> {
    let (items, separated) = elements(marked, span, depth)?;
    Ok(Item { span, value: Const::Map(Rc::new(Map { items, bracket, separated })) })
}

/// Parses a logical line, whose last item may be its block.
pub(super) fn statement(items: &[Item], bracket: Bracket, span: Span, depth: usize) -> Eval<Item> {
    let (mut parts, mut start, mut at) = (Vec::new(), 0, 0);
    let mut first = None;
    while at < items.len() {
        let Some((text, length)) = line_operator(items, at, first) else {
            at += 1;
            continue;
        };
        if start < at {
            parts.push(operand(&marked(&items[start..at], Context::Line), span, depth)?);
        }
        let operator = &items[at..at + length];
        parts.push(if text.is_empty() {
            items[at].clone()
        } else {
            Item::word(extent(operator, span), text)
        });
        first = if text == ":" { Some(text) } else { first.or(Some(text)) };
        at += length;
        start = at;
    }
    let rest = marked(&items[start..], Context::Line);
    let (items, separated) = if parts.is_empty() {
        elements(&rest, span, depth)?
    } else {
        if !rest.is_empty() {
            parts.push(operand(&rest, span, depth)?);
        }
        (parts, false)
    };
    Ok(Item { span, value: Const::Map(Rc::new(Map { items, bracket, separated })) })
}

/// The operator of precedence 0 at `at`, and how many items it takes. A block's text is empty.
fn line_operator(items: &[Item], at: usize, first: Option<&str>) -> Option<(&'static str, usize)> {
    if items[at].bracket() == Some(Bracket::Paragraph) {
        return Some(("", 1));
    }
    let kind = match items[0].items() {
        [only] if items[0].bracket() == Some(Bracket::Implied) => only,
        _ => &items[0],
    };
    let specialised = |words: &[&str]| at == 1 && words.iter().any(|word| kind.is(word));
    let candidates: &[&'static str] = match first {
        Some(":") => &[],
        Some("type" | "pointer type") => &[":", "is type", "is function"],
        Some(_) => &[":"],
        None if at == 0 => {
            &["if", "else if", "else", "type", "pointer type", "out-of-line function", "function"]
        }
        None if specialised(&["macro", "constant", "inclusion", "allocator"]) => &["function", ":", "--->"],
        None if specialised(&["load", "store", "point"]) => &["reference function", ":", "--->"],
        None => &[":", "--->"],
    };
    candidates.iter().find_map(|&text| {
        let spelt =
            text.split(' ').enumerate().all(|(n, word)| items.get(at + n).is_some_and(|it| it.is(word)));
        spelt.then(|| (text, text.split(' ').count()))
    })
}

/// An item, with its class if it is an operator.
type Marked = (Item, Option<Class>);

fn marked(items: &[Item], context: Context) -> Vec<Marked> {
    let line_level = context == Context::Line;
    let mut marked: Vec<Marked> = Vec::with_capacity(items.len());
    let (mut at, mut iterating) = (0, false);
    while let Some(next) = items.get(at) {
        let before = marked.last().map(|(_, class)| *class);
        let may_iterate = line_level && (iterating || matches!(before, None | Some(Some(Class::Assignment))));
        let pair = items.get(at + 1).and_then(|second| {
            let (a, b) =
                PAIRS.iter().find(|(a, b)| next.is(a) && second.is(b) && (*a != "at" || may_iterate))?;
            Some(Item::word(next.span.to(second.span), &format!("{a} {b}")))
        });
        at += 1 + usize::from(pair.is_some());
        let item = pair.unwrap_or_else(|| next.clone());
        let class = item.text().and_then(|text| match classify(text, before == Some(None)) {
            Some(Class::Assignment | Class::Allocation) if !line_level => None,
            None if text == "=>" && context == Context::Braces => Some(Class::Entry),
            None if may_iterate && ITERATORS.contains(&text) || iterating && text == "times" => {
                Some(Class::Iteration)
            }
            class => class,
        });
        iterating |= class == Some(Class::Iteration);
        marked.push((item, class));
    }
    marked
}

fn operand(marked: &[Marked], empty: Span, depth: usize) -> Eval<Item> {
    if let [(only, None)] = marked
        && only.bracket().is_some_and(|bracket| bracket == Bracket::Implied || bracket.marks().is_some())
    {
        return Ok(only.clone());
    }
    let span = marked.first().zip(marked.last()).map_or(empty, |(first, last)| first.0.span.to(last.0.span));
    grouped(marked, Bracket::Implied, span, depth + 1)
}

/// Splits at the operators of lowest precedence. Also says whether those were commas.
fn elements(marked: &[Marked], span: Span, depth: usize) -> Eval<(Vec<Item>, bool)> {
    if depth > max_nesting() {
        return Err(too_deep(span));
    }
    let Some(class) = marked.iter().filter_map(|(_, class)| *class).min() else {
        return Ok((marked.iter().map(|(item, _)| item.clone()).collect(), false));
    };
    let has = |texts: &[&str]| {
        marked.iter().any(|(item, class)| class.is_some() && texts.iter().any(|t| item.is(t)))
    };
    if class >= Class::Sum && has(&ARITHMETIC) && has(&BITWISE) {
        reject!(MixedOperators, span, "bitwise and arithmetic operators are mixed without parentheses");
    }
    if matches!(class, Class::Not | Class::Prefix) {
        return Ok((prefixed(marked, class, span, depth)?, false));
    }
    let operators: Vec<&Item> = marked.iter().filter(|it| it.1 == Some(class)).map(|it| &it.0).collect();
    let operands: Vec<&[Marked]> = marked.split(|it| it.1 == Some(class)).collect();
    check_format(class, &operators, &operands)?;
    let mut items = Vec::new();
    for (index, part) in operands.iter().enumerate() {
        if !part.is_empty() || class == Class::Separator {
            items.push(operand(part, span, depth)?);
        }
        items.extend(operators.get(index).filter(|_| class != Class::Separator).map(|&it| it.clone()));
    }
    Ok((items, class == Class::Separator))
}

/// A run of prefix operators of one class, and their operand.
fn prefixed(marked: &[Marked], class: Class, span: Span, depth: usize) -> Eval<Vec<Item>> {
    let (operators, rest) = marked.split_at(marked.iter().take_while(|it| it.1 == Some(class)).count());
    let ([(first, _), inner @ ..], [.., (last, _)]) = (operators, rest) else {
        reject!(OperatorFormat, span, "a prefix operator must begin its expression and have an operand");
    };
    if depth + inner.len() > max_nesting() {
        return Err(too_deep(span));
    }
    let apply = |operand: Item, (operator, _): &Marked| {
        Item::list(operator.span.to(last.span), Bracket::Implied, vec![operator.clone(), operand])
    };
    Ok(vec![first.clone(), inner.iter().rev().fold(operand(rest, span, depth + inner.len())?, apply)])
}

fn check_format(class: Class, operators: &[&Item], operands: &[&[Marked]]) -> Eval<()> {
    if matches!(class, Class::Separator | Class::Iteration) {
        return Ok(());
    }
    let first = operators[0].text().unwrap_or_default();
    for (index, operator) in operators.iter().enumerate() {
        let (text, span) = (operator.text().unwrap_or_default(), operator.span);
        if operands[index].is_empty() || operands[index + 1].is_empty() && text != "=" {
            reject!(OperatorFormat, span, "`{text}` lacks an operand");
        }
        let fits = match class {
            Class::Selector => text == ["if", "else"][index % 2],
            Class::Comparison => true,
            Class::Sum if matches!(first, "+" | "-") => matches!(text, "+" | "-"),
            Class::Sum | Class::Logical | Class::Product => text == first,
            _ => index == 0,
        };
        if !fits {
            reject!(
                OperatorFormat,
                span,
                "this `{text}` cannot join an expression of `{first}` without parentheses"
            );
        }
    }
    if class == Class::Selector && operators.len() % 2 == 1 {
        reject!(OperatorFormat, operators[operators.len() - 1].span, "this `if` has no `else`");
    }
    Ok(())
}
