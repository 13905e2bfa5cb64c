//! Inline functions with wildcards (10.3). The twin has a copy for each call, with the types filled in.

use std::rc::Rc;

use bigstep_gen::Comparison;
use bigstep_llang::types::{PointerKind, Scalar};

use super::Builder;
use super::assignments::stored;
use super::code::{Code, Expr, Level, listed, values};
use super::conditions::compared;
use super::constants::plain;
use super::expressions::{Operator, Order, selected};
use super::places::{Holder, Place};
use super::scope::has_arithmetic;
use super::twofold::{Side, both};
use crate::features::Feature::*;
use crate::model::{Cell, Datum, Meaning, Number};

/// An expression that suits every type that the result's wildcard may stand for.
enum Shape {
    /// An argument or variable of that type.
    Operand(usize),
    /// The left operand is never a constant.
    Operation(Operator, Box<Shape>, Box<Shape>),
    Choice(Comparison, [usize; 2], Box<[Shape; 2]>),
    Call(Rc<Generic>, Vec<Shape>),
    Small(u8),
    /// The type's size in bytes, from its map.
    Size,
}

/// A last argument, whose wildcards the call's result does not settle.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extra {
    None,
    /// A reference of any type, which is printed.
    Other,
    /// Any kind of pointer to the result's type. Its target is one more operand.
    Pointer {
        is_written: bool,
    },
}

pub(super) struct Generic {
    pub(super) name: String,
    wildcard: &'static str,
    /// Those of the result and the extra argument, then of the other arguments and of the variables.
    names: Vec<String>,
    arity: usize,
    extra: Extra,
    is_integral: bool,
    /// The value of each variable, and then of the result.
    steps: Vec<Shape>,
}

/// What a call gives for the extra argument.
enum Given {
    Other(Expr),
    Pointer(Place, PointerKind),
}

/// A function for one call, which has its arguments in `cells`.
struct Instance {
    name: String,
    cells: Vec<Cell>,
    declaration: Code,
    result: Meaning<Number>,
}

fn cell_value(name: &str, ty: Scalar, cell: Cell) -> Expr {
    Expr::new(name.to_owned(), ty, move |world| Ok(world.get(cell).number(ty)))
}

impl Builder {
    pub(super) fn generic_function(&mut self) -> Option<Code> {
        let ty = self.type_that({
            let dialect = self.dialect;
            move |ty| has_arithmetic(ty) && dialect.multiplies(ty)
        })?;
        let extra = match self.dice.below(5) {
            0 => Extra::Other,
            1 | 2 if self.generic_place(ty, true).is_some() => {
                Extra::Pointer { is_written: self.dice.flip() }
            }
            _ => Extra::None,
        };
        let (arity, locals) = (self.dice.between(1..=3), self.dice.below(2));
        let operands = arity + usize::from(matches!(extra, Extra::Pointer { .. }));
        let name = self.name("g");
        let generic = Rc::new(Generic {
            name: self.exported(name),
            wildcard: if extra == Extra::None || self.dice.flip() { "T$t" } else { "PST$t" },
            names: (0..2 + arity + locals).map(|_| self.name("v")).collect(),
            arity,
            extra,
            is_integral: ty.is_integer(),
            steps: (0..=locals).map(|known| self.shape(ty, operands + known, 2)).collect(),
        });
        let given = self.given(&generic, ty)?;
        let written = self.instance(&generic, ty, given.as_ref()).declaration;
        self.scope.definitions.generics.push(generic.clone());
        let mut parts = vec![Code::staged(&written.lines)];
        for ty in [Some(ty), self.type_that(|other| other != ty && generic.is_integral <= other.is_integer())]
        {
            let call =
                ty.filter(|&ty| self.suits(&generic, ty)).and_then(|ty| self.instantiated(&generic, ty, 1));
            parts.extend(call.map(|call| self.declare(call)));
        }
        Some(Code::all(parts))
    }

    fn suits(&self, generic: &Generic, ty: Scalar) -> bool {
        has_arithmetic(ty) && self.dialect.multiplies(ty) && (ty.is_integer() || !generic.is_integral)
    }

