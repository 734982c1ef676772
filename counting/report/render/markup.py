"""Convert Markdown with mathematics to HTML and LaTeX, so that each text is written only once.

Inline mathematics is between dollar signs, and displayed mathematics is in a `math` fence.
"""

import re
from collections.abc import Iterable
from functools import cache

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from counting.report.render.references import references
from counting.support import escaping

_ALIGNED = re.compile(r"\\begin\{aligned\}\n(.*)\n\\end\{aligned\}", re.S)
_AROUND = {
    "paragraph": ("", "\n\n"),
    "em": (r"\emph{", "}"),
    "strong": (r"\textbf{", "}"),
    "bullet_list": ("\\begin{itemize}\n", "\\end{itemize}\n\n"),
    "ordered_list": ("\\begin{enumerate}\n", "\\end{enumerate}\n\n"),
    "list_item": (r"\item ", ""),
    "h2": (r"\section{", "}\n\n"),
    "h3": (r"\subsection*{", "}\n\n"),
    "inline": ("", ""),
    "root": ("", ""),
}


def sentences(plain: Iterable[str]) -> str:
    """Convert plain text, which may contain a user's names, to one paragraph of Markdown."""
    return re.sub(
        r"\b([Aa]t|from|Past|run:) n = ", r"\1 $n$ = ", escaping.markdown(" ".join(plain))
    )


def as_html(text: str) -> str:
    return str(_parser().render(text))


def as_inline_html(text: str) -> str:
    return str(_parser().renderInline(text))


def as_latex(text: str) -> str:
    latex = _latex(SyntaxTreeNode(_parser().parse(text))).strip()
    return latex.replace("\n\n{\\allowdisplaybreaks", "\n{\\allowdisplaybreaks")


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin)
    for rule, write in ("math_inline", inline_mathml), ("fence", displayed_mathml):
        parser.add_render_rule(
            rule, lambda _, tokens, at, *__, write=write: write(tokens[at].content)
        )
    return parser


def inline_mathml(latex: str) -> str:
    return _mathml(latex, "inline")


def displayed_mathml(latex: str) -> str:
    """Convert an equation line by line, because browsers align MathML tables differently."""
    lines = [latex.strip()]
    if aligned := _ALIGNED.fullmatch(latex.strip()):
        lines = [line.removeprefix("&") for line in aligned[1].split(" \\\\\n")]
    return f'<div class="math">{"".join(_mathml(line, "block") for line in lines)}</div>\n'


@cache
def _mathml(latex: str, display: str) -> str:
    latex = re.sub(r"\\big[lr]", "", latex).replace(r"\min_", r"\min\limits_")
    mathml = convert(latex, display=display).replace(
        ' xmlns="http://www.w3.org/1998/Math/MathML"', ""
    )
    # A browser puts no space around a function name, so 2 cos t would read as "2cost".
    mathml = re.sub(r"<mi>([a-z]{2,})</mi>", r'<mo lspace="0.17em" rspace="0.17em">\1</mo>', mathml)
    # The converter writes \sim as a letter, which looks like a minus sign.
    mathml = mathml.replace("<mi>&#x0007E;</mi>", "<mo>&#x0223C;</mo>")
    # A browser would put space around a bar, a slash or the empty set if they were operators.
    return re.sub(
        r"<mo[^>]*>(&#x0007C;|&#x0002F;|&#x02205;)</mo>",
        r'<mi mathvariant="normal">\1</mi>',
        mathml,
    )


def _latex(node: SyntaxTreeNode) -> str:
    inside = "".join(map(_latex, node.children))
    match node.type:
        case "text":
            return escaping.latex_prose(node.content).replace(" = ", "~=~")
        case "softbreak":
            return "\n"
        case "math_inline":
            return f"${node.content}$"
        case "code_inline":
            code = escaping.latex(node.content).replace(r"\textbackslash", r"\char92")
            return rf"\texttt{{{code}}}"
        case "fence":
            latex = node.content.strip()
            lines = aligned[1] if (aligned := _ALIGNED.fullmatch(latex)) else f"&{latex}"
            lines = lines.replace(
                "\\\\\n&\\q", "\\\\*\n&\\q"
            )  # no page break before an indented line
            return f"{{\\allowdisplaybreaks\\begin{{flalign*}}\n{lines} &\n\\end{{flalign*}}}}%\n"
        case "link":
            key = str(node.attrs["href"]).removeprefix("#")
            kind, _, name = key.partition("-")
            if kind in ("figure", "table"):
                return rf"{kind.capitalize()}~\ref{{{kind[:3]}:{name}}}"
            return rf"{inside}~\cite{{{key}}}" if key in references() else inside
        case "heading" if inside.startswith(("Abstract", "Appendix")):
            # No figure or table of the main text may drift into the appendices.
            new_page = "\\clearpage\n" if inside.startswith("Appendix A") else ""
            return f"{new_page}\\section*{{{inside}}}\n\n"
    before, after = _AROUND[node.tag if node.type == "heading" else node.type]
    return before + inside + after
