//! Numbers drawn from the places where compilers change their minds.

use bigstep_kernel::{Ty, Value};

use crate::{Dice, FloatRange, Int, Range};

/// Widths of registers, of immediate fields and of significands.
const WIDTHS: [u32; 16] = [7, 8, 8, 11, 12, 15, 16, 16, 24, 31, 31, 32, 32, 53, 63, 64];

fn bit_length(number: Int) -> u32 {
    Int::BITS - number.leading_zeros()
}

impl Dice {
    /// Any number in `range`, all about equally likely.
    pub fn uniform(&mut self, range: Range) -> Int {
        let raw = self.bits((bit_length(range.width()) + 4).min(128));
        let count = u128::try_from(range.width() + 1);
        range.min() + Int::from(count.map_or(raw, |count| raw % count))
    }

    /// A number in `range`: small, at an end of it, beside a power of two, a bit pattern, or any.
    pub fn boundary(&mut self, range: Range) -> Int {
        if self.is_even() {
            return self.uniform(range);
        }
        let bits = bit_length(range.magnitude()).min(128);
        let power = |dice: &mut Dice| Int::ONE << dice.below(bits as usize + 1) as u32;
        let number = match self.below(16) {
            0 | 1 => Int::from(self.below(3) as u8),
            2..=4 => Int::from(self.below(17) as u8),
            6 => return (range.min() + self.one_of([0, 0, 1, 2])).min(range.max()),
            7 => return (range.max() - self.one_of([0, 0, 1, 2])).max(range.min()),
            5 | 8 | 9 => {
                let fitting = &WIDTHS[..WIDTHS.partition_point(|&width| width <= bits)];
                let width = self.pick(fitting).copied().unwrap_or(0);
                (Int::ONE << width) + self.one_of([0, -1, 1, -1, 0, -2])
            }
            10 => power(self),
            11 => power(self) + self.one_of([-1, 1]),
            12 => power(self) - power(self),
            13 => Int::from(u128::MAX / 255 * u128::from(self.byte())) & (power(self) - 1),
            14 => Int::from(self.bits(bits)) & (power(self) - 1),
            _ => return self.uniform(range),
        };
        let number = if range.min() < 0 && self.chance(30) { -number } else { number };
        [number, -number].into_iter().find(|&n| range.contains(n)).unwrap_or_else(|| self.uniform(range))
    }

    /// A part of `range` with boundary values at its ends: an invariant for a variable, say.
    pub fn subrange(&mut self, range: Range) -> Range {
        let end = self.boundary(range);
        let other = self.one_of([Int::ZERO, -end, Int::ONE, range.min(), range.max()]);
        let part = Range::new(end, other).meet(range).unwrap_or(range);
        if part.exact().is_some() { range } else { part }
    }

    /// A float in `range`: small, a fraction that rounds, beside a power of two, extreme, or any.
    pub fn float(&mut self, range: FloatRange) -> f64 {
        let ty = range.ty();
        let precision = match ty {
            Ty::F16 => 11,
            Ty::F32 => 24,
            _ => 53,
        };
        let beside = |dice: &mut Dice, number: f64| {
            Value::int(ty, Value::float(ty, number).signed() + dice.one_of([0, 1, -1])).to_f64()
        };
        let number = match self.below(12) {
            0 => self.below(11) as f64,
            1 => self.one_of([1.0, 2.0, 0.5, 3.0, 10.0, 0.1, 100.0]),
            2 => self.below(64) as f64 / 8.0,
            3 | 4 => self.below(2000) as f64 / self.one_of([10.0, 100.0, 3.0, 7.0]),
            5 => {
                let exponent = self.one_of([0, 7, 8, 15, 16, 31, 32, 63, 64, precision, precision - 1]);
                beside(self, 2f64.powi(exponent))
            }
            6 => {
                let exponent = self.below(4 * precision as usize) as i32 - 2 * precision;
                beside(self, 2f64.powi(exponent))
            }
            7 => self.one_of([range.min(), range.max(), Value::new(ty, 1).to_f64()]),
            8 => Value::new(ty, self.bits(ty.bits())).to_f64(),
            _ => self.bits(53) as f64 / 2f64.powi(53 - self.below(12) as i32),
        };
        let number = Value::float(ty, if self.chance(30) { -number } else { number }).to_f64();
        let inside = [number, -number, 1.0].into_iter().find(|&n| range.contains(n));
        inside.unwrap_or_else(|| self.one_of([range.min(), range.max()]))
    }
}