    /// One that is not a constant. It is for every integer type if `ty` is one, and otherwise for floats too.
    fn shape(&mut self, ty: Scalar, operands: usize, depth: usize) -> Shape {
        let inner = |b: &mut Builder| b.shape(ty, operands, depth - 1);
        let callable = self.scope.definitions.generics.iter();
        let callee = self
            .dice
            .among(callable.filter(|it| it.extra == Extra::None && it.is_integral <= ty.is_integer()))
            .cloned();
        match (self.dice.below(8), self.operator_for(ty).filter(|it| !it.is_shift()), callee) {
            _ if depth == 0 => Shape::Operand(self.dice.below(operands)),
            (0..=4, Some(operator), _) => {
                let right = match self.dice.below(5) {
                    0 => Shape::Small(self.dice.between(1..=100) as u8),
                    1 if self.swarm.has(TypeMap) && self.swarm.has(Divide) => Shape::Size,
                    _ => inner(self),
                };
                Shape::Operation(operator, inner(self).into(), right.into())
            }
            (5, ..) if self.swarm.has(Selector) && self.swarm.has(Compare) => {
                let compared = [(); 2].map(|()| self.dice.below(operands));
                Shape::Choice(self.dice.one_of(Comparison::ALL), compared, [inner(self), inner(self)].into())
            }
            (6 | 7, _, Some(callee)) => {
                let arguments = (0..callee.arity).map(|_| self.shape(ty, operands, 0)).collect();
                Shape::Call(callee, arguments)
            }
            _ => Shape::Operand(self.dice.below(operands)),
        }
    }

    pub(super) fn generic_call(&mut self, Order(ty, depth): Order) -> Option<Expr> {
        let suited: Vec<_> = self.scope.definitions.generics.iter().filter(|it| self.suits(it, ty)).collect();
        let generic = Rc::clone(self.dice.pick(&suited)?);
        self.instantiated(&generic, ty, depth)
    }

    fn instantiated(&mut self, generic: &Generic, ty: Scalar, depth: usize) -> Option<Expr> {
        let given = self.given(generic, ty)?;
        let arguments = (0..generic.arity).map(|_| self.expression(ty, depth)).collect();
        Some(self.applied(generic, ty, arguments, given))
    }

    /// A subfield of whole bytes is left out, since the kind of its pointer is a reading.
    fn generic_place(&mut self, ty: Scalar, is_written: bool) -> Option<Given> {
        let allows: fn(&Holder) -> bool =
            if is_written { |it| it.is_readable && it.is_writable } else { |it| it.is_readable };
        let place = self.place(allows, |own| own == ty)?;
        let kind = place.pointer.filter(|&kind| kind != PointerKind::Fp || place.width % 8 != 0)?;
        Some(Given::Pointer(place, kind))
    }

    fn given(&mut self, generic: &Generic, ty: Scalar) -> Option<Option<Given>> {
        match generic.extra {
            Extra::None => Some(None),
            Extra::Other => self.reference(|_| true).map(|it| Some(Given::Other(it))),
            Extra::Pointer { is_written } => self.generic_place(ty, is_written).map(Some),
        }
    }

    fn applied(&mut self, generic: &Generic, ty: Scalar, arguments: Vec<Expr>, given: Option<Given>) -> Expr {
        let Instance { name, cells, declaration, result } = self.instance(generic, ty, given.as_ref());
        self.expansion += declaration.weight();
        self.prelude.extend(Side::Plain.alone(&declaration.lines));
        let last = match &given {
            None => String::new(),
            Some(Given::Other(reference)) => format!(", {}", reference.text),
            Some(Given::Pointer(place, _)) => format!(", @{}", place.text),
        };
        Expr::new(format!("{name} ( {}{last} )", listed(&arguments)), ty, move |world| {
            let mut data: Vec<Datum> = values(&arguments, world)?.into_iter().map(Datum::Number).collect();
            data.extend(match &given {
                None => None,
                Some(Given::Other(reference)) => Some(Datum::Number((reference.value)(world)?)),
                Some(Given::Pointer(place, _)) => Some(Datum::Address((place.address)(world)?)),
            });
            cells.iter().zip(data).for_each(|(&cell, datum)| world.set(cell, datum));
            (declaration.run)(world).and_then(|()| result(world))
        })
    }

