//! Tries likely values before the solver is asked. It is quick, and finds the plainest counterexamples.

use bigstep_kernel::{Ty, Value};
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Query;

/// The values of a type at which operators change their behaviour, the plainest first.
pub fn boundary_values(ty: Ty) -> Vec<Value> {
    if ty == Ty::Bool {
        return vec![Value::bool(false), Value::bool(true)];
    }
    if ty.is_integer() {
        let (min, max, width) = (ty.signed_min(), ty.signed_max(), i128::from(ty.bits()));
        let root: i128 = 1 << (width / 2);
        let numbers =
            [0, 1, -1, 2, -2, 3, -3, max, min, max - 1, min + 1, max / 2 + 1, width - 1, width, root];
        return numbers.map(|number| Value::int(ty, number)).to_vec();
    }
    let infinity = Value::float(ty, f64::INFINITY).bits();
    let plain =
        [0.0, 1.0, 0.5, 3.0, 0.1, 128.0, 2f64.powi(31), 2f64.powi(63)].map(|n| Value::float(ty, n).bits());
    let extreme = [1, infinity - 1, infinity, Value::float(ty, f64::NAN).bits()];
    let signed = |bits: u128| [Value::new(ty, bits), Value::new(ty, bits ^ 1 << (ty.bits() - 1))];
    plain.into_iter().chain(extreme).flat_map(signed).collect()
}

/// Values that satisfy `query`, from `tries` seeded guesses: half at the boundaries, and half anywhere.
pub(crate) fn guess(query: &Query, tries: usize) -> Option<Vec<Value>> {
    let pools: Vec<Vec<Value>> = query.variable_types().into_iter().map(boundary_values).collect();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let combinations = pools.iter().fold(1, |count: usize, pool| count.saturating_mul(pool.len()));
    let systematic = (0..combinations.min(tries / 2)).map(|mut number| {
        let digit = |pool: &Vec<Value>| {
            let value = pool[number % pool.len()];
            number /= pool.len();
            value
        };
        pools.iter().map(digit).collect()
    });
    let scattered = (0..tries / 2).map(|_| pools.iter().map(|pool| scatter(&mut random, pool)).collect());
    systematic.chain(scattered).find(|values: &Vec<Value>| query.holds_for(values))
}

fn scatter(random: &mut impl RngCore, pool: &[Value]) -> Value {
    let near = pool[random.next_u32() as usize % pool.len()];
    let ty = near.ty();
    let bits = u128::from(random.next_u64()) << 64 | u128::from(random.next_u64());
    match random.next_u32() % 3 {
        0 => near,
        1 if ty.is_float() => Value::float(ty, f64::from(bits as i8) / 10.0),
        _ if ty.is_float() => Value::new(ty, bits),
        // Every magnitude is as likely as any other.
        _ => Value::int(ty, Value::new(ty, bits).signed() >> (random.next_u32() % ty.bits())),
    }
}
