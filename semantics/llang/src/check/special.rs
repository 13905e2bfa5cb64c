//! Calls that run at compile time: steps 6 to 8 of the bottom-up algorithm (10.3.1, 10.5, 17).

use std::cmp::Ordering;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use bigstep_llang_const::{self as library, Constant};
use bigstep_llang_syntax::{classify, is_word};
use rustc_hash::FxHashMap;

use super::Elaborator;
use super::assign::listed;
use super::calls::Computed;
use super::matching::{Candidate, Search};
use super::names::Name;
use super::node::{Call, Kind, Node};
use super::prototype::{Parameter, Passing, Role, key};
use super::scope::{Declared, Meaning, Space, State};
use super::statements::assignment;
use super::target::Fit;
use super::terms::Arranged;
use crate::Rule;
use crate::operators::Rounding;
use crate::readings::{CompilerImport, ConstantFirst};
use crate::syntax::{Bracket, Const, Item, Map};
use crate::tree::{Stmt, StmtKind};
use crate::types::Type;

/// A run-time argument of a macro or inclusion function, and the name that `com name of` has given it.
#[derive(Debug)]
pub(super) struct Named(Rc<str>, Rc<Node>, Type);

/// The span of the first of these statements that does anything at run time.
pub(super) fn run_time_code(statements: &[Stmt]) -> Option<Span> {
    statements.iter().find_map(|statement| match &statement.kind {
        StmtKind::Goto(_) => None,
        StmtKind::If(branches, otherwise) if branches.is_empty() => run_time_code(otherwise),
        StmtKind::Block(block) => {
            run_time_code(&block.body).or_else(|| block.exits.iter().find_map(|(_, it)| run_time_code(it)))
        }
        _ => Some(statement.span),
    })
}

/// The statements after the colon that a line ends with, if it does, and what comes before.
pub(super) fn split_subblock(line: &Item) -> (&Item, Option<&[Item]>) {
    match line.items() {
        [head, block] if block.bracket() == Some(Bracket::Paragraph) => (head, Some(block.items())),
        [head, colon, _] if colon.is(":") => (head, Some(&line.items()[2..])),
        _ => (line, None),
    }
}

/// The statement after a colon is parsed without the annotations of a line.
fn as_line(statement: &Item) -> Item {
    let map = statement.map().map(|map| Map { bracket: Bracket::Line, ..map.clone() });
    map.map_or_else(
        || statement.clone(),
        |map| Item { span: statement.span, value: Const::Map(Rc::new(map)) },
    )
}

/// Whether a call that names no module matches a constant function of the standard one.
fn has_builtin_rival(call: &Call) -> bool {
    call.simple().filter(|_| call.module.is_none()).is_some_and(|(left, name, right)| {
        left.iter().chain(right).all(|it| it.constant().is_some())
            && library::builtin(left.len(), &name, right.len())
                .is_some_and(|it| it.module == library::Module::Std)
    })
}

