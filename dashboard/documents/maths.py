"""The little LaTeX that our equations use, as Word equations and as text with sub- and superscripts."""

import re
from dataclasses import dataclass
from itertools import groupby
from xml.sax.saxutils import escape

from solarcore.study.manuscript import one_line, pieces

_TOKEN = re.compile(r"\\(?:text|mathrm|operatorname|begin|end)\{[^{}]*\}|\\[A-Za-z]+|\\.|\S")
_GREEK = {"alpha": "α", "beta": "β", "delta": "δ", "theta": "θ", "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ"}
_GREEK |= {"varphi": "φ", "psi": "ψ", "omega": "ω"}
_SIGNS = {"Delta": "Δ", "Sigma": "Σ", "le": "≤", "ge": "≥", "cdot": "·", "times": "×", "approx": "≈"}
_SIGNS |= {",": "\u2009", " ": " ", ";": " ", "quad": "\u2003", "{": "{", "}": "}", "left": "", "right": ""}
_FUNCTIONS = ("sin", "cos", "tan", "arccos", "exp", "ln", "log", "min", "max")
_RELATIONS_AND_SUMS = tuple("=+−<>≤≥×")
_BEFORE_A_LEADING_SIGN = tuple("(={ ")
_WRITTEN_OUT = {"root": ("√(", ")"), "bar": ("mean(", ")")}
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class _Node:
    kind: str  # "letter" (italic), "sign" or "words" (upright), or a structure with `parts`
    text: str = ""
    parts: tuple[list["_Node"], ...] = ()


def _sequence(tokens: list[str], *stops: str) -> list[_Node]:
    """Use up `tokens` as far as one of `stops`."""
    nodes: list[_Node] = []
    while tokens and tokens[0] not in stops:
        token = tokens.pop(0)
        if token in "_^":
            script = "sub" if token == "_" else "super"
            base = nodes.pop()
            nodes.append(_Node(script, parts=([base], _argument(tokens))))
        else:
            nodes.append(_node(token, tokens))
    return nodes


def _argument(tokens: list[str]) -> list[_Node]:
    node = _node(tokens.pop(0), tokens)
    return node.parts[0] if node.kind == "group" else [node]


def _node(token: str, tokens: list[str]) -> _Node:
    if token == "{":
        inside = _sequence(tokens, "}")
        tokens.pop(0)
        return _Node("group", parts=(inside,))
    if not token.startswith("\\"):
        return _Node("letter" if token.isalpha() else "sign", token.replace("-", "−"))
    name = token[1:]
    if name == "begin{cases}":
        cells = [_sequence(tokens, "&", r"\\", r"\end{cases}")]
        while tokens.pop(0) != r"\end{cases}":
            cells.append(_sequence(tokens, "&", r"\\", r"\end{cases}"))
        return _Node("cases", parts=tuple(cells))
    if name in ("frac", "dfrac", "tfrac"):
        return _Node("fraction", parts=(_argument(tokens), _argument(tokens)))
    if name in ("sqrt", "bar", "overline"):
        return _Node("root" if name == "sqrt" else "bar", parts=(_argument(tokens),))
    if name in _GREEK:
        return _Node("letter", _GREEK[name])
    if name in _SIGNS:
        return _Node("sign", _SIGNS[name])
    if name in _FUNCTIONS:
        return _Node("words", f"\u2009{name}\u2009")
    if name.endswith("}"):
        return _Node("words", name[name.index("{") + 1 : -1])
    raise ValueError(f"The documents cannot set the LaTeX command {token}.")


def _parse(latex: str) -> list[_Node]:
    return _sequence(_TOKEN.findall(latex))


def _omml(nodes: list[_Node]) -> str:
    xml = ""
    digits = ""
    for node in nodes:
        if node.kind == "sign" and node.text in tuple("0123456789."):  # one run for each number
            digits += node.text
        else:
            xml = xml + _run("sign", digits) + _omml_node(node)
            digits = ""
    return xml + _run("sign", digits)


