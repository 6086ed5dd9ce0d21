"""Lists the commonest words of a file, as examples/wordfreq does."""

import re
import sys
from collections import Counter

WORD = re.compile(r"\w+(?:'\w+)*")


def main(file: str) -> None:
    counts: Counter[str] = Counter()
    with open(file, encoding="utf-8") as lines:
        for line in lines:
            counts.update(WORD.findall(line.lower()))
    top = counts.most_common(10)
    for word, count in top:
        print(f"{count:{len(str(top[0][1]))}} {word}")


if __name__ == "__main__":
    main(sys.argv[1])
