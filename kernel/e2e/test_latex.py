"""What TeX makes of the exports."""
import contextlib
import re
import subprocess
import zlib

import nbformat
import pytest
from nbconvert import LatexExporter

import harness
from hostile import HOSTILE, NOTE

ODD_TEXT = r" ~^_%#{} é α 日本 [x] 2^Ω(n) $\input{absent}$ $a^b^c$ $\sum_{k=1}^n \frac{\tilde O(n)'}{\sqrt k} \in \mathbb{R}$"


def compile_tex(engine, path):
    done = subprocess.run([engine, "-interaction=nonstopmode", "-halt-on-error", path.name], cwd=path.parent, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    return path.with_suffix(".log").read_text(errors="replace")


def pictures_in_pdf(path):
    """Counts the transformations with which our pictures start."""
    count = 0
    for stream in re.findall(rb"stream\r?\n(.*?)endstream", path.read_bytes(), re.S):
        with contextlib.suppress(zlib.error):
            count += len(re.findall(rb"0 0 cm\s+1 j", zlib.decompress(stream)))
    return count


def check_export(notebook, engine, folder):
    """Compiles nbconvert's LaTeX, and looks for each picture of the notebook in the PDF."""
    source = folder / "notebook.tex"
    text = LatexExporter().from_notebook_node(notebook)[0]
    # Without outline fonts, pdflatex would spend half a minute on making bitmaps.
    source.write_text(text.replace(r"\usepackage[T1]{fontenc}", r"\usepackage[T1]{fontenc}\usepackage{lmodern}"))
    compile_tex(engine, source)
    html = "".join(output.get("data", {}).get("text/html", "") for cell in notebook.cells for output in cell.get("outputs", []))
    assert pictures_in_pdf(source.with_suffix(".pdf")) == html.count("<img ") > 0


def test_the_tours_pdf_has_every_picture(executed, tmp_path):
    tour, _ = executed(harness.SOURCE / "notebooks" / "tour.ipynb")
    check_export(tour, "xelatex", tmp_path)
    assert r"\PY{err}" not in (tmp_path / "notebook.tex").read_text()


@pytest.mark.parametrize("engine", ["xelatex", "pdflatex"])
def test_users_text_stays_text(engine, kernel, tmp_path):
    kernel.text(HOSTILE)
    results = [kernel.run(code) for code in (NOTE + ODD_TEXT, "%show", "%check", "%catalog")]
    outputs = [nbformat.v4.output_from_msg(m) for result in results for m in result.outputs]
    assert r"\frac" in outputs[0].data["text/latex"]
    check_export(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(outputs=outputs)]), engine, tmp_path)


def test_tikz_compiles(kernel, tmp_path):
    kernel.text(HOSTILE)
    kernel.text(NOTE + ODD_TEXT + "\n%export --to hostile.tex\n%export tower(9) --method paper --to folded.tex")
    for name in ("hostile.tex", "folded.tex"):
        log = compile_tex("pdflatex", tmp_path / name)
        assert "(1 page" in log and "Overfull" not in log, log[-2000:]
