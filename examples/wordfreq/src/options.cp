-- The command line.

import std.cli;

program : cli.Program = {
  name = "wordfreq";
  version = "0.1.0";
  about = "Lists the commonest words, without regard to case.";
};

type Options = { top: Int; all: Bool; files: [String] };

description : cli.Description Options =
  cli.option "-n --top COUNT" "list this many words, not 10" cli.natural 10 (\top -> { top })
    , cli.flag "--all" "list every word" (\all -> { all })
    , cli.operands "FILE" "what to read; none, or -, is standard input" cli.text (\files -> {
      files;
    });
