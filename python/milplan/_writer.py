"""A problem of unified-planning as PDDL, with the same plans at the same costs.

The framework's own writer rounds numbers, simplifies unsoundly and lets a user's names meet PDDL's. This one
simplifies nothing, writes fractions, and gives every name a prefix that no word of PDDL has.
"""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from unified_planning.model import Effect, Fluent, FNode, InstantaneousAction, OperatorKind, Problem
from unified_planning.model.fluent import get_all_fluent_exp
from unified_planning.model.walkers import DagWalker, handles
from unified_planning.plans import ActionInstance, SequentialPlan

from ._numbers import as_meant

_REQUIREMENTS = ":adl :numeric-fluents :action-costs"
_MAX_NAME_LENGTH = 40

_OPERATORS = {
    OperatorKind.AND: "and",
    OperatorKind.OR: "or",
    OperatorKind.NOT: "not",
    OperatorKind.IMPLIES: "imply",
    OperatorKind.EQUALS: "=",
    OperatorKind.LE: "<=",
    OperatorKind.LT: "<",
    OperatorKind.PLUS: "+",
    OperatorKind.MINUS: "-",
    OperatorKind.TIMES: "*",
    OperatorKind.DIV: "/",
}


class UnsupportedError(Exception):
    """The problem cannot be handed to milplan. The message says why."""


def _form(*parts: str) -> str:
    return f"({' '.join(parts)})"


def _number(value: int | Fraction) -> str:
    meant = as_meant(value)
    return str(meant) if meant.denominator == 1 else f"(/ {meant.numerator} {meant.denominator})"


def is_bounded(fluent: Fluent) -> bool:
    kind = fluent.type
    return not kind.is_bool_type() and (kind.lower_bound is not None or kind.upper_bound is not None)


