--| Error
-- A list that names only a constructor brings in no type of that name.
import shapes (Circle);

size (circle: Circle) = 1; -- <- here
size (Circle 2)
