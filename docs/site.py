"""Build the manual and the executed lessons as a static site: python -m docs.site [FOLDER]"""

from __future__ import annotations

import re
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).parent.parent
SETTINGS = {
    "project": "woewidget",
    "html_title": "woewidget",
    "html_theme": "furo",
    "html_show_copyright": False,
    "html_copy_source": False,
    "html_static_path": ["_static"],
    "html_css_files": ["wide.css"],
    "root_doc": "README",
    "extensions": ["myst_nb"],
    "myst_heading_anchors": 4,
    "nb_execution_mode": "force",
    "nb_execution_timeout": 600,
    "nb_execution_raise_on_error": True,
    # A widget needs a kernel. Its HTML is shown instead, and nothing is fetched to draw it.
    "nb_mime_priority_overrides": [("html", "application/vnd.jupyter.widget-view+json", None)],
    "nb_ipywidgets_js": {},
}
#: A lesson's chart needs more room than a column of prose has.
WIDE = """
@media (min-width: 67em) {
  .main:has(.cell) .content { width: min(64em, 100vw - 22em); }
  .main:has(.cell) .toc-drawer { display: none; }
  .page:has(.cell) .sidebar-drawer { width: max(15em, 50% - 28em); }
}
.back-to-top { display: none !important; }
.cell_output table { border: none; border-collapse: collapse; font-size: 0.8em; }
.cell_output :is(td, th) { border: none; padding: 0.2em 0.6em; text-align: right; }
.cell_output .dataframe td { white-space: nowrap; }
.cell_output tr { border-bottom: 1px solid var(--color-table-border); }
.cell_output .output { overflow-x: auto; }
.cell_output:has(.ww-stand-in) .output { overflow: visible; }
body:not([data-theme]) div.cell_output .output.text_html,
body[data-theme] div.cell_output .output.text_html { background: none; color: inherit; padding: 0; }
"""
#: The state of the editors, which is large and which nothing on the site reads.
_WIDGET_STATE = re.compile(r'(?s)<script type="[^"]*widget-state\+json">.*?</script>')


def contents() -> str:
    """The sidebar: the lessons, and the manual's pages in the order of its own index."""
    index = (ROOT / "docs/README.md").read_text(encoding="utf-8")
    lessons = sorted(
        (ROOT / "examples").glob("*.ipynb"), key=lambda path: (path.stem[0].isdigit(), path.stem)
    )
    parts = {
        "Start here": ["docs/tutorial", "docs/README"],
        "Lessons": ["examples/README", *(f"examples/{path.stem}" for path in lessons)],
    }
    for title, text in re.findall(r"(?ms)^## (.*?)$(.*?)(?=^## |\Z)", index):
        parts[title] = [f"docs/{page}" for page in re.findall(r"]\(([\w/-]+)\.md\)", text)]
    return "".join(
        "\n".join(["", "```{toctree}", ":hidden:", f":caption: {title}", "", *pages, "```", ""])
        for title, pages in parts.items()
    )


def build(site: Path) -> int:
    """The pages keep their places, so that the links that work in the repository work here."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder)
        shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("*.py*"))
        shutil.copytree(ROOT / "examples", source / "examples", ignore=shutil.ignore_patterns(".*"))
        (source / "_static").mkdir()
        files = {
            "README.md": (ROOT / "README.md").read_text(encoding="utf-8") + contents(),
            "conf.py": "".join(f"{name} = {value!r}\n" for name, value in SETTINGS.items()),
            "_static/wide.css": WIDE,
        }
        for name, text in files.items():
            (source / name).write_text(text, encoding="utf-8")
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", str(source / ".doctrees")]
        failed = build_main([*options, folder, str(source / ".build/html")])
        if not failed:
            shutil.copytree(source / ".build/html", site, dirs_exist_ok=True)
            for page in (site / "examples").glob("*.html"):
                page.write_text(_WIDGET_STATE.sub("", page.read_text("utf-8")), "utf-8")
            shutil.copy(site / "README.html", site / "index.html")
            print(f"Open {site / 'index.html'}")
        return failed


if __name__ == "__main__":
    sys.exit(build(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "site"))
