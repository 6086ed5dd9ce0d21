--> { clash = true; field = 3; later = 4; alone = true; passedOn = true }
-- A name that a module of std has gained is found last through `open`.
open std.array;
open std.string;
open std.io;
import opens;
import opens_array;

object = new trait [self: { firstReplaced: Int }] => { firstReplaced = 3; read = firstReplaced };
early = firstReplaced 3;
firstReplaced (n: Int) : Int = n + 1;

{
  clash = contains "an" "banana" && sum [1] == 1;
  field = object.read;
  later = early;
  alone = opens_array.hasTwo [2];
  passedOn = opens.contains "a" "cat";
}
