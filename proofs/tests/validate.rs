//! The validation of the folder's changes.

use std::time::Duration;

use bigstep_fold::{Change, Table};
use bigstep_ir::{BinOp, Expr, Local};
use bigstep_kernel::{Ty, Value};
use bigstep_proofs::{FoldCounts, FoldValidator};

const AMPLE: Duration = Duration::from_secs(3600);

fn local(index: u32) -> Expr {
    Expr::Local(Local { index, ty: Ty::I64 })
}

fn changes(table: &Table, exprs: impl IntoIterator<Item = Expr>) -> Vec<Change> {
    exprs.into_iter().flat_map(|mut expr| table.fold_expression(&mut expr)).collect()
}

#[test]
fn changes_of_one_shape_are_proved_once() {
    let scaled = |expr: Expr| expr.with_int(BinOp::Mul, 8);
    let inside = scaled(local(2)).binary(BinOp::SDiv, local(3));
    let exprs = [scaled(local(0)), scaled(local(1).load(Ty::I64)), inside, local(0).with_int(BinOp::SDiv, 4)];
    let mut validator = FoldValidator::default();
    assert!(validator.validate(&changes(Table::standard(), exprs), AMPLE).is_empty());
    assert_eq!(validator.counts(), FoldCounts { proved: 2, cached: 2, ..FoldCounts::default() });
}

#[test]
fn a_wrong_change_is_refuted_with_its_values() {
    let table = Table::parse("wrong: (Eq (Xor x A) B) => false").unwrap();
    let load = local(0).load(Ty::I64);
    let changes =
        changes(&table, [load.clone().with_int(BinOp::Xor, 0x5550).with_int(BinOp::Eq, 0x123_0005)]);
    let mut validator = FoldValidator::default();
    let refuted = validator.validate(&changes, AMPLE);
    assert_eq!(refuted[0].values, [(load, Value::int(Ty::I64, 0x123_5555))]);
    assert_eq!(validator.counts(), FoldCounts { refuted: 1, ..FoldCounts::default() });
}

#[test]
fn an_operand_that_changes_without_effect_is_no_alarm() {
    let masked = |number| local(0).with_int(BinOp::Or, number).with_int(BinOp::And, 0xf0);
    let mut validator = FoldValidator::default();
    assert!(validator.validate(&[Change { before: masked(1), after: masked(2) }], AMPLE).is_empty());
    assert_eq!(validator.counts().proved, 1);
}

#[test]
fn without_a_budget_everything_is_skipped() {
    let mut validator = FoldValidator::default();
    validator.validate(&[Change { before: local(0), after: local(1) }], Duration::ZERO);
    assert_eq!(validator.counts(), FoldCounts { skipped: 1, ..FoldCounts::default() });
}
