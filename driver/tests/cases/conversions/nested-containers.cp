--| Fails: nests one container in another
-- C is not given a converted container to keep inside another, where it would lose its conversion.
import std.buffer (Buffer);

foreign "cp_std_buffer_push" keep : Buffer Int -> Buffer (Buffer Int) -> ();

keep (buffer.fromArray @(Int | Bot) [2]) (buffer.create @(Buffer Int) ())
