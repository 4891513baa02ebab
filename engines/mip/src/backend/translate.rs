//! Converts a [`Model`] to good_lp's types, from which both solvers load it.

use good_lp::variable::UnsolvedProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, Variable, constraint, variable};

use crate::model::{Column, Model, Relation};

/// Restates the model for one of good_lp's solvers.
pub(super) fn translate<M: SolverModel>(model: &Model, solver: fn(UnsolvedProblem) -> M) -> M {
    let mut variables = ProblemVariables::new();
    let define = |column: &Column| {
        let definition = variable().min(*column.range.start()).max(*column.range.end());
        variables.add(if column.integer { definition.integer() } else { definition })
    };
    let columns: Vec<Variable> = model.columns().iter().map(define).collect();
    let objective: Expression = model.columns().iter().zip(&columns).map(|(column, &var)| column.cost * var).sum();
    let mut problem = variables.minimise(objective).using(solver);
    for row in model.rows() {
        let mut sum = Expression::with_capacity(row.terms.len());
        for &(var, coefficient) in &row.terms {
            sum.add_mul(coefficient, columns[var.index()]);
        }
        problem.add_constraint(match row.relation() {
            Relation::AtMost(most) => constraint::leq(sum, most),
            Relation::AtLeast(least) => constraint::geq(sum, least),
            Relation::Equal(value) => constraint::eq(sum, value),
        });
    }
    problem
}