impl Elaborator<'_> {
    /// Whether an infix operator has a declaration that runs at compile time or takes code.
    pub(super) fn is_special_operator(&self, operator: &Item) -> bool {
        self.has_special_function(&key(1, operator.text().unwrap_or_default()))
    }

    /// Analyses the arguments of a call, but not those that every declaration of its form takes as code.
    pub(super) fn analyse_arguments(&mut self, call: &mut Call) -> Eval<()> {
        let mut passings = FxHashMap::<*const Node, [bool; 2]>::default();
        let declarations = if self.declared.quoting { self.declarations(call) } else { Vec::new() };
        for (parameter, node) in declarations.iter().flat_map(|it| it.pairs()) {
            passings.entry(Rc::as_ptr(node)).or_default()[parameter.passing as usize] = true;
        }
        // The top-down pass may yet choose a built-in operator over an ordinary function.
        let is_operator = |word: &str| classify(word, false).is_some();
        if declarations
            .iter()
            .any(|it| !it.declaration.prototype.is_special() && is_operator(&it.declaration.prototype.name()))
        {
            passings.values_mut().for_each(|it| it[Passing::Value as usize] = true);
        }
        for node in call.arguments_mut() {
            let Some(item) = node.written.clone() else { continue };
            let analysed = match passings.get(&Rc::as_ptr(node)) {
                Some([false, true]) => None,
                Some([true, true]) => self.attempt(|this| this.analyse(&item))?,
                _ => {
                    *node = self.analyse(&item)?;
                    continue;
                }
            };
            *node = Node::quoting(&item, analysed.map_or(Kind::Code, |it| it.kind.clone()));
        }
        Ok(())
    }

    /// A call, or what replaces it if it is to a constant function or a macro.
    pub(super) fn call(&mut self, mut call: Call, span: Span) -> Eval<Rc<Node>> {
        if let Some(candidate) = self.special(&call, Role::Constant, span)? {
            match has_builtin_rival(&call).then(|| self.rank_against_builtin(&candidate, &call)) {
                Some(Ordering::Less) => {}
                Some(Ordering::Equal) => {
                    reject!(
                        Ambiguous,
                        span,
                        "a module's and a built-in function match `{}` equally well",
                        call.outline()
                    )
                }
                _ => return Ok(Node::results(span, self.execute(&candidate, span)?)),
            }
        }
        if let Some(results) = self.builtin_constant(&call, span)? {
            return Ok(Node::results(span, results));
        }
        if let Some(candidate) = self.special(&call, Role::Macro, span)? {
            return self.replace(&candidate, span, |this, results| {
                let code = this.store.expression(&results[0], span)?;
                this.analyse(&code)
            });
        }
        if self.analyse_code(&mut call)? {
            return self.call(call, span);
        }
        self.power_or_call(call, span)
    }

    /// Analyses what was kept as code for a special function that did not match. Says whether there was any.
    fn analyse_code(&mut self, call: &mut Call) -> Eval<bool> {
        let is_code = |node: &&mut Rc<Node>| matches!(node.kind, Kind::Code);
        let wants_code = |it: &Arranged| {
            it.declaration.prototype.quotes()
                && it.declaration.prototype.role != Role::Macro
                && it.declaration.prototype.role != Role::Constant
        };
        if !call.arguments_mut().any(|node| is_code(&node)) || self.declarations(call).iter().any(wants_code)
        {
            return Ok(false);
        }
        for node in call.arguments_mut().filter(is_code) {
            if let Some(item) = node.written.clone() {
                *node = self.analyse(&item)?;
            }
        }
        Ok(true)
    }

    /// The program's special function of one kind that a call matches, if there is one.
    pub(super) fn special(&mut self, call: &Call, role: Role, span: Span) -> Eval<Option<Candidate>> {
        if !self.declared.has(role) {
            return Ok(None);
        }
        match self.search_role(call, &[], role) {
            Search::Failed(_) => Ok(None),
            search => self.resolve(search, call, &[], span).map(Some),
        }
    }

    /// The results of a function that compiles no run-time code.
    pub(super) fn execute(&mut self, candidate: &Candidate, span: Span) -> Eval<Vec<Constant>> {
        let mut code = Vec::new();
        let returned = self.invoke(candidate, None, &candidate.results, span, &mut code)?;
        if let Some((at, prototype)) = run_time_code(&code).zip(candidate.prototype()) {
            reject!(
                SpecialFunction,
                at,
                "`{}` runs at compile time, but this is run-time code",
                prototype.name()
            );
        }
        Ok(returned.values.into_iter().filter_map(Computed::constant).collect())
    }

    /// Runs a macro or inclusion function, and compiles its results in the context of the call.
    fn replace<T>(
        &mut self,
        candidate: &Candidate,
        span: Span,
        compile: impl FnOnce(&mut Self, Vec<Constant>) -> Eval<T>,
    ) -> Eval<T> {
        let outer = std::mem::take(&mut self.named);
        let results = self.execute(candidate, span);
        let (named, results) = (std::mem::replace(&mut self.named, outer), results?);
        for Named(name, node, ty) in named {
            let value = self.emit(&node, &ty)?;
            let variable = self.variable(&name, ty.clone());
            self.prelude.push(super::set(variable, value));
            let declared = Declared { variable, ats: 0, state: State::Constant };
            self.scope.bind(Space::Value, name, node.span, Meaning::Variable(declared));
        }
        match candidate.prototype() {
            Some(prototype) => self.expanding(prototype, span, |this| compile(this, results)),
            None => compile(self, results),
        }
    }

    /// Step 8: replaces a statement that calls an inclusion function, or that is a call of a macro, and says
    /// whether it was one.
    pub(super) fn replace_statement(&mut self, line: &Item, out: &mut Vec<Stmt>) -> Eval<bool> {
        let (head, subblock) = split_subblock(line);
        let (left, written) = match assignment(head) {
            Some((left, "=", Some(right))) => (listed(left), right),
            _ => (&[][..], head),
        };
        let alone = left.is_empty() && subblock.is_none();
        let replaces = |role: Role| role == Role::Inclusion || role == Role::Macro && alone;
        if !self.declared.has(Role::Inclusion) && !self.declared.has(Role::Macro) || written.is_separated() {
            return Ok(false);
        }
        let Ok(mut call) = self.quoted_call(written.items(), None) else { return Ok(false) };
        if !self.declarations(&call).iter().any(|it| replaces(it.declaration.prototype.role)) {
            return Ok(false);
        }
        self.analyse_arguments(&mut call)?;
        let span = written.span;
        let candidate =
            match (self.special(&call, Role::Constant, span)?, self.special(&call, Role::Macro, span)?) {
                (None, Some(candidate)) if alone => Some(candidate),
                (None, None) => self.special(&call, Role::Inclusion, span)?,
                _ => None,
            };
        match candidate {
            Some(candidate) => self.include(&candidate, line, left, out)?,
            None if subblock.is_some() => {
                reject!(Match, span, "no inclusion function matches `{}`", call.outline())
            }
            None => {
                let destinations = self.destinations(left, out)?;
                let node = self.call(call, span)?;
                self.assign_from(destinations, &[node], line.span, out)?;
            }
        }
        Ok(true)
    }

    fn include(
        &mut self,
        candidate: &Candidate,
        line: &Item,
        left: &[Item],
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let (span, is_macro) = (line.span, candidate.prototype().is_some_and(|it| it.role == Role::Macro));
        let outer = self.including.replace(line.clone());
        let result = self.replace(candidate, span, |this, mut results| {
            this.including = outer.clone();
            let mut code = results.remove(0);
            if is_macro {
                code = this.store.map(vec![code], Vec::new(), span)?;
            }
            let destinations = this.destinations(left, out)?;
            if destinations.len() > results.len() || !destinations.iter().all(|it| it.is_constant()) {
                reject!(
                    Inclusion,
                    span,
                    "each result here must be a `const`, and the function must give its value"
                );
            }
            let values = results.into_iter().map(Computed::Const).collect();
            this.deliver(destinations, Vec::new(), values, out)?;
            let lines = this.store.statements(&code, span)?;
            out.append(&mut this.prelude);
            out.extend(this.statements(&lines)?);
            Ok(())
        });
        self.including = outer;
        result
    }

    /// `*INCLUDE* ( ARGUMENTS )`, given without its first word: the statements, with the arguments put in.
    pub(super) fn included(&mut self, arguments: &[Item], lines: &[Item], span: Span) -> Eval<Constant> {
        let list = match arguments {
            [] => &[][..],
            [list] if list.bracket() == Some(Bracket::Round) => list.parts(),
            _ => reject!(Inclusion, span, "only a list of arguments in parentheses can follow `*INCLUDE*`"),
        };
        let mut values = Vec::new();
        for argument in list {
            let capital = |word: &&str| is_word(word) && word.starts_with(char::is_uppercase);
            let word = if let [only] = argument.items() { only.text().filter(capital) } else { None };
            let Some(word) = word else {
                reject!(Inclusion, argument.span, "an argument of `*INCLUDE*` is one word with a capital");
            };
            match self.analyse(argument)?.constant() {
                Some(value) => values.push((Rc::from(word), value.clone())),
                None => reject!(Inclusion, argument.span, "`{word}` is not a `const` variable"),
            }
        }
        self.store.include(&lines.iter().map(as_line).collect::<Vec<Item>>(), &values, span)
    }

    /// The value of a variable of the standard module or of the compiler module.
    pub(super) fn builtin_variable(&mut self, name: &Name) -> Eval<Constant> {
        if name.text.starts_with("com ") {
            self.check_compiler_imported(name.span)?;
        }
        if let Some(value) = self.store.variable(&name.text) {
            return Ok(value);
        }
        let Some(line) = self.including.clone() else {
            reject!(Inclusion, name.span, "`{name}` has a value only while an inclusion function runs");
        };
        match split_subblock(&line) {
            _ if name.text.ends_with("*STATEMENT*") => self.store.quote(&line, name.span),
            (_, Some(lines)) => self.store.quote(
                &Item::list(line.span, Bracket::Paragraph, lines.iter().map(as_line).collect()),
                name.span,
            ),
            _ => {
                reject!(Inclusion, line.span, "the inclusion function needs a subblock after this statement")
            }
        }
    }

    fn check_compiler_imported(&self, span: Span) -> Eval<()> {
        if self.imports_compiler() {
            return Ok(());
        }
        self.require(CompilerImport::Implied, Rule::Declared, span, "the module \"compiler\" is not imported")
    }

    /// The results of a call to a built-in constant function, if it is one.
    fn builtin_constant(&mut self, call: &Call, span: Span) -> Eval<Option<Vec<Constant>>> {
        let Some((left, name, right)) = call.simple() else { return Ok(None) };
        let values: Option<Vec<Constant>> =
            left.iter().chain(right).map(|it| it.constant().cloned()).collect();
        let Some(values) = values else { return Ok(None) };
        let builtin = library::builtin(left.len(), &name, right.len());
        let of_compiler = match builtin {
            Some(builtin) => builtin.module == library::Module::Com,
            None if name == "name of" && (left.len(), right.len()) == (0, 1) => true,
            None => return Ok(None),
        };
        if !call.admits(if of_compiler { "com" } else { "std" }) || self.is_taken(call, &name) {
            return Ok(None);
        }
        if of_compiler {
            self.check_compiler_imported(span)?;
        }
        // A compile error is reported at the call of the inline function that asks for it.
        let caller = self.expansions.last().filter(|_| of_compiler).map_or(span, |it| it.span);
        Ok(Some(match builtin {
            Some(builtin) => self.store.call(builtin, &values, caller)?,
            None => vec![self.name_of(&values[0], span)?],
        }))
    }

    /// Whether a function of the program takes a call from the built-in constant function `name`.
    fn is_taken(&self, call: &Call, name: &str) -> bool {
        let suits = |(parameter, node): (&Parameter, &Rc<Node>)| match parameter.ty.known() {
            Some(Type::Const) => true,
            _ if node.constant().is_some_and(|it| it.map().is_some()) => false,
            Some(ty) => self.fit(node, ty) != Fit::Fails,
            None => parameter.ty.pointer_depth() == 0,
        };
        let is_operator = classify(name, false).is_some() || Rounding::named(name).is_some();
        !is_operator
            && self
                .declarations(call)
                .iter()
                .any(|it| it.declaration.prototype.role != Role::Constant && it.pairs().all(suits))
            && self.readings.consult::<ConstantFirst>() == ConstantFirst::Program
    }

    fn name_of(&mut self, name: &Constant, span: Span) -> Eval<Constant> {
        let text = name.text().map(|text| text.trim_start_matches('@').into());
        let meaning = text.and_then(|text| self.scope.find(Space::Value, &text)).map(|it| it.meaning.clone());
        let (Some(Meaning::Withheld(node, ty)), Role::Macro | Role::Inclusion) = (meaning, self.role) else {
            reject!(
                SpecialFunction,
                span,
                "{name} names no run-time argument of a macro or inclusion function"
            );
        };
        let fresh = self.store.variable("com new variable name").unwrap_or(Constant::NONE);
        self.named.push(Named(fresh.text().unwrap_or_default().into(), node, ty));
        Ok(fresh)
    }

    /// The value of a `macro` argument: its parse, without the parentheses of the argument list.
    pub(super) fn quoted_argument(&mut self, parameter: &Parameter, node: &Node) -> Eval<Option<Constant>> {
        let Some(item) = node.written.as_ref().filter(|_| parameter.passing == Passing::Code) else {
            return Ok(None);
        };
        let items = match item.bracket() {
            Some(Bracket::Round | Bracket::Square | Bracket::Implied) => item.items().to_vec(),
            _ => vec![item.clone()],
        };
        self.store.quote(&Item::list(item.span, Bracket::Implied, items), item.span).map(Some)
    }
}
