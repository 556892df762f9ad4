"""Who may import whom. Imports inside functions count as any others do."""

import ast
import graphlib
import importlib.util
import inspect
import re
import subprocess
import sys
from types import FunctionType

import pytest
from samples import PROJECT

import harness.claims
import harness.plugin

LAYERS = [
    "support",
    "claims",
    "graph",
    "store",
    "kernel",
    "engines",
    "plugin",
    "native",
    "validation",
    "config",
]
LAYERS += ["running", "analysis", "reproduction", "report", "artifact", "api", "cli"]
MAY_STAND_ON = {"cell": "ranks", "model": "threads"}
GROUPS = {
    f"harness.plugin.{name}": importlib.import_module(f"harness.plugin.{name}").__all__
    for name in ("bitmaps", "vectors", "runtimes", "external", "cell", "mpi")
}
GROUPED = {name for names in GROUPS.values() for name in names}
GROUPS["harness.plugin"] = [name for name in harness.plugin.__all__ if name not in GROUPED]
GROUPS["harness.claims"] = harness.claims.__all__


def module_name(path):
    parts = path.relative_to(PROJECT).with_suffix("").parts
    return ".".join(parts if parts[0] == "harness" else ("harness", *parts)).removesuffix(".__init__")


FILES = {
    module_name(path): path
    for top in ("harness", "plugins", "graphs")
    for path in (PROJECT / top).rglob("*.py")
}


def imports_of(name):
    """Each of the project's modules that it imports, with the name that it takes from there, if any."""
    package = name if FILES[name].name == "__init__.py" else name.rpartition(".")[0]
    for node in ast.walk(ast.parse(FILES[name].read_text())):
        if isinstance(node, ast.Import):
            yield from ((alias.name, None) for alias in node.names if alias.name in FILES)
        elif isinstance(node, ast.ImportFrom):
            source = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                if f"{source}.{alias.name}" in FILES:
                    yield f"{source}.{alias.name}", None
                elif source in FILES:
                    yield source, alias.name


def imports_below(package):
    names = [name for name in FILES if name.startswith(f"{package}.")]
    assert names
    return [(name, *imported) for name in names for imported in imports_of(name)]


def part(name, index):
    return [*name.split("."), "", ""][index]


def test_there_is_no_import_circle():
    graphlib.TopologicalSorter({name: {other for other, _ in imports_of(name)} for name in FILES}).prepare()


def test_every_package_of_the_core_is_a_layer():
    assert {part(name, 1) for name in FILES} == {"", "__main__", "plugins", "graphs", *LAYERS}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below_it(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    assert not [found for found in imports_below(f"harness.{layer}") if part(found[1], 1) not in allowed]


def test_only_the_table_knows_the_engines_and_they_stand_side_by_side():
    for name, other, _ in imports_below("harness.engines"):
        if part(other, 1) == "engines" and name != "harness.engines.table":
            assert part(other, 2) in (
                "interface",
                "machine",
                part(name, 2),
                MAY_STAND_ON.get(part(name, 2)),
            ), name


def test_a_built_in_algorithm_imports_only_public_names_and_its_own_folder():
    public = {"harness": harness.__all__} | GROUPS
    for name, other, taken in imports_below("harness.plugins"):
        is_own = other.split(".")[:3] == name.split(".")[:3]
        assert is_own or taken in public.get(other, ()), f"{name} imports {taken} from {other}"
    assert not [path for path in (PROJECT / "plugins").rglob("*.py") if "harness.plugins" in path.read_text()]


def test_only_the_jit_package_uses_what_is_private_in_numba():
    private = re.compile(
        r"numba\.(core|np|cpython|misc|experimental)\b|from numba import .*\b(core|np|cpython)\b"
        r"|emit\.context|\.(overloads|fndesc|_cache|_engine|codegen|typingctx|targetctx)\b"
    )
    users = [name for name, path in FILES.items() if private.search(path.read_text())]
    assert users
    assert not [name for name in users if not name.startswith("harness.support.jit.")]


def test_the_reference_explains_every_public_name():
    reference = (PROJECT / "docs" / "plugin-reference.md").read_text()
    assert not [name for name in harness.plugin.__all__ if not re.search(rf"`{name}\b", reference)]


def test_every_public_function_class_and_method_has_a_docstring():
    public = {name: getattr(sys.modules[group], name) for group, names in GROUPS.items() for name in names}
    # Array is an alias of NumPy's type.
    own = {name: each for name, each in public.items() if callable(each) and name != "Array"}
    methods = {
        f"{name}.{attribute}": member
        for name, each in own.items()
        if inspect.isclass(each)
        for attribute, member in vars(each).items()
        if attribute[0] != "_" and isinstance(member, FunctionType | property | classmethod)
        if attribute not in getattr(each, "__dataclass_fields__", ())  # a field's default is no method
    }
    assert "Worker.barrier" in methods
    # A NamedTuple or a dataclass without a docstring is given its signature as one.
    texts = {name: each.__doc__ or "" for name, each in (own | methods).items()}
    assert not [name for name, text in texts.items() if not text or text.startswith(f"{name}(")]


def test_the_name_mpi_is_both_the_module_and_the_function(monkeypatch):
    monkeypatch.setattr("harness.plugin.mpi.mpi", lambda: "mpi4py's module")
    assert (harness.plugin.mpi(), harness.plugin.mpi.RankTeam) == ("mpi4py's module", harness.plugin.RankTeam)


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "harness", "--help"]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in finished.stderr.splitlines()}
    assert "harness.cli.main" in loaded
    assert not loaded & {"numpy", "numba", "hydra", "h5py", "pandas", "scipy", "rich"}


def test_every_function_of_the_package_documents_its_arguments_and_result_and_has_an_example():
    functions = [each for name in harness.__all__ if inspect.isfunction(each := getattr(harness, name))]
    assert harness.load_graph in functions
    for function in functions:
        parts = [
            "Args:",
            "Returns:",
            "Example:",
            *(f"{name}:" for name in inspect.signature(function).parameters),
        ]
        assert not [part for part in parts if part not in function.__doc__], function.__name__
