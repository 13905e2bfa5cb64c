//! Statements for strings, atomics, the registers and the foreign functions (10.6, 18.4, 18.7, 19).

use bigstep_gen::{Context, Range};
use bigstep_kernel::Ty;
use bigstep_llang::readings;
use bigstep_llang::types::{PointerKind, Scalar};

use super::Builder;
use super::assignments::stored;
use super::code::{Code, Expr, listed, values};
use super::constants::plain;
use super::expressions::{TIMES, XOR};
use super::places::{Holder, Shape, Slot};
use super::scope::has_arithmetic;
use crate::features::Feature::*;
use crate::model::{Datum, Number, integer};

/// Characters as a string has them, and what they stand for.
const CHARACTERS: [(&str, char); 8] =
    [("a", 'a'), ("Z", 'Z'), (" ", ' '), ("<Q>", '"'), ("<LF>", '\n'), ("é", 'é'), ("€", '€'), ("𝄞", '𝄞')];

const FLAGS: [&str; 5] = ["invalid", "divide by zero", "overflow", "underflow", "inexact"];

/// The weight of the library code that converts a string to a number.
const NUMERAL_WEIGHT: usize = 2000;

impl Builder {
    /// A boundary value that no compiler can know, since it depends on a byte of the input.
    pub(super) fn input(&mut self) -> Option<Code> {
        let ty = self.type_that(has_arithmetic)?;
        let (read_as, operator) =
            if ty.is_float() { (Scalar::Int(Ty::I32), Multiply) } else { (ty, Bitwise) };
        let wanted = self.boundary(ty);
        if ![Input, OutOfLine, Deferred, operator].into_iter().all(|feature| self.swarm.allows(feature)) {
            return Some(self.declare(plain(wanted)));
        }
        let mut parts = Vec::new();
        let reader = self.scope.readers.iter().find(|reader| reader.0 == read_as).map(|reader| reader.1);
        let get = format!("get{}", reader.unwrap_or(self.serial));
        if reader.is_none() {
            self.scope.readers.push((read_as, self.serial));
            let line = format!("out-of-line function {read_as} byte = {get} (): *DEFERRED* \"getchar\"");
            parts.push(Code::declaration(vec![line]));
        }
        let byte = if ty.is_float() { 1 } else { self.dice.byte() >> 1 };
        self.world.input.push(byte);
        let read = |text: String| Expr::new(text, ty, move |_| Ok(Number::from_int(ty, byte)));
        parts.push(self.declare(match ty {
            Scalar::Flt(_) => TIMES.of(&read(format!("{ty} ( int32 ( {get} () ) )")), &plain(wanted)),
            _ => XOR.of(
                &read(format!("{get} ()")),
                &plain(Number::from_int(ty, wanted.int() ^ i128::from(byte))),
            ),
        }));
        Some(Code::all(parts))
    }

    pub(super) fn text(&mut self) -> Option<Code> {
        let ty = self.type_that(|ty| matches!(ty, Scalar::Uns(Ty::I8 | Ty::I16 | Ty::I32)))?;
        let (written, meant) = self.characters();
        Some(self.string(ty, &written, &meant).0)
    }

    /// An integer converted from a string at run time (18.3.1). That takes many steps and much code,
    /// so few programs have it, and only once.
    pub(super) fn numeral(&mut self) -> Option<Code> {
        if self.scope.has_numeral || self.dice.chance(70) {
            return None;
        }
        let ty = self.type_that(Scalar::is_integer)?;
        let number =
            Number::from_int(ty, self.dice.boundary(integer(ty).values.meet(Range::of(0, 1 << 40))?));
        self.scope.has_numeral = true;
        self.expansion += NUMERAL_WEIGHT;
        let size = number.value.bits();
        let (base, digits) = match self.dice.below(3) {
            0 => ('D', size.to_string()),
            1 => ('X', format!("{size:X}")),
            _ => ('B', format!("{size:b}")),
        };
        let (string, holder) =
            self.string(Scalar::Uns(Ty::I8), &format!("{digits}<NUL>"), &format!("{digits}\0"));
        let value = Expr::new(format!("{base}# ( @{}[0] )", holder.name), ty, move |_| Ok(number));
        Some(Code::all([string, self.declare(value)]))
    }

    /// A few characters, as they are written and as they are meant.
    fn characters(&mut self) -> (String, String) {
        (0..self.dice.below(5)).map(|_| self.dice.one_of(CHARACTERS)).unzip()
    }

    fn string(&mut self, ty: Scalar, written: &str, meant: &str) -> (Code, Holder) {
        let units: Vec<u32> = match ty.ty() {
            Ty::I8 => meant.bytes().map(u32::from).collect(),
            Ty::I16 => meant.encode_utf16().map(u32::from).collect(),
            _ => meant.chars().map(u32::from).collect(),
        };
        let bytes: Vec<u8> = units
            .iter()
            .flat_map(|unit| unit.to_le_bytes().into_iter().take(ty.ty().bytes() as usize))
            .collect();
        let count = units.len() as i64;
        let holder = self.holder(Shape::Vector(Slot::whole(ty), 0..count), Some(PointerKind::Av));
        let (text, cell) = (format!("av {ty} @{} = \"{written}\"", holder.name), holder.cell);
        self.scope.holders.push(holder.clone());
        let code = Code::line(text, move |world| {
            let address = world.memory.allocate(bytes.clone(), count);
            world.set(cell, Datum::Address(address));
            Ok(())
        });
        (code, holder)
    }

