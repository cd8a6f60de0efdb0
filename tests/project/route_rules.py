"""A lint rule: a route only translates, and says what it does. `make lint` runs it over the areas of `api`."""

import ast
import inspect
import sys
from importlib import import_module
from pathlib import Path

from msgspec import Struct

from attestary.api.http.replies import Content, Stream
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.read_model import ReadModel

API = Path(__file__).resolve().parents[2] / "api"

# The wrapper around every route, its twin for MCP tools, and the command line, which opens the store itself.
NOT_ROUTES = ("http/", "cli/", "mcp/tool.py")
HANDLES = {"work", "reader", "context", "store", "database", "connection"}  # A route hands these on, and calls none.
RIGHTS = {
    *("Access", "role_in", "role_of", "RANK", "workspace_roles", "membership", "case_membership", "current_workspace"),
    *("document_as", "content_as", "workspace_as", "editing", "is_readable", "sees_private", "sees_private_in"),
    *("is_operator", "is_signed_in_operator"),
}


def route_files():
    files = (path for path in sorted(API.glob("*/**/*.py")) if path.name != "area.py")
    return [path for path in files if not path.relative_to(API).as_posix().startswith(NOT_ROUTES)]


def faults_in(source):
    """Each as a line number and a sentence."""
    tree = ast.parse(source)
    names = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("attestary."):
            for alias in node.names:
                names[alias.asname or alias.name] = value = _imported(node.module, alias.name)
                if fault := _import_fault(node.module, alias.name, value):
                    yield node.lineno, fault
    for node in tree.body:
        if isinstance(node, ast.ClassDef) and any(
            _is_reply(names.get(ast.unparse(base))) or ast.unparse(base) == "Struct" for base in node.bases
        ):
            names[node.name] = Struct
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and (fault := _call_fault(node, names)):
            yield node.lineno, fault
        if isinstance(node, ast.FunctionDef) and _is_responder(node) and not ast.get_docstring(node):
            yield node.lineno, f"{node.name} needs a docstring, which describes it in /openapi.json."


def _is_responder(function):
    return any(ast.unparse(one).partition("(")[0].endswith("route") for one in function.decorator_list)


def _imported(module, name):
    return getattr(import_module(module), name, None)


def _import_fault(module, name, value):
    if inspect.isclass(value) and issubclass(value, Aggregate):
        return f"{name} is an aggregate. Load it in a command."
    if isinstance(value, ReadModel):
        return f"{name} is a read model. Give the query a name in projections."
    if name in RIGHTS or name.startswith("require_"):
        return f"{name} decides a right. That belongs to the command or the query."
    if module.startswith("attestary.infra.store") and module != "attestary.infra.store.signals":
        return f"{module} is the store. Use it through a command or a query."
    return None


def _call_fault(call, names):
    if isinstance(call.func, ast.Attribute):
        owner, method = ast.unparse(call.func.value).rpartition(".")[2].lstrip("_"), call.func.attr
        if owner in HANDLES or (owner == "call" and method in ("commit", "submit")):
            return f"{owner}.{method} reads or writes the store. Call a command or a named query."
        if method.startswith("require"):
            return f"{method} decides a right. That belongs to the command or the query."
    name = ast.unparse(call.func)
    if name in ("Forbidden", "NotAMember"):
        return f"{name} decides a right. That belongs to the command or the query."
    is_positional = len(call.args) > 1 or any(isinstance(argument, ast.Starred) for argument in call.args)
    if is_positional and _is_reply(names.get(name)):
        return f"Build {name} with keywords."
    return None


def _is_reply(value):
    return inspect.isclass(value) and issubclass(value, Struct) and value not in (Content, Stream)


if __name__ == "__main__":
    faults = [f"{path}:{line}: {fault}" for path in route_files() for line, fault in faults_in(path.read_text())]
    print("\n".join(faults) or f"The {len(route_files())} route files only translate.")
    sys.exit(bool(faults))
