#!/usr/bin/env python3
"""Has LibreOffice calculate a workbook afresh, and prints its first sheet as CSV.

Usage: recalculate.py BOOK.xlsx [SHEET NAME VALUE]...

Every saved result is removed first. Each edit sets the first number of the first row whose first cell is NAME, in
the sheet with that number or name. In a sheet of hours, NAME is ROW|HEADING.
"""
import re
import subprocess
import sys
import tempfile
import zipfile
from html import unescape
from pathlib import Path


def edited(sheet: str, strings: list[str], name: str, value: str) -> str:
    name, _, heading = name.partition("|")
    headed = [column for column, text in re.findall(r'<c r="([A-Z]+)[12]"[^>]*t="s"><v>(\d+)', sheet)
              if strings[int(text)].startswith(heading)]
    column = headed[0] if heading else "[A-Z]+"
    for row in re.finditer(r"<row .*?</row>", sheet):
        first = re.match(r'<row[^>]*><c [^>]*t="s"><v>(\d+)', row[0])
        if first and strings[int(first[1])] == name:
            changed, count = re.subn(rf'(<c r="{column}\d+" s="\d+"(?: t="b")?><v>)[^<]*', rf"\g<1>{value}", row[0], 1)
            assert count == 1, f"{name} has no input cell"
            return sheet.replace(row[0], changed)
    raise AssertionError(f"no row is named {name}")


def main() -> None:
    book, *edits = sys.argv[1:]
    with zipfile.ZipFile(book) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    strings = [unescape(text) for text in re.findall(r"<si><t[^>]*>(.*?)</t>", parts["xl/sharedStrings.xml"], re.S)]
    for sheet, name, value in zip(edits[::3], edits[1::3], edits[2::3]):
        names = re.findall(r'<sheet name="(.*?)"', parts["xl/workbook.xml"])
        path = f"xl/worksheets/sheet{sheet if sheet.isdigit() else names.index(sheet) + 1}.xml"
        parts[path] = edited(parts[path], strings, name, value)
    with tempfile.TemporaryDirectory() as scratch:
        with zipfile.ZipFile(f"{scratch}/book.xlsx", "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, re.sub(r"</f><v>[^<]*</v>", "</f>", text))
        subprocess.run(["soffice", f"-env:UserInstallation=file://{scratch}/profile", "--headless", "--convert-to",
                        "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false", "--outdir", scratch,
                        f"{scratch}/book.xlsx"], check=True, capture_output=True)
        print(Path(scratch, "book.csv").read_text())


if __name__ == "__main__":
    main()
