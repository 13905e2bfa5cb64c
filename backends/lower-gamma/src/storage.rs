//! Where data live, and how values are read and written.

use bigstep_gamma::tree::{DatumId, Definition, ExprKind, SubprogramId};
use bigstep_gamma::types::{Class, TypeId};
use bigstep_ir::{Expr, Local, Stmt};
use bigstep_kernel::{Ty, Value};
use rustc_hash::FxHashMap;

use crate::plan::is_stored;
use crate::{Lowerer, Parts, word};

/// What one function knows of the call that runs it.
#[derive(Default)]
pub(crate) struct Activation {
    pub(crate) subprogram: Option<SubprogramId>,
    /// Where to put a result that is not one scalar.
    pub(crate) result: Option<Expr>,
    environment: Option<Expr>,
    frame: Option<Expr>,
    homes: FxHashMap<DatumId, Location>,
}

#[derive(Clone)]
pub(crate) enum Location {
    Locals(Vec<Local>),
    Memory(Expr),
}

/// The types of a value's parts.
pub(crate) fn part_types(class: Class) -> Vec<Ty> {
    match class {
        Class::Scalar(scalar) => vec![scalar.ty()],
        Class::Address | Class::Aggregate => vec![Ty::I64],
        Class::View | Class::Code => vec![Ty::I64; 2],
    }
}

