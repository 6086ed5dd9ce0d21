--> "Hello, Ada"
-- A requirement inside an interface is renamed with the output.
interface Greeter { name : String; greeting : String };

greeter = trait [self] implements Greeter => { name = "you"; greeting = "Hello, " ++ self.name };
ada = trait => { who = "Ada" };

(new greeter [name <- who] ,+ ada).greeting
