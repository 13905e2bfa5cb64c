//! The list of languages. This is the one place where a language is registered.

use bigstep_language::{Language, Parts};

pub static LANGUAGES: &[&dyn Language] = &[
    &Parts::<bigstep_lang24::Lang24, bigstep_lower_lang24::Lower, _>::new(
        bigstep_gen_lang24::Lang24Generator,
    ),
    &Parts::<bigstep_tiny::Tiny, bigstep_lower_tiny::Lower, _>::new(bigstep_gen_tiny::TinyGenerator),
    &Parts::<bigstep_gamma::Gamma, bigstep_lower_gamma::Lower, _>::new(bigstep_gen_gamma::GammaGenerator),
    &Parts::<bigstep_llang::Llang, bigstep_lower_llang::Lower, _>::new(bigstep_gen_llang::LlangGenerator),
];

/// The language with this name or file extension, in any letter case.
pub fn find(name: &str) -> Option<&'static dyn Language> {
    LANGUAGES.iter().copied().find(|language| language.info().name.eq_ignore_ascii_case(name))
}
