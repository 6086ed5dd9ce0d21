"""The jobs of `programs/text.cp`, with Python's `re` and `csv`."""

import csv
import re
import sys


def rows(file: str) -> tuple[int, int]:
    count = fields = 0
    with open(file, encoding="utf-8", newline="") as source:
        for row in csv.reader(source):
            count += 1
            fields += len(row)
    return count, fields


def matches(pattern: str, file: str) -> tuple[int, int]:
    count = groups = 0
    with open(file, encoding="utf-8", newline="") as source:
        for found in re.finditer(pattern, source.read()):
            count += 1
            groups += len(found.groups())
    return count, groups


print(*(rows(sys.argv[1]) if len(sys.argv) == 2 else matches(sys.argv[1], sys.argv[2])))
