"""The example scenarios that ship with the package."""

import re
from collections.abc import Mapping
from pathlib import Path

from ...game import InputError
from ...game.errors import suggest
from ..schema.places import shown

STARTER = "starter"
SCHEMA_FILE = "scenario.schema.json"
_FOLDER = Path(__file__).parents[1]
_TABLE = re.compile(r"^ *(?:machines|users|file|log): *([\w-]+\.csv)", re.MULTILINE)


def summaries() -> dict[str, str]:
    """Each example's name, with the first line of its comment."""
    paths = sorted(_FOLDER.glob("*.yaml"), key=lambda path: path.stem)
    return {path.stem: _text(path.name).partition("\n")[0].lstrip("# ") for path in paths}


def example_files(example: str | None, with_schema: bool = False) -> dict[str, str]:
    """The text of each file that an example needs, its scenario first. None is the starter."""
    name = STARTER if example is None else example.strip().lower().removesuffix(".yaml")
    if name not in summaries():
        mend = suggest(Path(name).name, summaries())
        raise InputError(f"there is no example {shown(example)}", mend)
    text = _text(f"{name}.yaml")
    files = {table: _text(table) for table in _TABLE.findall(text)}
    if with_schema:
        text = f"# yaml-language-server: $schema={SCHEMA_FILE}\n{text}"
        files |= schema_files()
    return {"scenario.yaml" if name == STARTER else f"{name}.yaml": text} | files


def schema_files() -> dict[str, str]:
    return {SCHEMA_FILE: _text(SCHEMA_FILE)}


def write_files(files: Mapping[str, str], folder: Path, force: bool) -> list[Path]:
    """Write all of the files or, if one is in the way, none."""
    paths = [folder / name for name in files]
    drafts = [path.with_name(f".{path.name}.part") for path in paths]
    try:
        for path in paths:
            if path.is_dir():
                raise InputError(f"'{path}' is a folder", "Choose another place with --out DIR.")
            if not force and (path.exists() or path.is_symlink()):
                mend = "Add --force to overwrite it, or choose another folder with --out DIR."
                raise InputError(f"'{path}' already exists", mend)
        folder.mkdir(parents=True, exist_ok=True)
        try:
            # A full disk must not leave half a file in place of a whole one.
            for draft, text in zip(drafts, files.values(), strict=True):
                draft.write_text(text, encoding="utf-8")
            for draft, path in zip(drafts, paths, strict=True):
                draft.replace(path)
        finally:
            for draft in drafts:
                draft.unlink(missing_ok=True)
    except OSError as error:
        cause = f"cannot write to '{folder}': {error.strerror}"
        raise InputError(cause, "Choose another folder with --out DIR.") from None
    return paths


def _text(file: str) -> str:
    return (_FOLDER / file).read_text(encoding="utf-8")
