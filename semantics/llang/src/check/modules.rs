//! Modules and bodies: what each sees of the others, and the order of their initialisation (10.7, 12).

use std::collections::BTreeSet;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elaborator;
use super::headers::{File, Header, is_header};
use super::names::{Name, check_name_length};
use super::node::Module;
use super::scope::{Binding, Meaning, Space, TopLevel};
use crate::Rule;
use crate::readings::{InitialisationOrder, ModuleFiles};
use crate::syntax::Item;
use crate::tree::Stmt;
use crate::types::Head;

/// No word has a space, so this abbreviation is known only here.
const COMPILER_IMPORTED: &str = "com imported";

/// The file that is being compiled.
#[derive(Clone, Debug, Default)]
pub(super) struct Unit {
    pub(super) file: usize,
    /// The index of its module's own file.
    pub(super) module: usize,
    prefix: Option<Module>,
}

impl Unit {
    pub(super) fn is_body(&self) -> bool {
        self.file != self.module
    }

    /// The start of the external names that it may declare.
    pub(super) fn exports(&self) -> Option<Module> {
        self.prefix.clone().filter(|_| !self.is_body())
    }
}

/// Whether a name belongs to a module of the program.
pub(super) fn is_external(name: &str) -> bool {
    name.starts_with('"')
}

fn prefix(module: &str) -> Module {
    match module {
        "standard" => "std".into(),
        "compiler" => "com".into(),
        _ => format!("{module:?}").into(),
    }
}

fn is_exported((space, name, binding): &(Space, Rc<str>, Binding)) -> bool {
    match &binding.meaning {
        Meaning::Function(declaration) => declaration.prototype.module.is_some(),
        Meaning::Pointer(Head::User(pointer)) if name.starts_with("for\t") => is_external(&pointer.name),
        _ => *space != Space::Module && is_external(name),
    }
}

/// The declarations of a file that has been compiled.
#[derive(Clone, Default)]
struct Compiled {
    /// What its bodies see.
    all: TopLevel,
    /// What its importers see.
    exported: TopLevel,
}

/// The files of a program, and for each the indices of those that it must be initialised after.
struct Graph<'i> {
    files: Vec<File<'i>>,
    modules: FxHashMap<&'i str, usize>,
    after: Vec<Vec<usize>>,
}

