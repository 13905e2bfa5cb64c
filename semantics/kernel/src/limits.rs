//! How much bigstep lets a program use. Past a limit, the outcome is `limit`.

use std::fmt::Display;
use std::sync::OnceLock;

use crate::{Span, Stop};

/// The limits on one run of an evaluator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Statements, loop iterations and calls.
    pub fuel: u64,
    pub call_depth: u32,
    /// Bytes that the evaluator holds for the memory that a program touches.
    pub memory: u64,
    pub output: usize,
}

impl Limits {
    /// Far above what generated programs need, yet reached in milliseconds by an endless loop.
    pub const CAMPAIGN: Limits =
        Limits { fuel: 1_000_000, call_depth: 500, memory: 64 << 20, output: 1 << 20 };

    /// The limits on people's own programs.
    pub fn generous() -> Limits {
        Bounds::get().run
    }
}

/// The limits that a user can set. They hold for the whole process, since its threads' stacks depend on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// Bytes of a source, input or configuration file.
    pub file_size: u64,
    /// How deep a syntax tree may be. Parsers refuse more, so that every later stage may recurse on trees.
    pub nesting: usize,
    /// Bytes of a type, instead of each language's own default.
    pub type_size: Option<u64>,
    pub run: Limits,
}

static BOUNDS: OnceLock<Bounds> = OnceLock::new();

impl Bounds {
    /// Far above what people's programs need.
    pub const DEFAULT: Bounds = Bounds {
        file_size: 64 << 20,
        nesting: 2_000,
        type_size: None,
        run: Limits { fuel: 500_000_000, call_depth: 100_000, memory: 2 << 30, output: 64 << 20 },
    };

    /// A [`Span`] holds offsets of 32 bits, and decoding may treble a file.
    pub const MOST_FILE_SIZE: u64 = 1 << 30;
    /// This takes 6 GiB of address space for each thread.
    pub const MOST_NESTING: usize = 200_000;
    /// Up to here, a size in bits and the sum of two such fit in 63 bits.
    pub const MOST_TYPE_SIZE: u64 = 1 << 56;

    #[inline]
    pub fn get() -> &'static Bounds {
        BOUNDS.get().unwrap_or(&Bounds::DEFAULT)
    }

    /// Makes these the bounds of the process. Only the first call counts.
    pub fn install(self) {
        BOUNDS.get_or_init(|| self);
    }

    /// The stack for any thread that handles programs: every stage recurses on trees.
    pub fn stack_bytes(&self) -> usize {
        (self.nesting * (32 << 10)).max(256 << 20)
    }
}

#[inline]
pub fn max_nesting() -> usize {
    Bounds::get().nesting
}

/// The most bytes that a type may take, in a language whose default is `usual`.
#[inline]
pub fn max_type_size(usual: u64) -> u64 {
    Bounds::get().type_size.unwrap_or(usual)
}

impl Stop {
    /// A limit that the user can raise with the flag `--max-NAME`.
    #[cold]
    pub(crate) fn beyond(name: &str, span: Span, problem: impl Display) -> Stop {
        Stop::limit(span, format!("{problem} (see --max-{name})"))
    }

    /// `what`, such as "types are", is nested beyond [`max_nesting`].
    #[cold]
    pub fn too_deep(span: Span, what: &str) -> Stop {
        Stop::beyond("nesting", span, format_args!("{what} nested more than {} deep", max_nesting()))
    }

    /// A type is beyond [`max_type_size`].
    #[cold]
    pub fn too_large(span: Span, usual: u64) -> Stop {
        Stop::beyond(
            "type-size",
            span,
            format_args!("this type takes more than {} bytes", max_type_size(usual)),
        )
    }
}
