--> 1
-- A field that is converted stays by need.
interface Box { content : Int };

broken : { content : Int } = undefined;
plain = { good = { content = 1 }; bad = broken; all = [broken] };

(plain : { good : Box; bad : Box; all : [Box] }).good.content
