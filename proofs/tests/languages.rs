//! Proofs about every registered language: its lowering, and what Cranelift makes of that.

use std::time::Duration;

use arbitrary::Unstructured;
use bigstep_gen::{Generator, entropy};
use bigstep_kernel::domain::Domain;
use bigstep_kernel::term::{Term, Terms};
use bigstep_kernel::{Choices, Consulting, Eval, LanguageInfo, OperatorCase, Source, Value, Variable};
use bigstep_language::{Formula, Language, Program};
use bigstep_proofs::{
    ClifVerdict, Verdict, boundary_values, check_cranelift, compare_clif, formula_clif, lowering_obligations,
    parse_variables, prove_all, random_formula, variations,
};
use bigstep_registry::LANGUAGES;
use cranelift_codegen::ir::{Function, InstructionData, Opcode};

const BUDGET: Duration = Duration::from_secs(60);

fn lang24() -> &'static dyn Language {
    bigstep_registry::find("lang24").unwrap()
}

fn formula(expression: &str) -> Box<dyn Formula> {
    let variables = parse_variables("x:int,y:int").unwrap();
    lang24().formula(&variables, expression, &Choices::new(lang24().info())).unwrap()
}

#[test]
fn every_lowering_is_proved() {
    for &language in LANGUAGES {
        let obligations = lowering_obligations(language, &variations(language)).unwrap();
        assert!(!obligations.is_empty());
        for (obligation, verdict) in obligations.iter().zip(prove_all(&obligations, || ())) {
            assert_eq!(verdict, Verdict::Proved, "{}", obligation.claim);
        }
    }
}

/// Proofs are about `denote`, and programs run on the evaluator.
#[test]
fn the_symbolic_meaning_of_each_operator_is_what_the_evaluator_computes() {
    for &language in LANGUAGES {
        let mut seen: Vec<String> = Vec::new();
        for choices in variations(language) {
            for case in language.operator_cases(&choices) {
                let formula = language.formula(&case.variables, &case.expression, &choices).unwrap();
                let mut terms = Terms::default();
                let arguments: Vec<Term> =
                    formula.variable_types().into_iter().map(|ty| terms.variable(ty)).collect();
                let (admitted, meant) =
                    (formula.admits(&mut terms, &arguments), formula.denote(&mut terms, &arguments));
                let key =
                    format!("{case:?}{:?}", terms.iter().map(|term| terms.node(term)).collect::<Vec<_>>());
                let Err(place) = seen.binary_search(&key) else { continue };
                seen.insert(place, key);
                for values in
                    combinations(arguments.iter().map(|&argument| boundary_values(terms.ty(argument))))
                {
                    let at = |term| terms.evaluate(term, &values);
                    if at(admitted).is_true() {
                        let expected = at(meant.defined).is_true().then(|| at(meant.value).to_string());
                        let evaluated = formula.replay(&values).ok().map(|value| value.to_string());
                        assert_eq!(evaluated, expected, "{case:?} at {values:?}");
                    }
                }
            }
        }
    }
}

fn combinations(pools: impl Iterator<Item = Vec<Value>>) -> Vec<Vec<Value>> {
    pools.fold(vec![Vec::new()], |rows, pool| {
        rows.iter().flat_map(|row| pool.iter().map(|&value| [&row[..], &[value]].concat())).collect()
    })
}

/// LANG'24 with a lowering that ignores the reading of division.
struct Careless;

struct Mismatched {
    meant: Box<dyn Formula>,
    lowered: Box<dyn Formula>,
}

impl Language for Careless {
    fn info(&self) -> &'static LanguageInfo {
        lang24().info()
    }
    fn generator(&self) -> &dyn Generator {
        lang24().generator()
    }
    fn format(&self, source: &Source, choices: &Choices) -> Eval<String> {
        lang24().format(source, choices)
    }
    fn check(&self, source: &Source, readings: &Consulting) -> Eval<Box<dyn Program>> {
        lang24().check(source, readings)
    }
    fn operator_cases(&self, _: &Choices) -> Vec<OperatorCase> {
        vec![OperatorCase {
            variables: parse_variables("x:int,y:int").unwrap(),
            expression: "x / y".to_owned(),
        }]
    }
    fn formula(&self, variables: &[Variable], text: &str, choices: &Choices) -> Eval<Box<dyn Formula>> {
        Ok(Box::new(Mismatched {
            meant: lang24().formula(variables, text, choices)?,
            lowered: formula(text),
        }))
    }
}

