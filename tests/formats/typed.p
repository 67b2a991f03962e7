tff(person, type, person : $tType).
tff(town, type, town : $tType).
tff(home, type, home : person > town).
tff(knows, type, knows : (person * person) > $o).
tff(neighbours, axiom, ! [X : person, Y : person] : (knows(X, Y) <=> home(X) = home(Y))).
tff(odd, axiom, ? [X : person, Y : person] : (knows(X, Y) <~> knows(Y, X))).
