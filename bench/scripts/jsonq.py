"""Does one of the jobs that the benchmark gives examples/jsonq."""

import json
import sys


def main(job: str, file: str) -> None:
    with open(file, encoding="utf-8") as text:
        users = json.load(text)
    if job == "length":
        print(len(users))
    elif job == "select":
        for user in users:
            if user["age"] > 60 and user["active"]:
                print(user["address"]["city"])
    elif job == "compact":
        print(json.dumps(users, ensure_ascii=False, separators=(",", ":")))
    else:
        print(json.dumps(users, ensure_ascii=False, indent=2))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
