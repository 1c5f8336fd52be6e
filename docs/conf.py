"""Sphinx settings."""

import circstats

project = "circstats"
author = "The circstats developers"
copyright = "2026, the circstats developers"
release = circstats.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
html_theme = "furo"
html_title = "circstats"