    /// Its written side is the same for every instance.
    fn instance(&mut self, generic: &Generic, ty: Scalar, given: Option<&Given>) -> Instance {
        let (name, spelt) = (both(&generic.name, &self.name("g")), both(generic.wildcard, &ty.to_string()));
        let (result, extra, names) = (&generic.names[0], &generic.names[1], &generic.names[2..]);
        let cells: Vec<Cell> = (0..=generic.arity).map(|_| self.cell()).collect();
        let own = names.iter().zip(&cells[..generic.arity]);
        let mut operands: Vec<Expr> = own.map(|(name, &cell)| cell_value(name, ty, cell)).collect();
        let mut declared: Vec<String> = operands.iter().map(|it| format!("{spelt} {}", it.text)).collect();
        let (mut parts, cell) = (Vec::new(), cells[generic.arity]);
        match given {
            None => {}
            Some(Given::Other(reference)) => {
                declared.push(format!("{} {extra}", both("T$other", &reference.ty.to_string())));
                parts.push(self.show("other".to_owned(), &cell_value(extra, reference.ty, cell)));
            }
            Some(Given::Pointer(place, kind)) => {
                let is_written = generic.extra == Extra::Pointer { is_written: true };
                let (flags, access) = if is_written { ("RW", "*READ-WRITE*") } else { ("R", "ro") };
                let start = both(&format!("P$p Q{flags}$q"), &format!("{} {access}", kind.name()));
                declared.push(format!("{start} {spelt} @{extra}"));
                let address = Rc::new(move |world: &mut crate::model::World| Ok(world.get(cell).address()));
                let target = Place { text: extra.clone(), address, ..place.clone() };
                parts.extend(is_written.then(|| {
                    stored(format!("{extra} = {}", operands[0].text), target.clone(), operands[0].clone())
                }));
                operands.push(target.read());
            }
        }
        let kept = self.cell();
        for (index, step) in generic.steps.iter().enumerate() {
            let (value, local) = (self.shaped(generic, step, &operands), names.get(generic.arity + index));
            let cell = if local.is_some() { self.cell() } else { kept };
            let line = format!(
                "{} = {}",
                local.map_or(result.clone(), |name| format!("{spelt} {name}")),
                value.text
            );
            parts.push(Code::line(line, move |world| {
                (value.value)(world).map(|it| world.set(cell, Datum::Number(it)))
            }));
            operands.extend(local.map(|name| cell_value(name, ty, cell)));
        }
        let declaration = Code::all(parts)
            .headed(&format!("function {spelt} {result} = {name} ( {} )", declared.join(", ")));
        Instance { name, cells, declaration, result: cell_value(result, ty, kept).value }
    }

    fn shaped(&mut self, generic: &Generic, shape: &Shape, operands: &[Expr]) -> Expr {
        let ty = operands[0].ty;
        let mut inner = |shape: &Shape| self.shaped(generic, shape, operands);
        match shape {
            Shape::Operand(index) => operands[*index].clone(),
            Shape::Operation(operator, left, right) => operator.of(&inner(left), &inner(right)),
            Shape::Choice(how, [a, b], arms) => selected(
                compared(&operands[*a], vec![(*how, operands[*b].clone())]),
                inner(&arms[0]),
                inner(&arms[1]),
            ),
            Shape::Call(callee, arguments) => {
                let arguments = arguments.iter().map(inner).collect();
                self.applied(callee, ty, arguments, None)
            }
            Shape::Small(number) => plain(Number::from_int(ty, *number)),
            Shape::Size => {
                let size = format!("( {}..size / 8 )", generic.wildcard);
                plain(Number::from_int(ty, ty.ty().bytes())).written_as(&size, Level::Prefix, None)
            }
        }
    }
}
