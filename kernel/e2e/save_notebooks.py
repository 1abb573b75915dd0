"""Runs the notebooks on a fresh installation and saves their outputs."""
import tempfile
from pathlib import Path

import nbformat

import harness

with tempfile.TemporaryDirectory() as folder:
    harness.install(Path(folder))
    for path in harness.NOTEBOOKS:
        nbformat.write(harness.run_notebook(path, Path(folder)), path)
        print("saved", path.name)
