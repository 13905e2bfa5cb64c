//! The compiler's own constants and functions, and exception and trace IDs (17.5 to 17.8, 18.7).

use bigstep_kernel::Eval;

use crate::builtins::Call;
use crate::format::formatted;
use crate::maps::{Access, Map};
use crate::store::Store;
use crate::value::{Constant, MapId};

/// The first exception IDs, by their names in `std exception ID map`.
const EXCEPTIONS: [&str; 4] = ["NONE", "DIVIDE", "INACCESSIBLE", "WRITE"];
const MAX_TRACE_IDS: usize = 64;

/// The full names that [`Store::variable`] knows.
pub const VARIABLES: [&str; 9] = [
    "std exception ID map",
    "std trace ID map",
    "std divide exception",
    "std inaccessible exception",
    "std write exception",
    "com atomic types",
    "com hardware overflow",
    "com module dictionary",
    "com new variable name",
];

pub(crate) struct Compiler {
    exceptions: MapId,
    traces: MapId,
    atomics: MapId,
    modules: MapId,
    names: usize,
}

impl Compiler {
    pub(crate) fn new(maps: &mut Vec<Map>) -> Compiler {
        let mut list = |names: &[&str]| {
            maps.push(Map::list(names.iter().map(|&name| name.into()), Access::ReadOnly));
            MapId(maps.len() - 1)
        };
        let (exceptions, traces) = (list(&EXCEPTIONS), list(&[]));
        Compiler {
            exceptions,
            traces,
            atomics: list(&["int", "uns"]),
            modules: list(&["standard"]),
            names: 0,
        }
    }
}

impl Store<'_> {
    /// The value of one of the [`VARIABLES`]. `com new variable name` has another one each time.
    pub fn variable(&mut self, name: &str) -> Option<Constant> {
        Some(match name {
            "std exception ID map" => self.compiler.exceptions.into(),
            "std trace ID map" => self.compiler.traces.into(),
            "std divide exception" => Constant::count(1),
            "std inaccessible exception" => Constant::count(2),
            "std write exception" => Constant::count(3),
            "com atomic types" => self.compiler.atomics.into(),
            "com hardware overflow" => true.into(),
            "com module dictionary" => self.compiler.modules.into(),
            "com new variable name" => {
                self.compiler.names += 1;
                format!("V${}", self.compiler.names).as_str().into()
            }
            _ => return None,
        })
    }

    /// Enters a module in `com module dictionary`, and gives the `n` of its abbreviation `M$n`.
    pub fn add_module(&mut self, name: &str) -> usize {
        self.enter(self.compiler.modules, name.into())
    }

    fn enter(&mut self, list: MapId, name: Constant) -> usize {
        self.protect_element(list, name);
        self.elements(list).len() - 1
    }
}

pub(crate) fn new_exception(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    Ok(Constant::count(store.enter(store.compiler.exceptions, call.values[0].clone())))
}

pub(crate) fn new_trace(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    match store.enter(store.compiler.traces, call.values[0].clone()) {
        id if id < MAX_TRACE_IDS => Ok(Constant::count(id)),
        _ => reject!(Constant, call.span, "there are more than {MAX_TRACE_IDS} trace IDs"),
    }
}

pub(crate) fn error(_: &mut Store<'_>, call: &Call<'_>) -> Eval<Vec<Constant>> {
    reject!(CompileError, call.span, "{}", call.text(0)?)
}

pub(crate) fn formatted_error(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Vec<Constant>> {
    reject!(CompileError, call.span, "{}", formatted(store, call.text(0)?, &call.values[1..], call.span)?)
}
