"""KiCad's S-expressions and its XML netlists, as one kind of tree."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from chipdb.core import limits
from chipdb.core.errors import ChipdbError

_TOKEN = re.compile(
    r'\(\s*([^\s()"]*)|(\))|"([^"\\]*+(?:\\.[^"\\]*+)*+)"|([^\s()"][^\s()]*)|"', re.S
)
_ESCAPE = re.compile(r"\\(.)", re.S)


@dataclass(slots=True)
class Node:
    """`(pad "1" smd (net 3 "GND"))` has the tag `pad`, two words and one child."""

    tag: str
    words: list[str] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)

    def all(self, *path: str) -> Iterator["Node"]:
        for child in self.children:
            if child.tag == path[0]:
                yield from child.all(*path[1:]) if path[1:] else [child]

    def words_of(self, *path: str) -> list[str]:
        return next((node.words for node in self.all(*path)), [])

    def text(self, *path: str) -> str:
        """The first word of the first such child, or of this node; else nothing."""
        return next(iter(self.words_of(*path) if path else self.words), "")


def parse_sexpr(text: str, name: str, unwanted: Collection[str] = ()) -> Node:
    """Nodes with an `unwanted` tag are checked and dropped: most of a board is geometry."""
    stack = [Node("")]
    for token in _TOKEN.finditer(text):
        tag, closing, quoted, bare = token.groups()
        if tag is not None:
            stack.append(Node(tag))
            if len(stack) > limits.BOARD_DEPTH:
                limits.check_limit(len(stack), limits.BOARD_DEPTH, f"nested brackets in {name}")
        elif closing and len(stack) > 1:
            if (node := stack.pop()).tag not in unwanted:
                stack[-1].children.append(node)
        elif len(stack) > 1 and (bare or quoted is not None):
            stack[-1].words.append(bare or _ESCAPE.sub(r"\1", quoted))
        else:
            line = text.count("\n", 0, token.start()) + 1
            raise ChipdbError(f"{name}, line {line}: a stray {token[0][:20]}; the file is damaged")
    if len(stack) > 1:
        raise ChipdbError(f"{name} ends inside ({stack[-1].tag} …); the file is cut short")
    if len(stack[0].children) != 1:
        raise ChipdbError(f"{name} does not hold one board; the file is damaged")
    return stack[0].children[0]


def parse_xml(text: str, name: str) -> Node:
    """An attribute becomes a child, as it is in the S-expression of the same netlist."""
    stack = [Node("")]

    def start(tag: str, attributes: dict[str, str]) -> None:
        stack.append(Node(tag, children=[Node(key, [value]) for key, value in attributes.items()]))
        limits.check_limit(len(stack), limits.BOARD_DEPTH, f"nested elements in {name}")

    def end(_: str) -> None:
        node = stack.pop()
        node.words = ["".join(node.words).strip()]
        stack[-1].children.append(node)

    def refuse(*_: object) -> None:
        raise ChipdbError(f"{name} declares a document type, which no KiCad netlist does")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda data: stack[-1].words.append(data)
    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise ChipdbError(f"{name}, line {error.lineno}: {cause}; the file is damaged") from None
    return stack[0].children[0]
