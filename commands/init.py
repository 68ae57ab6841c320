"""`init`: a scenario to start from."""

from pathlib import Path

from ..scenarios.files.examples import example_files, schema_files, write_files
from .arguments import Folder
from .files import FilesResult


def init(
    example: str | None = None, *, out: Folder = ".", force: bool = False, schema: bool = False
) -> FilesResult:
    """Write a commented starter scenario, or a shipped example with the files that it needs.

    Args:
        example: Its name, such as "datacenter". By default the starter.
        out, force: The folder to write to; overwrite files that are there.
        schema: Write the JSON Schema for editors, alone or with the example.

    Returns:
        A result with the `files` that were written, the scenario first.

    >>> init("datacenter", out="study").files[0]  # doctest: +SKIP
    PosixPath('study/datacenter.yaml')
    """
    files = schema_files() if schema and example is None else example_files(example, schema)
    write_files(files, Path(out), force)
    return FilesResult("init", Path(out), list(files))
