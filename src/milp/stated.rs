//! A problem stated with good_lp, which hands it to microlp or to HiGHS.

use good_lp::{Expression, ProblemVariables, Solver, SolverModel, variable};

use super::problem::{Problem, Row, Term};

/// The problem as a model of the solver, without its constant. The columns keep their order.
pub fn state<S: Solver>(problem: &Problem, solver: S) -> S::Model {
    let mut variables = ProblemVariables::new();
    let mut columns = Vec::new();
    for column in &problem.columns {
        let definition = variable().min(column.lower).max(column.upper);
        columns.push(variables.add(if column.integer { definition.integer() } else { definition }));
    }
    let sum =
        |terms: &[Term]| terms.iter().map(|&(column, factor)| factor * columns[column]).sum::<Expression>();
    let mut model = variables.minimise(sum(&problem.cost_terms())).using(solver);
    for row in problem.rows.iter().flat_map(Row::plain_rows) {
        let sum = sum(&row.terms);
        model.add_constraint(if row.lower == row.upper { sum.eq(row.upper) } else { sum.leq(row.upper) });
    }
    model
}