def _run(kind: str, text: str) -> str:
    # As ordinary text, because LibreOffice takes a lone bracket or bar for the start of a structure.
    plain_sign = text in "()[]{}|°,;" or text.isspace() or text.isalpha()
    upright = kind == "words" or (kind == "sign" and plain_sign)
    style = "<m:rPr><m:nor/></m:rPr>" if upright else ""
    return f'<m:r>{style}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>' if text else ""


def _omml_node(node: _Node) -> str:
    if not node.parts:
        return _run(node.kind, node.text)
    parts = [_omml(part) for part in node.parts]
    if node.kind == "cases":
        rows = "".join(
            f"<m:mr><m:e>{a}</m:e><m:e>{b}</m:e></m:mr>" for a, b in zip(parts[::2], parts[1::2], strict=True)
        )
        brace = '<m:dPr><m:begChr m:val="{"/><m:endChr m:val=""/></m:dPr>'
        return f"<m:d>{brace}<m:e><m:m>{rows}</m:m></m:e></m:d>"
    return {
        "group": "{0}",
        "sub": "<m:sSub><m:e>{0}</m:e><m:sub>{1}</m:sub></m:sSub>",
        "super": "<m:sSup><m:e>{0}</m:e><m:sup>{1}</m:sup></m:sSup>",
        "fraction": "<m:f><m:num>{0}</m:num><m:den>{1}</m:den></m:f>",
        "root": '<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{0}</m:e></m:rad>',
        "bar": '<m:bar><m:barPr><m:pos m:val="top"/></m:barPr><m:e>{0}</m:e></m:bar>',
    }[node.kind].format(*parts)


def word_equation(latex: str) -> str:
    """The Office Math XML of an equation on a line of its own."""
    namespace = "http://schemas.openxmlformats.org/officeDocument/2006/math"
    centred = '<m:oMathParaPr><m:jc m:val="center"/></m:oMathParaPr>'
    return f'<m:oMathPara xmlns:m="{namespace}">{centred}<m:oMath>{_omml(_parse(latex))}</m:oMath></m:oMathPara>'


@dataclass(frozen=True)
class Run:
    """A stretch of text in one style."""

    text: str
    italic: bool = False
    script: str = ""  # "sub" or "super"


def _script_runs(node: _Node, script: str) -> list[Run]:
    """A base and its sub- or superscript. Raised digits are characters, and so work within another script."""
    base, small = node.parts
    small_runs = _runs(small, node.kind)
    text = "".join(run.text for run in small_runs)
    if node.kind == "super" and text.isascii() and text.isdigit():
        small_runs = [Run(text.translate(_RAISED), script=script)]
    return _runs(base, script) + small_runs


def _runs(nodes: list[_Node], script: str = "") -> list[Run]:
    found: list[Run] = []
    for index, node in enumerate(nodes):
        leading = index == 0 or nodes[index - 1].text in _BEFORE_A_LEADING_SIGN
        if node.kind in ("sub", "super"):
            found += _script_runs(node, script)
        elif node.parts:
            before, after = _WRITTEN_OUT.get(node.kind, ("", ""))
            found += [Run(before, script=script), *_runs(node.parts[0], script), Run(after, script=script)]
        elif node.text in _RELATIONS_AND_SUMS and not leading and not script:
            found.append(Run(f" {node.text} "))
        else:
            found.append(Run(node.text, node.kind == "letter", script))
    return found


def text_runs(text: str) -> list[Run]:
    """A block's text as runs of one style each."""
    joined: list[Run] = []
    for part, is_latex in pieces(text):
        runs = _runs(_parse(one_line(part))) if is_latex else [Run(part)]
        for run in runs:
            if joined and (joined[-1].italic, joined[-1].script) == (run.italic, run.script):
                run = Run(joined.pop().text + run.text, run.italic, run.script)
            joined.append(run)
    return joined


def plain_text(text: str) -> str:
    """A block's text with no styles, for a spreadsheet or a terminal: kt, Hd, x^(2.4)."""
    if "$" not in text:
        return "".join(part for part, _ in pieces(text))
    plain = ""
    for script, group in groupby(text_runs(text), lambda run: run.script):
        words = "".join(run.text for run in group)
        plain += f"^({words})" if script == "super" else words
    return plain.replace("\u2009", " ")
