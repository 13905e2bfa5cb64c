//! The named sets of options.

use bigstep_kernel::Profile;

pub const PROFILES: &[Profile] = &[
    Profile { name: "default", choices: &[] },
    Profile {
        name: "spec",
        choices: &[
            ("carriage-return", "space"),
            ("init-read", "reject"),
            ("implied-allocate", "isolated"),
            ("loop-forms", "grammar"),
            ("parameter-hiding", "reject"),
            ("empty-arguments", "reject"),
            ("byte-subfield", "field"),
            ("pointer-equality", "reject"),
            ("multiply-types", "listed"),
            ("map-sum", "reject"),
            ("const-result", "exact"),
            ("constant-first", "builtin"),
            ("wildcard-rank", "types"),
            ("wildcard-fields", "reject"),
            ("load-base", "reject"),
            ("builtin-point", "reject"),
            ("label-member", "reject"),
            ("module-files", "one"),
            ("compiler-import", "explicit"),
        ],
    },
    Profile {
        name: "sound",
        choices: &[
            ("escaping-result", "reject"),
            ("escaping-variable", "reject"),
            ("loop-allocation", "reject"),
            ("anywhere-result", "reject"),
            ("record-copy", "reject"),
            ("pointer-overlay", "reject"),
        ],
    },
];
