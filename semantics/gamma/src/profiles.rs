//! The named sets of options.

use bigstep_kernel::Profile;

pub(crate) const PROFILES: &[Profile] = &[
    Profile { name: "default", choices: &[] },
    Profile {
        name: "spec",
        choices: &[
            ("zero", "rejected"),
            ("numerals", "strict"),
            ("string-alphabet", "alphabet"),
            ("label-token", "longest"),
            ("ternary-chain", "left"),
            ("forward-reference", "rejected"),
            ("derived-qualifier", "pointers"),
            ("incomplete-dereference", "rejected"),
            ("index-type", "nmax"),
            ("punning", "stuck"),
            ("pointer-call", "rejected"),
            ("signature-equality", "stuck"),
            ("narrowing", "stuck"),
            ("fraction-conversion", "stuck"),
            ("if", "every"),
            ("unmatched-case", "stuck"),
            ("missing-return", "stuck"),
            ("returned-address", "scalar"),
            ("overflow", "stuck"),
            ("negation", "partial"),
            ("negative-shift", "stuck"),
            ("float-overflow", "stuck"),
        ],
    },
];
