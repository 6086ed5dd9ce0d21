--> ["a/b.html: the link to #three is broken"; "a/b.html: the link to c.html is broken"]
import site;

site.brokenLinks
  ["my cup.svg"]
  (site.withIndex [
    site.entry
      "a/b.md"
      "# One\n[1](#one) [2](../c.md#two) [3](#three) [4](c.md) ![5](/my%20cup.svg) [6](../)";
    site.entry "c.md" "## Two\n- [1](a/b.md) [2](https://example.org/a.md)";
  ])
