"""HiGHS, CBC and GLPK read the exported models, and reach the objective that our solver does."""

import json
import math
import re
import shutil

import pytest
from support import EXAMPLES, HUT_COST, MILPLAN, run

from bench.solvers import highs

MODELS = [("hut", 1), ("hut", 3), ("hut", 5), ("tanks", 7), ("cart", 7), ("yeast", 7), ("bakery", 4), ("stamps", 4)]


def objectives(example, horizon, flags, folder):
    command = [MILPLAN, "model", *sorted((EXAMPLES / example).glob("*.pddl")), "--horizon", horizon, *flags]
    ours = json.loads(run(*command, "--solve"))["objective"]
    found = {"milplan": math.inf if ours is None else ours}
    for kind in ("lp", "mps"):
        model = folder / f"model.{kind}"
        model.write_text(run(*command, "--format", kind))
        found[kind] = highs(model, 60).objective
    return found


@pytest.mark.parametrize("flags", ["", "--tight", "--sequential", "--no-landmarks --no-relevance"])
@pytest.mark.parametrize(("example", "horizon"), MODELS)
def test_highs_reaches_our_objective_from_both_formats(example, horizon, flags, tmp_path):
    found = objectives(example, horizon, flags.split(), tmp_path)
    assert found == pytest.approx(dict.fromkeys(found, found["milplan"]), abs=1e-5)


def test_a_long_enough_horizon_has_the_optimal_cost_as_its_objective(tmp_path):
    assert list(objectives("hut", 5, [], tmp_path).values()) == pytest.approx([HUT_COST] * 3)


# Ground names that differ only past the hundredth character, and that begin like a number.
LONG = "inflow-" + "of-a-long-pipe-" * 9
LONG_NAMES = f"""
(define (domain pipes) (:requirements :fluents) (:constants left right) (:functions ({LONG}level ?pipe))
  (:action {LONG}fill :parameters (?pipe) :precondition (< ({LONG}level ?pipe) 5)
    :effect (and (increase ({LONG}level ?pipe) 1))))
(define (problem both) (:domain pipes) (:init (= ({LONG}level left) 0) (= ({LONG}level right) 0))
  (:goal (and (>= ({LONG}level left) 2) (>= ({LONG}level right) 1))))
"""
NOTHING_TO_DO = """
(define (domain idle) (:predicates (done)) (:action finish :precondition (and) :effect (done)))
(define (problem done) (:domain idle) (:init (done)) (:goal (and)))
"""


def export(task, horizon, kind, folder):
    (folder / "task.pddl").write_text(task)
    model = folder / f"model.{kind}"
    model.write_text(run(MILPLAN, "model", folder / "task.pddl", "--horizon", horizon, "--format", kind))
    return model


def cbc(model):
    printed = run("cbc", model, "solve", "solution", model.with_suffix(".sol"))
    assert "Invalid" not in printed
    return float(re.match(r"Optimal - objective value (\S+)", model.with_suffix(".sol").read_text())[1])


def glpsol(model):
    run("glpsol", "--lp" if model.suffix == ".lp" else "--freemps", model, "--output", model.with_suffix(".sol"))
    return float(re.search(r"OPTIMAL\nObjective: +total_cost = (\S+)", model.with_suffix(".sol").read_text())[1])


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_no_name_is_longer_than_cbc_takes(kind, tmp_path):
    lengths = [len(name) for name in re.findall(r"\w+", export(LONG_NAMES, 3, kind, tmp_path).read_text())]
    assert 80 < max(lengths) <= 100


def test_a_model_with_no_rows_is_written_with_one(tmp_path):
    model = export(NOTHING_TO_DO, 0, "lp", tmp_path)
    assert "Subject To\n always_true: + 0 constant <= 0\nBounds" in model.read_text()
    assert highs(model, 60).objective == 0


@pytest.mark.parametrize("solver", [cbc, glpsol])
@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize(
    ("task", "horizon", "cost"), [(LONG_NAMES, 3, 3), (NOTHING_TO_DO, 0, 0)], ids=["long", "empty"]
)
def test_other_solvers_read_long_names_and_no_rows(solver, kind, task, horizon, cost, tmp_path):
    if not shutil.which(solver.__name__):
        pytest.skip(f"{solver.__name__} is not installed")
    assert solver(export(task, horizon, kind, tmp_path)) == pytest.approx(cost)
