"""Run the code blocks of a page."""

import re
import shlex
import shutil
import subprocess
import sys

from command import EXAMPLES, run, run_apart


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def file_name(block):
    named = re.match(r"# (\S+\.(?:py|yaml|csv|log))\n", block)
    return named and named[1]


def squeezed(text):
    return " ".join(text.split())


def run_page(page, folder):
    """In `folder`, which is the current one. Each line of a `text` block must be in the output."""
    shutil.copytree(EXAMPLES, folder / "scenarios", ignore=shutil.ignore_patterns("*.py*"))
    for block in filter(file_name, blocks(page, "(?:python|yaml|csv)")):
        (folder / file_name(block)).write_text(block, encoding="utf-8")
    output = ""
    for line in "".join(blocks(page, "sh")).splitlines():
        words, status = shlex.split(line, comments=True), re.search(r"# exit (\d+)", line)
        assert words[:2] == ["python", "run.py"]
        # A plug-in would stay registered in this process.
        outcome = (run_apart if "--plugin" in words else run)(*words[2:])
        assert outcome.code == (int(status[1]) if status else 0), f"{line}\n{outcome.err}"
        output += outcome.out
    if program := "\n".join(block for block in blocks(page, "python") if not file_name(block)):
        done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        output += done.stdout
    for line in "".join(blocks(page, "text")).splitlines():
        assert squeezed(line) in squeezed(output)
