"""Rewrite a program so that a guard sees every call, identity test and selection.

`f(x)` becomes `(guard @ f)(x)`, `a is b` becomes `(a, b) in guard`, and `a if a < b else b` becomes
`guard | (a, b, "lt", True)`. We use operators because, unlike calls, they have the same bytecode in
every Python version. Only selections need the source, which a function typed at the prompt lacks.
"""

import ast
import dis
import linecache
import sys
from contextlib import suppress
from functools import cache
from types import CodeType
from typing import Any

from bytecode import BinaryOp, Bytecode, Instr

from counting.tracing.introspection import CALLS, nested_code

_GUARD = "\0guard"  # it stands for the guard in a syntax tree
_TESTS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge"}
_NAMES = ast.Name, ast.Constant, ast.expr_context
# Evaluating these a second time has no effect, unless the program defines how they work.
_ITEMS = ast.Subscript, ast.Attribute, ast.Tuple, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop
_PARTS_OF_A_CALL = "KW_NAMES", "PRECALL"
# Below its arguments, a call has a slot for the function and a slot for `self` or NULL.
_FUNCTION_IS_LOWEST = sys.version_info >= (3, 13)


def rewritten(code: CodeType, guard: object) -> CodeType:
    program = Bytecode.from_code(code)
    new: list[Any] = []
    call: list[Instr] = []
    for item in program:
        if not isinstance(item, Instr):
            new.append(item)
        elif item.name in _PARTS_OF_A_CALL:
            call.append(item)
        elif item.name in CALLS:
            call.append(item)
            new += [*_at(item, _guarding_the_function(call, guard)), *call]
            call = []
        else:
            new += _at(item, _replacement(item, guard)) or [item]
    program[:] = new
    return program.to_code()


def _guarding_the_function(call: list[Instr], guard: object) -> list[tuple[Any, ...]]:
    depth = _FUNCTION_IS_LOWEST - sum(part.stack_effect() for part in call)
    to_top_and_back = [("SWAP", depth)] if depth > 1 else []
    apply = [("LOAD_CONST", guard), ("SWAP", 2), ("BINARY_OP", BinaryOp.MATRIX_MULTIPLY)]
    return [*to_top_and_back, *apply, *to_top_and_back]


def _replacement(item: Instr, guard: object) -> list[tuple[Any, ...]]:
    argument: Any = item.arg
    if item.name == "IS_OP":
        return [("BUILD_TUPLE", 2), ("LOAD_CONST", guard), ("CONTAINS_OP", argument)]
    if item.name == "LOAD_CONST" and type(argument) is str and argument == _GUARD:
        return [("LOAD_CONST", guard)]
    if item.name == "LOAD_CONST" and isinstance(argument, CodeType):
        return [("LOAD_CONST", rewritten(argument, guard))]
    # Before Python 3.13, the function's slot would hold `self` in the call of a method.
    if item.name == "LOAD_METHOD":
        return [("LOAD_ATTR", argument), ("PUSH_NULL",), ("SWAP", 2)]
    if item.name == "LOAD_ATTR" and argument[0] is True and not _FUNCTION_IS_LOWEST:
        return [("LOAD_ATTR", (False, argument[1])), ("PUSH_NULL",), ("SWAP", 2)]
    return []


def _at(original: Instr, instructions: list[tuple[Any, ...]]) -> list[Instr]:
    return [Instr(*each, location=original.location) for each in instructions]


def with_selections(code: CodeType, trusts_items: bool) -> CodeType:
    """Rewrite the selections. The source is parsed only if the code has a test of order."""
    steps = (step.argval for part in nested_code(code) for step in dis.get_instructions(part))
    can_select = any(type(step) is str and step in ("<", "<=", ">", ">=") for step in steps)
    return _selecting_forms(code.co_filename, trusts_items).get(code, code) if can_select else code


@cache
def _selecting_forms(file: str, trusts_items: bool) -> dict[CodeType, CodeType]:
    """Map the file's code to its form with selections. Code of an edited file matches no key."""
    forms: dict[CodeType, CodeType] = {}
    with suppress(SyntaxError):
        source = "".join(linecache.getlines(file))
        selections = _Selections(_NAMES + _ITEMS if trusts_items else _NAMES)
        changed = ast.fix_missing_locations(selections.visit(ast.parse(source))).body
        plain = ast.parse(source).body if selections.has_found_any else []
        # A file is compiled whole, and a notebook's cell one statement at a time.
        parts = [slice(0, len(plain)), *(slice(at, at + 1) for at in range(len(plain)))]
        for part in parts:
            units = (compile(ast.Module(x[part], []), file, "exec") for x in (plain, changed))
            forms.update(zip(*map(nested_code, units), strict=True))
    return forms


class _Selections(ast.NodeTransformer):
    """Finds each comparison whose only effect is to select one of its two operands."""

    def __init__(self, allowed: tuple[type, ...]) -> None:
        self._allowed, self.has_found_any = allowed, False

    def generic_visit(self, node: Any) -> Any:
        match getattr(node, "body", None):
            case [*_, ast.If(body=[ast.Return()], orelse=[]) as choice, ast.Return()]:
                choice.orelse.append(node.body.pop())
        node = super().generic_visit(node)
        return self._selection(node) or node if isinstance(node, ast.If | ast.IfExp) else node

    def _selection(self, node: Any) -> Any:
        kind, body, orelse, new = type(node), node.body, node.orelse, None
        match node.test, body, orelse:
            case ast.UnaryOp(ast.Not(), test), _, _:
                return self._selection(kind(test, orelse, body))
            case ast.BoolOp(op, [*others, test]), _, _:  # as in `best is None or value < best`
                if inner := self._selection(ast.copy_location(kind(test, body, orelse), node)):
                    inner = [inner] if kind is ast.If else inner
                    first = ast.BoolOp(op, others) if others[1:] else others[0]
                    new = kind(first, *((body, inner) if type(op) is ast.Or else (inner, orelse)))
            case test, ast.expr(), ast.expr():
                new = self._choice(test, body, orelse)
            case test, [ast.Return(ast.expr() as x)], [ast.Return(ast.expr() as y)]:
                new = (value := self._choice(test, x, y)) and ast.Return(value)
            case (test, [ast.Assign([y], x)], []) | (test, [], [ast.Assign([x], y)]):
                new = (value := self._choice(test, x, y)) and ast.Assign([y if body else x], value)
            case test, [ast.Assign([target], x)], [ast.Assign([other], y)]:
                if ast.dump(target) == ast.dump(other):
                    new = (value := self._choice(test, x, y)) and ast.Assign([target], value)
        return new and ast.copy_location(new, node.test)

    def _choice(self, test: Any, *values: Any) -> Any:
        match test:
            case ast.Compare(a, [relation], [b]) if type(relation) in _TESTS:
                operands, results = [*map(ast.unparse, (a, b))], [*map(ast.unparse, values)]
                is_pure = all(isinstance(n, self._allowed) for x in (a, b) for n in ast.walk(x))
                if is_pure and sorted(operands) == sorted(results):
                    self.has_found_any = True
                    how = ast.Constant(_TESTS[type(relation)]), ast.Constant(operands == results)
                    parts = ast.Tuple([a, b, *how], ast.Load())
                    return ast.BinOp(ast.Constant(_GUARD), ast.BitOr(), parts)
        return None
