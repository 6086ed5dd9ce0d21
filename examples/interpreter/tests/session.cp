--| Pass
import core;
import session;
import std.test;

context = ref core.empty;

replies (line: String) (expected: String) : () =
  match session.reply line !context with
  | Ok (text; next) => context := next >> test.equal expected text
  | Err reason => test.equal expected reason;

replies " 10 - 2 - 3 * -(1 + 1)" "14" >>
replies ":show 1 + 2 * 3 < 4 || f(x)" "(if ((1 + (2 * 3)) < 4) then true else f(x))" >>
replies "let f = fun f(n) -> if n < 2 then 1 else n * f(n - 1)" "f = <function>" >>
replies "\"5! = \" ++ f(5)" "\"5! = 120\"" >>
replies "let iffy = 1 in (fun (x) -> fun (y) -> x + y + iffy)(2)(3)" "6" >>
replies "false && 1 / 0 == 1" "false" >>
replies "f(21)" "the number is too large" >>
replies "f(1, 2)" "expected arguments for (n), found 2" >>
replies "(fun loop() -> loop())()" "the recursion is too deep" >>
replies "1 + true" "expected a number, found true" >>
replies "iffy" "`iffy` is not defined" >>
replies "1 + * 2" "column 5: expected an expression, found `*`"
