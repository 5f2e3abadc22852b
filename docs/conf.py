"""The site, which ``make docs`` builds with Sphinx from the Markdown in this folder."""

import sys
from importlib.metadata import version as installed_version
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "tools"))

project = "ecdbench"
release = installed_version(project)
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "generated"]

# Links name a heading as GitHub does, so that they work in both places.
myst_heading_anchors = 3
myst_enable_extensions = ["fieldlist"]
smartquotes = False  # It would turn the dashes of a flag into one.
highlight_language = "text"

autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
autodoc_preserve_defaults = True
python_use_unqualified_type_names = True
napoleon_use_ivar = True
napoleon_use_rtype = False
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["tools/site.css"]
html_css_files = ["site.css"]
html_show_copyright = html_show_sourcelink = html_copy_source = False
# An excerpt has to be fetched, which a browser refuses for a page that was opened as a file.
html_show_search_summary = False
