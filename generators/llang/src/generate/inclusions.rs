//! Inclusion functions, whose calls are replaced by statements (10.5, 17.6).

use std::mem::{replace, take};
use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_llang::readings::{CompilerImport, NextValue};

use super::Builder;
use super::code::{Code, headed};
use super::scope::{Role, Variable};
use super::templates::{Filling, Hole, parameters};
use super::twofold::{Side, expanded};
use crate::features::Feature::*;
use crate::model::{Body, Cell, Datum, Meaning};

/// A variable that the template sets, and whose name the call gives.
#[derive(Clone)]
struct Subject {
    /// As it is at the start of the template.
    variable: Variable,
    /// Whether the template declares it. If not, it applies `next` to it.
    is_new: bool,
    /// Its cell at the end of the template.
    last: Cell,
}

/// The place in a template for the block that ends the call.
#[derive(Clone)]
pub(super) struct Splice {
    name: Rc<str>,
    /// The subject's name, and the cell in which the block finds its value.
    port: Option<(Rc<str>, Cell)>,
    /// The cell of `next` of the subject, if the block is to set that.
    next: Option<Cell>,
    is_placed: bool,
}

pub(super) struct Inclusion {
    name: String,
    subject: Option<Subject>,
    holes: Vec<Hole>,
    /// An argument with a run-time type, which is evaluated once, before the statements.
    evaluated: Option<Variable>,
    splice: Option<Splice>,
    /// The other variables that it declares beside the call, each under a new name every time.
    temporaries: Vec<Rc<str>>,
    lines: Vec<String>,
    body: usize,
    /// The bodies of the inclusions that it expands to, its own among them. Their inner names would clash if one
    /// were expanded inside itself.
    reach: Vec<usize>,
    expansion: usize,
}

impl Builder {
    pub(super) fn inclusion_function(&mut self) -> Option<Code> {
        let (start, ty, name, result) = (self.serial, self.any_type(), self.name("g"), self.name("k"));
        let holes = self.holes(ty);
        self.scope.expanded.clear();
        let ((mut inclusion, code), expansion) = self.template(&holes, |b| b.included(name, &holes));
        self.world.bodies.push(Body { run: code.run, frame: start + 1..self.serial + 1 });
        inclusion.body = self.world.bodies.len() - 1;
        inclusion.reach = [take(&mut self.scope.expanded), vec![inclusion.body]].concat();
        (inclusion.lines, inclusion.expansion) = (code.lines, expansion);
        let mut parts = vec![Code::staged(&self.inclusion_declaration(&inclusion, &result))];
        let inclusion = Rc::new(inclusion);
        self.scope.definitions.inclusions.push(inclusion.clone());
        self.room = self.room.max(2);
        parts.extend((0..self.dice.between(1..=2)).filter_map(|_| self.include(&inclusion)));
        (parts.len() > 1).then(|| Code::all(parts))
    }

    /// The template's statements. Every variable among them has a name that the expansion replaces.
    fn included(&mut self, name: String, holes: &[Hole]) -> (Inclusion, Code) {
        let (ty, has_compiler) = (holes[0].ty, self.dialect.has(CompilerImport::Implied));
        self.scope.unnamed_depth = Some(self.scope.depth);
        let mut parts = Vec::new();
        let subject = self.dice.chance(75).then(|| {
            let is_new = !self.tries(Next, 60);
            if is_new {
                let value = self.expression(ty, 1);
                parts.push(self.declare(value));
            } else {
                let variable = self.variable(ty, Role::Derived);
                self.scope.variables.push(variable);
            }
            Subject { variable: self.scope.variables[0].clone(), is_new, last: Cell(0) }
        });
        let evaluated = (has_compiler && self.dice.chance(30)).then(|| self.variable(ty, Role::Fixed));
        self.scope.variables.extend(evaluated.clone());
        let (first_own, port) =
            (self.scope.variables.len(), subject.as_ref().map(|it| it.variable.name.clone()));
        self.scope.splice = (has_compiler && self.dice.flip()).then(|| Splice {
            name: self.placeholder("P"),
            port: port.map(|name| (name, self.cell())),
            next: None,
            is_placed: false,
        });
        for _ in 0..self.dice.between(1..=2) {
            parts.extend(self.template_statement(has_compiler));
        }
        parts.extend(subject.iter().filter(|it| !it.is_new).map(|_| self.assign_any(0)));
        parts.extend(self.splice());
        let own = self.scope.variables[first_own..].to_vec();
        parts.extend(own.iter().map(|it| self.show("made".to_owned(), &it.read())));
        parts.extend(parts.is_empty().then(|| self.landmark()));
        self.scope.unnamed_depth = None;
        let inclusion = Inclusion {
            name,
            subject: subject.map(|it| Subject { last: self.scope.variables[0].cell, ..it }),
            holes: holes.to_vec(),
            evaluated,
            splice: self.scope.splice.take().filter(|it| it.is_placed),
            temporaries: own.into_iter().map(|it| it.name).collect(),
            lines: Vec::new(),
            body: 0,
            reach: Vec::new(),
            expansion: 0,
        };
        (inclusion, Code::all(parts))
    }

