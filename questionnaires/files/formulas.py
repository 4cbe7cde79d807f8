"""Plain arithmetic for formulas that were saved without their result, such as =1/D5."""

import ast
import operator
from collections.abc import Callable

from questionnaires.files.sheet import Broken, Cells, Value, position
from questionnaires.words import quoted

_OPERATORS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def calculate(cells: Cells, formulas: dict[tuple[int, int], str]) -> None:
    """Put each formula's result into its cell, or say there why it has none."""
    pending = dict(formulas)

    def value_at(at: tuple[int, int]) -> Value:
        if at in pending:
            text = pending.pop(at)
            # This stands if the formula is beyond us, and is what a circular reference finds.
            advice = "Open the file in Excel and save it again, or type the value."
            cells.put(*at, Broken(f"The formula {quoted('=' + text)} has no result. {advice}"))
            try:
                if len(text) < 200:
                    cells.put(*at, evaluate(ast.parse(text.replace("$", ""), mode="eval").body))
            except ZeroDivisionError:
                cells.put(*at, Broken.error("#DIV/0!"))
            except (ValueError, SyntaxError, OverflowError, RecursionError):
                pass
        return cells.get(*at)

    def evaluate(node: ast.expr) -> float:
        match node:
            case ast.Constant(value=int(number) | float(number)):
                return float(number)
            case ast.Name(id=name) if isinstance(value := value_at(position(name)), int | float):
                return float(value)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return -evaluate(operand) if isinstance(sign, ast.USub) else evaluate(operand)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](evaluate(left), evaluate(right))
        raise ValueError("not plain arithmetic")

    for at in formulas:
        value_at(at)
