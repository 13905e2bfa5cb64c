//! A type that is declared in several parts (10.1.1). The twin declares it at once.

use bigstep_gen::Context;
use bigstep_llang::types::PointerKind;

use super::Builder;
use super::code::{Code, headed};
use super::places::{Holder, Shape};
use super::records::Layout;
use super::twofold::Side;
use crate::features::Feature::*;

/// The subdeclarations of a type.
#[derive(Default)]
pub(super) struct Parts {
    /// Those of each declaration that has been ended with `***`.
    ended: Vec<Vec<String>>,
    present: Vec<String>,
    plain: Vec<String>,
}

impl Parts {
    pub(super) fn extend(&mut self, lines: impl IntoIterator<Item = String>) {
        for line in lines {
            self.plain.push(line.clone());
            self.present.push(line);
        }
    }

    /// Goes on in an expansion, which starts with no offset and is not packed.
    pub(super) fn cut(&mut self, layout: &Layout, label: &str) {
        let resumed = if layout.is_at_end() { "*SIZE*" } else { label };
        self.present.extend([format!("*LABEL* {label}"), "***".to_owned()]);
        let start =
            [format!("*OFFSET* {resumed}")].into_iter().chain(layout.is_packed.then(|| "pack".to_owned()));
        self.ended.push(std::mem::replace(&mut self.present, start.collect()));
    }
}

impl Builder {
    /// The declarations of the latest record type. Memory may be allocated between them, before its size is known.
    pub(super) fn expanded_type(&mut self, parts: Parts) -> Option<Code> {
        let layout = self.scope.records.last()?.clone();
        let head = format!("type {}", layout.name);
        if parts.ended.is_empty() {
            return Some(Code::declaration(headed(&head, parts.plain)));
        }
        let promise = self.tries(Deferred, 30).then(|| vec![format!("{head}: *DEFERRED*")]);
        let all = parts.ended.into_iter().chain([parts.present]).map(|lines| headed(&head, lines));
        let (mut written, mut plain): (Vec<_>, _) =
            (promise.into_iter().chain(all).collect(), headed(&head, parts.plain));
        let early = self.tries(Pointer, 60).then(|| {
            let holder =
                Holder { is_writable: true, ..self.holder(Shape::Record(layout), Some(PointerKind::Ap)) };
            let line = self.pointer_declaration(&holder, "*READ-WRITE* ");
            written.insert(self.dice.between(1..=written.len() - 1), vec![line.clone()]);
            plain.push(line);
            self.scope.holders.push(holder.clone());
            let zero = holder.zeroed();
            Code::all([Code::new(Vec::new(), move |world| zero(world)), self.stores(&holder)])
        });
        let lines = [Side::Written.alone(&written.concat()), Side::Plain.alone(&plain)].concat();
        Some(Code::all([Code::declaration(lines)].into_iter().chain(early)))
    }
}
