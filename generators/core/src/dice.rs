//! Random choices, read from a fuzzer's bytes.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;

/// A source of choices that never fails. Once its bytes run out it gives zeros: the first alternative, the
/// least number, and `false`. So put the plainest alternative first, and never retry without a bound.
#[derive(Clone, Debug, Default)]
pub struct Dice {
    bytes: std::vec::IntoIter<u8>,
    /// Whether numbers that should come from boundaries are drawn evenly instead.
    is_even: bool,
}

impl Dice {
    /// Takes all that is left of `bytes`.
    pub fn new(bytes: &mut Unstructured<'_>) -> Dice {
        let rest: Vec<u8> = bytes.bytes(bytes.len()).unwrap_or_default().to_vec();
        Dice { bytes: rest.into_iter(), is_even: false }
    }

    pub(crate) fn set_even(&mut self, is_even: bool) {
        self.is_even = is_even;
    }

    #[inline]
    pub(crate) fn is_even(&self) -> bool {
        self.is_even
    }

    #[inline]
    pub fn is_dry(&self) -> bool {
        self.bytes.len() == 0
    }

    #[inline]
    pub fn byte(&mut self) -> u8 {
        self.bytes.next().unwrap_or(0)
    }

    /// A number of at most `count` bits, up to 128.
    pub fn bits(&mut self, count: u32) -> u128 {
        let raw = (0..count.div_ceil(8)).fold(0, |raw, _| raw << 8 | u128::from(self.byte()));
        raw & u128::MAX.checked_shr(128 - count).unwrap_or(0)
    }

    /// A number less than `count`, or 0 if there is none.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        match count {
            0 | 1 => 0,
            2..=32 => (usize::from(self.byte()) * count) >> 8,
            33..=8192 => ((usize::from(self.byte()) << 8 | usize::from(self.byte())) * count) >> 16,
            _ => ((self.bits(64) * count as u128) >> 64) as usize,
        }
    }

    #[inline]
    pub fn between(&mut self, bounds: RangeInclusive<usize>) -> usize {
        bounds.start() + self.below((bounds.end() + 1).saturating_sub(*bounds.start()))
    }

    /// Like `between`, but smaller numbers are likelier.
    pub fn few(&mut self, bounds: RangeInclusive<usize>) -> usize {
        let most = self.between(bounds.clone());
        self.between(*bounds.start()..=most)
    }

    /// True about `percent` times in 100.
    #[inline]
    pub fn chance(&mut self, percent: u32) -> bool {
        u32::from(!self.byte()) * 100 < percent * 256
    }

    #[inline]
    pub fn flip(&mut self) -> bool {
        self.chance(50)
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// One of a fixed, non-empty list.
    pub fn one_of<T: Copy, const N: usize>(&mut self, items: [T; N]) -> T {
        const { assert!(N > 0) };
        items[self.below(N)]
    }

    /// One of `items`, which are gone through twice rather than collected.
    pub fn among<T>(&mut self, mut items: impl Iterator<Item = T> + Clone) -> Option<T> {
        let count = items.clone().count();
        items.nth(self.below(count))
    }

    /// A position below `count` that `suits`.
    pub fn any(&mut self, count: usize, suits: impl Fn(usize) -> bool) -> Option<usize> {
        self.search(count, suits, Dice::below)
    }

    /// Like `any`, but later ones are likelier, so that values flow on.
    pub fn recent(&mut self, count: usize, suits: impl Fn(usize) -> bool) -> Option<usize> {
        self.search(count, suits, |dice, count| dice.below(count).max(dice.below(count)))
    }

    /// Mostly many positions suit, and a few guesses are much cheaper than looking at all.
    fn search(
        &mut self,
        count: usize,
        suits: impl Fn(usize) -> bool,
        guess: impl Fn(&mut Dice, usize) -> usize,
    ) -> Option<usize> {
        if let Some(found) = (0..count.min(4)).map(|_| guess(self, count)).find(|&position| suits(position)) {
            return Some(found);
        }
        let mut suitable: Vec<usize> = Vec::with_capacity(count);
        suitable.extend((0..count).filter(|&position| suits(position)));
        suitable.get(guess(self, suitable.len())).copied()
    }

    /// The index of a weight, in proportion to it. `None` if all are zero.
    pub fn weighted(&mut self, weights: &[u32]) -> Option<usize> {
        let mut left = self.below(weights.iter().map(|&weight| weight as usize).sum());
        weights.iter().position(|&weight| match left.checked_sub(weight as usize) {
            Some(rest) => {
                left = rest;
                false
            }
            None => true,
        })
    }

    /// As `weighted`, and sets that weight to zero so that it is not drawn again.
    pub fn take_weighted(&mut self, weights: &mut [u32]) -> Option<usize> {
        self.weighted(weights).inspect(|&index| weights[index] = 0)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for first in 0..items.len() {
            items.swap(first, first + self.below(items.len() - first));
        }
    }
}
