"""An executed notebook as one HTML file that needs nothing else: its prose and results, no code."""

import html
import itertools

from markdown_it import MarkdownIt
from nbformat import NotebookNode

from fishlib.book.chapters import tags

_HEAD = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Stock assessment</title>
<style>
body { font: 16px/1.55 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc }
img { max-width: 100% }
table { border-collapse: collapse; font-size: 0.9rem; margin-bottom: 1rem }
th, td { padding: 0.2rem 0.7rem; text-align: right; border-bottom: 1px solid #e4e4e4 }
</style></head><body>
"""
_markdown = MarkdownIt("js-default").render  # this preset escapes any HTML


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        caption = html.escape(output.metadata.get("figure", {}).get("caption", ""))
        return f'<img alt="{caption}" src="data:image/png;base64,{data["image/png"].strip()}">'
    if "text/html" in data:  # from `report.show`, which has escaped it
        return str(data["text/html"])
    return str(_markdown(data.get("text/markdown", "")))


def standalone_page(notebook: NotebookNode) -> str:
    """Everything before the exercises, less the cells tagged `lesson`."""
    cells = itertools.takewhile(
        lambda cell: not cell.source.startswith("## Exercises"), notebook.cells
    )
    parts = [
        _markdown(cell.source)
        if cell.cell_type == "markdown"
        else "\n".join(map(_output, cell.get("outputs", [])))
        for cell in cells
        if "lesson" not in tags(cell)
    ]
    return _HEAD + "\n".join(parts) + "\n</body></html>\n"
