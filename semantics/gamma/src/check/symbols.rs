//! Symbols in their scopes, and linkage (sections 2.1.3 to 2.1.5).

use bigstep_kernel::{Eval, Span, Value, did_you_mean};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, reject};
use crate::Rule;
use crate::readings::{DoGuard, ForwardReference, Headers, ScopeStart, require};
use crate::syntax::Name;
use crate::tree::{DatumId, Library, Reference};
use crate::types::{Qualified, Scalar, Shape, TypeId, Types};

/// How many scopes enclose a scope.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Depth(pub(super) usize);

impl Depth {
    const PREDECLARED: Depth = Depth(0);
    pub(super) const GLOBAL: Depth = Depth(1);
    pub(super) const UNIT: Depth = Depth(2);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Symbol {
    pub(super) meaning: Meaning,
    pub(super) ty: Qualified,
    pub(super) depth: Depth,
    /// The offset at which it is introduced.
    pub(super) at: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    Datum(DatumId),
    Enumerator(Value),
    Library(Library),
}

/// Unlike in most languages, a definition can add a symbol to a scope other than the innermost.
pub(super) struct Symbols<'a> {
    candidates: FxHashMap<&'a str, Vec<Symbol>>,
    /// The names that each open scope has symbols for.
    scopes: Vec<FxHashSet<&'a str>>,
    /// The scope of the block of the DO whose guard is being checked.
    pub(super) guarded: Option<Depth>,
    /// The data that stand for the predeclared subprograms in use.
    pub(super) library: FxHashMap<Library, DatumId>,
}

impl<'a> Symbols<'a> {
    pub(super) fn predeclared(types: &mut Types) -> Symbols<'a> {
        let scopes = vec![FxHashSet::default(); Depth::UNIT.0 + 1];
        let mut symbols = Symbols {
            candidates: FxHashMap::default(),
            scopes,
            guarded: None,
            library: FxHashMap::default(),
        };
        let mut add = |name: &'a str, meaning: Meaning, ty: TypeId| {
            symbols.add(name, Symbol { meaning, ty: ty.into(), depth: Depth::PREDECLARED, at: 0 });
        };
        add("true", Meaning::Enumerator(Value::bool(true)), TypeId::BOOL);
        add("false", Meaning::Enumerator(Value::bool(false)), TypeId::BOOL);
        let widest = crate::operators::widest(&types.choices).bits();
        for scalar in Scalar::NUMBERS.into_iter().chain([Scalar::Bool]).filter(|s| s.ty().bits() <= widest) {
            let ty = TypeId::provided(scalar);
            add(
                "print",
                Meaning::Library(Library::Print(scalar)),
                types.intern(Shape::Signature(None, vec![ty])),
            );
            add(
                "read",
                Meaning::Library(Library::Read(scalar)),
                types.intern(Shape::Signature(Some(ty), vec![])),
            );
        }
        symbols
    }

    pub(super) fn enter(&mut self) -> Depth {
        self.scopes.push(FxHashSet::default());
        Depth(self.scopes.len() - 1)
    }

    pub(super) fn leave(&mut self) {
        let names = self.scopes.pop().unwrap_or_default();
        for name in names {
            if let Some(symbols) = self.candidates.get_mut(name) {
                symbols.retain(|symbol| symbol.depth.0 < self.scopes.len());
            }
        }
    }

    pub(super) fn add(&mut self, name: &'a str, symbol: Symbol) {
        self.scopes[symbol.depth.0].insert(name);
        self.candidates.entry(name).or_default().push(symbol);
    }

    /// Lets every symbol so far be referred to from anywhere, as a formula's variables and enumerators are.
    pub(super) fn forget_positions(&mut self) {
        self.candidates.values_mut().flatten().for_each(|symbol| symbol.at = 0);
    }

    pub(super) fn in_scope(&self, name: &str, depth: Depth) -> impl Iterator<Item = Symbol> + use<'_, 'a> {
        self.candidates.get(name).into_iter().flatten().copied().filter(move |symbol| symbol.depth == depth)
    }

    /// The symbol of one scope that has this name and type.
    pub(super) fn find(&self, name: &str, depth: Depth, ty: TypeId) -> Option<Symbol> {
        self.in_scope(name, depth).find(|symbol| symbol.ty.id == ty)
    }
}

impl<'a> Checker<'a> {
    /// 2.1.5, steps 2 to 4: for each type, the innermost symbol with this name. They come in textual order.
    pub(super) fn candidates(&mut self, name: &'a str, span: Span) -> Eval<Vec<Symbol>> {
        self.hoist(name, span)?;
        let mut found: Vec<Symbol> = self.symbols.candidates.get(name).cloned().unwrap_or_default();
        found.retain(|symbol| {
            Some(symbol.depth) != self.symbols.guarded
                || self.readings.consult::<DoGuard>() == DoGuard::Inside
        });
        if found.len() > 1 {
            found.sort_by_key(|symbol| (symbol.ty.id, std::cmp::Reverse(symbol.depth)));
            found.dedup_by_key(|symbol| symbol.ty.id);
            found.sort_by_key(|symbol| symbol.at);
        }
        if !found.is_empty() {
            return Ok(found);
        }
        let visible = self.symbols.candidates.iter().filter(|(_, symbols)| !symbols.is_empty());
        let hint = did_you_mean(name, visible.map(|(other, _)| *other));
        reject(Rule::Linkage, span, format!("nothing named `{name}` is in scope{hint}"))
    }

    /// Checks a use at `span` of something that is introduced at the offset `at`.
    pub(super) fn check_order(&self, name: &str, depth: Depth, at: u32, rule: Rule, span: Span) -> Eval<()> {
        let problem = format_args!("`{name}` is used before it is introduced");
        match depth {
            _ if at <= span.start => Ok(()),
            Depth::GLOBAL => require(self.readings, Headers::Module, rule, span, problem),
            _ => require(self.readings, ForwardReference::Allowed, rule, span, problem),
        }
    }

    /// 2.1.5, step 3: a definition in a subprogram may hide a datum that its scope has already referred to.
    pub(super) fn check_hiding(&self, name: &Name, depth: Depth, ty: TypeId) -> Eval<()> {
        let Some(scope) = self.context.extent_of(depth) else { return Ok(()) };
        let symbols = self.symbols.candidates.get(name.text.as_str()).into_iter().flatten();
        let mut hidden = symbols.filter(|symbol| symbol.depth < depth && symbol.ty.id == ty);
        let earlier_use = hidden.find_map(|symbol| match symbol.meaning {
            Meaning::Datum(datum) => self.facts[datum.0].latest_use.filter(|used| scope.contains(*used)),
            _ => None,
        });
        earlier_use.map_or(Ok(()), |used| {
            let problem = format_args!("this `{}` is hidden by a later definition in its scope", name.text);
            require(self.readings, ScopeStart::Definition, Rule::Linkage, used, problem)
        })
    }

    /// 2.1.5, step 5.
    pub(super) fn link(&mut self, datum: DatumId, span: Span) -> Reference {
        let linked = &mut self.program.data[datum.0];
        linked.captured |= linked.owner.is_some() && linked.owner != self.context.subprogram;
        let facts = self.facts(datum);
        facts.first_use.get_or_insert(span);
        facts.latest_use = Some(span);
        Reference { datum, doubt: facts.doubt }
    }
}
