"""The numerical expressions of the Open-PSA format. A random deviate counts with its mean."""

import math
from collections.abc import Callable
from functools import reduce
from operator import sub, truediv

from questionnaires.trees.xml_elements import Element


def _glm(on_demand: float, rate: float, repair_rate: float, time: float) -> float:
    both = rate + repair_rate
    return (rate - (rate - on_demand * both) * math.exp(-both * time)) / both if both else on_demand


def _periodic_test(rate: float, interval: float, first_test: float, time: float) -> float:
    """Tests and repairs take no time. At the instant of a test, it has not yet been done."""
    untested = time if time <= first_test else (time - first_test) % interval or interval
    return -math.expm1(-rate * untested)


def _lognormal(first: float, second: float, level: float | None = None) -> float:
    """Given as mean, error factor and level, or as the mu and sigma of its logarithm."""
    return math.exp(first + second**2 / 2) if level is None else first


_FUNCTIONS: dict[str, Callable[..., float]] = {
    "exponential": lambda rate, time: -math.expm1(-rate * time),
    "GLM": _glm,
    "Weibull": lambda scale, shape, shift, time: (
        -math.expm1(-math.pow(max(time - shift, 0) / scale, shape))
    ),
    "periodic-test": _periodic_test,
    "lognormal-deviate": _lognormal,
    "normal-deviate": lambda mean, deviation: mean,
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
    "add": lambda *terms: math.fsum(terms),
    "sub": lambda *terms: reduce(sub, terms),
    "mul": lambda *factors: math.prod(factors),
    "div": lambda *factors: reduce(truediv, factors),
    "neg": lambda x: -x,
    "pow": math.pow,
    "exp": math.exp,
    "log": lambda x: math.log(x),
    "sqrt": math.sqrt,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "mean": lambda *values: math.fsum(values) / len(values),
}
_OF_TIME = ("exponential", "GLM", "Weibull", "periodic-test")


def evaluate(
    element: Element, mission_time_h: float, parameter: Callable[[Element], float]
) -> float:
    if element.tag == "system-mission-time":
        return mission_time_h
    if element.tag == "parameter":
        return parameter(element)
    if element.tag not in ("float", "int", *_FUNCTIONS):
        raise element.unsupported()
    arguments = [evaluate(child, mission_time_h, parameter) for child in element.children]
    try:
        function = _FUNCTIONS.get(element.tag)
        value = function(*arguments) if function else float(element.get("value"))
        if not math.isfinite(value) or (element.tag in _OF_TIME and min(arguments) < 0):
            raise ValueError
    except TypeError:
        raise element.refuse(
            f"<{element.tag}> with {len(arguments)} arguments is not supported. Check them "
            "against docs/fault-trees.md."
        ) from None
    except (ValueError, ArithmeticError):
        raise element.refuse(f"<{element.tag}> gives no valid number. Check its values.") from None
    return value
