"""Imports point down the table in docs/architecture.md, never up."""

import ast
from pathlib import Path

ROOT = Path(__file__).parent.parent
LIBRARY = "the modules of sdr/ itself"
LAYERS = [
    {"cli", "__main__"},
    {"web"},
    {"eval"},
    {LIBRARY},
    {"repair", "correct"},
    {"index"},
    {"cooccur"},
    {"transcripts", "phonetics", "language"},
    {"kernels"},
    {"whole_files"},
    {"arrays", "errors", "one_thread", "plain_text"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


def depth_of(module):
    return DEPTH.get([*module.split("."), LIBRARY][1], DEPTH[LIBRARY])


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_down():
    checked, upward = 0, []
    for folder in "sdr", "index", "cooccur", "eval":
        for path in (ROOT / folder).rglob("*.py"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            module = ".".join(parts if folder == "sdr" else ("sdr", *parts))
            ours = [name for name in imported_by(path) if name.split(".")[0] == "sdr"]
            checked += len(ours)
            upward += [(module, name) for name in ours if depth_of(name) < depth_of(module)]
    assert checked > 100
    assert upward == []
