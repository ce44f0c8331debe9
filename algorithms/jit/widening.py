"""A kernel's source, rewritten so that plain Python computes with it as Numba does.

NumPy computes with an array's element in the element's own narrow type, where Numba first widens
it to 64 bits. So the kernel is made to get Python's integers instead:

    def f(a):                   def f(a):
                                    a_1 = _view(a, 1)
        a[0] += g(a[1:])            a_1[0] += _widen(g(a[1:]))

interpreter.py supplies `_view` and `_widen`.
"""

import ast
import contextlib
import functools
import linecache
import marshal
import os
import sys
import zlib
from pathlib import Path
from types import CodeType
from typing import Any

from .kernel_cache import cache_folder

_GIVE_PYTHON_VALUES = ("range", "len", "min", "max", "int", "float")


def widened_code(function: Any) -> CodeType:
    """Return a kernel's rewritten code.

    It is kept beside the machine code, since rewriting takes longer than a small input does.
    """
    if not (folder := cache_folder(function)):
        return _rewrite(function)
    file = Path(folder, f"{function.__name__}.{_version()}.code")
    with contextlib.suppress(OSError, EOFError, ValueError):
        return marshal.loads(file.read_bytes())
    code = _rewrite(function)
    # Writing and then renaming lets no other process see half a file.
    draft = file.with_suffix(f".{os.getpid()}")
    with contextlib.suppress(OSError):
        draft.write_bytes(marshal.dumps(code))
        draft.replace(file)
    return code


@functools.cache
def _version() -> str:
    return f"{sys.implementation.cache_tag}.{zlib.crc32(Path(__file__).read_bytes()):x}"


def _rewrite(function: Any) -> CodeType:
    file = function.__code__.co_filename
    definition = _Widener().visit(_definitions(file)[function.__name__])
    module = compile(ast.fix_missing_locations(ast.Module([definition], [])), file, "exec")
    return next(each for each in module.co_consts if isinstance(each, CodeType))


@functools.cache
def _definitions(file: str) -> dict[str, ast.FunctionDef]:
    body = ast.parse("".join(linecache.getlines(file))).body
    return {node.name: node for node in body if isinstance(node, ast.FunctionDef)}


class _Widener(ast.NodeTransformer):
    """A rewriter that reads elements through views, and widens NumPy's other values."""

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.FunctionDef:
        self._views = {view for each in ast.walk(node) if (view := _view_for(each))}
        self.generic_visit(node)
        node.body[:0] = self._new_views([each.arg for each in node.args.args])
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        view = _view_for(node)
        self.generic_visit(node)
        if view:
            return ast.Subscript(ast.Name(f"{view[0]}_{view[1]}", ast.Load()), node.slice, node.ctx)
        return _widened(node) if isinstance(node.ctx, ast.Load) else node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        return node if _gives_python_value(node) else _widened(node)

    def visit_Assign(self, node: ast.Assign) -> list[ast.stmt]:
        self.generic_visit(node)
        return [node, *self._new_views(_assigned(*node.targets))]

    def visit_For(self, node: ast.For) -> ast.For:
        self.generic_visit(node)
        if not _gives_python_value(node.iter):
            names = _assigned(node.target)
            widenings = [_statement(f"{name} = _widen({name})") for name in names]
            node.body[:0] = [*widenings, *self._new_views(names)]
        return node

    def _new_views(self, names: list[str]) -> list[ast.stmt]:
        return [
            _statement(f"{name}_{axes} = _view({name}, {axes})")
            for name, axes in sorted(self._views)
            if name in names
        ]


def _view_for(node: ast.AST) -> tuple[str, int] | None:
    """Name the view that a subscript without slices needs: its variable and number of indices."""
    if not (isinstance(node, ast.Subscript) and isinstance(node.value, ast.Name)):
        return None
    # A view is made where a variable is assigned, so a module's constant gets none.
    is_constant = node.value.id.isupper()
    if is_constant or any(isinstance(each, ast.Slice) for each in ast.walk(node.slice)):
        return None
    return node.value.id, len(node.slice.elts) if isinstance(node.slice, ast.Tuple) else 1


def _assigned(*targets: ast.expr) -> list[str]:
    names = (each for target in targets for each in ast.walk(target) if isinstance(each, ast.Name))
    return [each.id for each in names if isinstance(each.ctx, ast.Store)]


def _statement(source: str) -> ast.stmt:
    return ast.parse(source).body[0]


def _gives_python_value(node: ast.expr) -> bool:
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) in _GIVE_PYTHON_VALUES


def _widened(node: ast.expr) -> ast.expr:
    return ast.Call(ast.Name("_widen", ast.Load()), [node], [])
