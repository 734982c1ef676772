"""Convert Markdown with mathematics to HTML and LaTeX, so that each text is written only once.

Inline mathematics is between dollar signs. Displayed mathematics is in a `math` fence, and may have
a tag. A theorem is a paragraph that starts with **Theorem**, and a proof runs from *Proof* to ∎.
"""

import html
import re
from collections.abc import Iterable
from functools import cache

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from counting.report.render.references import references
from counting.support import escaping

_ALIGNED = re.compile(r"\\begin\{aligned\}\n(.*)\n\\end\{aligned\}", re.S)
_TAG = re.compile(r" *\\tag\{(\w+)\}")
_THEOREM = r"\\begin{theorem}\n\1\n\\end{theorem}"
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
    return re.sub(r"\n\n(?=\{\\allowdisplaybreaks|\\begin\{equation)", "\n", latex)


def as_portable_latex(text: str) -> str:
    """Convert a caption, which may be pasted into a document that does not load natbib."""
    return as_latex(re.sub(r"\[([^]]+ \(\d{4}\))\]\(#[\w-]+\)", r"\1", text))


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin)
    for rule in "math_inline", "fence":
        parser.add_render_rule(rule, lambda _, tokens, at, *__: _as_html(tokens[at]))
    return parser


def _as_html(token: Token) -> str:
    if token.type == "math_inline":
        return inline_mathml(token.content)
    if token.info == "math":
        return displayed_mathml(token.content)
    return f"<pre>{html.escape(token.content)}</pre>\n"


def inline_mathml(latex: str) -> str:
    return _mathml(latex, "inline")


def displayed_mathml(latex: str) -> str:
    """Convert an equation line by line, because browsers align MathML tables differently."""
    number = "".join(f'<span class="tag">({tag})</span>' for tag in _TAG.findall(latex))
    lines = [_TAG.sub("", latex).strip()]
    if aligned := _ALIGNED.fullmatch(lines[0]):
        lines = [line.removeprefix("&") for line in aligned[1].split(" \\\\\n")]
    mathml = "".join(_mathml(line, "block") for line in lines)
    return f'<div class="math"><div>{mathml}</div>{number}</div>\n'


@cache
def _mathml(latex: str, display: str) -> str:
    latex = re.sub(r"\\big[lr]", "", latex).replace(r"\min_", r"\min\limits_")
    mathml = re.sub(' xmlns="[^"]*"', "", convert(latex, display=display))
    # A browser puts no space around a function name, so 2 cos t would read as "2cost".
    mathml = re.sub(r"<mi>([a-z]{2,})</mi>", r'<mo lspace="0.17em" rspace="0.17em">\1</mo>', mathml)
    # The converter writes \sim as a letter, which looks like a minus sign.
    mathml = mathml.replace("<mi>&#x0007E;</mi>", "<mo>&#x0223C;</mo>")
    # A browser would put space around a bar, a slash or the empty set if they were operators.
    operators = r"<mo[^>]*>(&#x0007C;|&#x0002F;|&#x02205;)</mo>"
    return re.sub(operators, r'<mi mathvariant="normal">\1</mi>', mathml)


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
            return (_equation if node.info == "math" else _boxed_code)(node.content.strip())
        case "link":
            key = str(node.attrs["href"]).removeprefix("#")
            kind, _, name = key.partition("-")
            if kind in ("figure", "table") and inside.split()[-1].isdecimal():  # not a supplement's
                return rf"{kind.capitalize()}~\ref{{{kind[:3]}:{name}}}"
            return rf"\citet{{{key}}}" if key in references() else inside
        case "heading" if inside.startswith(("Abstract", "Appendix")):
            return f"\\section*{{{inside}}}\n\n"
        case "paragraph":
            inside = re.sub(r"(?s)^\\textbf\{Theorem \d+\.\} (.*)", _THEOREM, inside)
            inside = re.sub(r"^\\emph\{(Proof.*?)\.\} ", r"\\begin{proof}[\1]\n", inside)
            inside = re.sub(" ∎$", r"\n\\end{proof}", inside)
    before, after = _AROUND[node.tag if node.type == "heading" else node.type]
    return before + inside + after


def _equation(latex: str) -> str:
    if not (aligned := _ALIGNED.fullmatch(latex)):
        return f"\\begin{{equation*}}\n{latex}\n\\end{{equation*}}\n"
    lines = aligned[1].replace("\\\\\n&\\q", "\\\\*\n&\\q")  # no page break before an indented line
    return f"{{\\allowdisplaybreaks\\begin{{align*}}\n{lines}\n\\end{{align*}}}}%\n"


def _boxed_code(code: str) -> str:
    """Set code in a floating box. Its first line is a comment that gives the title."""
    title, *lines = code.splitlines()
    body = "\\\\\n".join(rf"\mbox{{{escaping.latex(line).replace(' ', '~')}}}" for line in lines)
    body = body.replace(r"\textless{}", "<")  # that command would take it from another font
    box = (
        rf"\parbox{{\dimexpr\linewidth-2\fboxsep-2\fboxrule}}{{\textbf{{{title.lstrip('# ')}}}"
        f"\\par\\smallskip\\small\\ttfamily\\raggedright\n{body}}}"
    )
    return f"\\begin{{figure}}[tb]\n\\fbox{{{box}}}\n\\end{{figure}}\n\n"
