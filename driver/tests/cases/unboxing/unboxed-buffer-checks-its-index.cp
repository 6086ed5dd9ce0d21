--| Fails: index 2 is out of range for a buffer of length 2
import std.buffer;

let b = buffer.fromArray [1.0; 2.0] in
for 0 101 (\i -> buffer.set 0 (buffer.at (1 + i / 100) b + 1.0) b) >> buffer.at 0 b