class Writer(DagWalker):
    """`text` holds the domain and the problem."""

    def __init__(self, problem: Problem) -> None:
        DagWalker.__init__(self)
        self._problem = problem
        self._names: dict[tuple[str, Any], str] = {}
        self._items: dict[str, Any] = {}
        self._metric = _only_metric(problem)
        self._has_costs = self._metric is not None and self._metric.is_minimize_action_costs()
        self._initial_values = _initial_values(problem)
        # A bound binds a fluent once it has a value. PDDL cannot ask whether it has, so a fact records that.
        self._tracked = [fluent for fluent in problem.fluents if is_bounded(fluent) and self._starts_unset(fluent)]
        # Every state is either one in which an action starts, or the last.
        self._invariants = [self.walk(invariant) for invariant in problem.state_invariants]
        self._invariants += [self._bounds(fluent) for fluent in problem.fluents if is_bounded(fluent)]
        self.text = self._task()

    def plan(self, steps: Iterable[str]) -> SequentialPlan:
        """The problem's own actions and objects for the steps of a report."""
        instances = []
        for step in steps:
            action, *objects = (self._items[name] for name in step.strip("()").split())
            instances.append(ActionInstance(action, objects))
        return SequentialPlan(instances, self._problem.environment)

    def with_own_names(self, message: str) -> str:
        """A message of milplan, in the problem's names."""
        return re.sub(r"\b[a-z]\d+-[\w-]*", lambda word: getattr(self._items.get(word[0]), "name", word[0]), message)

    def _name(self, prefix: str, item: Any) -> str:
        if (prefix, item) not in self._names:
            readable = re.sub(r"[^a-z0-9]", "-", item.name.lower())[:_MAX_NAME_LENGTH]
            name = f"{prefix}{len(self._names)}-{readable}"
            self._names[prefix, item], self._items[name] = name, item
        return self._names[prefix, item]

    def _named_so_far(self, prefix: str) -> list[Any]:
        return [item for its_prefix, item in self._names if its_prefix == prefix]

    def _type(self, kind: Any) -> str:
        if kind is None:
            return "object"
        self._type(kind.father)  # To be declared with it.
        return self._name("t", kind)

    def _typed(self, prefix: str, items: Iterable[Any]) -> list[str]:
        mark = "" if prefix == "o" else "?"
        return [f"{mark}{self._name(prefix, item)} - {self._type(item.type)}" for item in items]

    def _task(self) -> str:
        problem = self._problem
        actions = [self._action(action) for action in problem.actions]
        constants = dict.fromkeys(self._named_so_far("o"))
        facts = [self._declaration("f", fluent) for fluent in problem.fluents if fluent.type.is_bool_type()]
        facts += [self._declaration("s", fluent) for fluent in self._tracked]
        functions = [self._declaration("f", fluent) for fluent in problem.fluents if not fluent.type.is_bool_type()]
        if self._has_costs:
            functions.append("(total-cost)")
        instance = [
            _form(":objects", *self._typed("o", (each for each in problem.all_objects if each not in constants))),
            _form(":init", *self._initial_state()),
            _form(":goal", _form("and", *map(self.walk, problem.goals), *self._invariants)),
            self._objective(),
        ]
        declarations = [_form(":constants", *self._typed("o", constants))]
        declarations += [_form(":predicates", *facts), _form(":functions", *functions)]
        types = [f"{self._type(kind)} - {self._type(kind.father)}" for kind in self._named_so_far("t")]
        domain = [_form(":requirements", _REQUIREMENTS), _form(":types", *types), *declarations, *actions]
        lines = ["(define (domain task)", *domain, ")", "(define (problem task) (:domain task)", *instance, ")"]
        return "\n".join(lines)

    def _declaration(self, prefix: str, fluent: Fluent) -> str:
        return _form(self._name(prefix, fluent), *self._typed("p", fluent.signature))

    def _starts_unset(self, fluent: Fluent) -> bool:
        return any(ground not in self._initial_values for ground in get_all_fluent_exp(self._problem, fluent))

    def _is_set(self, target: FNode) -> str:
        return _form(self._name("s", target.fluent()), *map(self.walk, target.args))

    def _bounds(self, fluent: Fluent) -> str:
        arguments = [f"?{self._name('p', parameter)}" for parameter in fluent.signature]
        value = _form(self._name("f", fluent), *arguments)
        sides = [(">=", fluent.type.lower_bound), ("<=", fluent.type.upper_bound)]
        test = _form("and", *(_form(relation, value, _number(side)) for relation, side in sides if side is not None))
        if fluent in self._tracked:
            test = _form("imply", _form(self._name("s", fluent), *arguments), test)
        return _form("forall", _form(*self._typed("p", fluent.signature)), test) if arguments else test

    def _initial_state(self) -> list[str]:
        state = ["(= (total-cost) 0)"] if self._has_costs else []
        for target, value in self._initial_values.items():
            if not target.type.is_bool_type():
                state.append(f"\n(= {self.walk(target)} {self.walk(value)})")
                if target.fluent() in self._tracked:
                    state.append(self._is_set(target))
            elif not value.is_bool_constant():
                raise UnsupportedError(f"The initial value of {target} is neither true nor false.")
            elif value.is_true():
                state.append(f"\n{self.walk(target)}")
        return state

    def _action(self, action: InstantaneousAction) -> str:
        effects = [self._effect(effect) for effect in action.effects]
        if self._has_costs:
            cost = self._metric.get_action_cost(action)
            if cost is None:
                raise UnsupportedError(
                    f"The action {action.name} has no cost. Give it one, or give the metric a default."
                )
            effects.append(f"(increase (total-cost) {self.walk(cost)})")
        return _form(
            f":action {self._name('a', action)} :parameters {_form(*self._typed('p', action.parameters))}",
            f"\n  :precondition {_form('and', *map(self.walk, action.preconditions), *self._invariants)}",
            f"\n  :effect {_form('and', *effects)}",
        )

    def _effect(self, effect: Effect) -> str:
        target, value = self.walk(effect.fluent), self.walk(effect.value)
        if effect.value.is_bool_constant():
            text = target if effect.value.is_true() else f"(not {target})"
        elif effect.fluent.type.is_bool_type():
            text = f"(and (when {value} {target}) (when (not {value}) (not {target})))"
        elif effect.is_assignment():
            text = f"(assign {target} {value})"
            if effect.fluent.fluent() in self._tracked:
                text = _form("and", text, self._is_set(effect.fluent))
        else:
            text = _form("increase" if effect.is_increase() else "decrease", target, value)
        if effect.is_conditional():
            text = _form("when", self.walk(effect.condition), text)
        return _form("forall", _form(*self._typed("v", effect.forall)), text) if effect.is_forall() else text

    def _objective(self) -> str:
        metric = self._metric
        if self._has_costs:
            return "(:metric minimize (total-cost))"
        if metric is not None and metric.is_minimize_expression_on_final_state():
            return f"(:metric minimize {self.walk(metric.expression)})"
        if metric is not None and metric.is_maximize_expression_on_final_state():
            return f"(:metric maximize {self.walk(metric.expression)})"
        return ""  # With no metric, milplan counts actions.

    @handles(*OperatorKind)  # type: ignore[untyped-decorator]
    def walk_expression(self, expression: FNode, args: list[str]) -> str:
        """One node of an expression, whose arguments are written."""
        if expression.node_type in _OPERATORS:
            return _form(_OPERATORS[expression.node_type], *args)
        if expression.is_fluent_exp():
            return _form(self._name("f", expression.fluent()), *args)
        if expression.is_object_exp():
            return self._name("o", expression.object())
        if expression.is_parameter_exp():
            return f"?{self._name('p', expression.parameter())}"
        if expression.is_variable_exp():
            return f"?{self._name('v', expression.variable())}"
        if expression.is_bool_constant():
            return "(and)" if expression.is_true() else "(or)"
        if expression.is_int_constant() or expression.is_real_constant():
            return _number(expression.constant_value())
        if expression.is_iff():
            return _form("and", _form("imply", *args), _form("imply", *reversed(args)))
        if expression.is_forall() or expression.is_exists():
            quantifier = "forall" if expression.is_forall() else "exists"
            return _form(quantifier, _form(*self._typed("v", expression.variables())), *args)
        raise UnsupportedError(f"milplan does not take the expression {expression}.")


def _only_metric(problem: Problem) -> Any:
    if len(problem.quality_metrics) > 1:
        raise UnsupportedError(f"milplan optimises one metric, and the problem has {len(problem.quality_metrics)}.")
    return next(iter(problem.quality_metrics), None)


def _initial_values(problem: Problem) -> dict[FNode, FNode]:
    """But for facts that are false by default. `Problem.initial_values` would list those, and change the problem."""
    values = {}
    for fluent, default in problem.fluents_defaults.items():
        if not default.is_false():
            values.update(dict.fromkeys(get_all_fluent_exp(problem, fluent), default))
    return values | dict(problem.explicit_initial_values)
