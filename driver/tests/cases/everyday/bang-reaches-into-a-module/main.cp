--> (3; true; 5)
-- `!` passes over a qualifier and through an interface.
import settings;

interface Node { cell: Ref Int };
node : Node = { cell = ref 5 };

(!settings.count; !settings.quiet; !node.cell)
