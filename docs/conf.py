"""Sphinx settings. `make docs` builds from the top of the checkout, so that links to notebooks/ hold.

The pages are plain Markdown, with no directives. What only the site needs is added here as each is read:
the sidebar, from the README's table of pages, and the docstrings of the names that api.md lists.
"""

import inspect
import pkgutil
import re
import shutil
from pathlib import Path

import reliefroute

project = "reliefroute"
release = reliefroute.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc"]
root_doc = "README"
include_patterns = ["README.md", "docs/**.md", "notebooks/*.ipynb"]
exclude_patterns = [".*", "**/.*", "out", "tests"]

smartquotes = False  # docstrings quote strings, which readers copy
myst_heading_anchors = 4
myst_enable_extensions = ["dollarmath", "amsmath"]
nb_execution_mode = "off"  # the lessons are saved with their outputs, and `make test` runs them
nb_merge_streams = True

default_role = "literal"  # docstrings quote code as Markdown does
autodoc_member_order = "bysource"
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"reliefroute {release}"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_show_copyright = False
html_copy_source = False

#: Pages that stand under another in the sidebar: those of its links that match.
_CHILDREN = {"docs/course": r"\.\./notebooks/[\w-]+\.ipynb", "docs/replication": r"replication-tables\.md"}


def _toctree(pages: list[str], caption: str = "") -> str:
    options = ":hidden:\n" + (f":caption: {caption}\n" if caption else "")
    return "\n```{toctree}\n" + options + "\n" + "\n".join(dict.fromkeys(pages)) + "\n```\n"


def _sidebar(readme: str) -> str:
    rows = re.findall(r"^\| ([^|]+) \| (.*) \|$", readme.partition("\n## Manual\n")[2], re.MULTILINE)
    parts = [(caption, re.findall(r"\]\((docs/[\w/-]+\.md)\)", links)) for caption, links in rows]
    return "".join(_toctree(pages, caption) for caption, pages in parts if pages)


def _with_docstrings(section: str) -> str:
    """Link each name in the section's table to its docstring, which follows the table."""
    entries = []

    def link(match: re.Match[str]) -> str:
        name = re.sub(r"^rr\.", "reliefroute.", match[1])
        is_class = inspect.isclass(pkgutil.resolve_name(name))
        members = "\n   :members:" * is_class
        entries.append(f".. {'autoclass' if is_class else 'autofunction'}:: {name}{members}\n")
        return f"| {{py:obj}}`{match[1]} <{name}>` |"

    linked = re.sub(r"^\| `([\w.]+)` \|", link, section, flags=re.MULTILINE)
    return linked + "\n```{eval-rst}\n" + "\n".join(entries) + "```\n\n" if entries else linked


def _add_directives(app: object, page: str, source: list[str]) -> None:
    if page == root_doc:
        source[0] += _sidebar(source[0])
    elif page == "docs/api":
        source[0] = "".join(map(_with_docstrings, re.split(r"^(?=## )", source[0], flags=re.MULTILINE)))
    elif page in _CHILDREN:
        source[0] += _toctree(re.findall(_CHILDREN[page], source[0]))


def _add_front_page(app, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app) -> None:
    app.connect("source-read", _add_directives)
    app.connect("build-finished", _add_front_page)
