"""Small wrong changes to a module's functions, one at a time."""

import ast
import copy
from dataclasses import dataclass

_SWAPS = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.BitOr: [ast.BitAnd],
    ast.BitAnd: [ast.BitOr],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
}
_OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}
_UNWRAPPED = {"abs", "widened", "error_ball"}
_DROPPED_METHODS = {"transpose", "upper", "lower", "abs_upper", "sqrt", "mid", "exp"}


@dataclass(frozen=True)
class Mutant:
    function: str
    lines: range
    before: str
    after: str
    node: int
    replacement: ast.AST

    def applied_to(self, tree):
        """Changes the module's tree itself: each mutant has a process of its own."""
        target, replacement = list(ast.walk(tree))[self.node], self.replacement

        class Replace(ast.NodeTransformer):
            def visit(self, node):
                if node is target:
                    return ast.copy_location(copy.deepcopy(replacement), node)
                return self.generic_visit(node)

        return ast.fix_missing_locations(Replace().visit(tree))


def mutants(tree):
    index = {id(node): at for at, node in enumerate(ast.walk(tree))}
    parents = {id(child): node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
    for name, function in _functions(tree):
        for node in (inner for statement in function.body for inner in _logic(statement)):
            for replacement in _replacements(node):
                lines = range(node.lineno, node.end_lineno + 1)
                before, after = (ast.unparse(each).split("\n")[0] for each in (node, replacement))
                if isinstance(node, ast.Constant):  # "1 -> 2" alone could be anywhere
                    after += " in " + ast.unparse(parents[id(node)])
                yield Mutant(name, lines, before, after, index[id(node)], replacement)


def _functions(tree):
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from ((f"{node.name}.{name}", method) for name, method in _functions(node))


def _logic(node):
    """The node and those below it, but for the wording of messages and for annotations."""
    yield node
    if isinstance(node, ast.FunctionDef):
        children = node.body
    elif isinstance(node, ast.AnnAssign):
        children = [node.value] if node.value else []
    else:
        children = [] if isinstance(node, ast.JoinedStr | ast.Raise) else ast.iter_child_nodes(node)
    for child in children:
        yield from _logic(child)


def _changed(node, **fields):
    return type(node)(**{name: getattr(node, name) for name in node._fields} | fields)


def _replacements(node):
    match node:
        case ast.Compare(ops=ops):
            for at, op in enumerate(ops):
                for other in _SWAPS[type(op)]:
                    yield _changed(node, ops=[*ops[:at], other(), *ops[at + 1 :]])
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op):
            yield from (_changed(node, op=other()) for other in _SWAPS.get(type(op), []))
            if isinstance(node, ast.BoolOp):
                yield from node.values
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield ast.Constant(value + 1)
        case ast.Expr(value=ast.Call()) | ast.Raise():
            yield ast.Pass()
        case ast.Call(func=ast.Name(id=name)) if name in _OPPOSITES:
            yield _changed(node, func=ast.Name(_OPPOSITES[name], ast.Load()))
        case ast.Call(func=ast.Name(id=name), args=[first, *_]) if name in _UNWRAPPED:
            yield first
        case ast.Call(func=ast.Attribute(value=owner, attr=name)) if name in _DROPPED_METHODS:
            yield owner
