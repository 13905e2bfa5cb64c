//! Cranelift's settings: the ones that we need, and those that may vary without changing a program's meaning.

use std::cell::RefCell;
use std::fmt;

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable, SetError};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{Error, VERSION};

const USUAL: &str = "opt_level=speed";

/// What every compilation starts from. The last is for `i128` parameters and results.
const BASE: &str = "opt_level=speed,unwind_info=false,enable_probestack,probestack_strategy=inline,enable_llvm_abi_extensions";
/// The verifier costs a quarter of the throughput, so only tests have it unasked.
const VERIFIER: &str = if cfg!(debug_assertions) { "enable_verifier" } else { "enable_verifier=false" };

/// Each row is a choice of passes, and how far to go down [`PROCESSORS`]. Most rows optimise, since the
/// optimiser has most of the rules.
const VARIED: [(&str, usize); 12] = [
    (USUAL, 0),
    ("opt_level=speed,enable_verifier", 1),
    ("opt_level=speed,enable_alias_analysis=false,preserve_frame_pointers", 2),
    ("opt_level=speed,enable_pinned_reg", 3),
    ("opt_level=speed,regalloc_algorithm=single_pass", 0),
    ("opt_level=speed,enable_licm=false,enable_pinned_reg", 1),
    ("opt_level=speed_and_size,enable_verifier,regalloc_checker", 0),
    ("opt_level=speed_and_size,enable_alias_analysis=false,bb_padding_log2_minus_one=5", 3),
    ("opt_level=speed_and_size,regalloc_algorithm=single_pass,enable_verifier", 2),
    ("opt_level=none", 0),
    ("opt_level=none,enable_verifier,enable_pinned_reg", 3),
    ("opt_level=none,regalloc_algorithm=single_pass", 1),
];

/// What ever older x86-64 processors lack. Extensions are only taken away, so the host can run the code.
const PROCESSORS: [&[&str]; 3] = [
    &[
        "avx512bitalg",
        "avx512dq",
        "avx512f",
        "avx512vl",
        "avx512vbmi",
        "avx2",
        "fma",
        "bmi1",
        "bmi2",
        "lzcnt",
    ],
    &["avx"],
    &["sse42", "sse41", "ssse3", "popcnt"],
];

/// Settings on top of ours, as `NAME=VALUE` or `NAME` with commas between.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Settings(String);

impl Default for Settings {
    fn default() -> Settings {
        Settings::new(USUAL)
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

thread_local! {
    static BUILT: RefCell<FxHashMap<Settings, OwnedTargetIsa>> = RefCell::default();
}

impl Settings {
    /// Only a [`Worker`](crate::Worker) can tell whether its Cranelift has them.
    pub fn new(text: &str) -> Settings {
        Settings(text.to_owned())
    }

    /// The settings that campaigns draw from, the default first.
    pub fn varied() -> Vec<Settings> {
        let host = cranelift_native::builder().ok().and_then(|it| it.finish(flags_of_cranelift()).ok());
        let has = |name: &String| host.as_ref().is_some_and(|isa| extensions(isa).contains(&name.as_str()));
        let row = |&(passes, age): &(&str, usize)| {
            let dropped =
                PROCESSORS[..age].concat().into_iter().map(|name| format!("has_{name}")).filter(has);
            Settings(dropped.fold(passes.to_owned(), |text, name| format!("{text},{name}=false")))
        };
        VARIED.iter().map(row).collect()
    }

    pub(crate) fn isa(&self) -> Result<OwnedTargetIsa, Error> {
        if let Some(isa) = BUILT.with_borrow(|built| built.get(self).cloned()) {
            return Ok(isa);
        }
        let isa = self.build()?;
        BUILT.with_borrow_mut(|built| built.insert(self.clone(), isa.clone()));
        Ok(isa)
    }

    fn build(&self) -> Result<OwnedTargetIsa, Error> {
        let (mut shared, mut own) =
            (settings::builder(), cranelift_native::builder().map_err(Error::internal)?);
        let host = own.finish(flags_of_cranelift()).map_err(Error::internal)?;
        let refuse = |word: &str, why: &dyn fmt::Display| {
            Error::Setting(format!("Cranelift {VERSION} cannot run with `{word}`: {why}"))
        };
        let words = [BASE, VERIFIER, &self.0].into_iter().flat_map(|text| text.split(','));
        for word in words.map(str::trim).filter(|word| !word.is_empty()) {
            let (name, value) = word.split_once('=').unwrap_or((word, "true"));
            match shared.set(name, value) {
                Err(SetError::BadName(_)) => own.set(name, value),
                outcome => outcome,
            }
            .map_err(|why| refuse(word, &why))?;
        }
        let isa = own.finish(settings::Flags::new(shared)).map_err(|why| refuse(&self.0, &why))?;
        if isa.flags().is_pic() {
            return Err(refuse("is_pic", &"its JIT cannot link such code"));
        }
        match extensions(&isa).into_iter().find(|name| !extensions(&host).contains(name)) {
            Some(name) => Err(refuse(name, &"this processor lacks it")),
            None => Ok(isa),
        }
    }
}

/// Cranelift's own defaults.
pub(crate) fn flags_of_cranelift() -> settings::Flags {
    settings::Flags::new(settings::builder())
}

/// The names of the extensions of the instruction set that are in use.
pub(crate) fn extensions(isa: &OwnedTargetIsa) -> Vec<&'static str> {
    isa.isa_flags().iter().filter(|flag| flag.as_bool() == Some(true)).map(|flag| flag.name).collect()
}
