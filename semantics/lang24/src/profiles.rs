//! The named sets of options.

use bigstep_kernel::Profile;

pub(crate) const PROFILES: &[Profile] = &[
    Profile { name: "default", choices: &[] },
    Profile {
        name: "spec",
        choices: &[
            ("signed-literal", "longest-match"),
            ("literal-range", "stuck"),
            ("comment-text", "ascii"),
            ("comment-end", "line-feed"),
            ("nil-type", "void-pointer"),
            ("from-void-pointer", "cast"),
            ("to-void-pointer", "cast"),
            ("component-names", "compared"),
            ("recursive-types", "reject"),
            ("unused-void", "accept"),
            ("paren-lvalue", "value"),
            ("paren-address", "stuck"),
            ("cast-address", "stuck"),
            ("strings", "stuck"),
            ("string-write", "allowed"),
            ("sizeof", "stuck"),
            ("unset-global", "undefined"),
            ("bool-bits", "stuck"),
            ("division-by-zero", "stuck"),
            ("division-overflow", "stuck"),
            ("missing-return", "stuck"),
            ("nested-prototype", "stuck"),
        ],
    },
];