    pub(super) fn foreign(&mut self) -> Option<Code> {
        let (name, ty) = (self.name("x"), self.type_that(Scalar::is_integer)?);
        if self.tries(Text, 50) && self.swarm.has(DirectPointer) {
            let head = format!(
                "out-of-line function {ty} length = {name} ( dp ro uns8 @start ): *DEFERRED* \"strlen\""
            );
            let (written, meant) = self.characters();
            let (string, Holder { name: text, cell, .. }) =
                self.string(Scalar::Uns(Ty::I8), &(written + "<NUL>a"), &(meant + "\0a"));
            let length = Expr::new(format!("{name} ( @{text}[0] )"), ty, move |world| {
                let size = world.object(world.get(cell).address())?.bytes.len();
                Ok(Number::from_int(ty, size as u64 - 2))
            });
            return Some(Code::all([Code::declaration(vec![head]), string, self.declare(length)]));
        }
        let head = format!("out-of-line function {name} ( {ty} code ): *DEFERRED* \"putchar\"");
        let put = |byte: u8| {
            Code::line(format!("{name} ( {byte} )"), move |world| {
                world.output.push(byte.into());
                Ok(())
            })
        };
        Some(Code::all([Code::declaration(vec![head]), put(b'A' + self.dice.below(26) as u8), put(b'\n')]))
    }

    /// Ends the program before a statement that would spoil its output.
    pub(super) fn quit(&mut self) -> Option<Code> {
        let name = self.tries(Foreign, 10).then(|| self.name("x"))?;
        let head = format!("out-of-line function {name} ( int32 status ): *DEFERRED* \"exit\"");
        Some(Code::declaration(vec![head, format!("{name} ( 0 )"), "trace 0, \"wrong\"".to_owned()]))
    }

    pub(super) fn atomic(&mut self) -> Option<Code> {
        let word = self.dialect.word()?;
        let place =
            self.place(|it| it.is_readable && it.is_writable, |ty| ty.is_integer() && ty.ty() == word);
        let Some(place) = place.filter(|it| it.pointer == Some(PointerKind::Ap)) else {
            return Some(self.allocate(Shape::Single(Slot::whole(Scalar::Int(word)))));
        };
        let (ty, value) = (place.ty, self.expression(place.ty, 1));
        Some(match self.dice.below(5) {
            0 => self.declare(Expr { text: format!("atomic read ( @{} )", place.text), ..place.read() }),
            1 => stored(format!("atomic write ( @{}, {} )", place.text, value.text), place, value),
            2 => self.declare(Expr::new("atomic nop".to_owned(), Scalar::Bool, |_| Ok(Number::truth(true)))),
            _ => {
                let operands = [if self.dice.flip() { place.read() } else { self.expression(ty, 0) }, value];
                let text = format!("atomic compare and set ( @{}, {} )", place.text, listed(&operands));
                self.declare(Expr::new(text, Scalar::Bool, move |world| {
                    let (at, given) = ((place.address)(world)?, values(&operands, world)?);
                    let is_equal = world.load(at, ty, place.width)?.value == given[0].value;
                    if is_equal {
                        world.store(at, place.width, given[1])?;
                    }
                    Ok(Number::truth(is_equal))
                }))
            }
        })
    }

    /// Looks at the flags after some arithmetic. They are often cleared first, since they stay on.
    pub(super) fn flags(&mut self) -> Option<Code> {
        let ty = self.type_that(|ty| ty.is_float() && has_arithmetic(ty))?;
        let mut parts = Vec::new();
        if self.tries(Block, 70) {
            let name = self.name("m");
            let lines = vec![format!("std FP flags data {name}:"), format!("std FP flags register = {name}")];
            parts.push(Code::new(lines, |world| {
                world.flags = Some(0);
                Ok(())
            }));
        }
        let value = self.expression(ty, 2);
        parts.push(self.declare(value));
        let (field, ty, shift) = match self.dice.below(10) {
            bit @ 0..5 => (FLAGS[bit], Scalar::Bool, bit),
            _ => ("flags", Scalar::Uns(self.dialect.word()?), 0),
        };
        parts.push(self.declare(Expr::new(format!("std FP flags register.{field}"), ty, move |world| {
            Ok(Number::from_int(ty, world.flags.unwrap_or(0) >> shift))
        })));
        Some(Code::all(parts))
    }

    pub(super) fn open_trace_mask(&mut self) -> Option<Code> {
        (!self.dialect.has(readings::TraceMask::On)).then(|| masking(1))
    }

    /// Bit 0 stays on, for the checks.
    pub(super) fn trace_mask(&mut self) -> Option<Code> {
        let (mask, id) =
            (self.boundary(Scalar::UNS64).int().as_u64() | 1, self.dice.one_of([1, 2, 7, 31, 32, 63]));
        let record = Code::line(format!("trace {id}, \"bit {id}\""), move |world| {
            world.trace(id, &format!("bit {id}"), None)
        });
        Some(Code::all([masking(mask), record]))
    }
}

fn masking(mask: u64) -> Code {
    Code::line(
        format!("std trace mask register = {}", plain(Number::from_int(Scalar::UNS64, mask)).text),
        move |world| {
            world.mask = mask;
            Ok(())
        },
    )
}
