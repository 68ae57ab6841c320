"""A document as compact YAML that a person can go on editing."""

import json
import re
from collections.abc import Mapping
from typing import Any

_WIDTH = 100
_BARE = re.compile(r"[A-Za-z][A-Za-z0-9_-]*|(?:0|[1-9][0-9]*)\.[0-9]*[1-9]")
# Other YAML readers, those of version 1.1 above all, would not take these for text.
_RESERVED = {"null", "true", "false", "yes", "no", "on", "off", "y", "n"}


def dump_yaml(document: Mapping[str, Any]) -> str:
    return "".join(f"{line}\n" for line in _block(document, ""))


def _block(mapping: Mapping[str, Any], indent: str, rows: bool = False) -> list[str]:
    """With `rows` each value stays on one line."""
    lines = []
    for key, value in mapping.items():
        label = f"{indent}{_flow(key)}:"
        line = f"{label} {_flow(value)}"
        fits = rows or (len(line) <= _WIDTH and key != "machines")
        if fits or not value or not isinstance(value, list | dict):
            lines.append(line)
        elif isinstance(value, list):
            lines += [label, *(f"{indent}  - {_flow(entry)}" for entry in value)]
        else:
            lines += [label, *_block(value, f"{indent}  ", rows=key == "prices")]
    return lines


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(k)}: {_flow(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if not isinstance(value, str):
        return json.dumps(value)
    if _BARE.fullmatch(value) and value.lower() not in _RESERVED:
        return value
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in quoted)
