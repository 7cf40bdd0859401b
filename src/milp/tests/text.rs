//! The exports and the model view.

use super::{ROWS, number, range, sum};
use crate::milp::{Family, Model, lp_text, mps_text};

static GOALS: Family = Family { key: "goal", paper: "(2)", purpose: "The goal holds." };

fn example() -> Model {
    let mut model = Model::named();
    let go = model.binary(|| "(go a) at 1".into());
    let twin = model.integer(range(0.0, f64::INFINITY), || "(GO-a) at 1".into());
    let level = model.continuous(range(f64::NEG_INFINITY, 2.5), || "inflow\n\\ <é>".into());
    model.objective = sum(&[(2.0, go), (1.0, twin)]) - &number(4.0).into();
    model.row(&ROWS, sum(&[(1.0, go), (-0.5, level)]).at_most(3), || "a: b".into());
    model.row(&GOALS, sum(&[(1.0, twin), (1.0, go)]).at_least(2), String::new);
    model.row(&ROWS, sum(&[(1.0, level), (-1.0, twin)]).equal_to(-1), || "a: b".into());
    model
}

#[test]
fn the_lp_text_has_safe_distinct_names_and_the_constant() {
    let expected = "\
Minimize
 total_cost: + 2 go_a_at_1 + 1 GO_a_at_1__2 - 4 constant
Subject To
 row_a_b: + 1 go_a_at_1 - 0.5 _inflow <= 3
 goal: - 1 go_a_at_1 - 1 GO_a_at_1__2 <= -2
 row_a_b__2: - 1 GO_a_at_1__2 + 1 _inflow = -1
Bounds
 0 <= go_a_at_1 <= 1
 0 <= GO_a_at_1__2 <= +inf
 -inf <= _inflow <= 2.5
 1 <= constant <= 1
General
 go_a_at_1
 GO_a_at_1__2
End
";
    assert_eq!(lp_text(&example()), expected);
}

#[test]
fn the_mps_text_marks_integers_and_gives_both_bounds() {
    let text = mps_text(&example());
    for part in [
        " E row_a_b__2\n",
        "COLUMNS\n MARKER 'MARKER' 'INTORG'\n go_a_at_1 total_cost 2\n go_a_at_1 row_a_b 1\n",
        " MARKER 'MARKER' 'INTEND'\n _inflow row_a_b -0.5\n",
        " constant total_cost -4\n",
        " right__side goal -2\n",
        " LO all__bounds GO_a_at_1__2 0\n PL all__bounds GO_a_at_1__2\n MI all__bounds _inflow\n",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn rows_read_with_each_term_on_its_positive_side() {
    let model = example();
    let texts: Vec<String> = model.rows().map(|row| row.text().replace("\n\\ <é>", "")).collect();
    assert_eq!(
        texts,
        ["(go a) at 1 ≤ 0.5 inflow + 3", "(go a) at 1 + (GO-a) at 1 ≥ 2", "inflow = (GO-a) at 1 − 1"]
    );
    assert_eq!(model.families(), [(&ROWS, 2), (&GOALS, 1)]);
}