impl Formula for Mismatched {
    fn variable_types(&self) -> Vec<bigstep_kernel::Ty> {
        self.meant.variable_types()
    }
    fn result_type(&self) -> String {
        self.meant.result_type()
    }
    fn admits(&self, terms: &mut Terms, arguments: &[Term]) -> Term {
        self.meant.admits(terms, arguments)
    }
    fn denote(&self, terms: &mut Terms, arguments: &[Term]) -> bigstep_kernel::domain::Partial<Term> {
        self.meant.denote(terms, arguments)
    }
    fn replay(&self, arguments: &[Value]) -> Eval<Value> {
        self.meant.replay(arguments)
    }
    fn show(&self, variable: Option<usize>, value: Value) -> String {
        self.meant.show(variable, value)
    }
    fn lower(&self) -> bigstep_ir::Function {
        self.lowered.lower()
    }
}

#[test]
fn a_lowering_that_ignores_a_reading_is_refuted() {
    let obligations = lowering_obligations(&Careless, &variations(&Careless)).unwrap();
    let floor = obligations.iter().find(|obligation| obligation.claim.contains("division=floor")).unwrap();
    assert_eq!(obligations[0].prove(), Verdict::Proved);
    assert!(matches!(floor.prove(), Verdict::Refuted(_)));
}

#[test]
fn cranelifts_strength_reductions_are_proved() {
    for expression in
        ["x * 8 + y", "x / 8", "x % 16", "x / 7", "(x + 1) - (x + 3)", "x / y", "x < y and y < x"]
    {
        let formula = formula(expression);
        assert_eq!(check_cranelift(&*formula, BUDGET), ClifVerdict::Proved, "{expression}");
    }
    let clif = formula_clif(&*formula("x / 7")).unwrap();
    assert!(clif.before.to_string().contains("sdiv") && !clif.after.to_string().contains("sdiv"));
}

fn replace_opcode(function: &mut Function, from: Opcode, to: Opcode) {
    let layout = &function.layout;
    let mut instructions = layout.blocks().flat_map(|block| layout.block_insts(block));
    let found = instructions.find(|&inst| function.dfg.insts[inst].opcode() == from).unwrap();
    let InstructionData::Binary { opcode, .. } = &mut function.dfg.insts[found] else { panic!("{from}") };
    *opcode = to;
}

#[test]
fn a_damaged_optimisation_gives_a_counterexample() {
    let formula = formula("x / 7");
    let mut clif = formula_clif(&*formula).unwrap();
    replace_opcode(&mut clif.after, Opcode::Smulhi, Opcode::Umulhi);
    let verdict = compare_clif(&*formula, &clif.before, &clif.after, BUDGET);
    assert!(matches!(&verdict, ClifVerdict::Counterexample(values) if values[0].signed() < 0), "{verdict:?}");
}

#[test]
fn a_trap_that_the_optimiser_adds_is_a_counterexample() {
    let formula = formula("x * y * 0 + x * y");
    let mut clif = formula_clif(&*formula).unwrap();
    clif.after = clif.before.clone();
    replace_opcode(&mut clif.after, Opcode::Imul, Opcode::Udiv);
    let verdict = compare_clif(&*formula, &clif.before, &clif.after, BUDGET);
    assert!(matches!(&verdict, ClifVerdict::Counterexample(values) if values[1].bits() == 0), "{verdict:?}");
}

#[test]
fn an_unsupported_instruction_is_skipped() {
    let formula = formula("x + y");
    let mut clif = formula_clif(&*formula).unwrap();
    replace_opcode(&mut clif.after, Opcode::Iadd, Opcode::SaddSat);
    let verdict = compare_clif(&*formula, &clif.before, &clif.after, BUDGET);
    assert_eq!(verdict, ClifVerdict::Skipped("sadd_sat".to_owned()));
}

#[test]
fn most_random_formulas_are_proved_and_none_is_refuted() {
    for &language in LANGUAGES {
        let choices = Choices::new(language.info());
        let mut proved = 0;
        for seed in 0..30 {
            let Some(case) = random_formula(language, &choices, &mut Unstructured::new(&entropy(seed, 0)))
            else {
                continue;
            };
            let formula = language.formula(&case.variables, &case.expression, &choices).unwrap();
            let verdict = check_cranelift(&*formula, Duration::from_secs(1));
            assert!(!matches!(verdict, ClifVerdict::Counterexample(_)), "{case:?}: {verdict:?}");
            proved += usize::from(verdict == ClifVerdict::Proved);
        }
        assert!(proved >= 10, "{}: {proved}", language.info().name);
    }
}
