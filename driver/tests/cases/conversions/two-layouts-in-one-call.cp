--| Fails: different layouts
-- C is not given two containers whose elements it could mix up.
import std.buffer (Buffer);

foreign "cp_std_buffer_length" sizeOfFirst : Buffer Int -> Buffer Int -> Int;

sizeOfFirst (buffer.fromArray [1]) (buffer.fromArray @(Int | Bot) [2])
