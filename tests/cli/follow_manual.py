#!/usr/bin/env python3
"""Follows a page of the manual in the current folder, and fails where the program does not do as it says.

Usage: follow_manual.py PAGE.md

A block after a paragraph that ends in "as `NAME`:" is saved as that file. In a console block each line that
starts with "$ " is run, and must exit with 0, or with N if it ends in "# exit N". The lines under it must be
its output and notices, in order. An ellipsis stands for any text, and on a line alone for any lines.
"""
import re
import subprocess
import sys
from pathlib import Path


def pattern(expected: list[str]) -> str:
    return "".join(r"(?:.*\n)*?" if line == "…" else ".*".join(map(re.escape, line.split("…"))) + r"\n"
                   for line in expected)


def main() -> None:
    exports, count = "", 0
    for lead, kind, block in re.findall(r"([^\n]*)\n\n```(\w*)\n(.*?)```", Path(sys.argv[1]).read_text(), re.S):
        if saved := re.search(r"as `([^`]+)`:$", lead):
            Path(saved[1]).write_text(block)
        for step in re.split(r"^\$ ", block, flags=re.M)[1:] if kind == "console" else []:
            command, *expected = re.sub(r"\\\n", "", step).rstrip("\n").split("\n")
            done = subprocess.run(["bash", "-c", exports + command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                  text=True, timeout=120)
            status = re.search(r"# exit (\d)$", command)
            if done.returncode != (int(status[1]) if status else 0) or not re.fullmatch(pattern(expected), done.stdout):
                sys.exit(f"$ {command}\nexit {done.returncode}:\n{done.stdout}")
            exports += command + "\n" if command.startswith("export ") else ""
            count += 1
    print(count)


if __name__ == "__main__":
    main()
