"""JSON with line numbers. It is YAML too, but this reads it many times faster."""

import json
import re

from .tree import Node, Tree

_TOKEN = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"|[\[\]{}\n]|[^\s\[\]{},:"]+')
_COMMENT = re.compile(r'("[^"\\]*+(?:\\.[^"\\]*+)*+"?)|//[^\n]*+|/\*.*?(?:\*/|\Z)', re.DOTALL)
_WORDS = {"null": None, "true": True, "false": False}


def read_json(text: str, file: str) -> Node | None:
    """The document, with numbers as their text. Raises `JSONDecodeError` if it is not JSON."""
    tree = Tree(file)
    if "//" in text or "/*" in text:
        text = _COMMENT.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), text)
    try:
        json.loads(text, parse_int=bool, parse_float=bool)
    except RecursionError:
        raise tree.too_deep(1) from None
    line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token in ("[", "{"):
            tree.open(list if token == "[" else dict, line)
        elif token in ("]", "}"):
            tree.close()
        elif token[0] == '"':
            tree.add(Node(json.loads(token) if "\\" in token else token[1:-1], line), line)
        else:
            tree.add(Node(_WORDS.get(token, token), line), line)
    return tree.root