    /// One that declares nothing but numbers, and none of those unless they can be given new names.
    fn template_statement(&mut self, may_declare: bool) -> Option<Code> {
        match self.dice.below(if may_declare { 6 } else { 2 }) {
            0 if self.swarm.has(If) => self.conditional(),
            0 | 1 => self.store(),
            2 | 3 if self.swarm.has(Loop) => self.repetition(),
            4 if self.swarm.has(Block) => self.block(),
            _ => self.assignment(),
        }
    }

    /// The call's block goes here, unless it has its place already.
    pub(super) fn splice(&mut self) -> Option<Code> {
        let Splice { name, port, .. } = self.scope.splice.clone().filter(|it| !it.is_placed)?;
        let copied = match port {
            Some((name, to)) => {
                Some((self.scope.variables.iter().find(|it| it.name == name && it.is_readable)?.cell, to))
            }
            None => None,
        };
        self.scope.splice.as_mut()?.is_placed = true;
        Some(Code::line(name.to_string(), move |world| {
            copied.iter().for_each(|&(from, to)| world.set(to, world.get(from)));
            world.subblock()
        }))
    }

    /// The call's block, in the place of the assignment to `next` of this variable, if it is the subject. Then only
    /// the expansion shows that the blocks around it carry that variable.
    pub(super) fn carrying_splice(&mut self, index: usize) -> Option<Code> {
        let Variable { name, next, .. } = self.scope.variables[index].clone();
        let port = self.scope.splice.as_ref()?.port.as_ref()?;
        (port.0 == name && next.is_some() && self.dialect.has(NextValue::Old)).then_some(())?;
        let code = self.splice()?;
        self.scope.splice.as_mut()?.next = next;
        Some(code)
    }

    fn inclusion_declaration(&mut self, inclusion: &Inclusion, result: &str) -> Vec<String> {
        let subject = inclusion.subject.iter().map(|it| it.variable.name.clone());
        let holes = inclusion.holes.iter().filter(|it| !it.is_captured).map(|it| it.name.clone());
        let mut declared: Vec<String> =
            subject.clone().map(|name| format!("macro {name}")).chain(parameters(&inclusion.holes)).collect();
        let mut made: Vec<(Rc<str>, String)> = Vec::new();
        if let Some(Variable { name, ty, .. }) = &inclusion.evaluated {
            let parameter = self.name("v");
            declared.push(format!("{ty} {parameter}"));
            made.push((name.clone(), format!("com name of ( \"{parameter}\" )")));
        }
        made.extend(inclusion.splice.iter().map(|it| (it.name.clone(), "com *SUBBLOCK*".to_owned())));
        made.extend(inclusion.temporaries.iter().map(|it| (it.clone(), "com new variable name".to_owned())));
        let names: Vec<Rc<str>> = subject.chain(holes).chain(made.iter().map(|it| it.0.clone())).collect();
        let mut lines: Vec<String> =
            made.iter().map(|(name, value)| format!("const {name} = {value}")).collect();
        lines.extend(headed(
            &format!("{result} = *INCLUDE* ( {} )", names.join(", ")),
            inclusion.lines.clone(),
        ));
        headed(
            &format!("inclusion function const {result} = {} ( {} )", inclusion.name, declared.join(", ")),
            lines,
        )
    }

    pub(super) fn inclusion_call(&mut self) -> Option<Code> {
        let inclusion = self.dice.pick(&self.scope.definitions.inclusions)?.clone();
        self.include(&inclusion)
    }

    fn include(&mut self, inclusion: &Inclusion) -> Option<Code> {
        let depth = self.scope.depth;
        let old = match &inclusion.subject {
            Some(Subject { variable, is_new: false, .. }) => Some(self.pick_variable(|it| {
                it.ty == variable.ty && it.is_renewable(depth) && it.next.is_none() && it.is_readable
            })?),
            _ => None,
        };
        let subject = match old {
            Some(at) => Some(self.scope.variables[at].clone()),
            None => inclusion.subject.as_ref().map(|it| self.variable(it.variable.ty, Role::Derived)),
        };
        // In an argument, its name would mean one variable in some holes and its `next` in others.
        old.iter().for_each(|&at| self.scope.variables[at].is_readable = false);
        let statement = self.expansion_of(inclusion, subject.as_ref());
        old.iter().for_each(|&at| self.scope.variables[at].is_readable = true);
        let (lines, run) = statement?;
        let after =
            subject.map(|it| Variable { cell: self.cell(), role: Role::Derived, is_shown: false, ..it });
        let cell = after.as_ref().map(|it| it.cell);
        match old.zip(after.clone()) {
            Some((at, after)) => self.scope.variables[at] = after,
            None => self.scope.variables.extend(after),
        }
        Some(Code::new(lines, move |world| {
            run(world).map(|data| cell.into_iter().zip(data).for_each(|(cell, datum)| world.set(cell, datum)))
        }))
    }