impl<'i> Graph<'i> {
    fn new(files: Vec<File<'i>>) -> Eval<Graph<'i>> {
        let (mut modules, mut bodies) = (FxHashMap::default(), FxHashMap::default());
        for (index, header) in files.iter().enumerate().filter_map(|(at, it)| Some((at, it.header.as_ref()?)))
        {
            check_name_length(header.name.len(), header.span)?;
            let names = if header.extends.is_some() { &mut bodies } else { &mut modules };
            let built_in = header.extends.is_none() && !is_external(&prefix(header.name));
            if names.insert(header.name, index).is_some() || built_in {
                reject!(Module, header.span, "the name \"{}\" is taken", header.name);
            }
        }
        let find =
            |names: &FxHashMap<&str, usize>, what: &str, (name, span): (&str, Span)| match names.get(name) {
                Some(index) => Ok(*index),
                None => reject!(Module, span, "none of the program's files is the {what} \"{name}\""),
            };
        let (mut after, mut last_plain) = (Vec::new(), None);
        for (index, file) in files.iter().enumerate() {
            let Some(header) = &file.header else {
                after.push(last_plain.replace(index).into_iter().collect());
                continue;
            };
            let imported = header.imports.iter().filter(|it| is_external(&prefix(it.module)));
            let needed =
                imported.map(|it| (it.module, it.span)).chain(header.extends.map(|it| (it, header.span)));
            let earlier = header.after.iter().map(|&body| find(&bodies, "body", body));
            after.push(needed.map(|it| find(&modules, "module", it)).chain(earlier).collect::<Eval<_>>()?);
        }
        Ok(Graph { files, modules, after })
    }

    /// The files that can be initialised, in order. Those on or behind a cycle are left out.
    fn order(&self, rule: InitialisationOrder) -> Vec<usize> {
        let mut waiting: Vec<usize> = self.after.iter().map(Vec::len).collect();
        let mut followers = vec![Vec::new(); waiting.len()];
        for (file, earlier) in self.after.iter().enumerate() {
            earlier.iter().for_each(|&it| followers[it].push(file));
        }
        let mut ready: BTreeSet<usize> = (0..waiting.len()).filter(|&file| waiting[file] == 0).collect();
        let mut order = Vec::new();
        while let Some(file) =
            if rule == InitialisationOrder::Text { ready.pop_first() } else { ready.pop_last() }
        {
            order.push(file);
            for &follower in &followers[file] {
                waiting[follower] -= 1;
                ready.extend((waiting[follower] == 0).then_some(follower));
            }
        }
        order
    }
}

impl Elaborator<'_> {
    /// The top-level statements of all files, in the order of their initialisation.
    pub(super) fn files(&mut self, texts: &[Vec<Item>]) -> Eval<Vec<Stmt>> {
        let graph = Graph::new(self.split_files(texts)?)?;
        let order = self.readings.decide(|rule| graph.order(rule));
        let ordered: FxHashSet<usize> = order.iter().copied().collect();
        let mut headers =
            graph.files.iter().enumerate().filter_map(|(at, it)| Some((at, it.header.as_ref()?)));
        if let Some((_, header)) = headers.clone().find(|(index, _)| !ordered.contains(index)) {
            reject!(
                Module,
                header.span,
                "\"{}\" waits for files that each wait for the other's initialisation",
                header.name
            );
        }
        headers.try_for_each(|(_, header)| self.number_module(header))?;
        self.library_size = self.scope.count;
        let (mut declared, mut body) = (vec![Compiled::default(); graph.files.len()], Vec::new());
        for index in order {
            self.scope.begin_file(self.library_size);
            self.begin_unit(index, &graph, &declared)?;
            body.extend(self.statements(graph.files[index].lines)?);
            let exported = self.exported();
            declared[index] = Compiled { all: self.scope.end_file(), exported };
        }
        match self.deferred.values().map(|(span, _)| *span).min_by_key(|span| span.start) {
            Some(span) => reject!(Companion, span, "this variable is deferred, but has no companion"),
            None => Ok(body),
        }
    }

    /// The external declarations of the present file. An importer may not see the variable that an abbreviation
    /// stands for, so that comes along, under a name that no program can write.
    fn exported(&self) -> TopLevel {
        let mut exported = TopLevel::new();
        for (space, short, mut binding) in self.scope.top_level.iter().filter(|it| is_exported(it)).cloned() {
            if let (Space::Value, Meaning::Abbreviation(long, ..)) = (space, &mut binding.meaning)
                && let Some(variable) = self.scope.find(space, &long.text)
            {
                (long.text, long.module) =
                    (format!("{short} ---> {}", long.text).into(), self.unit.exports());
                exported.push((space, long.text.clone(), variable.clone()));
            }
            exported.push((space, short, binding));
        }
        exported
    }

