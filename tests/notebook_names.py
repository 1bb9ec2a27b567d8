"""Which names each cell of a notebook binds, reads and changes, from its syntax."""

import ast
import symtable

COMPREHENSIONS = {"listcomp", "setcomp", "dictcomp", "genexpr"}
CHANGING_METHODS = {"append", "extend", "insert", "pop", "remove", "setdefault", "sort", "update"}


def _table(code):
    return symtable.symtable(code, "cell", "exec")


def bound(code):
    symbols = _table(code).get_symbols()
    return {each.get_name() for each in symbols if each.is_assigned() or each.is_imported()}


def _globals_read(scope):
    own = {s.get_name() for s in scope.get_symbols() if s.is_referenced() and s.is_global()}
    return own.union(*map(_globals_read, scope.get_children()))


def read_by_functions(code, scope=None):
    """A function looks these up when it is called, which may be from another cell."""
    names = set()
    for child in (scope or _table(code)).get_children():
        is_at_once = child.get_name() in COMPREHENSIONS
        names |= read_by_functions(code, child) if is_at_once else _globals_read(child)
    return names


def read_from_other_cells(code):
    """The names that a cell reads before it has bound them."""
    names, own = set(), set()
    for statement in ast.parse(code).body:
        text = ast.unparse(statement)
        reads = _globals_read(_table(text))
        if isinstance(statement, ast.AugAssign):
            reads |= bound(text)
        elif not isinstance(statement, ast.Assign):
            reads -= bound(text)  # a loop reads its own variables
        names |= reads - own
        own |= bound(text)
    return names


def changed_in_place(code):
    """The names of other cells that a cell assigns into, or calls such as `append` on."""
    targets = []
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
            targets.append(node)
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in CHANGING_METHODS:
            targets.append(node.func)
    names = set()
    for target in targets:
        while isinstance(target, ast.Subscript | ast.Attribute):
            target = target.value
        names.add(getattr(target, "id", ""))
    names.discard("np")  # np.sort and np.append return a new array
    return names & (read_from_other_cells(code) - bound(code))
