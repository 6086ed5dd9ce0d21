"""Asks ./answer random questions on `regex` or `csv`, and fails where Python answers otherwise."""

import csv
import io
import json
import os
import random
import re
import subprocess
import sys
from collections.abc import Iterator

Case = tuple[list[str], object]

LETTERS = "aaabbcA1 _\n-éÉ語😀"
SINGLES = list("aaabbc") + [
    "A",
    "é",
    "語",
    "😀",
    " ",
    r"\n",
    r"\-",
    ".",
    r"\d",
    r"\w",
    r"\W",
    r"\s",
]
CLASSES = [
    "[ab]",
    "[^a]",
    "[a-c1]",
    r"[^\w ]",
    r"[\d\s]",
    "[]a]",
    "[a-]",
    "[à-ÿ]",
    r"[\x41-\x5A]",
]
COUNTS = ["*", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}"]
ASSERTIONS = ["^", r"\A", r"\z", r"\b", r"\B", "(?m:^)", "(?m:$)"]


def pattern(depth: int) -> str:
    def piece() -> str:
        choice = random.random()
        if choice < 0.1:
            return random.choice(ASSERTIONS)
        if choice < 0.45 and depth > 0:
            atom = (
                random.choice(["(", "(", "(?:", "(?i:", "(?s:"])
                + pattern(depth - 1)
                + ")"
            )
        else:
            atom = random.choice(CLASSES if choice > 0.85 else SINGLES)
        if random.random() < 0.55:
            return atom
        return atom + random.choice(COUNTS) + random.choice(["", "", "?"])

    branches = random.choice([1, 1, 1, 2, 3])
    return "|".join(
        "".join(piece() for _ in range(random.randint(0, 3))) for _ in range(branches)
    )


def search(compiled: re.Pattern[str], text: str) -> object:
    found = list(compiled.finditer(text))
    matches = [[it.start(), it.end(), it[0], *it.groups()] for it in found]
    pieces = compiled.split(text)[:: compiled.groups + 1]
    return [bool(found), matches[:1], matches, pieces, compiled.sub(r"<\g<0>>", text)]


def text_of(letters: str, least: int, most: int) -> str:
    return "".join(random.choices(letters, k=random.randint(least, most)))


def searches(written: str, texts: list[str]) -> Case:
    compiled = re.compile(written.replace(r"\z", r"\Z"))
    return ["regex", written, *texts], [search(compiled, text) for text in texts]


def regex_cases(rounds: int) -> Iterator[Case]:
    for _ in range(rounds):
        written = pattern(2)
        # Before version 3.14, Python's \B does not hold in an empty text.
        least = 1 if r"\B" in written else 0
        yield searches(
            written, [text_of(letters, least, 8) for letters in [LETTERS, "ab"] * 3]
        )
    # Searches that read far past their matches, long matches, and more states than are kept.
    for _ in range(rounds // 20):
        written = (
            f"({pattern(0)})[ab]*c|(?:[ab]{{{random.randint(1, 4)}}})*1|{pattern(0)}"
        )
        yield searches(written, [text_of("ab" * 60 + "c1 é", 100, 400)])
    yield searches(r"(?:(a)|(b)|é)*(c+)\b", [text_of("abé", 150_000, 150_000) + "cc"])
    yield searches(
        r"a[ab]{18}(c)|bbbbba", [text_of("ab" * 500 + "c", 600_000, 600_000)]
    )


def table(separator: str, text: str) -> object:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    numbered, line = [], 1
    try:
        for row in reader:
            numbered += [[line, row]] if row else []
            line = reader.line_num + 1
    except csv.Error:
        return [None, None, ""]
    rows = [row for _, row in numbered]
    written = io.StringIO(newline="")
    csv.writer(written, delimiter=separator).writerows(rows)
    return [rows, numbered, written.getvalue()]


def csv_cases(rounds: int) -> Iterator[Case]:
    for count in range(rounds):
        separator = random.choice(",,;\t§")
        letters = 'ab é"\r\n' + 2 * separator
        if count % 2 == 0:
            text = text_of(letters, 0, 14)
        else:
            # A few are long enough to come in many pieces, with fields that span several.
            rows, longest = (
                (3000, 12)
                if count % 200 == 1
                else (3, 70_000 if count % 200 == 3 else 5)
            )
            written = io.StringIO(newline="")
            for _ in range(rows):
                row = [
                    text_of(letters, 0, longest) for _ in range(random.randint(0, 4))
                ]
                csv.writer(written, delimiter=separator).writerow(row)
                written.seek(written.tell() - 2)
                written.write(random.choice(["\r\n", "\n", "\r"]))
                written.truncate()
            text = written.getvalue()
        yield ["csv", separator, text], table(separator, text)


def main() -> None:
    random.seed(int(os.environ.get("SEED", "1")))
    rounds = int(os.environ.get("ROUNDS", "3000"))
    cases = list({"regex": regex_cases, "csv": csv_cases}[sys.argv[1]](rounds))
    questions = "".join(json.dumps(question) + "\n" for question, _ in cases)
    output = subprocess.run(
        ["./answer"], input=questions.encode(), stdout=subprocess.PIPE, check=True
    )
    answers = [json.loads(line) for line in output.stdout.split(b"\n")[:-1]]
    faults = [
        (case, answer)
        for case, answer in zip(cases, answers, strict=True)
        if case[1] != answer
    ]
    for (question, expected), answer in sorted(faults, key=lambda it: len(it[0][0][1]))[
        :5
    ]:
        print(
            f"{question!s:.600}\n  Python: {expected!s:.900}\n  CP:     {answer!s:.900}"
        )
    sys.exit(f"{len(faults)} of {len(cases)} answers differ" if faults else 0)


main()
