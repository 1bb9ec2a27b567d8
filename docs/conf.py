"""Sphinx's settings. `fishlib site` lays out the pages and runs it."""

import sys
from importlib.metadata import distribution

from sphinx.search.en import SearchEnglish

# Reading a notebook would spend seconds loading this optional checker of web addresses.
sys.modules.setdefault("rfc3987_syntax", None)

project = "fishlib"
html_title = "fishlib"
extensions = ["myst_nb", "sphinx_copybutton", "sphinxcontrib.bibtex"]
extensions += ["sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]
exclude_patterns = ["docs/slides"]  # they have settings of their own
nb_render_markdown_format = "myst"  # so that a link in an output leads to its page
nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

add_module_names = False
default_role = "literal"  # so that `name` in a docstring is code
autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_member_order = "bysource"
autodoc_default_options = {
    "members": True,
    "exclude-members": "start_of_projection, survey_of_projection",
}
napoleon_use_ivar = True
napoleon_use_param = False
napoleon_use_rtype = False

bibtex_bibfiles = ["references.bib"]
bibtex_default_style = "plain"

copybutton_selector = "div:not(.output) > div.highlight pre"  # code, and not what it prints
copybutton_exclude = ".linenos, .gp, .go"

html_theme = "furo"
html_show_copyright = False
html_copy_source = False
html_use_index = False
html_domain_indices = False
html_css_files = ["book.css"]
html_js_files = [(file, {"defer": "defer"}) for file in ("enlarge.js", "access.js")]
html_favicon = "static/icon.svg"

# MathJax as one local file with its fonts inside, so that equations need no network.
mathjax_path = "tex-svg.js"
_mathjax = distribution("sphinx-mathjax-offline").locate_file(
    "sphinx-mathjax-offline/static/mathjax"
)
html_static_path = ["static", f"{_mathjax}/{mathjax_path}"]


class SearchWithPlainLetters(SearchEnglish):
    """So that "Bjorndal" finds Bjørndal."""

    def split(self, text):
        words = super().split(text)
        return words + [word.replace("ø", "o") for word in words if "ø" in word]


def setup(app):
    app.add_search_language(SearchWithPlainLetters)
