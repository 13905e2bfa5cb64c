//! Lists the expressions and calls of a checked program.

use bigstep_gamma::tree;

/// Every expression, call and target of a compound assignment in a checked program.
#[derive(Default)]
pub(crate) struct Checked<'a> {
    pub(crate) exprs: Vec<&'a tree::Expr>,
    pub(crate) calls: Vec<&'a tree::Call>,
    pub(crate) compounds: Vec<&'a tree::Place>,
}

impl<'a> Checked<'a> {
    pub(crate) fn of(program: &'a tree::Program) -> Checked<'a> {
        let mut found = Checked::default();
        program.initializations.iter().for_each(|definition| found.expr(&definition.value));
        for code in &program.subprograms {
            if let tree::Body::Block(body) = &code.body {
                found.block(body);
            }
        }
        found
    }

    fn block(&mut self, block: &'a tree::Block) {
        block.statements.iter().for_each(|statement| self.statement(&statement.kind));
    }

    fn statement(&mut self, kind: &'a tree::StmtKind) {
        use tree::StmtKind::*;
        match kind {
            Define(definitions) => definitions.iter().for_each(|definition| self.expr(&definition.value)),
            Assign(targets, value) => {
                targets.iter().for_each(|target| self.place(target));
                self.expr(value);
            }
            Compound(target, _, value) => {
                self.compounds.push(target);
                self.place(target);
                self.expr(value);
            }
            Call(call) => self.call(call),
            Jump(_) | Repeat(_) | Exit(_) => {}
            Return(value) => value.iter().for_each(|value| self.expr(value)),
            If(guards, branches) => self.composite(guards, &branches.blocks),
            Case(argument, _, branches) => self.composite([argument], &branches.blocks),
            While(guard, body) | Do(body, guard) => self.composite([guard], [body]),
            For(header) => {
                header
                    .initializations
                    .iter()
                    .chain([&header.update.kind])
                    .for_each(|kind| self.statement(kind));
                self.composite([&header.guard], [&header.body]);
            }
        }
    }

    fn composite(
        &mut self,
        guards: impl IntoIterator<Item = &'a tree::Expr>,
        blocks: impl IntoIterator<Item = &'a tree::Block>,
    ) {
        guards.into_iter().for_each(|guard| self.expr(guard));
        blocks.into_iter().for_each(|block| self.block(block));
    }

    fn expr(&mut self, expr: &'a tree::Expr) {
        use tree::ExprKind::*;
        self.exprs.push(expr);
        match &expr.kind {
            Constant(_) | Text(_) | Code(_) => {}
            Read(place) | Address(place) | View(place) => self.place(place),
            Aggregate(parts) => parts.iter().for_each(|(_, part)| self.expr(part)),
            Duplicate(a)
            | Length(a)
            | Unary(_, _, a)
            | Convert(_, _, a)
            | AddressToNumber(a)
            | NumberToAddress(a)
            | Retype(a) => self.expr(a),
            Binary(_, _, a, b) | Advance(a, b) | Compare(_, a, b) | CompareUnlike(_, a, b) => {
                [a, b].into_iter().for_each(|part| self.expr(part))
            }
            Ternary(a, b, c) => [a, b, c].into_iter().for_each(|part| self.expr(part)),
            Call(call) => self.call(call),
        }
    }

    fn place(&mut self, place: &'a tree::Place) {
        use tree::PlaceKind::*;
        match &place.kind {
            Datum(_) => {}
            Member(whole, _) => self.place(whole),
            Element(array, index) => [array, index].into_iter().for_each(|part| self.expr(part)),
            Pointee(value) | Temporary(value) => self.expr(value),
        }
    }

    fn call(&mut self, call: &'a tree::Call) {
        self.calls.push(call);
        if let tree::Callee::Computed(callee) = &call.callee {
            self.expr(callee);
        }
        call.arguments.iter().for_each(|argument| self.expr(argument));
    }
}
