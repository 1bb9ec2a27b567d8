"""Links to headings. JupyterLab keeps a heading's case and punctuation, and Sphinx does not.

So a link to a notebook's section has JupyterLab's form, which the site converts. A page of the
manual keeps GitHub's form, and has an anchor for JupyterLab before each heading that needs one.
"""

import re
from urllib.parse import unquote

_TO_A_SECTION = re.compile(r"(\]\((?:[\w./-]+\.ipynb)?#)([^)\s]+)")
_FOR_JUPYTERLAB = re.compile(r'^<a id="[\w-]+"></a>\n\n(?=#)', re.MULTILINE)


def slug(heading: str) -> str:
    """The anchor that Sphinx and GitHub give a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def for_the_site(markdown: str) -> str:
    markdown = _FOR_JUPYTERLAB.sub("", markdown)
    return _TO_A_SECTION.sub(lambda link: link[1] + slug(unquote(link[2])), markdown)
