//! Laws of checked memory and of the primitive operators, against models built on Rust's own types.

use bigstep_kernel::domain::{Binary, Concrete, Convert, Domain};
use bigstep_kernel::memory::{Fault, Memory, Region, Word};
use bigstep_kernel::{Ty, Value};
use quickcheck::{Gen, QuickCheck, Testable};

fn holds(law: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 24)).tests(500).quickcheck(law);
}

fn allocate(memory: &mut Memory, size: u64, region: Region) -> Word {
    Word::address(memory.allocate(size, region).unwrap(), 0)
}

#[test]
fn memory_behaves_as_an_array_of_optional_bytes() {
    fn law(steps: Vec<(bool, u8, u8, u8, u64)>) -> bool {
        // The window straddles the boundary between the first page and the later ones.
        let mut memory = Memory::new(1 << 20);
        let base = allocate(&mut memory, 8192, Region::Heap).offset(4064);
        let mut model = [None::<u8>; 96];
        steps.into_iter().all(|(copy, at, other, length, bits)| {
            let (at, other, length) = (at as usize % 64, other as usize % 64, length as usize);
            if copy {
                memory.copy(base.offset(at as u64), base.offset(other as u64), length as u64 % 32).unwrap();
                model.copy_within(other..other + length % 32, at);
            } else {
                memory.store(base.offset(at as u64), length as u64 % 8 + 1, Word::plain(bits)).unwrap();
                (0..=length % 8).for_each(|i| model[at + i] = Some(bits.to_le_bytes()[i]));
            }
            let low_two =
                |at: usize| u16::from_le_bytes([at, at + 1].map(|at| model[at].unwrap_or(0))).into();
            (0..88).all(|at| {
                let expected =
                    model[at..at + 8].iter().rev().try_fold(0, |sum, b| Some(sum << 8 | u64::from((*b)?)));
                memory.load(base.offset(at as u64), 8) == expected.map(Word::plain).ok_or(Fault::Unset)
                    && memory.load_or_zero(base.offset(at as u64), 2) == Ok(Word::plain(low_two(at)))
            })
        })
    }
    holds(law as fn(_) -> bool);
}

#[test]
fn bounds_and_lifetimes_are_checked() {
    let mut memory = Memory::new(1 << 20);
    let first = allocate(&mut memory, 16, Region::Heap);
    assert_eq!(memory.load(first.offset(9), 8), Err(Fault::OutOfBounds { offset: 9, size: 16 }));
    assert_eq!(memory.free(first.offset(8)), Err(Fault::NotHeap));
    memory.free(first).unwrap();
    for _ in 0..70_000 {
        let next = allocate(&mut memory, 16, Region::Heap);
        assert_eq!(memory.store(first, 8, Word::NULL), Err(Fault::Dead));
        memory.free(next).unwrap();
    }
}

#[test]
fn an_address_survives_only_whole() {
    let mut memory = Memory::new(1 << 20);
    let (a, b) = (allocate(&mut memory, 16, Region::Stack), allocate(&mut memory, 16, Region::Stack));
    memory.store(a, 8, b.offset(8)).unwrap();
    assert_eq!(memory.load(a, 8).unwrap().minus(b).number(), Some(8));
    assert_eq!(memory.load(a, 1).unwrap().number(), None);
    assert_eq!(memory.equal(a, b), Ok(false));
    assert_eq!(memory.equal(a.offset(16), b), Err(Fault::AddressDependent));
    assert_eq!(memory.order(a, b), Err(Fault::AddressDependent));
}

#[test]
fn a_huge_array_costs_only_what_is_touched() {
    let mut memory = Memory::new(1 << 16);
    let base = allocate(&mut memory, 1 << 60, Region::Static);
    memory.store(base.offset(1 << 59), 8, Word::plain(7)).unwrap();
    assert_eq!(memory.load(base.offset(1 << 59), 8), Ok(Word::plain(7)));
    let sweep = (1..100).try_for_each(|page| memory.store(base.offset(page << 20), 8, Word::NULL));
    assert_eq!(sweep, Err(Fault::Exhausted));
}

#[test]
fn copying_what_is_unset_costs_nothing_and_still_unsets() {
    let mut memory = Memory::new(1 << 16);
    let [from, to] = [(); 2].map(|()| allocate(&mut memory, 1 << 60, Region::Static));
    for start in [1 << 13, 1 << 59] {
        let (from, to) = (from.offset(start), to.offset(start));
        memory.store(to.offset(16), 8, Word::plain(7)).unwrap();
        memory.copy(to, from, 1 << 17).unwrap();
        memory.copy(to.offset(1), from, 1 << 15).unwrap();
        assert_eq!(memory.load(to.offset(16), 8), Err(Fault::Unset));
    }
}

#[test]
fn integer_operators_match_the_machine() {
    fn law(a: i32, b: i32) -> bool {
        let int = |n: i32| Value::int(Ty::I32, n.into());
        let apply = |op| Concrete.binary(op, int(a), int(b));
        apply(Binary::Mul) == int(a.wrapping_mul(b))
            && apply(Binary::SMulOverflows).is_true() == a.checked_mul(b).is_none()
            && apply(Binary::ULt).is_true() == ((a as u32) < b as u32)
            && (b == 0
                || apply(Binary::SDiv) == int(a.wrapping_div(b))
                    && apply(Binary::SRem) == int(a.wrapping_rem(b)))
    }
    holds(law as fn(_, _) -> bool);
}

#[test]
fn binary32_operators_round_once() {
    fn law(a: u32, b: u32, n: i64) -> bool {
        let (a, b) = (f32::from_bits(a), f32::from_bits(b));
        let same = |x: Value, y: f32| Concrete.binary(Binary::Eq, x, Value::f32(y)).is_true();
        let apply = |op| Concrete.binary(op, Value::f32(a), Value::f32(b));
        same(apply(Binary::FAdd), a + b)
            && same(apply(Binary::FMul), a * b)
            && same(apply(Binary::FDiv), a / b)
            && same(
                Concrete.convert(Convert::SignedToFloat, Value::int(Ty::I64, n.into()), Ty::F32),
                n as f32,
            )
    }
    holds(law as fn(_, _, _) -> bool);
}
