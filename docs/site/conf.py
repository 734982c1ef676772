"""Sphinx's settings. Formulas become MathML when the site is built, so it needs no network."""

import inspect

from docutils import nodes

import counting
from counting.report.render.markup import displayed_mathml, inline_mathml
from counting.schemes.scheme import NUMBERED

project = "bottleneck-counting"
release = counting.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]

myst_enable_extensions = ["dollarmath", "html_image"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the tests compare the stored outputs with a new run
nb_render_markdown_format = "myst"
smartquotes = False  # otherwise the two hyphens of an option become a dash

default_role = "literal"
autodoc_typehints = "none"
napoleon_use_ivar = True
copybutton_exclude = ".linenos, .gp, .go"  # prompts and output

html_theme = "furo"
html_title = project
html_math_renderer = "mathml"
html_static_path, html_css_files = ["static"], ["manual.css"]
html_copy_source = html_show_copyright = False
html_scaled_image_link = False  # such a link would repeat the id of a figure's anchor


def _writing(convert):
    def visit(translator, node):
        translator.body.append(convert(node.astext()))
        raise nodes.SkipNode

    return visit, None


def _public(value):
    """Write a default as a user would, with schemes by their numbers or names."""
    if isinstance(value, tuple):
        return (1, 2, 3, 4) if value == NUMBERED else tuple(map(_public, value))
    return value.name if isinstance(value, counting.Scheme) else value


def _with_public_defaults(_app, what, _name, function, *_):
    if what != "function":
        return None
    parameters = inspect.signature(function).parameters.values()
    plain = [p.replace(default=_public(p.default), annotation=p.empty) for p in parameters]
    return str(inspect.Signature(plain)), None


def setup(app):
    app.connect("autodoc-process-signature", _with_public_defaults)
    app.add_html_math_renderer("mathml", _writing(inline_mathml), _writing(displayed_mathml))
