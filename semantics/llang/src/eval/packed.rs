//! Records and pointers that packing has put at any bit (10.1).
//!
//! Checked memory keeps an address only at a multiple of eight bytes. One that lies elsewhere is kept here,
//! and its bits in memory are zero and may not be read.

use std::collections::BTreeMap;

use bigstep_kernel::Span;
use bigstep_kernel::memory::{AllocId, Fault, Origin, Word};
use rustc_hash::FxHashMap;

use super::memory::Pointer;
use super::{Evaluator, Step};

const ADDRESS: u64 = 64;

/// A run of bits that is an address, or with an opaque word, what is left of one.
#[derive(Clone, Copy, Debug)]
struct Run {
    start: u64,
    width: u64,
    word: Word,
}

/// For each allocation, its runs by their first bits. They do not overlap.
#[derive(Default)]
pub(super) struct Displaced(FxHashMap<AllocId, BTreeMap<u64, Run>>);

/// The allocation that a pointer leads into, and the number of its bit there.
fn position(at: Pointer) -> Option<(AllocId, u64)> {
    let Origin::Address(id) = at.address.origin() else { return None };
    let offset = at.address.minus(Word::address(id, 0)).number()?;
    Some((id, offset.checked_mul(8).filter(|bit| *bit < 1 << 62)? + u64::from(at.bit)))
}

pub(super) fn is_aligned(at: Pointer) -> bool {
    position(at).is_none_or(|(_, bit)| bit % ADDRESS == 0)
}

impl Run {
    fn within(self, start: u64, end: u64) -> Option<Run> {
        let start = start.max(self.start);
        let width = end.min(self.start + self.width).checked_sub(start).filter(|width| *width > 0)?;
        Some(Run { start, width, word: if width == self.width { self.word } else { Word::OPAQUE } })
    }
}

impl Displaced {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn release(&mut self, id: AllocId) {
        if !self.is_empty() {
            self.0.remove(&id);
        }
    }

    /// The runs that have a bit among the `width` from `start` on.
    fn touching(&self, id: AllocId, start: u64, width: u64) -> Vec<Run> {
        let near = self
            .0
            .get(&id)
            .into_iter()
            .flat_map(|runs| runs.range(start.saturating_sub(ADDRESS)..start + width));
        near.map(|(_, run)| *run).filter(|run| run.within(start, start + width).is_some()).collect()
    }

    /// What there is of runs in a field, with bits numbered from its start.
    fn inside(&self, at: Pointer, width: u64) -> Vec<Run> {
        let Some((id, start)) = position(at) else { return Vec::new() };
        let parts =
            self.touching(id, start, width).into_iter().filter_map(|run| run.within(start, start + width));
        parts.map(|run| Run { start: run.start - start, ..run }).collect()
    }

    /// Whether a field has a bit of an address.
    #[inline]
    pub(super) fn hides(&self, at: Pointer, width: u64) -> bool {
        !self.is_empty() && !self.inside(at, width).is_empty()
    }

    /// Notes that a field has been written.
    #[inline]
    pub(super) fn overwrite(&mut self, at: Pointer, width: u64) {
        if !self.is_empty() {
            self.cut(at, width);
        }
    }

    #[cold]
    fn cut(&mut self, at: Pointer, width: u64) {
        let Some((id, start)) = position(at) else { return };
        for run in self.touching(id, start, width) {
            let runs = self.0.entry(id).or_default();
            runs.remove(&run.start);
            let left = [run.within(0, start), run.within(start + width, u64::MAX)];
            runs.extend(left.into_iter().flatten().map(|part| (part.start, part)));
        }
    }

    fn insert(&mut self, at: Pointer, width: u64, word: Word) {
        if let Some((id, start)) = position(at) {
            self.0.entry(id).or_default().insert(start, Run { start, width, word });
        }
    }
}

impl Evaluator<'_, '_, '_> {
    /// The 64 bits at `at`, which may be an address.
    #[inline]
    pub(super) fn load_word(&mut self, at: Pointer, span: Span) -> Step<Word> {
        if at.bit == 0 && self.displaced.is_empty() {
            return self.machine.memory.load_or_zero(at.address, 8).map_err(self.faulted(span));
        }
        let (bytes, runs) = self.gather(at, 8, span)?;
        Ok(match runs[..] {
            [] => Word::plain(bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))),
            [Run { width: ADDRESS, word, .. }] => word,
            _ => Word::OPAQUE,
        })
    }

    #[inline]
    pub(super) fn store_word(&mut self, at: Pointer, word: Word, span: Span) -> Step {
        if at.bit == 0 && (word.number().is_some() || is_aligned(at)) {
            return self.write(at.address, 8, word, span);
        }
        self.write_bits(Pointer { width: ADDRESS, ..at }, word.number().unwrap_or(0).into(), span)?;
        if word.number().is_none() {
            self.displaced.insert(at, ADDRESS, word);
        }
        Ok(())
    }

    /// The `length` bytes from `at` on, with zeros for the bits that belong to the runs that come with them.
    fn gather(&mut self, at: Pointer, length: u64, span: Span) -> Step<(Vec<u8>, Vec<Run>)> {
        self.machine.burn(length / 4, span)?;
        let (first, touched) = (u64::from(at.bit), length + u64::from(at.bit > 0));
        let memory = &self.machine.memory;
        memory.region(at.address, touched).map_err(self.faulted(span))?;
        let (mut bytes, mut runs) = (Vec::new(), self.displaced.inside(at, 8 * length));
        while (bytes.len() as u64) < touched {
            let (next, here) = (bytes.len() as u64, at.address.offset(bytes.len() as u64));
            if let Some(byte) = memory.load_or_zero(here, 1).ok().and_then(Word::number) {
                bytes.push(byte as u8);
                continue;
            }
            let whole = memory.load(here, 8).ok().filter(|word| matches!(word.origin(), Origin::Address(_)));
            let run = Run {
                start: 8 * next,
                width: if whole.is_some() { ADDRESS } else { 8 },
                word: whole.unwrap_or(Word::OPAQUE),
            };
            runs.extend(
                run.within(first, first + 8 * length).map(|run| Run { start: run.start - first, ..run }),
            );
            bytes.resize((next + run.width / 8) as usize, 0);
        }
        bytes.push(0);
        let shifted = bytes.windows(2).map(|pair| (u16::from_le_bytes([pair[0], pair[1]]) >> at.bit) as u8);
        Ok((shifted.take(length as usize).collect(), runs))
    }

    /// Copies `length` bytes between any two bits. The places may overlap.
    #[cold]
    pub(super) fn copy_bits(&mut self, to: Pointer, from: Pointer, length: u64, span: Span) -> Step {
        let (bytes, runs) = self.gather(from, length, span)?;
        for (index, chunk) in bytes.chunks(8).enumerate() {
            let bits = chunk.iter().rev().fold(0, |bits, &byte| bits << 8 | u128::from(byte));
            self.write_bits(
                Pointer { width: 8 * chunk.len() as u64, ..to.moved(64 * index as i128) },
                bits,
                span,
            )?;
        }
        for Run { start, width, word } in runs {
            match width {
                ADDRESS => self.store_word(to.moved(start.into()), word, span)?,
                _ => self.displaced.insert(to.moved(start.into()), width, word),
            }
        }
        Ok(())
    }

    /// A number that has a bit of an address depends on where memory lies.
    #[inline]
    pub(super) fn check_plain(&self, at: Pointer, width: u64, span: Span) -> Step {
        if self.displaced.hides(at, width) {
            Err(self.faulted(span)(Fault::AddressDependent))
        } else {
            Ok(())
        }
    }
}