impl Lowerer<'_> {
    pub(crate) fn class(&self, ty: TypeId) -> Class {
        self.program.types.class(ty)
    }

    /// Declares a subprogram's parameters, and moves to memory those that must be there.
    pub(crate) fn enter(&mut self, id: SubprogramId) {
        let code = self.program.subprogram(id);
        self.activation.subprogram = Some(id);
        if self.takes_environment(id) {
            self.activation.environment = Some(self.builder.parameter("environment", Ty::I64).into());
        }
        if self.returns_in_memory(code.result) {
            self.activation.result = Some(self.builder.parameter("result", Ty::I64).into());
        }
        let parameters = &code.data[..code.parameters];
        self.take_parameters(parameters);
        if let Some(&size) = self.plan.frames.get(&id) {
            let frame = Expr::SlotAddress(self.builder.slot(size));
            if let Some(environment) = self.activation.environment.clone() {
                self.builder.push(Stmt::Store { address: frame.clone(), value: environment });
            }
            self.activation.frame = Some(frame);
        }
        parameters.iter().for_each(|&parameter| self.settle_parameter(parameter));
    }

    pub(crate) fn take_parameters(&mut self, parameters: &[DatumId]) {
        for &id in parameters {
            let datum = self.program.datum(id);
            let declare = |ty: Ty| self.builder.parameter(&datum.name, ty);
            let locals = part_types(self.program.types.class(datum.ty.id)).into_iter().map(declare).collect();
            self.activation.homes.insert(id, Location::Locals(locals));
        }
    }

    fn settle_parameter(&mut self, id: DatumId) {
        let datum = self.program.datum(id);
        let is_aggregate = self.class(datum.ty.id) == Class::Aggregate;
        if !(datum.captured || datum.addressed || is_aggregate) {
            return;
        }
        let Some(passed) = self.activation.homes.remove(&id) else { return };
        let value = self.read(passed, datum.ty.id);
        if is_aggregate && !datum.captured {
            // The caller made this copy for the call alone.
            self.activation.homes.extend(value.into_iter().map(|copy| (id, Location::Memory(copy))));
        } else {
            let home = self.home(id);
            self.write(home, datum.ty.id, value);
        }
    }

    /// The address of the frame of this subprogram, or of one around it.
    pub(crate) fn frame_of(&self, owner: SubprogramId) -> Expr {
        let parent = |id: &SubprogramId| self.program.subprogram(*id).parent;
        let steps =
            std::iter::successors(self.activation.subprogram, parent).take_while(|id| *id != owner).count();
        let first = if steps == 0 { &self.activation.frame } else { &self.activation.environment };
        (1..steps).fold(first.clone().unwrap_or(word(0)), |frame, _| frame.load(Ty::I64))
    }

    /// A datum's allocation, which is made when it is first needed.
    pub(crate) fn home(&mut self, id: DatumId) -> Location {
        if let Some(home) = self.activation.homes.get(&id) {
            return home.clone();
        }
        let datum = self.program.datum(id);
        let (class, size) = (self.class(datum.ty.id), self.program.types.size(datum.ty.id));
        let home = match (datum.owner, self.plan.frame_offsets.get(&id)) {
            (None, _) => {
                let known = self.plan.statics.get(&id).copied();
                let global = known.unwrap_or_else(|| self.plan.global(&datum.name, size, Vec::new()));
                self.plan.statics.insert(id, global);
                Location::Memory(Expr::GlobalAddress(global))
            }
            (Some(owner), Some(&offset)) => Location::Memory(self.frame_of(owner).offset(offset)),
            _ if datum.addressed || class == Class::Aggregate => {
                Location::Memory(Expr::SlotAddress(self.builder.slot(size)))
            }
            _ => Location::Locals(
                part_types(class).into_iter().map(|ty| self.builder.local(&datum.name, ty)).collect(),
            ),
        };
        self.activation.homes.insert(id, home.clone());
        home
    }

    pub(crate) fn definition(&mut self, Definition { datum, value }: &Definition) {
        if let ExprKind::Code(code) = value.kind {
            return self.define_code(*datum, code);
        }
        let parts = self.borrowed(value);
        let home = self.home(*datum);
        self.write(home, value.ty, parts);
    }

    pub(crate) fn define_code(&mut self, id: DatumId, code: SubprogramId) {
        let datum = self.program.datum(id);
        if is_stored(datum) {
            let home = self.home(id);
            self.write(home, datum.ty.id, self.closure(code));
        }
    }

    pub(crate) fn temporary(&mut self, ty: TypeId) -> Expr {
        Expr::SlotAddress(self.builder.slot(self.program.types.size(ty)))
    }

    /// Of an aggregate this gives the address, not a copy.
    pub(crate) fn read(&mut self, location: Location, ty: TypeId) -> Parts {
        match (location, self.class(ty)) {
            (Location::Locals(locals), _) => locals.into_iter().map(Expr::Local).collect(),
            (Location::Memory(address), Class::Aggregate) => vec![address],
            (Location::Memory(address), Class::Address) => vec![address.load(Ty::I64)],
            (Location::Memory(address), Class::Scalar(scalar)) => {
                let bits = address.load(scalar.ty());
                vec![if self.program.may_pun { self.decode(scalar, bits) } else { bits }]
            }
            (Location::Memory(address), Class::View | Class::Code) => {
                let address = self.builder.pin(address);
                vec![address.clone().load(Ty::I64), address.offset(8).load(Ty::I64)]
            }
        }
    }

    /// Only a program that puns can tell which representation is in memory.
    pub(crate) fn write(&mut self, location: Location, ty: TypeId, value: Parts) {
        // Writing one part must not change the other, nor where that goes.
        let is_pair = value.len() > 1;
        let value = if is_pair { self.pin(value) } else { value };
        match location {
            Location::Locals(locals) => {
                locals
                    .into_iter()
                    .zip(value)
                    .for_each(|(local, part)| self.builder.push(Stmt::Set(local, part)));
            }
            Location::Memory(address) => {
                let address = if is_pair { self.builder.pin(address) } else { address };
                for (index, part) in (0..).zip(value) {
                    let address = address.clone().offset(8 * index);
                    let statement = match self.class(ty) {
                        Class::Aggregate => {
                            Stmt::Copy { to: address, from: part, length: word(self.program.types.size(ty)) }
                        }
                        Class::Scalar(scalar) if self.program.may_pun => {
                            Stmt::Store { address, value: self.encode(scalar, part) }
                        }
                        _ => Stmt::Store { address, value: part },
                    };
                    self.builder.push(statement);
                }
            }
        }
    }

    /// The elements of a string are never negative, so their bits are the same in every representation.
    pub(crate) fn string(&mut self, elements: &[Value]) -> Expr {
        let bytes =
            |element: &Value| element.bits().to_le_bytes().into_iter().take(element.ty().bytes() as usize);
        let initial: Vec<u8> = elements.iter().flat_map(bytes).collect();
        Expr::GlobalAddress(self.plan.global("string", initial.len() as u64, initial))
    }
}
