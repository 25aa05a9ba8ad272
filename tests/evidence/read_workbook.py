#!/usr/bin/env python3
"""Prints a workbook's texts, one to a line, as ECMA-376 says to read them. Fails where Excel would not open it.

Usage: read_workbook.py BOOK.xlsx
"""
import re
import sys
import zipfile
from xml.etree import ElementTree


def check(formula: str) -> None:
    assert len(formula) <= 8192, f"a formula of {len(formula)} characters"
    arguments: list[int] = []
    for token in re.findall(r'"(?:[^"]|"")*"|[(),]', formula):
        assert len(token) <= 257 and "_x" not in token, f"a formula holds the text {token}"
        if token == "(":
            arguments.append(1)
        elif token == ",":
            arguments[-1] += 1
        elif token == ")":
            assert len(arguments) <= 64 and arguments.pop() <= 255, f"too deep or too wide: {formula[:80]}"


def main() -> None:
    with zipfile.ZipFile(sys.argv[1]) as book:
        for name in book.namelist():
            part = ElementTree.fromstring(book.read(name))
            for formula in part.iterfind(".//{*}f"):
                check(formula.text or "")
            for text in part.iterfind(".//{*}t"):
                assert len(text.text or "") <= 32767, "a text is too long for its cell"
                print(re.sub(r"_x([0-9a-fA-F]{4})_", lambda escape: chr(int(escape[1], 16)), text.text or ""))


if __name__ == "__main__":
    main()
