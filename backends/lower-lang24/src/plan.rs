//! Decides where each variable, string and function of a program goes in the IR.

use bigstep_ir::{FuncId, Global, GlobalId};
use bigstep_kernel::Choices;
use bigstep_lang24::readings::{Sizes, Strings};
use bigstep_lang24::tree::{Body, Expr, ExprKind, FunctionId, Program, StmtKind, VariableId, VariableKind};
use bigstep_lang24::types::TypeId;

/// Where a variable lives. For a reference parameter, that is where its argument's address lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    /// Nothing names it.
    Nowhere,
    Register,
    /// A stack slot of its own.
    Slot,
    /// This offset in its function's frame, where nested functions can reach it.
    Frame(u64),
    Global(GlobalId),
}

/// A frame starts with the static link: the address of the frame of the function around it.
const LINK_SIZE: u64 = 8;

pub(crate) struct Plan {
    pub(crate) homes: Vec<Home>,
    /// The IR function of each function that has a body.
    pub(crate) functions: Vec<Option<FuncId>>,
    /// How many functions each function is nested in.
    pub(crate) depths: Vec<usize>,
    /// The size of the frame of each function that has others with bodies nested in it.
    pub(crate) frames: Vec<Option<u64>>,
    pub(crate) globals: Vec<Global>,
    /// Where each string starts in [`Plan::STRINGS`].
    pub(crate) strings: Vec<u64>,
}

impl Plan {
    /// The global that holds all strings, if the program has any.
    pub(crate) const STRINGS: GlobalId = GlobalId(0);

    pub(crate) fn new(program: &Program, choices: &Choices) -> Plan {
        let mut plan = Plan {
            homes: Vec::new(),
            functions: Vec::new(),
            depths: Vec::new(),
            frames: vec![None; program.functions.len()],
            globals: Vec::new(),
            strings: Vec::new(),
        };
        plan.place_functions(program);
        plan.place_strings(program, choices);
        for (index, need) in needs(program).into_iter().enumerate() {
            let home = plan.place_variable(program, VariableId(index), need, choices.get());
            plan.homes.push(home);
        }
        plan
    }

    fn place_functions(&mut self, program: &Program) {
        let mut ids = (0..).map(FuncId);
        for function in &program.functions {
            let has_body = matches!(function.body, Body::Statement(_));
            self.functions.push(if has_body { ids.next() } else { None });
            self.depths.push(function.parent.map_or(0, |parent| self.depths[parent.0] + 1));
            if let Some(parent) = function.parent.filter(|_| has_body) {
                self.frames[parent.0] = Some(LINK_SIZE);
            }
        }
    }

    fn place_strings(&mut self, program: &Program, choices: &Choices) {
        let packed = choices.get::<Strings>() == Strings::Packed;
        let width = if packed { 1 } else { program.types.size(TypeId::CHAR, choices.get()) as usize };
        let mut bytes: Vec<u8> = Vec::new();
        for codes in &program.strings {
            self.strings.push(bytes.len() as u64);
            bytes.extend(
                codes
                    .iter()
                    .chain(&[0])
                    .flat_map(|&code| u64::from(code).to_le_bytes().into_iter().take(width)),
            );
        }
        if !bytes.is_empty() {
            self.globals.push(Global {
                name: "strings".to_owned(),
                size: bytes.len() as u64,
                initial: bytes,
            });
        }
    }

    fn place_variable(&mut self, program: &Program, id: VariableId, need: Need, sizes: Sizes) -> Home {
        let variable = &program[id];
        let by_reference = variable.kind == VariableKind::ReferenceParameter;
        let size = if by_reference { 8 } else { program.types.size(variable.ty, sizes) };
        match (need, variable.owner) {
            (Need::Nothing, _) => Home::Nowhere,
            (_, None) => {
                self.globals.push(Global { name: variable.name.clone(), size, initial: Vec::new() });
                Home::Global(GlobalId(self.globals.len() as u32 - 1))
            }
            (Need::Sharing, Some(owner)) => {
                let end = self.frames[owner.0].get_or_insert(LINK_SIZE);
                let offset = *end;
                *end = offset.saturating_add(size.div_ceil(8).saturating_mul(8));
                Home::Frame(offset)
            }
            (Need::Address, _) if !by_reference => Home::Slot,
            _ => Home::Register,
        }
    }
}

/// The most that any use of a variable asks of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Nothing,
    Value,
    Address,
    /// A nested function uses it.
    Sharing,
}

fn needs(program: &Program) -> Vec<Need> {
    let mut needs = vec![Need::Nothing; program.variables.len()];
    for (index, function) in program.functions.iter().enumerate() {
        let Body::Statement(body) = &function.body else { continue };
        let mut note = |expr: &Expr, need: Need| {
            if let Some(id) = variable_behind(expr) {
                let need = if program[id].owner == Some(FunctionId(index)) { need } else { Need::Sharing };
                needs[id.0] = needs[id.0].max(need);
            }
        };
        body.walk(&mut |statement| {
            if let StmtKind::Assign(target, _) = &statement.kind
                && let ExprKind::Cast(_) = target.bare().kind
            {
                note(target, Need::Address);
            }
            statement
                .expressions()
                .for_each(|expr| expr.walk(&mut |part| note_uses(program, part, &mut note)));
        });
    }
    needs
}

fn note_uses(program: &Program, expr: &Expr, note: &mut impl FnMut(&Expr, Need)) {
    match &expr.kind {
        ExprKind::Variable(_) => note(expr, Need::Value),
        ExprKind::AddressOf(whole) | ExprKind::Index(whole, _) | ExprKind::Component(whole, _) => {
            note(whole, Need::Address)
        }
        ExprKind::Call(callee, arguments) => {
            for (argument, &parameter) in arguments.iter().zip(&program[*callee].parameters) {
                if program[parameter].kind == VariableKind::ReferenceParameter {
                    note(argument, Need::Address);
                }
            }
        }
        _ => {}
    }
}

/// The variable that has the same address as `lvalue`, if it names one.
fn variable_behind(lvalue: &Expr) -> Option<VariableId> {
    match &lvalue.kind {
        ExprKind::Variable(id) => Some(*id),
        ExprKind::Paren(inner) | ExprKind::Cast(inner) | ExprKind::Coerce(inner) => variable_behind(inner),
        _ => None,
    }
}