    fn split_files<'i>(&self, texts: &'i [Vec<Item>]) -> Eval<Vec<File<'i>>> {
        let mut files = Vec::new();
        for (index, lines) in texts.iter().flat_map(|it| it.chunk_by(|_, line| !is_header(line)).enumerate())
        {
            if index > 0 {
                let problem = "a module or body is declared only by the first line of a file";
                self.require(ModuleFiles::Several, Rule::Module, lines[0].span, problem)?;
            }
            files.push(File::new(lines)?);
        }
        Ok(files)
    }

    /// Gives a module its compiler abbreviation `M$n` (17.5).
    fn number_module(&mut self, header: &Header<'_>) -> Eval<()> {
        if header.extends.is_none() {
            let (word, module) = (format!("M${}", self.store.add_module(header.name)), prefix(header.name));
            self.scope.bind(
                Space::Module,
                word.as_str().into(),
                header.span,
                Meaning::Module(module.clone()),
            );
            self.module_words.insert(module, word);
        }
        self.spend(1, header.span)
    }

    /// Declares what a file sees of the others. A body sees all of its module, but not that module's imports.
    fn begin_unit(&mut self, file: usize, graph: &Graph<'_>, declared: &[Compiled]) -> Eval<()> {
        let Some(header) = &graph.files[file].header else {
            self.unit = Unit { file, module: file, prefix: None };
            return Ok(());
        };
        let module = header.extends.map_or(file, |name| graph.modules[name]);
        let own = graph.files[module].header.as_ref().unwrap_or(header);
        self.unit = Unit { file, module, prefix: Some(prefix(own.name)) };
        self.abbreviate_module(own.abbreviation, own.name, header.span)?;
        let mut seen: Vec<(usize, Span)> = Vec::new();
        for import in &header.imports {
            if header.extends == Some(import.module) {
                reject!(Module, import.span, "a body imports its own module without saying so");
            }
            self.abbreviate_module(import.abbreviation, import.module, import.span)?;
            seen.extend(graph.modules.get(import.module).map(|&index| (index, import.span)));
        }
        // An expansion of a type is then declared after the type's root, whose module was compiled earlier.
        seen.sort_by_key(|(index, _)| (declared[*index].all.first().map(|it| it.2.number), *index));
        seen.dedup_by_key(|(index, _)| *index);
        let imported = seen.iter().flat_map(|(index, _)| &declared[*index].exported);
        for (space, name, binding) in imported.chain(&declared[module].all) {
            self.spend(1, header.span)?;
            self.scope.bind(*space, name.clone(), binding.span, binding.meaning.clone());
        }
        self.scope.top_level.clear();
        Ok(())
    }

    fn abbreviate_module(&mut self, word: &str, module: &str, span: Span) -> Eval<()> {
        let (word, module): (Rc<str>, _) = (word.into(), prefix(module));
        if self.scope.find(Space::Module, &word).is_some() && (&*word, &*module) != ("std", "std") {
            reject!(Module, span, "`{word}` abbreviates a module already");
        }
        if &*module == "com" {
            self.scope.bind(Space::Module, COMPILER_IMPORTED.into(), span, Meaning::Module(module.clone()));
        }
        self.scope.bind(Space::Module, word, span, Meaning::Module(module));
        Ok(())
    }

    pub(super) fn imports_compiler(&self) -> bool {
        self.scope.find(Space::Module, &COMPILER_IMPORTED.into()).is_some()
    }

    pub(super) fn compiler_abbreviation(&self, module: &str) -> String {
        self.module_words.get(module).cloned().unwrap_or_else(|| "M$0".to_owned())
    }

    /// The module whose abbreviation `items` begin with, if more follows it, and the rest.
    pub(super) fn split_module<'i>(&self, items: &'i [Item]) -> (Option<Module>, &'i [Item]) {
        let found = match items {
            [first, _, ..] if let crate::syntax::Const::String(word) = &first.value => {
                self.scope.find(Space::Module, word)
            }
            _ => None,
        };
        match found.map(|binding| &binding.meaning) {
            Some(Meaning::Module(module)) => (Some(module.clone()), &items[1..]),
            _ => (None, items),
        }
    }

    pub(super) fn check_declarable(&self, name: &Name) -> Eval<()> {
        self.check_own(name.module.as_ref(), name.span)
    }

    /// An external name is declared at the top level of its own module.
    pub(super) fn check_own(&self, module: Option<&Module>, span: Span) -> Eval<()> {
        match module {
            None => Ok(()),
            Some(module) if &**module == "std" => {
                reject!(Name, span, "only the standard module declares names that begin with `std`")
            }
            Some(module) if self.unit.exports().as_ref() == Some(module) && self.scope.is_top_level() => {
                Ok(())
            }
            Some(module) => {
                reject!(External, span, "this name is declared only at the top level of the module {module}")
            }
        }
    }

    /// `next` of an external variable is in that variable's own file.
    pub(super) fn check_renewable(&self, name: &Name) -> Eval<()> {
        if name.module.as_ref().is_some_and(|it| is_external(it) && self.unit.exports().as_ref() != Some(it))
        {
            reject!(External, name.span, "`next {name}` belongs in the file that declares it");
        }
        Ok(())
    }
}
