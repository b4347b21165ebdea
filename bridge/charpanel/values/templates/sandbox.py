"""Jinja's sandbox with Home Assistant's functions, and the check of a template in the config."""

import voluptuous as vol
from jinja2 import TemplateSyntaxError, nodes, pass_context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from charpanel.common.errors import nearest, printable, quote
from charpanel.values.templates import functions

# Jinja works out constants such as 9**(9**9) as it compiles, but not with these two settings.
ENVIRONMENT = ImmutableSandboxedEnvironment(
    optimized=False,
    finalize=pass_context(lambda _context, result: result),
    extensions=["jinja2.ext.loopcontrols", "jinja2.ext.do"],
)
ENVIRONMENT.filters.update(functions.FILTERS)
ENVIRONMENT.globals.update(functions.GLOBALS)
ENVIRONMENT.tests.update(functions.TESTS)


def check(source: str) -> None:
    """Raise Invalid if a template does not parse, or names a function that there is not."""
    try:
        _check_names(tree := ENVIRONMENT.parse(source))
        ENVIRONMENT.compile(tree)
    except TemplateSyntaxError as error:
        place = f" in its line {error.lineno}" if "\n" in source else ""
        raise vol.Invalid(f"has a mistake{place}: {printable(str(error.message))}") from None
    except (RecursionError, SyntaxError):
        raise vol.Invalid("is nested too deeply, or has a statement out of place") from None


def reads_bytes(source: str) -> bool:
    """Whether a template gives `value`, or a slice of it, to `unpack`. Then `value` is bytes."""
    if "unpack" not in source:
        return False
    tree = ENVIRONMENT.parse(source)
    given = [node.node for node in tree.find_all(nodes.Filter) if node.name == "unpack"]
    for call in tree.find_all(nodes.Call):
        if call.node == nodes.Name("unpack", "load"):
            given += [*call.args, *(keyword.value for keyword in call.kwargs)]
    wholes = [node.node if isinstance(node, nodes.Getitem) else node for node in given]
    return nodes.Name("value", "load") in wholes


def _check_names(tree: nodes.Template) -> None:
    """Jinja would find some of these only when a message takes the branch that they are in."""
    own = {name.name for name in tree.find_all(nodes.Name) if name.ctx != "load"}
    own |= {macro.name for macro in tree.find_all(nodes.Macro)} | {"loop", "caller"}
    called = [call.node for call in tree.find_all(nodes.Call)]
    for kind, used, known in (
        ("filter", [node.name for node in tree.find_all(nodes.Filter)], {*ENVIRONMENT.filters}),
        ("test", [node.name for node in tree.find_all(nodes.Test)], {*ENVIRONMENT.tests}),
        (
            "function",
            [node.name for node in called if isinstance(node, nodes.Name)],
            {*ENVIRONMENT.globals, *own},
        ),
    ):
        for name in used:
            if name not in known:
                guess = nearest(name, known)
                cure = f"did you mean {guess}?" if guess else "it can read only its own message"
                raise vol.Invalid(f"has the unknown {kind} {quote(name)}: {cure}")