    /// The lines of a call, and a meaning that gives the subject's last value.
    fn expansion_of(
        &mut self,
        inclusion: &Inclusion,
        subject: Option<&Variable>,
    ) -> Option<(Vec<String>, Meaning<Vec<Datum>>)> {
        let Filling { mut written, mut replacements, values } = self.fill(&inclusion.holes, 1)?;
        let (mut given, mut plain): (Vec<(Cell, Meaning<_>)>, _) = (Vec::new(), Vec::new());
        if let Some((own, subject)) = inclusion.subject.as_ref().zip(subject) {
            written.insert(0, subject.name.to_string());
            replacements.push((own.variable.name.clone(), subject.name.to_string()));
            given.push((own.variable.cell, subject.read().value));
        }
        if let Some(Variable { name, ty, cell, .. }) = &inclusion.evaluated {
            let (value, fresh) = (self.expression(*ty, 1), self.name("v"));
            plain.push(format!("{ty} {fresh} = {}", value.text));
            written.push(value.text);
            replacements.push((name.clone(), fresh));
            given.push((*cell, value.value));
        }
        replacements.extend(inclusion.temporaries.iter().map(|name| (name.clone(), self.name("v"))));
        let block = inclusion.splice.as_ref().map(|splice| self.subblock(inclusion, splice, subject));
        for line in &inclusion.lines {
            match inclusion
                .splice
                .as_ref()
                .and_then(|splice| line.strip_suffix(&*splice.name))
                .zip(block.as_ref())
            {
                Some((indent, block)) => plain.extend(block.lines.iter().map(|line| [indent, line].concat())),
                None => plain.push(expanded(line, &replacements)),
            }
        }
        self.expansion += inclusion.expansion;
        self.scope.expanded.extend(&inclusion.reach);
        let call = format!("{} ( {} )", inclusion.name, written.join(", "));
        let (call, block) = match block {
            Some(Code { lines, run }) => (headed(&call, lines), Some(run)),
            None => (vec![call], None),
        };
        let (arguments, body, last) =
            (values.into(), inclusion.body, inclusion.subject.as_ref().map(|it| it.last));
        let run: Meaning<Vec<Datum>> = Rc::new(move |world| {
            let given = given.iter().map(|(cell, value)| Ok((*cell, Datum::Number(value(world)?))));
            let given = given.collect::<Result<Vec<_>, _>>()?;
            world.expand(&arguments, block.as_ref(), |world| world.call(body, &given, last.as_slice()))
        });
        Some(([Side::Written.alone(&call), Side::Plain.alone(&plain)].concat(), run))
    }

    /// The block of a call. The template's own blocks may come between it and the call, so it has `next` of no
    /// outer variable but the subject, and no jump without a label.
    fn subblock(&mut self, inclusion: &Inclusion, splice: &Splice, subject: Option<&Variable>) -> Code {
        let nexts: Vec<Option<Cell>> = self.scope.variables.iter_mut().map(|it| it.next.take()).collect();
        let apart = self
            .scope
            .definitions
            .inclusions
            .iter()
            .filter(|it| !it.reach.iter().any(|body| inclusion.reach.contains(body)));
        let apart = apart.cloned().collect();
        let (all, own) = (replace(&mut self.scope.definitions.inclusions, apart), self.scope.splice.take());
        let block = self.nested(|b| {
            b.scope.jumps.retain(|(text, _)| text != "break" && text != "continue");
            let seen = subject.zip(splice.port.as_ref()).map(|(subject, &(_, cell))| Variable {
                cell,
                role: if splice.next.is_some() { Role::Derived } else { Role::Fixed },
                next: splice.next,
                depth: b.scope.depth,
                is_readable: true,
                is_shown: false,
                ..subject.clone()
            });
            let set = splice.next.map(|_| b.scope.variables.len());
            b.scope.variables.extend(seen);
            b.statements(set.as_slice())
        });
        (self.scope.definitions.inclusions, self.scope.splice) = (all, own);
        self.scope.variables.iter_mut().zip(nexts).for_each(|(variable, next)| variable.next = next);
        block
    }
}
