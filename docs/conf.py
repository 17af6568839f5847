"""Sphinx's settings for the manual. `scripts/manual` builds it."""

project = "slipfield"
html_title = "The slipfield manual"

extensions = ["myst_parser", "project.site"]
exclude_patterns = ["SUMMARY.md"]

# Formulas and links to headings are written as GitHub reads them.
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
smartquotes = False

html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False
html_use_index = False
