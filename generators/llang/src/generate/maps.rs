//! A map that is changed through several names, and then only read (6.3.2, 17.4).

use bigstep_gen::Context;

use super::Builder;
use super::code::Code;
use super::known::{Kind, Known};
use crate::features::Feature::*;
use crate::model::{Constant, stretch};

const LABELS: [&str; 3] = ["a", "weight", "row 2 b"];

/// A read-write map, and the lines that have made it what it is.
#[derive(Default)]
struct Draft {
    names: Vec<String>,
    items: Vec<Constant>,
    entries: Vec<(&'static str, Constant)>,
    lines: Vec<String>,
}

impl Builder {
    pub(super) fn changed_map(&mut self) -> Option<Code> {
        let (mut draft, mut parts) = (Draft { names: vec![self.name("k")], ..Draft::default() }, Vec::new());
        for _ in 0..self.dice.between(1..=3) {
            let (known, value) = self.small_constant();
            parts.push(known.text);
            draft.items.push(value);
        }
        for label in &LABELS[..self.dice.below(3)] {
            let (known, value) = self.small_constant();
            parts.push(format!("\"{label}\" => {}", known.operand()));
            draft.entries.push((label, value));
        }
        draft.lines.push(format!("const {} = read-write ( {{ {} }} )", draft.names[0], parts.join(", ")));
        for _ in 0..self.dice.between(2..=6) {
            let name = self.dice.pick(&draft.names)?.clone();
            let line = match self.dice.below(5) {
                0 => Some(self.another_name(&mut draft, &name)),
                1 => Some(self.entry_change(&mut draft, &name)),
                _ => self.list_change(&mut draft.items, &name),
            };
            draft.lines.extend(line);
        }
        let name = self.dice.pick(&draft.names)?.clone();
        self.remember_map(&draft, &name);
        let mut parts = vec![Code::staged(&draft.lines)];
        for (index, item) in draft.items.iter().enumerate().filter(|_| self.dice.flip()).collect::<Vec<_>>() {
            self.remember(format!("{name}[{index}]"), Kind::Small, item.clone(), None);
            parts.extend(self.reveal());
        }
        Some(Code::all(parts))
    }

    fn small_constant(&mut self) -> (Known, Constant) {
        let computed = self.dice.flip().then(|| self.evaluated(Kind::Small)).flatten();
        computed.unwrap_or_else(|| {
            let number = self.dice.byte();
            (Known::small(number.into()), Constant::Number(number.into()))
        })
    }

    fn remember_map(&mut self, draft: &Draft, name: &str) {
        self.remember(name.to_owned(), Kind::List, Constant::List(draft.items[..].into()), None);
        for (label, value) in &draft.entries {
            let text =
                if self.dice.flip() { format!("{name}.{label}") } else { format!("{name}[\"{label}\"]") };
            self.remember(text, Kind::Small, value.clone(), None);
        }
    }

    /// A second name for the map, or a copy that later changes must leave alone.
    fn another_name(&mut self, draft: &mut Draft, name: &str) -> String {
        let other = self.name("k");
        if self.tries(ConstantLibrary, 50) {
            self.remember_map(draft, &other);
            return format!(
                "const {other} = {} ( {name} )",
                self.dice.one_of(["copy", "copy top", "duplicate"])
            );
        }
        draft.names.push(other.clone());
        format!("const {other} = {name}")
    }

    /// An entry is read-only once it exists.
    fn entry_change(&mut self, draft: &mut Draft, name: &str) -> String {
        let (label, (known, value)) = (self.dice.one_of(LABELS), self.small_constant());
        if draft.entries.iter().any(|entry| entry.0 == label) {
            draft.lines.push(format!("read-write ( {name}, \"{label}\" )"));
        }
        draft.entries.retain(|entry| entry.0 != label);
        draft.entries.push((label, value));
        format!("{name}.{label} = {}", known.text)
    }

    fn list_change(&mut self, items: &mut Vec<Constant>, name: &str) -> Option<String> {
        let ((known, value), length) = (self.small_constant(), items.len() as i64);
        let (text, index) = (known.text, self.dice.below(2 * items.len()) as i64 - length);
        let at = index.checked_rem_euclid(length).map(|at| at as usize);
        Some(match self.dice.below(6) {
            0 => {
                items[at?] = value;
                format!("{name}[{index}] = {text}")
            }
            1 => {
                items.push(value);
                format!("{name}[] = {text}")
            }
            2 => {
                let count = self.dice.below(3);
                items.extend(std::iter::repeat_n(value, count));
                if count == 1 {
                    format!("push ( {name}, {text} )")
                } else {
                    format!("push ( {name}, {text}, {count} )")
                }
            }
            3 => {
                let (last, other) = (items.pop()?, self.name("k"));
                self.remember(other.clone(), Kind::Small, last, None);
                format!(
                    "const {other} = {}",
                    if self.dice.flip() { format!("pop ( {name} )") } else { format!("{name}[]") }
                )
            }
            4 => {
                let (list, value) = self.evaluated(Kind::List)?;
                items.extend_from_slice(value.as_list()?);
                format!("append ( {name}, {} )", list.text)
            }
            _ => {
                let (count, (list, value)) =
                    (self.dice.one_of([1, 2, -1, 5, -2]), self.evaluated(Kind::List)?);
                items.splice(stretch(items.len(), index, count), value.as_list()?.iter().cloned());
                format!("splice ( {name}, {index}, {count}, {} )", list.text)
            }
        })
    }
}
