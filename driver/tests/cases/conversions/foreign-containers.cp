--> "abc def 2 [1; 2] [{ a = 2; id = 1 }; { a = 4; id = 3 }] true"
-- Foreign functions, monomorphic ones too, convert what goes into a converted container or comes out.
import std.buffer (Buffer);
import std.string;

foreign "cp_std_buffer_push" pushText : String -> Buffer String -> ();
foreign "cp_std_buffer_at" textAt : Int -> Buffer String -> String;
foreign "cp_std_buffer_length" count : Buffer String -> Int;
foreign "cp_std_buffer_to_array" numbers : Buffer Int -> [Int];

texts = buffer.fromArray @(String | Bot) ["abc"];
single R (x : R & { id : Int }) = buffer.fromArray [x];
rows : Buffer { a : Int; id : Int } = single @{ a : Int } { id = 1; a = 2 };
cell = ref (1 : Int | Bot);

pushText "def" texts >>
buffer.push { a = 4; id = 3 } rows >>
string.join " " [
  textAt 0 texts;
  toString (buffer.at 1 texts);
  toString (count texts);
  toString (numbers (buffer.fromArray @(Int | Bot) [1; 2]));
  toString (buffer.toArray rows);
  toString ((cell : Ref Int) == (cell : Ref Int));
]
